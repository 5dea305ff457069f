"""Gives left and right turns a cost, from the angles at which edges meet. This is `Graph.with_turn_costs`.

A *heading* is a direction on the map, held as the complex number east + north × i. A *bend* is the change from one
heading to the next, held as a complex number whose argument is the angle turned. That angle is positive to the left.
"""

from __future__ import annotations

import dataclasses
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._base import machine
from .._base.errors import GraphError
from .._base.guess import warn_of_guess
from .._base.types import Flags, Floats, Ints, spread
from .crs import convert, in_degrees, known_points, metres_per_unit
from .layout import Arcs, Layout, Turns
from .lines import Lines
from .turns import repeats_previous_row, turn_costs

_Complexes: TypeAlias = NDArray[np.complex128]

#: A slighter bend counts as going straight on.
_LEAST_TURN_ANGLE = np.radians(35)
#: A sharper bend is straight back, give or take rounding.
_STRAIGHT_BACK_ANGLE = np.pi - 1e-9
#: A node with fewer neighbours lies along a road or at its end, and a bend there is no turn.
_LEAST_NEIGHBOURS = 3
#: An estimate of the memory that each turn takes in this file's temporary arrays.
_BYTES_PER_TURN = 200

_NO_TURNS = Turns(
    at=np.zeros(0, np.uint32),
    from_edges=np.zeros(0, np.uint32),
    to_edges=np.zeros(0, np.uint32),
    costs=np.zeros(0),
    ban_unlisted=False,
    u_turns=False,
)


class _PossibleTurns(NamedTuple):
    """Turns that the edges make possible, whether or not they are allowed, with the cost of their bends."""

    at: Ints
    from_edges: Ints
    to_edges: Ints
    costs: Floats
    is_u_turn: Flags


def add_turn_costs(layout: Layout, left: float, right: float) -> Turns:
    """Returns the layout's table of turns with these costs added. Its own bans and permissions stay as they are."""
    if layout.coordinates is None or not len(known_points(layout.coordinates)):
        raise GraphError("turn costs come from the angles between edges, and this graph has no coordinates")
    arcs = layout.arcs()
    arcs_in, arcs_out = _arcs_that_meet(layout, arcs)
    bends = _bends(layout, arcs, arcs_in, arcs_out)
    possible = _PossibleTurns(
        at=arcs.heads[arcs_in],
        from_edges=arcs.edges[arcs_in],
        to_edges=arcs.edges[arcs_out],
        costs=_costs_of_bends(bends, left, right),
        is_u_turn=arcs.tails[arcs_in] == arcs.heads[arcs_out],
    )
    num_unknown = np.count_nonzero(np.isnan(bends) & ~possible.is_u_turn)
    if num_unknown:
        warn_of_guess(f"{num_unknown:,} turns cost nothing, for want of coordinates; give every node a position")
    return _add_to_table(layout.turns or _NO_TURNS, possible)


def _arcs_that_meet(layout: Layout, arcs: Arcs) -> tuple[Ints, Ints]:
    """Pairs each arc into an intersection with each arc out of it. Both are returned as positions in `arcs`."""
    num_nodes = layout.nodes.topology.num_nodes
    without_loops = np.flatnonzero(arcs.tails != arcs.heads)
    tails = arcs.tails[without_loops]
    heads = arcs.heads[without_loops]
    is_intersection = _count_neighbours(tails, heads, num_nodes) >= _LEAST_NEIGHBOURS
    is_intersection[layout.no_through] = False
    arcs_in = without_loops[is_intersection[heads]]

    # In `by_tail`, the arcs out of a node stand together, and start at its `first_out`.
    by_tail = without_loops[np.argsort(tails, kind="stable")]
    out_degrees = np.bincount(tails, minlength=num_nodes)
    first_out = out_degrees.cumsum() - out_degrees

    junctions = arcs.heads[arcs_in]
    num_ways_on = out_degrees[junctions]
    num_turns = int(num_ways_on.sum())
    if num_turns * _BYTES_PER_TURN > machine.memory() // 2:
        raise GraphError(f"cannot add turn costs: the nodes have {num_turns:,} turns, which do not fit in memory")
    which_in, which_out = spread(num_ways_on)
    return arcs_in[which_in], by_tail[first_out[junctions][which_in] + which_out]


def _count_neighbours(tails: Ints, heads: Ints, num_nodes: int) -> Ints:
    """Returns how many different nodes each node is joined to, in either direction."""
    # A number for each unordered pair of nodes.
    pair_ids = np.minimum(tails, heads) * num_nodes + np.maximum(tails, heads)
    lower_ends, higher_ends = np.divmod(np.unique(pair_ids), num_nodes)
    return np.bincount(np.append(lower_ends, higher_ends), minlength=num_nodes)


def _bends(layout: Layout, arcs: Arcs, arcs_in: Ints, arcs_out: Ints) -> _Complexes:
    """Returns the bend from each arc in to its arc out. It is NaN where coordinates are missing."""
    from_tail, from_head = _headings(layout)
    is_forward = np.arange(len(arcs.edges)) < layout.nodes.topology.num_edges
    on_leaving = np.where(is_forward, from_tail[arcs.edges], from_head[arcs.edges])
    # An arc arrives opposite to the way that its edge sets off from that end.
    on_arriving = -np.where(is_forward, from_head[arcs.edges], from_tail[arcs.edges])
    # Multiplying by the conjugate subtracts one angle from the other.
    bends: _Complexes = on_leaving[arcs_out] * on_arriving[arcs_in].conj()
    return bends


