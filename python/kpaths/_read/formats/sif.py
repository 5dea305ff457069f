"""Cytoscape's SIF: a node, a relation, and any number of nodes that it leads to."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import _native
from ..._base.errors import listing
from ..._base.types import Flags, Ints, pair_keys
from ..._network.nodes import Coded, object_array
from ..edges import Edges
from ..input import BY_RULE
from ..meaning.weights import wants_own_weights
from ..names import plain
from ..sources.cells import as_words, take
from ..sources.file import File
from ..sources.words import Words
from .format import Format

_TWO_WAY = {"pp", "binds", "binding", "interactswith", "interacts", "incomplexwith", "neighborof", "reactswith"}
_ONE_WAY = {"pd", "pr", "rc", "cr", "activates", "inhibits", "regulates", "activation", "inhibition"}


def read(file: File) -> Edges:
    wants_own_weights(file, has_weights=False)
    # Where a file has tabs, names may have spaces.
    words = Words(file, file.text, ["#"], "tabs" if b"\t" in file.text else "blanks")
    if not len(words.rows):
        raise words.blame(0, "the file is empty")
    words.expect(words.rows[words.counts == 2], 3, np.inf, "a node alone, or a node, a relation and more nodes")
    if (place := words.cells.first_empty()) is not None:
        raise words.blame(int(np.searchsorted(words.starts, place, "right")) - 1, "a name is empty")
    rows, places = words.spread(words.rows, 2)
    names = take(words.cells, np.delete(np.arange(len(words.cells)), words.starts[words.counts > 1] + 1))
    tails, heads, relations = words.column(rows, 0), words.column(rows, places), as_words(words.column(rows, 1))
    is_one_way = _are_one_way(file, relations)
    coded = _native.code_cells([tails, heads])
    kept = _distinct(coded.codes, relations.codes, is_one_way | (file.options.directed is True))
    if len(kept) < len(rows):
        file.decide(f"{len(rows) - len(kept):,} repeated edges are left out", BY_RULE)
    if (numbers := names.integers(loose=False)) is not None:
        ends: list[Any] = [take(side, kept).integers(loose=False) for side in (tails, heads)]
    else:
        labels, numbers = object_array(coded.distinct), as_words(names).labels
        ends = [Coded(side[kept], labels) for side in coded.codes]
    return Edges(ends[0], ends[1], nodes=numbers, directed=is_one_way[kept], direction_evidence="by their relations")


def _distinct(ends: list[Ints], relations: Ints, is_one_way: Flags) -> Ints:
    """The first edge of each relation between two nodes."""
    tails, heads = np.where(is_one_way, ends, np.sort(ends, axis=0))
    pairs = pair_keys(tails, heads)
    order = np.lexsort((relations, pairs))
    is_first = (np.diff(pairs[order], prepend=-1) != 0) | (np.diff(relations[order], prepend=-1) != 0)
    return np.sort(order[is_first])


def _are_one_way(file: File, relations: Coded) -> Flags:
    known = _TWO_WAY | _ONE_WAY
    unknown = [word for word in relations.labels if plain(word) not in known and not word.startswith("controls")]
    if unknown and file.options.directed is None:
        file.doubt(f"edges of the relation {listing(unknown, 3)} are taken as one-way", directed=[True, False])
    return np.array([plain(word) not in _TWO_WAY for word in relations.labels], bool)[relations.codes]


FORMAT = Format("sif", "SIF", read, suffix=".sif")
