"""Finds the edges that the rows of a table of turns speak of.

A row names two links, or three nodes. Either may match several edges, so one row may give several turns.
"""

from __future__ import annotations

import dataclasses
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from ..._base.errors import show
from ..._base.types import Flags, Ids, Ints, pair_keys, spread
from ..._native import Cells
from ..._network.layout import Layout, Turns
from ..._network.nodes import object_array
from ..._network.turns import where_edges_meet
from ..missing import is_missing_word
from ..sources.cells import as_labels, unify_ids
from ..sources.delimited import TextTable

#: A table may give this many turns beyond one for each row. Without a limit, a few rows about nodes or links with very
#: many edges could fill the memory.
_MAX_EXTRA_TURNS = 10_000_000


class RowTurns(NamedTuple):
    """The turns that a table's rows give, in the order of the rows. Each array has an entry for each turn."""

    rows: Ints
    from_edges: Ints
    to_edges: Ints

    @property
    def keys(self) -> Ints:
        """A number for each turn, which is the same for turns between the same two edges."""
        return pair_keys(self.from_edges, self.to_edges)

    def where(self, is_kept: Flags) -> RowTurns:
        return RowTurns(self.rows[is_kept], self.from_edges[is_kept], self.to_edges[is_kept])


class _EdgeMatches(NamedTuple):
    """The edges that were found for some keys. Those of key `i` are `edges[starts[i] : starts[i] + counts[i]]`."""

    edges: Ints
    starts: Ints
    counts: Ints


def read_nodes(table: TextTable, layout: Layout, column: int) -> Ids:
    """The node ids in a column, with None for an empty cell."""
    graph_has_integer_ids = layout.nodes.object_ids is None
    if graph_has_integer_ids:
        ids = as_labels(table.cells(column), loose=True)
        if ids.dtype != object:
            return ids
    words = table.words(column)
    nodes = object_array([layout.nodes.from_text(word) for word in words.labels])
    # A word such as "NA" is a missing value only if no node has that id.
    is_empty = [is_missing_word(word) and layout.nodes.find(word) is None for word in words.labels]
    nodes[np.array(is_empty, bool)] = None
    return nodes[words.codes]


def turns_between_links(
    table: TextTable, layout: Layout, from_links: Cells, to_links: Cells, junctions: Ids | None
) -> RowTurns:
    """The turns of rows that name two links: by the edges' labels if the graph has any, and otherwise by position.

    A link is several edges if it has a cost for each direction, or was cut into pieces. A row then means those of the
    edges that meet, at the row's junction if it names one.
    """
    edge_labels, wanted_labels = _comparable_labels(layout, from_links, to_links)
    matches = _look_up(np.arange(len(edge_labels), dtype=np.int64), edge_labels, wanted_labels)
    unknown = _first_in_row_order(matches.counts == 0)
    if unknown is not None:
        row, side = unknown
        link = (from_links, to_links)[side][row]
        hint = "; the graph has no id column, so its edges are numbered from 0" if layout.edge_labels is None else ""
        raise table.blame(row, f"there is no edge {show(link)}{hint}")
    return _keep_edges_that_meet(table, layout, _combine_sides(table, matches), junctions)


def _comparable_labels(layout: Layout, from_links: Cells, to_links: Cells) -> tuple[Ids, Ids]:
    """The label of each edge, and the table's two columns stacked. They are all integers, or all text."""
    labels = layout.edge_labels
    if labels is None:
        labels = np.arange(layout.nodes.topology.num_edges)
    edge_labels, from_labels, to_labels = unify_ids(Cells(list(map(str, labels.tolist()))), from_links, to_links)
    if edge_labels.dtype == object and not {*from_labels, *to_labels} <= set(edge_labels):
        # The network and the table may come from programs that compose an accent differently.
        edge_labels = _compose_accents(edge_labels)
        from_labels = _compose_accents(from_labels)
        to_labels = _compose_accents(to_labels)
    return edge_labels, np.stack([from_labels, to_labels])


def _compose_accents(texts: Ids) -> Ids:
    return object_array([normalize("NFC", text) for text in texts])


def _keep_edges_that_meet(table: TextTable, layout: Layout, turns: RowTurns, junctions: Ids | None) -> RowTurns:
    """Drops the combinations of a row's edges that make no turn. It refuses a row whose links meet at two nodes."""
    if junctions is None:
        named_junctions = np.full(len(turns.rows), -1)
    else:
        named_junctions = layout.nodes.find_all(junctions)[turns.rows]
    meets_at_head, meets_at_tail = where_edges_meet(layout, turns.from_edges, turns.to_edges, named_junctions)

    # Count the distinct nodes at which each row's edges meet. A key has its row in the upper 32 bits.
    tails, heads = layout.nodes.topology.ends()
    meeting_rows = np.append(turns.rows[meets_at_head], turns.rows[meets_at_tail])
    meeting_nodes = np.append(heads[turns.from_edges[meets_at_head]], tails[turns.from_edges[meets_at_tail]])
    distinct_keys = np.unique(pair_keys(meeting_rows, meeting_nodes))
    num_junctions = np.bincount(distinct_keys >> 32, minlength=table.num_rows)
    ambiguous_rows = np.flatnonzero(num_junctions > 1)
    if len(ambiguous_rows):
        raise table.blame(int(ambiguous_rows[0]), "these links meet at both ends; name the junction in a column 'at'")

    # A row whose edges never meet keeps its first combination, so that `check_turns` refuses it and says why.
    is_first_of_row = np.diff(turns.rows, prepend=-1) > 0
    is_left_to_refuse = is_first_of_row & (num_junctions[turns.rows] == 0)
    return turns.where(meets_at_head | meets_at_tail | is_left_to_refuse)


