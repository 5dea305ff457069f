"""The PACE challenges' graphs, and DIMACS's for colouring: a line `p KIND NODES EDGES`, then two-way edges."""

from __future__ import annotations

import numpy as np

from ..edges import Edges
from ..meaning.weights import wants_own_weights
from ..sources.file import File
from ..sources.words import Words
from .format import Format

_START = rb"\A(\s*c\b.*\n)*\s*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*(\n|\Z)(?!\s*[^\sce\d])"


def read(file: File) -> Edges:
    words = Words(file, file.text, ["c"])
    if not len(words.rows) or words.row(0)[0] != "p":
        raise words.blame(0, "expected the line 'p KIND NODES EDGES'")
    words.expect(words.rows[:1], 4, 4, "'p KIND NODES EDGES'")
    count, rows = words.count_nodes(0, 2), words.rows[1:]
    words.check_count(len(rows), int(words.whole(words.rows[:1], 3)[0]))
    first = 1 if len(rows) and words.row(1)[0] == "e" else 0
    is_weighted = len(rows) > 0 and words.counts[1] == first + 3
    width = first + (3 if is_weighted else 2)
    words.expect(rows, width, width, "an edge like the first, of two node numbers")
    tails, heads = (words.whole(rows, first + side, 1, count) for side in (0, 1))
    weights = words.numbers(rows, first + 2, "the weight") if wants_own_weights(file, is_weighted) else None
    return Edges(tails, heads, weights, nodes=np.arange(1, count + 1), directed=False)


FORMAT = Format("pace", "PACE", read, lambda file: file.starts_like(_START))
