"""An adjacency matrix in text or in a workbook's sheet, with or without the nodes' names above it and beside it:

     ,a,b,c
    a,0,4,
    b,4,0,2
    c,7, ,0

The entry in row `a` and column `b` is the weight of the one-way edge from `a` to `b`. Zero, infinity and an empty cell
are no edge. Without names, the nodes are numbered from 0. `sources/square.py` finds the numbers in the file.
"""

from __future__ import annotations

import math

import numpy as np

from ..._base.types import Floats
from ..edges import Edges
from ..meaning.weights import HOPS, wants_own_weights
from ..sources.delimited import Grid
from ..sources.file import File
from ..sources.square import Square, find_square, read_square
from .format import Format

#: A square of numbers with more columns than this is always taken as a matrix, since few lists of edges are so wide and
#: yet so short. A higher limit would overlook more matrices that have loops on their diagonal.
_WIDEST_EDGE_LIST = 8


def read(file: File) -> Edges:
    """Reads a file that the caller has said is a matrix."""
    return _edges_of_square(file, read_square(Grid(file), blank=math.inf))


def read_if_matrix(grid: Grid) -> Edges | None:
    """Reads a file that may be a matrix. Returns None if it is a list of edges, or is more likely to be one."""
    file = grid.file
    # A matrix has no columns of ends or weights for the caller to name.
    if file.options.names_ends or file.options.weight not in (None, HOPS):
        return None
    square = find_square(grid, math.inf, lambda values, _names: _looks_like_matrix(file, values))
    if square is None:
        return None
    file.decide("it holds a matrix, whose rows lead to its columns", "since it is square", format="edgelist")
    return _edges_of_square(file, square)


def _looks_like_matrix(file: File, values: Floats) -> bool:
    """Judges a square of numbers. A small one could as well be a list with as many edges as columns."""
    size = len(values)
    if size > _WIDEST_EDGE_LIST:
        return True
    if size == 2:
        return False  # Two rows of (tail, head).
    diagonal = values.diagonal()
    has_no_loops = np.all((diagonal == 0) | np.isinf(diagonal))
    if not has_no_loops:
        return False
    if size == 3:
        return _guess_three_by_three(file, values)
    return True


def _guess_three_by_three(file: File, values: Floats) -> bool:
    """Guesses whether the values are a matrix and not three rows of (tail, head, weight), and warns of the guess."""
    is_symmetric = np.array_equal(values, values.T)
    # In a list, the first two columns would be nodes, which cannot be empty or infinite.
    would_lack_a_node = bool(np.isinf(values[:, :2]).any())
    is_matrix = is_symmetric or would_lack_a_node

    as_matrix = "an adjacency matrix"
    as_list = "a list of edges"
    taken = as_matrix if is_matrix else as_list
    rejected = as_list if is_matrix else as_matrix
    file.doubt(f"it is taken as {taken}", f"and could be {rejected}", format=["matrix", "edgelist"])
    return is_matrix


def _edges_of_square(file: File, square: Square) -> Edges:
    values = square.values
    ids = np.arange(len(values)) if square.names is None else square.names
    rows, columns = np.nonzero((values != 0) & (values < math.inf))
    weights = values[rows, columns] if wants_own_weights(file) else None
    return Edges(ids[rows], ids[columns], weights, nodes=ids)


FORMAT = Format(name="matrix", title="a matrix", read=read)
