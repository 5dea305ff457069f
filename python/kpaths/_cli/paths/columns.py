"""Computes the columns that are printed beside each path's rank, cost, nodes and edges."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from ... import _native
from ..._graph.graph import Graph
from ..._search.path_table import sum_column
from ..._search.results import PathSet

#: Columns by name. Each has a number for each path, or None where that is not known.
ExtraColumns: TypeAlias = dict[str, list[Any]]


def variety_columns(g: Graph, paths: PathSet) -> ExtraColumns:
    """The columns that show how routes differ from each other, and how cheap the best route of each rank could be."""
    costs = paths.costs.tolist()
    return {
        "stretch": [_stretch(cost, best_cost=costs[0]) for cost in costs],
        "overlap": _greatest_overlaps(g, paths),
        "lower_bound": paths.lower_bounds.tolist(),
    }


def _stretch(cost: float, best_cost: float) -> float | None:
    """A cost as a multiple of the best. If the best is 0, only another 0 has a stretch."""
    if best_cost != 0:
        return cost / best_cost
    return 1.0 if cost == 0 else None


def _greatest_overlaps(g: Graph, paths: PathSet) -> list[float | None]:
    """Each route's greatest overlap with an earlier one.

    The work grows with the square of the number of routes, so those beyond `MAX_ROUTES` get None. Only
    `--max-overlap 1` can give that many.
    """
    overlaps = g.overlaps(paths[: _native.MAX_ROUTES])
    with_earlier = np.tril(overlaps, -1)
    greatest: list[float | None] = with_earlier.max(axis=1, initial=0).tolist()
    return greatest + [None] * (len(paths) - len(greatest))


def sum_columns(paths: PathSet, attributes: Sequence[str]) -> ExtraColumns:
    """Each path's total of each of the attributes."""
    return {sum_column(name, attributes): paths.along(name).tolist() for name in attributes}
