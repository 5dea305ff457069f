"""Cytoscape's SIF: a node, a relation, and any number of nodes that it leads to."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ... import _native
from ..._base.errors import listing
from ..._base.guess import warn_of_guess
from ..._network.nodes import Coded, object_array
from ..names import plain
from ..objects import Edges
from ..options import Request
from ..sources.cells import as_words
from ..sources.words import Words, wants_weights

_TWO_WAY = {"pp", "binds", "binding", "interactswith", "interacts", "incomplexwith", "neighborof", "reactswith"}
_ONE_WAY = {"pd", "pr", "rc", "cr", "activates", "inhibits", "regulates", "activation", "inhibition"}


def read(path: Path, text: bytes, request: Request) -> Edges:
    wants_weights(path, request)
    # Where a file has tabs, names may have spaces.
    words = Words(path, text, ["#"], "tabs" if b"\t" in text else "blanks")
    if not len(words.rows):
        raise words.blame(0, "the file is empty")
    if len(pairs := words.rows[words.counts == 2]):
        words.expect(pairs, 3, np.inf, "a node alone, or a node, a relation and more nodes")
    rows, places = words.spread(words.rows, 2)
    if (place := words.cells.first_empty()) is not None:
        raise words.blame(int(np.searchsorted(words.starts, place, "right")) - 1, "a name is empty")
    names = words.cells.take(np.delete(np.arange(len(words.cells)), words.starts[words.counts > 1] + 1))
    tails, heads, relations = words.column(rows, 0), words.column(rows, places), as_words(words.column(rows, 1))
    keys = [plain(word) for word in relations.labels]
    unknown = [word for word, key in zip(relations.labels, keys) if key not in _TWO_WAY | _ONE_WAY]
    if request.directed is None and (unknown := [word for word in unknown if not word.startswith("controls")]):
        warn_of_guess(
            f"{path}: edges of the relation {listing(unknown, 3)} are taken as one-way; "
            "directed=True or False (--directed, --undirected) settles it"
        )
    directed = np.array([key not in _TWO_WAY for key in keys], bool)[relations.codes]
    keywords = {"directed": directed}
    if (numbers := names.integers(False)[0]) is not None:
        return Edges(tails.integers(False)[0], heads.integers(False)[0], keywords=keywords | {"nodes": numbers})
    codes, distinct = _native.code_cells([tails, heads])
    labels = object_array(distinct)
    return Edges(
        Coded(codes[0], labels), Coded(codes[1], labels), keywords=keywords | {"nodes": as_words(names).labels}
    )
