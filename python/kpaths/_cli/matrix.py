"""The command that writes a matrix of costs."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

import numpy as np

from .._base.errors import QueryError
from .._base.types import Ids
from .._graph.graph import Graph
from .._network.nodes import as_ids
from .._read.trips.ids import describe_zones
from .._search.batch_result import sum_column
from .._write.tables import write_table
from .ends import parse_nodes
from .inputs import closure_keywords, open_graph, wants_progress
from .jobs import MAX_ALL_PAIRS, all_ends, check_tables
from .output import note


def matrix(args: Namespace) -> None:
    path = Path(args.output)
    check_tables([path])
    g = open_graph(args)
    (source_ids, sources), (target_ids, targets) = _side(g, args.sources), _side(g, args.targets)
    if (count := len(sources) * len(targets)) > MAX_ALL_PAIRS:
        advice = "choose fewer with --sources and --targets"
        raise QueryError(f"the matrix would have {count:,} pairs, and the limit is {MAX_ALL_PAIRS:,}; {advice}")
    names = list(map(str, target_ids.tolist()))
    if args.wide and len({"source", *names}) <= len(names):
        raise QueryError("with --wide, two columns would have the same name; leave it out")
    for line in g._reading.summary():
        note(line)
    if len(g.zone_ids) and not (args.sources and args.targets):
        note(describe_zones(g._network.layout))
    costs = g.cost_matrix(
        sources, targets, args.along, args.threads, progress=wants_progress(args), **closure_keywords(g, args)
    )
    if args.wide:
        write_table(path, {"source": source_ids, **dict(zip(names, costs.T))})
    else:
        ends = {"source": np.repeat(source_ids, len(targets)), "target": np.tile(target_ids, len(sources))}
        write_table(path, {**ends, sum_column(args.along) if args.along else "cost": costs.ravel()})
    print(
        f"{path}: {len(sources)} × {len(targets)} costs, {np.count_nonzero(~np.isfinite(costs))} of them without a path"
    )


def _side(g: Graph, words: list[str] | None) -> tuple[Ids, Ids]:
    """The ids to write, and the ends that they stand for."""
    if words:
        nodes = as_ids(list(dict.fromkeys(parse_nodes(g, words))), "nodes")
        return nodes, nodes
    return all_ends(g)
