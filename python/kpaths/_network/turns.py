"""Checks a table of turns, and looks up what the turns of a path cost."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.errors import ArgumentTypeError, GraphError, KPathsError, show
from .._base.types import Flags, Floats, Ids, Ints, Numbers, pair_keys
from .layout import Layout, Turns
from .nodes import as_ids, is_missing, object_array, with_nulls


@dataclasses.dataclass(frozen=True)
class Origin:
    """How errors speak of the rows: as positions in arrays, or as lines of a file."""

    blame: Callable[[int, str], KPathsError] = lambda row, cause: GraphError(f"row {row} of the turns: {cause}")
    name: Callable[[int], str] = "row {}".format
    #: What names the junction.
    at: str = "`at`"


_ROWS_OF_ARRAYS = Origin()


def check_turns(
    layout: Layout,
    edges: tuple[Any, Any],
    costs: Any,
    at: Any,
    unlisted: str,
    u_turns: bool,
    origin: Origin = _ROWS_OF_ARRAYS,
    takes_cheapest: bool = False,
) -> Turns:
    """Rows that give one turn different costs are an error, unless it `takes_cheapest`."""
    if not isinstance(unlisted, str) or unlisted not in ("allowed", "banned"):
        raise GraphError(f"unlisted must be 'allowed' or 'banned', not {show(unlisted)}")
    if not isinstance(u_turns, (bool, np.bool_)):
        raise ArgumentTypeError(f"u_turns must be True or False, not {show(u_turns)}")
    first, second = (_edge_ids(layout, *column, origin) for column in zip(edges, ("from_edges", "to_edges")))
    if len(first) != len(second):
        raise GraphError(f"there are {len(first):,} from_edges but {len(second):,} to_edges")
    prices = _costs(costs, len(first), origin)
    places = _junctions(layout, first, second, _named_junctions(layout, at, len(first), origin), origin)
    order = np.lexsort((prices if takes_cheapest else np.arange(len(first)), places, second, first))
    keys = np.stack([places, first, second])[:, order]
    is_repeat = np.append(False, (keys[:, 1:] == keys[:, :-1]).all(axis=0))[: len(order)]
    clashes = np.flatnonzero(is_repeat & (prices[order] != np.roll(prices[order], 1)))
    if len(clashes) and not takes_cheapest:
        earlier, row = order[clashes[order[clashes].argmin()] + np.array([-1, 0])].tolist()
        turn = f"the turn from {layout.name_edge(int(first[row]))} to {layout.name_edge(int(second[row]))}"
        raise origin.blame(row, f"{turn} costs {prices[row]:g} here, but {prices[earlier]:g} in {origin.name(earlier)}")
    kept = order[~is_repeat]
    nodes, from_edges, to_edges = (column[kept].astype(np.uint32) for column in (places, first, second))
    return Turns(nodes, from_edges, to_edges, prices[kept] + 0.0, unlisted == "banned", bool(u_turns))


def _first(flags: Flags) -> int | None:
    return int(flags.argmax()) if flags.any() else None


def _edge_ids(layout: Layout, values: Any, name: str, origin: Origin) -> Ints:
    try:
        ids = as_ids(values, name)
    except ArgumentTypeError:
        ids = None
    if ids is None or ids.dtype != np.int64:
        raise ArgumentTypeError(f"{name} must be a sequence of edge ids (positions in the input), not {show(values)}")
    num_edges = layout.nodes.topology.num_edges
    if (row := _first((ids < 0) | (ids >= num_edges))) is not None:
        raise origin.blame(row, f"there is no edge {ids[row]}; ids run from 0 to {num_edges - 1}")
    return ids


def _costs(values: Any, count: int, origin: Origin) -> Floats:
    try:
        given = np.asarray(with_nulls(values))
        costs = given.astype(np.float64) if given.dtype.kind in "iufO" else None
    except (TypeError, ValueError, OverflowError):
        costs = None
    if costs is None or costs.ndim > 1:
        raise ArgumentTypeError(f"costs must be a number or one per turn, with inf for a ban, not {show(values)}")
    if costs.ndim and len(costs) != count:
        raise GraphError(f"there are {count:,} turns but {len(costs):,} costs")
    costs = np.broadcast_to(costs, count)
    if (row := _first(~(costs >= 0))) is not None:
        problem = "is missing" if np.isnan(costs[row]) else f"{costs[row]:g} is negative"
        raise origin.blame(row, f"the cost {problem}; 0 allows a turn for nothing, and inf bans it")
    return costs


def _named_junctions(layout: Layout, at: Any, count: int, origin: Origin) -> Ints:
    """-1 where a row names none."""
    if at is None:
        return np.full(count, -1)
    is_one = isinstance(at, str) or layout.nodes.find(at) is not None
    ids: Ids = np.broadcast_to(object_array([at]), count) if is_one else as_ids(at, "at")
    if len(ids) != count:
        raise GraphError(f"there are {count:,} turns but {len(ids):,} nodes in `at`")
    numbers = layout.nodes.find_all(ids)
    unknown = np.flatnonzero(numbers < 0)
    if (place := _first(~np.fromiter(map(is_missing, ids[unknown]), bool))) is not None:
        node = ids[unknown[place]]
        raise origin.blame(int(unknown[place]), f"node {show(node)} is not in the graph{layout.nodes.hint(node)}")
    return numbers


def where_edges_meet(layout: Layout, first: Ints, second: Ints, named: Ints) -> tuple[Flags, Flags]:
    """Whether each `second` edge leads on from the head of its `first`, and from its tail. A `named` node is the
    only one that counts, and -1 names none.
    """
    (tails, heads), two_way = layout.nodes.topology.ends(), layout.is_two_way()

    def meets(node: Numbers) -> Flags:
        leaves = (node == tails[second]) | (two_way[second] & (node == heads[second]))
        return np.asarray(leaves & ((named < 0) | (named == node)))

    return meets(heads[first]), meets(tails[first]) & two_way[first] & (tails[first] != heads[first])


def _junctions(layout: Layout, first: Ints, second: Ints, named: Ints, origin: Origin) -> Ints:
    """The node at which each row turns."""
    tails, heads = layout.nodes.topology.ends()
    at_head, at_tail = where_edges_meet(layout, first, second, named)
    if (row := _first(at_head == at_tail)) is not None:
        one, other = layout.name_edge(int(first[row])), layout.name_edge(int(second[row]))
        if at_head[row]:
            raise origin.blame(row, f"{one} leads to {other} at both ends; name the junction in {origin.at}")
        where = "" if named[row] < 0 else f" at node {show(layout.nodes.ids[named[row]])}"
        raise origin.blame(row, f"{one} and {other} do not meet{where}: the second must start where the first ends")
    return np.where(at_head, heads[first], tails[first]).astype(np.int64)


def turn_costs(turns: Turns, first: Ints, second: Ints, at: Ints) -> Floats:
    """What each of these turns costs, with 0 for one that has no row."""
    listed = pair_keys(turns.from_edges, turns.to_edges)
    wanted, costs = pair_keys(first, second), np.zeros(len(first))
    start = np.searchsorted(listed, wanted)
    # Two edges meet at no more than two nodes.
    for later in (0, 1) if len(listed) else ():
        rows = np.minimum(start + later, len(listed) - 1)
        found = (listed[rows] == wanted) & (turns.at[rows] == at)
        costs[found] = turns.costs[rows[found]]
    return costs
