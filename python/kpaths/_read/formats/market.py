"""Matrix Market. Nodes are the rows, from 1."""

from __future__ import annotations

import math

import numpy as np

from ..._base.errors import show
from ..edges import Edges
from ..meaning.weights import wants_own_weights
from ..sources.file import File
from ..sources.words import Words
from .format import Format

_KINDS = (("coordinate", "array"), ("real", "double", "integer", "pattern"), ("general", "symmetric"))


def read(file: File) -> Edges:
    banner = file.text[:1000].lstrip().partition(b"\n")[0].decode(errors="replace").lower().split()[2:]
    if len(banner) != 3 or not all(word in known for word, known in zip(banner, _KINDS)):
        raise file.refuse(f"expected a real matrix that is general or symmetric, not {show(' '.join(banner))}", 1)
    words, is_sparse, is_symmetric = Words(file, file.text, ["%"]), banner[0] == "coordinate", banner[2] == "symmetric"
    if not len(words.rows):
        raise file.refuse("the file is truncated: it does not give the matrix's size", 1)
    words.expect(words.rows[:1], 2 + is_sparse, 2 + is_sparse, "the matrix's size")
    size, rows = words.count_nodes(0, 0), words.rows[1:]
    if (columns := words.count_nodes(0, 1)) != size:
        raise words.blame(0, f"the matrix must be square, not {size:,} by {columns:,}")
    if is_sparse:
        width = 2 if banner[1] == "pattern" else 3
        words.check_count(len(rows), int(words.whole(words.rows[:1], 2)[0]))
        words.expect(rows, width, width, "a row, a column" + " and a value" * (width == 3))
        tails, heads = (words.whole(rows, side, 1, size) for side in (0, 1))
        weights = words.numbers(rows, 2, "the value") if width == 3 else np.ones(len(rows))
    else:
        words.check_count(len(rows), size * (size + 1) // 2 if is_symmetric else size * size)
        words.expect(rows, 1, 1, "one value")
        values = words.numbers(rows, 0, "the value")
        # Values come column by column, and only from the diagonal down if the matrix is symmetric.
        across, down = np.triu_indices(size) if is_symmetric else np.divmod(np.arange(size * size), size or 1)
        kept = (values != 0) & (values < math.inf)
        tails, heads, weights = down[kept] + 1, across[kept] + 1, values[kept]
    nodes = np.arange(1, size + 1)
    return Edges(tails, heads, weights if wants_own_weights(file) else None, nodes=nodes, directed=not is_symmetric)


FORMAT = Format("mtx", "Matrix Market", read, lambda file: file.starts_like(rb"(?i)\A\s*%%?MatrixMarket"))
