"""Finds the edges that the rows of a table of turns mean."""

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

#: The most turns that a table may make beyond one for each row.
_MAX_WAYS = 10_000_000


class Ways(NamedTuple):
    """Turns from a `first` edge to a `second`. A row may give several."""

    rows: Ints
    first: Ints
    second: Ints

    @property
    def keys(self) -> Ints:
        return pair_keys(self.first, self.second)

    def where(self, is_kept: Flags) -> Ways:
        return Ways(self.rows[is_kept], self.first[is_kept], self.second[is_kept])


def nodes_in(table: TextTable, layout: Layout, column: int) -> Ids:
    """None for an empty cell."""
    if layout.nodes.labels is None and (ids := as_labels(table.cells(column), loose=True)).dtype != object:
        return ids
    words = table.words(column)
    nodes = [layout.nodes.from_text(word) for word in words.labels]
    is_blank = [is_missing_word(word) and layout.nodes.find(word) is None for word in words.labels]
    return np.where(np.array(is_blank, bool), np.array(None), object_array(nodes))[words.codes]


def edges_named(table: TextTable, layout: Layout, sides: tuple[Cells, Cells], at: Ids | None) -> Ways:
    """By the edges' labels if the graph has any, and otherwise by position.

    A link may be several edges, by its two costs or its pieces. A row then means those that meet.
    """
    own = np.arange(layout.nodes.topology.num_edges) if layout.edge_labels is None else layout.edge_labels
    labels, *wanted = unify_ids(Cells(list(map(str, own.tolist()))), *sides)
    if labels.dtype == object and not {*wanted[0], *wanted[1]} <= set(labels):
        # Two programs may compose an accent differently.
        labels, *wanted = (object_array([normalize("NFC", text) for text in column]) for column in (labels, *wanted))
    order, starts, counts = _search(labels, np.stack(wanted))
    if len(unknown := np.argwhere(counts.T == 0)):
        row, side = unknown[0].tolist()
        hint = "; the graph has no id column, so its edges are numbered from 0" if layout.edge_labels is None else ""
        raise table.blame(row, f"there is no edge {show(sides[side][row])}{hint}")
    ways = _combine(table, order, starts, counts)
    named = np.full(len(ways.rows), -1) if at is None else layout.nodes.find_all(at)[ways.rows]
    at_head, at_tail = where_edges_meet(layout, ways.first, ways.second, named)
    tails, heads = layout.nodes.topology.ends()
    nodes = np.append(heads[ways.first[at_head]], tails[ways.first[at_tail]])
    rows_and_nodes = np.unique(pair_keys(np.append(ways.rows[at_head], ways.rows[at_tail]), nodes))
    num_junctions = np.bincount(rows_and_nodes >> 32, minlength=table.num_rows)
    if len(unclear := np.flatnonzero(num_junctions > 1)):
        raise table.blame(int(unclear[0]), "these links meet at both ends; name the junction in a column 'at'")
    # A row whose edges do not meet keeps its first pair, to be refused later.
    is_first = np.diff(ways.rows, prepend=-1) > 0
    return ways.where(at_head | at_tail | ((num_junctions[ways.rows] == 0) & is_first))


def edges_between(table: TextTable, layout: Layout, columns: list[Ids]) -> Ways:
    """A row of three nodes stands for every way through them."""
    numbers = np.stack([layout.nodes.find_all(column) for column in columns])
    if len(unknown := np.argwhere(numbers.T < 0)):
        row, side = unknown[0].tolist()
        node = columns[side][row]
        cause = "a node is empty" if node is None else f"there is no node {show(node)}{layout.nodes.hint(node)}"
        raise table.blame(row, cause)
    edges, tails, heads = layout.arcs()
    order, starts, counts = _search(pair_keys(tails, heads), pair_keys(numbers[:2], numbers[1:]))
    if len(missing := np.argwhere(counts.T == 0)):
        row, side = missing[0].tolist()
        raise table.blame(row, f"no edge leads from {show(columns[side][row])} to {show(columns[side + 1][row])}")
    return _combine(table, edges[order], starts, counts)


def ban_others(table: TextTable, layout: Layout, turns: Turns, only: Turns) -> Turns:
    """Adds a ban for each other way on from where one of the turns `only` arrives."""
    edges, tails, _ = layout.arcs()
    order, starts, counts = _search(tails, only.at.astype(np.int64))
    if counts.sum() > _MAX_WAYS:
        raise table.refuse(f"its 'only' rows ban over {_MAX_WAYS:,} other turns")
    owners, places = spread(counts)
    bans = np.column_stack([only.from_edges[owners], edges[order[starts[owners] + places]], only.at[owners]])
    # Of equal rows the first is kept, so an 'only' row comes before the bans, and they before the other rows.
    rows = np.vstack([_as_rows(only), bans, _as_rows(turns)])
    costs = np.concatenate([only.costs, np.full(len(bans), np.inf), turns.costs])
    distinct, firsts = np.unique(rows, axis=0, return_index=True)
    first, second, at = (np.ascontiguousarray(column, np.uint32) for column in distinct.T)
    return dataclasses.replace(turns, at=at, from_edges=first, to_edges=second, costs=costs[firsts])


def _as_rows(turns: Turns) -> Ints:
    return np.column_stack([turns.from_edges, turns.to_edges, turns.at]).astype(np.int64)


def _search(keys: Ids, wanted: Ids) -> tuple[Ints, Ints, Ints]:
    """The order that sorts `keys`, and where in that each of `wanted` starts, and how often it is there."""
    order = np.argsort(keys, kind="stable")
    starts = np.searchsorted(keys[order], wanted)
    return order, starts, np.searchsorted(keys[order], wanted, "right") - starts


def _combine(table: TextTable, edges: Ints, starts: Ints, counts: Ints) -> Ways:
    """Each row has a range of `edges` on either side, and gives every combination."""
    sizes = counts[0] * counts[1]
    if sizes.sum() > _MAX_WAYS + len(sizes):
        raise table.blame(int(sizes.argmax()), f"with all their edges, the rows make over {_MAX_WAYS:,} more turns")
    rows, places = spread(sizes)
    first, second = np.divmod(places, counts[1][rows])
    return Ways(rows, edges[starts[0][rows] + first], edges[starts[1][rows] + second])
