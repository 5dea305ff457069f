"""Cytoscape's SIF: a node, a relation, and any number of nodes that it leads to."""

from __future__ import annotations

import numpy as np

from ... import _native
from ..._base.errors import listing
from ..._base.types import Flags
from ..._network.nodes import Coded, object_array
from ..edges import Edges
from ..meaning.weights import wants_own_weights
from ..names import plain
from ..sources.cells import as_words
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
    names = words.cells.take(np.delete(np.arange(len(words.cells)), words.starts[words.counts > 1] + 1))
    tails, heads, relations = words.column(rows, 0), words.column(rows, places), as_words(words.column(rows, 1))
    if (numbers := names.integers(False)[0]) is not None:
        found = Edges(tails.integers(False)[0], heads.integers(False)[0], keywords={"nodes": numbers})
    else:
        codes, distinct = _native.code_cells([tails, heads])
        labels = object_array(distinct)
        found = Edges(Coded(codes[0], labels), Coded(codes[1], labels), keywords={"nodes": as_words(names).labels})
    found.keywords["directed"], found.direction_evidence = _are_one_way(file, relations), "by their relations"
    return found


def _are_one_way(file: File, relations: Coded) -> Flags:
    known = _TWO_WAY | _ONE_WAY
    unknown = [word for word in relations.labels if plain(word) not in known and not word.startswith("controls")]
    if unknown and file.options.directed is None:
        file.doubt(f"edges of the relation {listing(unknown, 3)} are taken as one-way", directed=[True, False])
    return np.array([plain(word) not in _TWO_WAY for word in relations.labels], bool)[relations.codes]


FORMAT = Format("sif", "SIF", read, suffix=".sif")
