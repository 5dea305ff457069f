"""Pajek networks. A file is a series of sections, each under a heading that starts with a star:

    *Vertices 3
    1 "Paris" 0.4 0.9
    2 "Lyon" 0.6 0.4
    *Arcs
    1 2 465
    *Edgeslist
    3 1 2

Nodes are counted from 1, and may have a label and a position. `*Arcs` are one-way and `*Edges` two-way, each with an
optional weight. In `*Arcslist` and `*Edgeslist`, a line is a node and then its neighbours. `*Matrix` is an adjacency
matrix. All these sections make one network together.

A *two-mode* network has two kinds of node, with edges only between the kinds. `*Vertices 5 2` says that the first two
of five nodes are of the first mode.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..._base.errors import QueryError, show
from ..._base.types import Flags, Floats, Ids, Ints
from ..._network.nodes import object_array
from ..edges import Edges
from ..meaning.weights import wants_own_weights
from ..sources.file import File
from ..sources.words import Words
from .format import Format

_VERTICES_HEADING = rb"(?im)^[ \t]*\*Vertices[ \t]+\d"
#: Sections that hold values for the nodes, and no edges. Each may go on under a `*Vertices` heading of its own.
_IGNORED_SECTIONS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")

# The places of the words in a vertex's line.
_NUMBER = 0
_LABEL = 1
_X = 2
_Y = 3
# The places of the words in an edge's line.
_TAIL = 0
_HEAD = 1
_WEIGHT = 2

#: Setting this bit turns an ASCII capital into its small letter.
_LOWER_CASE_BIT = 0x20


class _Section(NamedTuple):
    #: The first word of the heading, in lower case, such as "*arcs".
    name: str
    heading_row: int
    #: The rows under the heading.
    rows: Ints


class _VertexCounts(NamedTuple):
    total: int
    #: The number of nodes of the first mode, or 0 if the network does not have two modes.
    first_mode: int


class _SectionEdges(NamedTuple):
    """Edges between Pajek's node numbers, as arrays of the same length."""

    tails: Ints
    heads: Ints
    weights: Floats
    directed: Flags


def read(file: File) -> Edges:
    if file.options.node_id not in (None, "id", "label"):
        raise QueryError(f"in a Pajek file, node_id must be 'id' or 'label', not {show(file.options.node_id)}")
    words = Words(file, file.text, comments=["%"])
    vertices, *other_sections = _find_sections(words)
    counts = _read_counts(words, vertices.heading_row)
    edges = _read_edge_sections(words, other_sections, counts)

    ids = np.arange(1, counts.total + 1)
    numbers = words.whole(vertices.rows, _NUMBER, least=1, most=counts.total)
    labels = _read_labels(words, vertices.rows, numbers, counts.total)
    if file.options.node_id == "label":
        assert labels is not None
        if len(set(labels.tolist())) < counts.total:
            cause = "two vertices have the same label; leave node_id out to use their numbers"
            raise words.blame(vertices.rows[0], cause)
        ids = labels
        labels = None
    positions = _read_positions(words, vertices.rows, numbers, counts.total)

    return Edges(
        tails=ids[edges.tails - 1],
        heads=ids[edges.heads - 1],
        weights=edges.weights if wants_own_weights(file) else None,
        nodes=ids,
        directed=edges.directed,
        coordinates=positions,
        node_labels=labels,
    )


def _find_sections(words: Words) -> list[_Section]:
    """The file's sections. The first is sure to be `*Vertices`, with a count."""
    first_letters = words.cells.initials()[words.starts]
    heading_rows = words.rows[first_letters == ord("*")].tolist()
    end_rows = [*heading_rows[1:], len(words.rows)]
    sections = []
    for heading_row, end_row in zip(heading_rows, end_rows):
        name = words.row(heading_row)[0].lower()
        sections.append(_Section(name, heading_row, rows=words.rows[heading_row + 1 : end_row]))

    # `*Network` only gives a title.
    if sections and sections[0].name == "*network":
        del sections[0]
    if not sections or sections[0].name != "*vertices" or words.counts[sections[0].heading_row] < 2:
        raise words.blame(row=0, cause="expected the line '*Vertices COUNT'")
    return sections


def _read_counts(words: Words, heading_row: int) -> _VertexCounts:
    """Reads `*Vertices TOTAL`, or `*Vertices TOTAL FIRST_MODE`."""
    total = words.count_nodes(heading_row, place=1)
    heading = words.row(heading_row)
    has_two_modes = len(heading) > 2 and heading[2].isdecimal()
    if not has_two_modes:
        return _VertexCounts(total, first_mode=0)
    [first_mode] = words.whole(np.array([heading_row]), place=2, least=0, most=total)
    return _VertexCounts(total, int(first_mode))


def _read_edge_sections(words: Words, sections: list[_Section], counts: _VertexCounts) -> _SectionEdges:
    """The edges of all the sections, in the file's order."""
    no_nodes = np.empty(0, np.int64)
    # This empty part gives the arrays their types, even in a file without edges.
    parts = [_SectionEdges(no_nodes, no_nodes, weights=np.empty(0), directed=np.empty(0, bool))]
    is_ignored = False
    for section in sections:
        continues_ignored = is_ignored and section.name == "*vertices"
        is_ignored = section.name in _IGNORED_SECTIONS or continues_ignored
        if section.name in ("*arcs", "*edges"):
            parts.append(_read_pairs(words, section.rows, counts.total, is_directed=section.name == "*arcs"))
        elif section.name in ("*arcslist", "*edgeslist"):
            parts.append(_read_lists(words, section.rows, counts.total, is_directed=section.name == "*arcslist"))
        elif section.name == "*matrix":
            parts.append(_read_matrix(words, section.rows, counts))
        elif not is_ignored:
            cause = f"the section {show(section.name)} is not read; save the one network alone"
            raise words.blame(section.heading_row, cause)
    return _SectionEdges(
        tails=np.concatenate([part.tails for part in parts]),
        heads=np.concatenate([part.heads for part in parts]),
        weights=np.concatenate([part.weights for part in parts]),
        directed=np.concatenate([part.directed for part in parts]),
    )


