"""Building a graph from arrays, and from a DIMACS file."""

import statistics
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse

import common as c
import kpaths


def in_turns(workload: str, ours: Callable[[], Any], theirs: Callable[[], Any], at_most: float) -> list[str]:
    mine, other = map(statistics.median, zip(*((c.timed(ours)[0], c.timed(theirs)[0]) for _ in range(7))))
    return c.against(workload, f"{c.duration(mine)} against {c.duration(other)}", mine / other, at_most=at_most)


def building(order: str, tails: Any, heads: Any) -> list[str]:
    weights = np.random.default_rng(0).random(len(tails))
    return in_turns(
        f"10 million edges {order}, over SciPy's COO to CSR",
        lambda: kpaths.Graph(tails, heads, weights),
        lambda: scipy.sparse.coo_array((weights, (tails, heads))).tocsr(),
        3,
    )


def rows() -> Iterator[list[str]]:
    yield building("at random on a million nodes", *np.random.default_rng(1).integers(1_000_000, size=(2, 10_000_000)))
    grid = kpaths.generators.grid(1582, 1582, seed=1)
    yield building("of a grid, sorted by tail", grid.tails, grid.heads)
    del grid
    file = c.file_of("NY")
    yield in_turns(
        "Reading NY with coordinates, over `pandas.read_csv` without",
        lambda: kpaths.read_graph(file),
        lambda: pd.read_csv(file, sep=" ", skiprows=7, header=None),
        1,
    )


def main() -> None:
    c.targets("Building", rows())
