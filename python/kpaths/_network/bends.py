"""Costs for turning left and right, from the angles at which edges meet."""

from __future__ import annotations

import dataclasses
import warnings

import numpy as np
from numpy.typing import NDArray

from .._base import machine
from .._base.errors import GraphError, GuessWarning
from .._base.types import Floats, Ints
from .crs import convert, in_degrees, known_points, metres_per_unit
from .layout import Layout, Turns
from .turns import turn_costs

#: A slighter bend is no turn.
_LEAST_TURN = np.radians(35)
#: While the table is made.
_BYTES_PER_TURN = 200
_NONE = np.zeros(0, np.uint32)
_NO_TURNS = Turns(_NONE, _NONE, _NONE, np.zeros(0), ban_unlisted=False, u_turns=False)


def add_turn_costs(layout: Layout, left: float, right: float) -> Turns:
    """The layout's turns with these costs added. It allows and bans just what it did before."""
    if layout.coordinates is None or not len(known_points(layout.coordinates)):
        raise GraphError("turn costs come from the angles between edges, and this graph has no coordinates")
    table, (edges, starts, ends) = layout.turns or _NO_TURNS, layout.arcs()
    into, onto = _meetings(layout, starts, ends)
    first, second, at, is_back = edges[into], edges[onto], ends[into], starts[into] == ends[onto]

    from_tail, from_head = _headings(layout)
    is_along = np.arange(len(edges)) < len(from_tail)
    leaving = np.where(is_along, from_tail[edges], from_head[edges])
    arriving = -np.where(is_along, from_head[edges], from_tail[edges])
    bends = leaving[onto] * arriving[into].conj()
    angles = np.angle(np.where(np.isfinite(bends) & (bends != 0), bends, 1))
    costs = np.select([angles > _LEAST_TURN, angles < -_LEAST_TURN], [left, right], 0.0)
    # Straight back is to neither side, and crosses the oncoming traffic on whichever side that is.
    costs[np.abs(angles) > np.pi - 1e-9] = max(left, right)
    if unknown := np.count_nonzero(np.isnan(bends) & ~is_back):
        advice = "give every node a position"
        warnings.warn(f"{unknown:,} turns cost nothing, for want of coordinates; {advice}", GuessWarning, stacklevel=3)

    # A row allows its turn, and under `ban_unlisted` bans the others at its node.
    has_row = turn_costs(dataclasses.replace(table, costs=np.ones(len(table.costs))), first, second, at) > 0
    is_free = (table.u_turns | ~is_back) & ~(table.ban_unlisted & np.isin(at, table.at))
    is_kept = (has_row | is_free) & (table.ban_unlisted | (costs > 0))
    keys = np.hstack([np.stack(table.columns()[:3]), np.stack([at, first, second])[:, is_kept]]).astype(np.uint32)
    order = np.lexsort(keys[[0, 2, 1]])
    keys, costs = keys[:, order], np.append(table.costs, costs[is_kept])[order]
    firsts = np.flatnonzero(np.append(True, (keys[:, 1:] != keys[:, :-1]).any(axis=0))[: len(order)])
    at, first, second = np.ascontiguousarray(keys[:, firsts])
    return Turns(at, first, second, np.add.reduceat(costs, firsts), table.ban_unlisted, table.u_turns)


def _meetings(layout: Layout, starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
    """Each arc into a node with more than two neighbours, with each arc out of it."""
    num_nodes, usable = layout.nodes.topology.num_nodes, np.flatnonzero(starts != ends)
    joined = np.unique(np.minimum(starts, ends)[usable] * num_nodes + np.maximum(starts, ends)[usable])
    is_junction = np.bincount(np.concatenate(np.divmod(joined, num_nodes)), minlength=num_nodes) > 2
    is_junction[layout.no_through] = False
    into, leaving = usable[is_junction[ends[usable]]], usable[np.argsort(starts[usable], kind="stable")]
    degrees = np.bincount(starts[usable], minlength=num_nodes)
    counts, first_out = degrees[ends[into]], (degrees.cumsum() - degrees)[ends[into]]
    if (total := int(counts.sum())) * _BYTES_PER_TURN > machine.memory() // 2:
        raise GraphError(f"cannot add turn costs: the nodes have {total:,} turns, which do not fit in memory")
    return np.repeat(into, counts), leaving[
        np.arange(total) + np.repeat(first_out - (counts.cumsum() - counts), counts)
    ]


def _headings(layout: Layout) -> list[NDArray[np.complex128]]:
    """The way that each edge sets off from its tail, and from its head, as east + north × i."""
    assert layout.coordinates is not None
    at_tail, at_head = (layout.coordinates[nodes] for nodes in layout.nodes.topology.ends())
    # For each end, its point and the next one along the edge.
    steps = np.array([[at_tail, at_head], [at_head, at_tail]])
    if layout.shapes is not None:
        lines = layout.shapes.known()
        has_moved = (lines.points != np.roll(lines.points, 1, axis=0)).any(axis=1)
        lines = lines.where(has_moved | np.isin(np.arange(len(has_moved)), lines.offsets))
        shaped = np.flatnonzero(lines.counts > 1)
        first, last = lines.offsets[shaped], lines.offsets[shaped + 1] - 1
        steps[:, :, shaped] = lines.points[np.array([[first, first + 1], [last, last - 1]])]
    steps, is_lonlat = _upright(layout.crs, steps)
    east, north = np.moveaxis(steps[:, 1] - steps[:, 0], -1, 0)
    if is_lonlat:
        east = (east - 360 * np.round(east / 360)) * np.cos(np.radians(steps[:, 0, :, 1]))
    return list(east + 1j * north)


def _upright(crs: str | None, steps: Floats) -> tuple[Floats, bool]:
    """The points, and whether they are degrees. A projection may stretch or mirror, so a known one is undone."""
    points = steps.reshape(-1, 2)
    if metres_per_unit(crs) is not None:
        degrees = convert(crs, points, to_lonlat=True)
        if len(known_points(degrees)) == len(known_points(points)):
            return np.where(np.isfinite(degrees), degrees, np.nan).reshape(steps.shape), True
    return steps, in_degrees(crs, known_points(points))