def turns_through_nodes(table: TextTable, layout: Layout, before: Ids, junctions: Ids, after: Ids) -> RowTurns:
    """The turns of rows that name three nodes. Where edges are parallel, a row means every way through its nodes."""
    columns = [before, junctions, after]
    numbers = np.stack([layout.nodes.find_all(column) for column in columns])
    unknown = _first_in_row_order(numbers < 0)
    if unknown is not None:
        row, column = unknown
        node = columns[column][row]
        if node is None:
            raise table.blame(row, "a node is empty")
        raise table.blame(row, f"there is no node {show(node)}{layout.nodes.hint(node)}")

    # Each row takes two steps: from its first node to its second, and from its second to its third.
    steps = pair_keys(numbers[:2], numbers[1:])
    edges, tails, heads = layout.arcs()
    matches = _look_up(edges, pair_keys(tails, heads), steps)
    impossible = _first_in_row_order(matches.counts == 0)
    if impossible is not None:
        row, step = impossible
        raise table.blame(row, f"no edge leads from {show(columns[step][row])} to {show(columns[step + 1][row])}")
    return _combine_sides(table, matches)


def ban_other_exits(table: TextTable, layout: Layout, turns: Turns, only_turns: Turns) -> Turns:
    """Obeys restrictions such as `only_straight_on`: every other turn from the same edge at that junction is banned."""
    edges, tails, _ = layout.arcs()
    exits = _look_up(edges, tails, only_turns.at.astype(np.int64))
    if exits.counts.sum() > _MAX_EXTRA_TURNS:
        raise table.refuse(f"its 'only' rows ban over {_MAX_EXTRA_TURNS:,} other turns")
    # There is a ban for each restriction and each edge that leaves its junction.
    restrictions, offsets = spread(exits.counts)
    exit_edges = exits.edges[exits.starts[restrictions] + offsets]
    bans = np.column_stack([only_turns.from_edges[restrictions], exit_edges, only_turns.at[restrictions]])

    # Of equal turns, `np.unique` keeps the first. So an "only" turn overrides its own ban, and a ban overrides the
    # table's other rows.
    all_turns = np.vstack([_as_matrix(only_turns), bans, _as_matrix(turns)])
    all_costs = np.concatenate([only_turns.costs, np.full(len(bans), np.inf), turns.costs])
    distinct, kept = np.unique(all_turns, axis=0, return_index=True)
    from_edges, to_edges, junctions = np.ascontiguousarray(distinct.T, np.uint32)
    return dataclasses.replace(turns, at=junctions, from_edges=from_edges, to_edges=to_edges, costs=all_costs[kept])


def _as_matrix(turns: Turns) -> Ints:
    """A row for each turn, with its columns in the order by which `Turns` must be sorted."""
    return np.column_stack([turns.from_edges, turns.to_edges, turns.at]).astype(np.int64)


def _first_in_row_order(is_faulty: Flags) -> tuple[int, int] | None:
    """The row and the column of the table's first faulty cell. `is_faulty` is indexed by column, and then by row."""
    faults = np.argwhere(is_faulty.T)
    if not len(faults):
        return None
    row, column = faults[0].tolist()
    return row, column


def _look_up(edges: Ints, keys: Ids, wanted: Ids) -> _EdgeMatches:
    """Finds by binary search the `edges` whose key equals each of `wanted`, which may have any shape."""
    order = np.argsort(keys, kind="stable")
    sorted_keys = keys[order]
    starts = np.searchsorted(sorted_keys, wanted, side="left")
    stops = np.searchsorted(sorted_keys, wanted, side="right")
    return _EdgeMatches(edges[order], starts, counts=stops - starts)


def _combine_sides(table: TextTable, matches: _EdgeMatches) -> RowTurns:
    """Pairs each edge that a row may come from with each edge that it may go to.

    `matches` was looked up for two stacked columns: where the rows come from, and where they go.
    """
    from_starts, to_starts = matches.starts
    from_counts, to_counts = matches.counts
    turns_per_row = from_counts * to_counts
    if turns_per_row.sum() > _MAX_EXTRA_TURNS + len(turns_per_row):
        cause = f"with all their edges, the rows make over {_MAX_EXTRA_TURNS:,} more turns"
        raise table.blame(int(turns_per_row.argmax()), cause)

    rows, combinations = spread(turns_per_row)
    from_offsets, to_offsets = np.divmod(combinations, to_counts[rows])
    return RowTurns(
        rows=rows,
        from_edges=matches.edges[from_starts[rows] + from_offsets],
        to_edges=matches.edges[to_starts[rows] + to_offsets],
    )
