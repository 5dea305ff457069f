"""The PACE challenges' graphs, and DIMACS's for colouring: a line `p KIND NODES EDGES`, then two-way edges."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..objects import Edges
from ..options import Request
from ..sources.words import Words, wants_weights


def read(path: Path, text: bytes, request: Request) -> Edges:
    words = Words(path, text, ["c"])
    if not len(words.rows) or words.row(0)[0] != "p":
        raise words.blame(0, "expected the line 'p KIND NODES EDGES'")
    words.expect(words.rows[:1], 4, 4, "'p KIND NODES EDGES'")
    count, rows = words.count_nodes(0, 2), words.rows[1:]
    words.check_count(len(rows), int(words.whole(words.rows[:1], 3)[0]))
    first = int(len(rows) > 0 and words.row(1)[0] == "e")
    is_weighted = len(rows) > 0 and words.counts[1] == first + 3
    width = first + 2 + int(is_weighted)
    words.expect(rows, width, width, "an edge like the first, of two node numbers")
    tails, heads = (words.whole(rows, first + side, 1, count) for side in (0, 1))
    weights = (
        words.numbers(rows, first + 2, "the weight", request) if wants_weights(path, request) and is_weighted else None
    )
    return Edges(tails, heads, weights, keywords={"nodes": np.arange(1, count + 1), "directed": False})
