"""Matrix Market. A banner names the kind of matrix, a line gives its size, and the entries follow:

    %%MatrixMarket matrix coordinate real general
    3 3 2
    1 2 4.5
    2 3 1.0

The entry in row `i` and column `j` is an edge from node `i` to node `j`, counted from 1. A `coordinate` file lists
entries as above, or without values if it says `pattern`. An `array` file has every value, one on each line, and there
zero and infinity are no edge. A `symmetric` file holds half of its matrix, and its edges are two-way.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..._base.errors import show
from ..._base.types import Ints
from ..edges import Edges
from ..meaning.weights import wants_own_weights
from ..sources.file import File
from ..sources.words import Words
from .format import Format

_BANNER_START = rb"(?i)\A\s*%%?MatrixMarket"
#: The banner is looked for in this many bytes, which is ample for its five words.
_BANNER_BYTES = 1000
#: Comments and the banner are no rows of `Words`, so the line with the size is the first.
_SIZE_ROW = 0


class _Banner(NamedTuple):
    """What the first line says about the matrix."""

    is_sparse: bool
    has_values: bool
    is_symmetric: bool


def read(file: File) -> Edges:
    banner = _read_banner(file)
    words = Words(file, file.text, comments=["%"])
    num_nodes = _read_size(words, banner)
    entry_rows = words.rows[_SIZE_ROW + 1 :]
    if banner.is_sparse:
        found = _read_sparse(words, entry_rows, num_nodes, banner)
    else:
        found = _read_dense(words, entry_rows, num_nodes, banner)
    if not wants_own_weights(file):
        found.weights = None
    found.nodes = np.arange(1, num_nodes + 1)
    found.directed = not banner.is_symmetric
    return found


def _read_banner(file: File) -> _Banner:
    first_line, _, _ = file.text[:_BANNER_BYTES].lstrip().partition(b"\n")
    # The first two words are "%%MatrixMarket matrix".
    description = first_line.decode(errors="replace").lower().split()[2:]
    match description:
        case [
            "coordinate" | "array" as storage,
            "real" | "double" | "integer" | "pattern" as value_type,
            "general" | "symmetric" as symmetry,
        ]:
            return _Banner(
                is_sparse=storage == "coordinate",
                has_values=value_type != "pattern",
                is_symmetric=symmetry == "symmetric",
            )
    raise file.refuse(f"expected a real matrix that is general or symmetric, not {show(' '.join(description))}", line=1)


def _read_size(words: Words, banner: _Banner) -> int:
    """The number of nodes, from the line `ROWS COLUMNS`. In a sparse file that line ends with a count of entries."""
    if len(words.rows) == 0:
        raise words.file.refuse("the file is truncated: it does not give the matrix's size", line=1)
    width = 3 if banner.is_sparse else 2
    words.expect(words.rows[[_SIZE_ROW]], least=width, most=width, what="the matrix's size")
    num_rows = words.count_nodes(_SIZE_ROW, place=0)
    num_columns = words.count_nodes(_SIZE_ROW, place=1)
    if num_rows != num_columns:
        raise words.blame(_SIZE_ROW, f"the matrix must be square, not {num_rows:,} by {num_columns:,}")
    return num_rows


def _read_sparse(words: Words, rows: Ints, num_nodes: int, banner: _Banner) -> Edges:
    [num_entries] = words.whole(words.rows[[_SIZE_ROW]], place=2)
    words.check_count(len(rows), promised=int(num_entries))
    if banner.has_values:
        words.expect(rows, least=3, most=3, what="a row, a column and a value")
    else:
        words.expect(rows, least=2, most=2, what="a row, a column")
    tails = words.whole(rows, place=0, least=1, most=num_nodes)
    heads = words.whole(rows, place=1, least=1, most=num_nodes)
    weights = words.numbers(rows, place=2, what="the value") if banner.has_values else np.ones(len(rows))
    return Edges(tails, heads, weights)


def _read_dense(words: Words, rows: Ints, num_nodes: int, banner: _Banner) -> Edges:
    """The values come column by column. A symmetric matrix gives each column only from the diagonal down."""
    num_entries = num_nodes * (num_nodes + 1) // 2 if banner.is_symmetric else num_nodes * num_nodes
    words.check_count(len(rows), promised=num_entries)
    words.expect(rows, least=1, most=1, what="one value")
    values = words.numbers(rows, place=0, what="the value")

    if banner.is_symmetric:
        # The upper triangle row by row is the mirror image of the lower one column by column.
        matrix_columns, matrix_rows = np.triu_indices(num_nodes)
    else:
        matrix_columns, matrix_rows = np.divmod(np.arange(num_entries), max(num_nodes, 1))
    is_edge = (values != 0) & (values < math.inf)
    return Edges(tails=matrix_rows[is_edge] + 1, heads=matrix_columns[is_edge] + 1, weights=values[is_edge])


def _detect(file: File) -> bool:
    return file.starts_like(_BANNER_START)


FORMAT = Format(name="mtx", title="Matrix Market", read=read, detect=_detect)
