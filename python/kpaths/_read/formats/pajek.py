"""Pajek networks: `*Vertices`, and then arcs and edges, one by one, as lists, or as a matrix."""

from __future__ import annotations

import math

import numpy as np

from ..._base.errors import QueryError, show
from ..._base.types import Floats, Ids, Ints
from ..._network.nodes import object_array
from ..edges import Edges
from ..meaning.weights import wants_own_weights
from ..sources.file import File
from ..sources.words import Words
from .format import Format

#: Sections that hold values for the nodes, and no edges.
_IGNORED = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read(file: File) -> Edges:
    if file.options.node_id not in (None, "id", "label"):
        raise QueryError(f"in a Pajek file, node_id must be 'id' or 'label', not {show(file.options.node_id)}")
    words = Words(file, file.text, ["%"])
    heads = words.rows[words.cells.initials()[words.starts] == ord("*")].tolist()
    sections = [
        (words.row(row)[0].lower(), row, words.rows[row + 1 : end]) for row, end in zip(heads, [*heads[1:], None])
    ]
    sections = sections[bool(sections) and sections[0][0] == "*network" :]
    if not sections or sections[0][0] != "*vertices" or words.counts[sections[0][1]] < 2:
        raise words.blame(0, "expected the line '*Vertices COUNT'")
    count, pieces, is_ignored = words.count_nodes(sections[0][1], 1), [], False
    # In a two-mode network, a second count is that of the first kind of node.
    has_modes = words.counts[sections[0][1]] > 2 and words.row(sections[0][1])[2].isdecimal()
    first_mode = int(words.whole(np.array([sections[0][1]]), 2, 0, count)[0]) if has_modes else 0
    for name, row, rows in sections[1:]:
        is_ignored = name in _IGNORED or (is_ignored and name == "*vertices")
        if name in ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix"):
            edges = _matrix(words, rows, count, first_mode) if name == "*matrix" else _edges(words, name, rows, count)
            is_between_modes = name == "*matrix" and _is_two_mode(words, rows, count, first_mode)
            pieces.append((*edges, np.full(len(edges[0]), not (name.startswith("*edges") or is_between_modes))))
        elif not is_ignored:
            raise words.blame(row, f"the section {show(name)} is not read; save the one network alone")
    none = np.empty(0, np.int64)
    tails, ends, weights, directed = map(np.concatenate, zip((none, none, np.empty(0), none == 0), *pieces))
    ids, labels, positions = _vertices(words, sections[0][2], count)
    return Edges(
        ids[tails - 1],
        ids[ends - 1],
        weights if wants_own_weights(file) else None,
        nodes=ids,
        directed=directed,
        coordinates=positions,
        node_labels=labels,
    )


def _is_two_mode(words: Words, rows: Ints, count: int, first_mode: int) -> bool:
    return first_mode > 0 and words.counts[rows].sum() != count * count


def _matrix(words: Words, rows: Ints, count: int, first_mode: int) -> tuple[Ints, Ints, Floats]:
    """That of two modes has a row for each node of the first, and a column for each of the second."""
    height, skipped = (first_mode, first_mode) if _is_two_mode(words, rows, count, first_mode) else (count, 0)
    owners, places = words.spread(rows, 0)
    words.check_count(len(owners), height * (count - skipped))
    values = words.numbers(owners, places, "the weight")
    kept = np.flatnonzero(values)
    tails, heads = np.divmod(kept, max(count - skipped, 1))
    return tails + 1, heads + skipped + 1, values[kept]


def _edges(words: Words, section: str, rows: Ints, count: int) -> tuple[Ints, Ints, Floats]:
    if section.endswith("list"):
        owners, places = words.spread(rows, 1)
        return words.whole(owners, 0, 1, count), words.whole(owners, places, 1, count), np.ones(len(owners))
    words.expect(rows, 2, math.inf, "two vertex numbers")
    weights, longer = np.ones(len(rows)), np.flatnonzero(words.counts[rows] > 2)
    # A letter there starts the edge's looks, such as "c Blue".
    initials = words.column(rows[longer], 2).initials() | 0x20
    weighed = longer[(initials < ord("a")) | (initials > ord("z")) | (words.counts[rows[longer]] % 2 == 1)]
    weights[weighed] = words.numbers(rows[weighed], 2, "the weight")
    return words.whole(rows, 0, 1, count), words.whole(rows, 1, 1, count), weights


def _vertices(words: Words, rows: Ints, count: int) -> tuple[Ids, Ids | None, Floats | None]:
    ids, numbers = np.arange(1, count + 1), words.whole(rows, 0, 1, count)
    options, labels, named = words.file.options, None, words.counts[rows] > 1
    if options.node_id == "label" or named.any():
        labels = object_array(list(map(str, ids.tolist())))
        labels[numbers[named] - 1] = object_array(words.column(rows[named], 1).strings())
    if options.node_id == "label" and labels is not None:
        ids, labels = labels, None
        if len(set(ids.tolist())) < count:
            raise words.blame(rows[0], "two vertices have the same label; leave node_id out to use their numbers")
    placed = np.flatnonzero(words.counts[rows] > 3)
    placed = placed[words.column(rows[placed], 2).are_numbers() & words.column(rows[placed], 3).are_numbers()]
    if not len(placed) or not options.wants_coordinates:
        return ids, labels, None
    positions = np.full((count, 2), np.nan)
    for axis in (0, 1):
        positions[numbers[placed] - 1, axis] = words.numbers(rows[placed], 2 + axis, "the coordinate")
    return ids, labels, positions


FORMAT = Format("pajek", "Pajek", read, lambda file: file.starts_like(rb"(?im)^[ \t]*\*Vertices[ \t]+\d"))
