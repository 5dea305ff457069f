"""Checks a table of turns, and looks up what turns cost.

A turn leads from one edge onto another, at a node where they meet. That node is the turn's *junction*.
"""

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
class TurnWording:
    """How errors speak of a table of turns, which depends on whether it was given as arrays or as a file."""

    #: Makes the error for a row and a cause.
    blame: Callable[[int, str], KPathsError]
    #: Words a row, as in "row 3" or "line 5".
    name_row: Callable[[int], str]
    #: Where the user can name a turn's junction.
    junction_column: str


_WORDING_FOR_ARRAYS = TurnWording(
    blame=lambda row, cause: GraphError(f"row {row} of the turns: {cause}"),
    name_row=lambda row: f"row {row}",
    junction_column="`at`",
)


def check_turns(
    layout: Layout,
    from_edges: Any,
    to_edges: Any,
    costs: Any,
    *,
    at: Any,
    unlisted: str,
    u_turns: bool,
    wording: TurnWording = _WORDING_FOR_ARRAYS,
    takes_cheapest: bool = False,
) -> Turns:
    """Checks the arguments of `Graph.with_turns`, and returns them as a sorted table with one row per turn.

    Rows that give one turn different costs are an error. With `takes_cheapest`, the cheapest of them counts instead.
    """
    if not isinstance(unlisted, str) or unlisted not in ("allowed", "banned"):
        raise GraphError(f"unlisted must be 'allowed' or 'banned', not {show(unlisted)}")
    if not isinstance(u_turns, (bool, np.bool_)):
        raise ArgumentTypeError(f"u_turns must be True or False, not {show(u_turns)}")
    from_edges = _as_edge_ids(layout, from_edges, "from_edges", wording)
    to_edges = _as_edge_ids(layout, to_edges, "to_edges", wording)
    num_rows = len(from_edges)
    if len(to_edges) != num_rows:
        raise GraphError(f"there are {num_rows:,} from_edges but {len(to_edges):,} to_edges")
    costs = _as_costs(costs, num_rows, wording)
    named_junctions = _named_junctions(layout, at, num_rows, wording)
    junctions = _find_junctions(layout, from_edges, to_edges, named_junctions, wording)

    # Sorting brings the rows of each turn together, with the one to keep in front.
    preference = costs if takes_cheapest else np.arange(num_rows)
    order = np.lexsort((preference, junctions, to_edges, from_edges))
    is_repeat = repeats_previous_row(from_edges[order], to_edges[order], junctions[order])
    contradiction = None if takes_cheapest else _first_contradiction(costs, order, is_repeat)
    if contradiction is not None:
        earlier, row = contradiction
        turn = f"the turn from {layout.name_edge(int(from_edges[row]))} to {layout.name_edge(int(to_edges[row]))}"
        cause = f"{turn} costs {costs[row]:g} here, but {costs[earlier]:g} in {wording.name_row(earlier)}"
        raise wording.blame(row, cause)

    kept = order[~is_repeat]
    return Turns(
        at=junctions[kept].astype(np.uint32),
        from_edges=from_edges[kept].astype(np.uint32),
        to_edges=to_edges[kept].astype(np.uint32),
        costs=costs[kept] + 0.0,  # Adding zero turns -0.0 into 0.0.
        ban_unlisted=unlisted == "banned",
        u_turns=bool(u_turns),
    )


def repeats_previous_row(*columns: Any) -> Flags:
    """Returns whether each row of a table equals the row before it in all these columns."""
    is_repeat = np.ones(len(columns[0]), bool)
    is_repeat[:1] = False
    for column in columns:
        is_repeat[1:] &= column[1:] == column[:-1]
    return is_repeat


def _first_contradiction(costs: Floats, order: Ints, is_repeat: Flags) -> tuple[int, int] | None:
    """Finds the first row that gives its turn another cost than an earlier row did. Returns the earlier, and that row.

    `order` sorts the rows by turn, and `is_repeat` is in that order.
    """
    repeats = np.flatnonzero(is_repeat)
    rows = order[repeats]
    earlier_rows = order[repeats - 1]
    contradictions = np.flatnonzero(costs[rows] != costs[earlier_rows])
    if not len(contradictions):
        return None
    first = contradictions[rows[contradictions].argmin()]
    return int(earlier_rows[first]), int(rows[first])


def _first_true(flags: Flags) -> int | None:
    return int(flags.argmax()) if flags.any() else None


def _as_edge_ids(layout: Layout, values: Any, name: str, wording: TurnWording) -> Ints:
    try:
        ids = as_ids(values, name)
    except ArgumentTypeError:
        ids = None
    if ids is None or ids.dtype != np.int64:
        raise ArgumentTypeError(f"{name} must be a sequence of edge ids (positions in the input), not {show(values)}")
    num_edges = layout.nodes.topology.num_edges
    row = _first_true((ids < 0) | (ids >= num_edges))
    if row is not None:
        raise wording.blame(row, f"there is no edge {ids[row]}; ids run from 0 to {num_edges - 1}")
    return ids