def _costs_of_bends(bends: _Complexes, left: float, right: float) -> Floats:
    # An edge without coordinates or without length has no heading, so its turns count as straight on.
    has_angle = np.isfinite(bends) & (bends != 0)
    angles = np.angle(np.where(has_angle, bends, 1))
    costs = np.zeros(len(bends))
    costs[angles > _LEAST_TURN_ANGLE] = left
    costs[angles < -_LEAST_TURN_ANGLE] = right
    # Going straight back crosses the oncoming traffic, whichever side that drives on, so it costs as the dearer turn.
    costs[np.abs(angles) > _STRAIGHT_BACK_ANGLE] = max(left, right)
    return costs


def _headings(layout: Layout) -> tuple[_Complexes, _Complexes]:
    """Returns the heading with which each edge sets off from its tail, and that with which it does from its head."""
    assert layout.coordinates is not None
    tails, heads = layout.nodes.topology.ends()
    # A heading leads from an end of the edge to the next point along it. On a straight edge, that is the other end.
    at_tail = layout.coordinates[tails]
    at_head = layout.coordinates[heads]
    after_tail = at_head.copy()
    before_head = at_tail.copy()
    if layout.shapes is not None:
        lines = _without_repeated_points(layout.shapes.known())
        shaped = np.flatnonzero(lines.counts > 1)
        firsts = lines.offsets[shaped]
        lasts = lines.offsets[shaped + 1] - 1
        at_tail[shaped] = lines.points[firsts]
        after_tail[shaped] = lines.points[firsts + 1]
        before_head[shaped] = lines.points[lasts - 1]
        at_head[shaped] = lines.points[lasts]

    all_points = np.vstack([at_tail, after_tail, before_head, at_head])
    all_points, are_degrees = _undo_projection(layout.crs, all_points)
    at_tail, after_tail, before_head, at_head = np.split(all_points, 4)
    return _heading(at_tail, after_tail, are_degrees), _heading(at_head, before_head, are_degrees)


def _without_repeated_points(lines: Lines) -> Lines:
    """Drops each point that equals the one before it in its line, since the step between them has no heading."""
    xs, ys = lines.points.T
    return lines.where(~repeats_previous_row(lines.owners(), xs, ys))


def _undo_projection(crs: str | None, points: Floats) -> tuple[Floats, bool]:
    """Converts points to degrees if their projection is known, since it may stretch or mirror the angles.

    Returns the points, converted or not, and whether they are now degrees.
    """
    is_projected = metres_per_unit(crs) is not None
    if is_projected:
        degrees = convert(crs, points, to_lonlat=True)
        all_converted = len(known_points(degrees)) == len(known_points(points))
        if all_converted:
            return np.where(np.isfinite(degrees), degrees, np.nan), True
    return points, in_degrees(crs, known_points(points))


def _heading(starts: Floats, ends: Floats, are_degrees: bool) -> _Complexes:
    east, north = (ends - starts).T
    if are_degrees:
        # Take the short way across the antimeridian. A degree of longitude also shrinks towards the poles.
        east = east - 360 * np.round(east / 360)
        _, latitudes = starts.T
        east = east * np.cos(np.radians(latitudes))
    headings: _Complexes = east + 1j * north
    return headings


def _add_to_table(table: Turns, possible: _PossibleTurns) -> Turns:
    """Gives the turns that need it a new row, and adds up the two costs of those that had a row already."""
    needs_row = _needs_row(table, possible)
    at = np.append(table.at, possible.at[needs_row]).astype(np.uint32)
    from_edges = np.append(table.from_edges, possible.from_edges[needs_row]).astype(np.uint32)
    to_edges = np.append(table.to_edges, possible.to_edges[needs_row]).astype(np.uint32)
    costs = np.append(table.costs, possible.costs[needs_row])

    order = np.lexsort((at, to_edges, from_edges))
    is_repeat = repeats_previous_row(from_edges[order], to_edges[order], at[order])
    first_of_each_turn = np.flatnonzero(~is_repeat)
    kept = order[first_of_each_turn]
    total_costs = np.add.reduceat(costs[order], first_of_each_turn)
    return dataclasses.replace(
        table, at=at[kept], from_edges=from_edges[kept], to_edges=to_edges[kept], costs=total_costs
    )


def _needs_row(table: Turns, possible: _PossibleTurns) -> Flags:
    """Returns which turns get a new row. A row allows its turn, so a turn that is banned for lack of one gets none."""
    # In a copy of the table where every row costs 1, a turn has a cost only if it has a row.
    marked = dataclasses.replace(table, costs=np.ones(len(table.costs)))
    has_row = turn_costs(marked, possible.from_edges, possible.to_edges, possible.at) > 0

    is_allowed_without_row = np.ones(len(possible.at), bool)
    if not table.u_turns:
        is_allowed_without_row &= ~possible.is_u_turn
    if table.ban_unlisted:
        is_allowed_without_row &= ~np.isin(possible.at, table.at)

    needs_row: Flags = has_row | is_allowed_without_row
    # A turn that costs nothing can do without a row, unless the other new rows at its node would then ban it.
    if not table.ban_unlisted:
        needs_row &= possible.costs > 0
    return needs_row
