"""`kpaths demo` finds routes on a generated street grid, so that a new user needs no file to try the package."""

from __future__ import annotations

import time
from argparse import Namespace
from pathlib import Path
from typing import Any

from ... import generators
from ..._graph.graph import Graph
from ..._search.results import PathSet
from ..paths.columns import variety_columns
from ..paths.table import print_table
from ..pictures import check_picture, save_picture


def run(args: Namespace) -> None:
    g = generators.grid(200, 200, seed=1)
    if args.plot:
        check_picture(g, Path(args.plot))
    print(f"A street grid of {g.num_nodes:,} nodes and {g.num_edges:,} edges, from corner to corner.\n")

    paths, duration = _timed_query(g, k=1000)
    overlap = g.overlaps(paths)[0, 1:].mean()
    print(
        f"Found the {len(paths):,} shortest loopless paths in {duration}. They share {overlap:.0%} with the best one."
    )

    routes, duration = _timed_query(g, k=5, routes="alternatives")
    print(f"Found {len(routes)} alternatives that a driver might take in {duration}:\n")
    print_table(routes, variety_columns(g, routes))
    print("\nOn your own network: kpaths route GRAPH SOURCE TARGET --routes alternatives")
    if args.plot:
        save_picture(g, routes, Path(args.plot))


def _timed_query(g: Graph, k: int, **keywords: Any) -> tuple[PathSet, str]:
    """The paths from the first node to the last, and the time that they took as text."""
    start = time.perf_counter()
    paths = g.k_shortest_paths(0, g.num_nodes - 1, k, **keywords)
    milliseconds = 1000 * (time.perf_counter() - start)
    return paths, f"{milliseconds:.1f} ms"
