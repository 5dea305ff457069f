"""An adjacency matrix as a table. Rows lead to columns."""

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


def read(file: File) -> Edges:
    return _edges(file, read_square(Grid(file), math.inf))


def read_if_one(grid: Grid) -> Edges | None:
    """None if the table is, or is more likely to be, a list of edges."""
    file = grid.file
    if file.options.names_ends or file.options.weight not in (None, HOPS):
        return None
    square = find_square(grid, math.inf, lambda values, _: _looks_like_one(file, values))
    if square is None:
        return None
    file.decide("it holds a matrix, whose rows lead to its columns", "since it is square", format="edgelist")
    return _edges(file, square)


def _looks_like_one(file: File, values: Floats) -> bool:
    """Few columns of numbers could as well be a list of edges."""
    size, diagonal = len(values), values.diagonal()
    if size > 8:
        return True
    if size == 2 or not np.all((diagonal == 0) | np.isinf(diagonal)):
        return False
    if size > 3:
        return True
    is_matrix = np.array_equal(values, values.T) or bool(np.isinf(values[:, :2]).any())
    meanings = ("an adjacency matrix", "a list of edges")
    taken, other = meanings if is_matrix else reversed(meanings)
    file.doubt(f"it is taken as {taken}", f"and could be {other}", format=["matrix", "edgelist"])
    return is_matrix


def _edges(file: File, square: Square) -> Edges:
    values, names = square.values, np.arange(len(square.values)) if square.names is None else square.names
    rows, columns = np.nonzero((values != 0) & (values < math.inf))
    weights = values[rows, columns] if wants_own_weights(file) else None
    return Edges(names[rows], names[columns], weights, nodes=names)


FORMAT = Format("matrix", "a matrix", read)