def _read_pairs(words: Words, rows: Ints, num_nodes: int, is_directed: bool) -> _SectionEdges:
    """Reads lines of `TAIL HEAD [WEIGHT]`. An edge without a weight weighs 1."""
    words.expect(rows, least=2, most=math.inf, what="two vertex numbers")
    weights = np.ones(len(rows))
    weighted = _find_weighted(words, rows)
    weights[weighted] = words.numbers(rows[weighted], _WEIGHT, "the weight")
    tails = words.whole(rows, _TAIL, least=1, most=num_nodes)
    heads = words.whole(rows, _HEAD, least=1, most=num_nodes)
    return _SectionEdges(tails, heads, weights, directed=np.full(len(rows), is_directed))


def _find_weighted(words: Words, rows: Ints) -> Ints:
    """The positions in `rows` of the edges that have a weight.

    An edge's line may end with pairs of words for drawing it, as in `1 2 c Blue`. So a third word is the weight unless
    it starts with a letter and the words pair up. In `1 2 inf` they do not, and `inf` is the weight.
    """
    with_third_word = np.flatnonzero(words.counts[rows] > _WEIGHT)
    long_rows = rows[with_third_word]
    initials = words.column(long_rows, _WEIGHT).initials() | _LOWER_CASE_BIT
    starts_with_letter = (initials >= ord("a")) & (initials <= ord("z"))
    do_words_pair_up = words.counts[long_rows] % 2 == 0
    is_for_drawing = starts_with_letter & do_words_pair_up
    return np.asarray(with_third_word[~is_for_drawing])


def _read_lists(words: Words, rows: Ints, num_nodes: int, is_directed: bool) -> _SectionEdges:
    """Reads lines of `TAIL HEAD HEAD ...`. Each edge weighs 1."""
    edge_rows, head_places = words.spread(rows, first=_HEAD)
    tails = words.whole(edge_rows, _TAIL, least=1, most=num_nodes)
    heads = words.whole(edge_rows, head_places, least=1, most=num_nodes)
    return _SectionEdges(tails, heads, weights=np.ones(len(tails)), directed=np.full(len(tails), is_directed))


def _read_matrix(words: Words, rows: Ints, counts: _VertexCounts) -> _SectionEdges:
    """Reads a matrix row by row, wherever its lines break. Zero is no edge.

    A full matrix has one-way edges. A two-mode network may instead have a row for each node of the first mode and a
    column for each node of the second, and then its edges are two-way.
    """
    entry_rows, entry_places = words.spread(rows, first=0)
    num_entries = len(entry_rows)
    is_between_modes = counts.first_mode > 0 and num_entries != counts.total * counts.total
    if is_between_modes:
        height = counts.first_mode
        width = counts.total - counts.first_mode
        first_head = counts.first_mode + 1
    else:
        height = counts.total
        width = counts.total
        first_head = 1
    words.check_count(num_entries, promised=height * width)

    values = words.numbers(entry_rows, entry_places, "the weight")
    nonzero = np.flatnonzero(values)
    matrix_rows, matrix_columns = np.divmod(nonzero, max(width, 1))
    return _SectionEdges(
        tails=matrix_rows + 1,
        heads=matrix_columns + first_head,
        weights=values[nonzero],
        directed=np.full(len(nonzero), not is_between_modes),
    )


def _read_labels(words: Words, rows: Ints, numbers: Ints, num_nodes: int) -> Ids | None:
    """Each node's label, or its number as text if it has none. `numbers` has the node of each of the `rows`.

    Returns None if no node has a label, unless the caller asked for labels as ids.
    """
    has_label = words.counts[rows] > _LABEL
    if not has_label.any() and words.file.options.node_id != "label":
        return None
    labels = object_array(list(map(str, range(1, num_nodes + 1))))
    labels[numbers[has_label] - 1] = object_array(words.column(rows[has_label], _LABEL).strings())
    return labels


def _read_positions(words: Words, rows: Ints, numbers: Ints, num_nodes: int) -> Floats | None:
    """Each node's x and y, or NaN. Returns None if no node has a position. `numbers` has the node of each row."""
    if not words.file.options.wants_coordinates:
        return None
    # Words for drawing the node, such as `ic Red`, may stand where the position would.
    long_enough = np.flatnonzero(words.counts[rows] > _Y)
    is_x_number = words.column(rows[long_enough], _X).are_numbers()
    is_y_number = words.column(rows[long_enough], _Y).are_numbers()
    placed = long_enough[is_x_number & is_y_number]
    if len(placed) == 0:
        return None
    positions = np.full((num_nodes, 2), np.nan)
    for axis, place in enumerate((_X, _Y)):
        positions[numbers[placed] - 1, axis] = words.numbers(rows[placed], place, "the coordinate")
    return positions


def _detect(file: File) -> bool:
    return file.starts_like(_VERTICES_HEADING)


FORMAT = Format(name="pajek", title="Pajek", read=read, detect=_detect)