def _as_costs(values: Any, num_rows: int, wording: TurnWording) -> Floats:
    """Returns a cost for each row, given those or one cost for all."""
    try:
        given = np.asarray(with_nulls(values))
        may_be_numbers = given.dtype.kind in "iufO"  # Signed and unsigned integers, floats, and objects.
        costs = given.astype(np.float64) if may_be_numbers else None
    except (TypeError, ValueError, OverflowError):
        costs = None
    if costs is None or costs.ndim > 1:
        raise ArgumentTypeError(f"costs must be a number or one per turn, with inf for a ban, not {show(values)}")
    if costs.ndim == 1 and len(costs) != num_rows:
        raise GraphError(f"there are {num_rows:,} turns but {len(costs):,} costs")
    costs = np.broadcast_to(costs, num_rows)
    row = _first_true(np.isnan(costs) | (costs < 0))
    if row is not None:
        problem = "is missing" if np.isnan(costs[row]) else f"{costs[row]:g} is negative"
        raise wording.blame(row, f"the cost {problem}; 0 allows a turn for nothing, and inf bans it")
    return costs


def _named_junctions(layout: Layout, at: Any, num_rows: int, wording: TurnWording) -> Ints:
    """Returns the number of the node that each row names, or -1. `at` is None, one id for all, or an id per row."""
    if at is None:
        return np.full(num_rows, -1)
    is_one_node = np.isscalar(at) or layout.nodes.find(at) is not None
    ids: Ids = np.broadcast_to(object_array([at]), num_rows) if is_one_node else as_ids(at, "at")
    if len(ids) != num_rows:
        raise GraphError(f"there are {num_rows:,} turns but {len(ids):,} nodes in `at`")
    numbers = layout.nodes.find_all(ids)
    unmatched_rows = np.flatnonzero(numbers < 0)
    for row, node in zip(unmatched_rows.tolist(), ids[unmatched_rows]):
        if not is_missing(node):
            raise wording.blame(row, f"node {show(node)} is not in the graph{layout.nodes.hint(node)}")
    return numbers


def where_edges_meet(layout: Layout, from_edges: Ints, to_edges: Ints, named_junctions: Ints) -> tuple[Flags, Flags]:
    """Returns whether each turn can be made at the head of the edge that it leaves, and whether at that edge's tail.

    Only a two-way edge can be left at its tail. If a turn has a named junction, and not -1, no other node counts.
    """
    tails, heads = layout.nodes.topology.ends()
    is_two_way = layout.is_two_way()

    def can_turn_at(nodes: Numbers) -> Flags:
        enters_forwards = nodes == tails[to_edges]
        enters_backwards = is_two_way[to_edges] & (nodes == heads[to_edges])
        agrees_with_name = (named_junctions < 0) | (named_junctions == nodes)
        return np.asarray((enters_forwards | enters_backwards) & agrees_with_name)

    from_tails = tails[from_edges]
    from_heads = heads[from_edges]
    # The one node of a loop counts as its head.
    can_leave_at_tail = is_two_way[from_edges] & (from_tails != from_heads)
    return can_turn_at(from_heads), can_turn_at(from_tails) & can_leave_at_tail


def _find_junctions(
    layout: Layout, from_edges: Ints, to_edges: Ints, named_junctions: Ints, wording: TurnWording
) -> Ints:
    """Returns the number of each row's junction. It is an error if a row has none, or two to choose from."""
    at_head, at_tail = where_edges_meet(layout, from_edges, to_edges, named_junctions)
    has_one_junction = at_head != at_tail
    row = _first_true(~has_one_junction)
    if row is None:
        tails, heads = layout.nodes.topology.ends()
        return np.where(at_head, heads[from_edges], tails[from_edges]).astype(np.int64)

    first = layout.name_edge(int(from_edges[row]))
    second = layout.name_edge(int(to_edges[row]))
    if at_head[row]:
        advice = f"name the junction in {wording.junction_column}"
        raise wording.blame(row, f"{first} leads to {second} at both ends; {advice}")
    junction = named_junctions[row]
    where = "" if junction < 0 else f" at node {show(layout.nodes.ids[junction])}"
    raise wording.blame(row, f"{first} and {second} do not meet{where}: the second must start where the first ends")


def turn_costs(turns: Turns, from_edges: Ints, to_edges: Ints, at: Ints) -> Floats:
    """Looks up what each of these turns costs, by binary search in the table.

    A turn without a row gets 0. Whether it is banned, as a U-turn or for not being listed, is not looked at.
    """
    costs = np.zeros(len(from_edges))
    listed = pair_keys(turns.from_edges, turns.to_edges)
    if not len(listed):
        return costs
    wanted = pair_keys(from_edges, to_edges)
    first_rows = np.searchsorted(listed, wanted)
    # Two edges meet at no more than two nodes, so the turn is in the first row for its edges, or in the next.
    for step in (0, 1):
        rows = np.minimum(first_rows + step, len(listed) - 1)
        is_match = (listed[rows] == wanted) & (turns.at[rows] == at)
        costs[is_match] = turns.costs[rows[is_match]]
    return costs
