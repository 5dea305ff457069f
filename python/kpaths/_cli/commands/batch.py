"""`kpaths batch` routes many pairs, and writes their paths to a CSV file or a folder of Parquet files."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

import numpy as np

from ..._base.errors import QueryError
from ..._graph.graph import Graph
from ..._read.sources import compression
from ..._read.trips.ids import Pairs, describe_zones
from ..._read.trips.pairs import read_pairs
from ..._write.dataset import route_to_csv, route_to_parquet
from ..inputs import choose_k, open_graph, open_trips_file, query_keywords, wants_progress
from ..jobs import MAX_PAIRS, all_ends, blaming_lines, dask_client, finish_reading
from ..output import format_status_counts, note


def run(args: Namespace) -> None:
    has_pairs_file = args.pairs is not None
    if args.all_pairs == has_pairs_file:
        raise QueryError("give either a PAIRS file or --all-pairs")
    if Path(args.output).suffix.lower() in compression.SUFFIXES:
        raise QueryError("the output is not compressed that way; name a .csv file, or a folder for Parquet")

    g = open_graph(args)
    keywords = query_keywords(g, args)
    if has_pairs_file:
        file = open_trips_file(args, "pairs")
        pairs = read_pairs(file, g._network)
        g = finish_reading(g, file, pairs)
    else:
        pairs = _all_pairs(g)

    route_to_output = route_to_csv if _writes_csv(args) else route_to_parquet
    with blaming_lines(args.pairs, pairs), dask_client(args.scheduler, can_resume=True) as client:
        summary = route_to_output(
            g,
            pairs.sources,
            pairs.targets,
            choose_k(args),
            args.output,
            path_sizes=args.path_sizes,
            paths=args.paths,
            sums=args.sums,
            client=client,
            threads=args.threads,
            progress=wants_progress(args),
            **keywords,
        )

    message = (
        f"{summary.path}: {summary.paths} paths for {summary.pairs} pairs ({format_status_counts(summary.status)})"
    )
    if summary.resumed_pairs:
        message += f"; {summary.resumed_pairs} pairs were done already"
    print(message)


def _writes_csv(args: Namespace) -> bool:
    if args.format is None:
        return bool(args.output.lower().endswith(".csv"))
    return bool(args.format == "csv")


def _all_pairs(g: Graph) -> Pairs:
    """The pairs from each zone to each other zone, or the same for the nodes if there are no zones."""
    ends = all_ends(g).ends
    num_ends = len(ends)
    targets_per_source = max(num_ends - 1, 0)
    num_pairs = num_ends * targets_per_source
    if num_pairs > MAX_PAIRS:
        raise QueryError(
            f"--all-pairs would make {num_pairs:,} pairs, and the limit is {MAX_PAIRS:,}; give a PAIRS file"
        )
    if len(g.zone_ids):
        note(describe_zones(g._network.layout))

    sources = np.repeat(ends, targets_per_source)
    # The targets are a square with all the ends in each row, read row by row without its diagonal.
    is_off_diagonal = ~np.eye(num_ends, dtype=bool)
    targets = np.broadcast_to(ends, (num_ends, num_ends))[is_off_diagonal]
    return Pairs(sources, targets)
