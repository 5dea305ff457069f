"""Cytoscape's simple interaction format, SIF:

    a pp b c
    b activates d
    e

Each line has a node, a relation, and the nodes that it has this relation to. A node may also stand alone. The relation
decides whether an edge is one-way or two-way. There are no weights.
"""

from __future__ import annotations

import math

import numpy as np

from ... import _native
from ..._base.errors import listing
from ..._base.types import Flags, Ints, pair_keys
from ..._native import Cells
from ..._network.nodes import Coded, object_array
from ..edges import Edges
from ..input import BY_RULE
from ..meaning.weights import wants_own_weights
from ..names import plain
from ..sources.cells import as_words, take
from ..sources.file import File
from ..sources.words import Words
from .format import Format

# The places of the words on a line.
_TAIL = 0
_RELATION = 1
_FIRST_HEAD = 2

# The plain forms of the relations that we know. Any other is taken as one-way, with a warning.
_TWO_WAY = {"pp", "binds", "binding", "interactswith", "interacts", "incomplexwith", "neighborof", "reactswith"}
_ONE_WAY = {"pd", "pr", "rc", "cr", "activates", "inhibits", "regulates", "activation", "inhibition"}
#: The start of a family of one-way relations, such as controls-expression-of.
_ONE_WAY_PREFIX = "controls"


def read(file: File) -> Edges:
    # This refuses a weight that the user asks for, and puts on record that hops are counted.
    wants_own_weights(file, has_weights=False)
    words = _read_words(file)
    # There is an edge for each word after a relation.
    rows, head_places = words.spread(words.rows, first=_FIRST_HEAD)
    tails = words.column(rows, _TAIL)
    heads = words.column(rows, head_places)
    relations = as_words(words.column(rows, _RELATION))
    is_one_way = _are_one_way(file, relations)

    ends = _native.code_cells([tails, heads])
    tail_codes, head_codes = ends.codes
    order_matters = is_one_way | (file.options.directed is True)
    kept = _without_repeats(tail_codes, head_codes, relations.codes, order_matters)
    if len(kept) < len(rows):
        file.decide(f"{len(rows) - len(kept):,} repeated edges are left out", BY_RULE)

    node_cells = _all_but_relations(words)
    integer_nodes = node_cells.integers(loose=False)
    if integer_nodes is not None:
        tail_ids = take(tails, kept).integers(loose=False)
        head_ids = take(heads, kept).integers(loose=False)
        edges = Edges(tail_ids, head_ids, nodes=integer_nodes)
    else:
        names = object_array(ends.distinct)
        edges = Edges(Coded(tail_codes[kept], names), Coded(head_codes[kept], names), nodes=as_words(node_cells).labels)
    edges.directed = is_one_way[kept]
    edges.direction_evidence = "by their relations"
    return edges


def _read_words(file: File) -> Words:
    """Cuts the file into words, and checks the form of each line."""
    # In a file with tabs, names may have spaces.
    words = Words(file, file.text, comments=["#"], separator="tabs" if b"\t" in file.text else "blanks")
    if len(words.rows) == 0:
        raise words.blame(0, "the file is empty")
    with_relation = words.rows[words.counts > _RELATION]
    words.expect(with_relation, least=3, most=math.inf, what="a node alone, or a node, a relation and more nodes")
    empty_cell = words.cells.first_empty()
    if empty_cell is not None:
        row = int(np.searchsorted(words.starts, empty_cell, side="right")) - 1
        raise words.blame(row, "a name is empty")
    return words


def _all_but_relations(words: Words) -> Cells:
    """Every mention of a node, in the order of the file."""
    relation_cells = words.starts[words.counts > _RELATION] + _RELATION
    return take(words.cells, np.delete(np.arange(len(words.cells)), relation_cells))


def _without_repeats(tails: Ints, heads: Ints, relations: Ints, order_matters: Flags) -> Ints:
    """The index of the first edge of each relation between two nodes. Unless their order matters, b-a repeats a-b."""
    firsts = np.where(order_matters, tails, np.minimum(tails, heads))
    seconds = np.where(order_matters, heads, np.maximum(tails, heads))
    pairs = pair_keys(firsts, seconds)
    # Sort by pair, and then by relation. The sort is stable, so the first of equal edges stays first.
    order = np.lexsort((relations, pairs))
    starts_new_pair = np.diff(pairs[order], prepend=-1) != 0
    starts_new_relation = np.diff(relations[order], prepend=-1) != 0
    return np.sort(order[starts_new_pair | starts_new_relation])


def _are_one_way(file: File, relations: Coded) -> Flags:
    unknown = [name for name in relations.labels if not _is_known(name)]
    if unknown and file.options.directed is None:
        file.doubt(f"edges of the relation {listing(unknown, 3)} are taken as one-way", directed=[True, False])
    is_one_way_relation = np.array([plain(name) not in _TWO_WAY for name in relations.labels], bool)
    return is_one_way_relation[relations.codes]


def _is_known(relation: str) -> bool:
    return plain(relation) in _TWO_WAY or plain(relation) in _ONE_WAY or relation.startswith(_ONE_WAY_PREFIX)


FORMAT = Format(name="sif", title="SIF", read=read, suffix=".sif")
