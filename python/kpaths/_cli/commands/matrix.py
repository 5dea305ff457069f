"""`kpaths matrix` writes the least cost from each of some sources to each of some targets."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.errors import QueryError
from ..._base.types import Floats, Ids
from ..._graph.graph import Graph
from ..._network.nodes import as_ids
from ..._read.trips.ids import describe_zones
from ..._search.path_table import sum_column
from ..._write.tables import write_table
from ..ends import parse_nodes
from ..inputs import closure_keywords, open_graph, wants_progress
from ..jobs import MAX_PAIRS, NamedEnds, all_ends, check_table_file
from ..output import note


def run(args: Namespace) -> None:
    output = Path(args.output)
    check_table_file(output)
    g = open_graph(args)
    sources = _choose_ends(g, args.sources)
    targets = _choose_ends(g, args.targets)
    _check_size(sources.ids, targets.ids)
    if args.wide:
        _check_wide_header(targets.ids)

    for line in g._reading.summary():
        note(line)
    uses_zones = len(g.zone_ids) > 0 and not (args.sources and args.targets)
    if uses_zones:
        note(describe_zones(g._network.layout))

    costs = g.cost_matrix(
        sources.ends,
        targets.ends,
        along=args.along,
        threads=args.threads,
        progress=wants_progress(args),
        **closure_keywords(g, args),
    )
    if args.wide:
        columns = _wide_columns(sources.ids, targets.ids, costs)
    else:
        columns = _long_columns(sources.ids, targets.ids, costs, along=args.along)
    write_table(output, columns)
    num_without_path = np.count_nonzero(~np.isfinite(costs))
    print(f"{output}: {len(sources.ids)} × {len(targets.ids)} costs, {num_without_path} of them without a path")


def _choose_ends(g: Graph, words: list[str] | None) -> NamedEnds:
    """The nodes after --sources or --targets, once each. Without the flag they are all the zones or nodes."""
    if not words:
        return all_ends(g)
    distinct_nodes = list(dict.fromkeys(parse_nodes(g, words)))
    ids = as_ids(distinct_nodes, "nodes")
    return NamedEnds(ids=ids, ends=ids)


def _check_size(source_ids: Ids, target_ids: Ids) -> None:
    num_pairs = len(source_ids) * len(target_ids)
    if num_pairs > MAX_PAIRS:
        advice = "choose fewer with --sources and --targets"
        raise QueryError(f"the matrix would have {num_pairs:,} pairs, and the limit is {MAX_PAIRS:,}; {advice}")


def _check_wide_header(target_ids: Ids) -> None:
    """A target may be called "source", and two ids such as 7 and "7" print alike."""
    header = ["source", *map(str, target_ids.tolist())]
    if len(set(header)) < len(header):
        raise QueryError("with --wide, two columns would have the same name; leave it out")


def _wide_columns(source_ids: Ids, target_ids: Ids, costs: Floats) -> dict[str, Any]:
    """A table with a row per source, and a column per target."""
    columns: dict[str, Any] = {"source": source_ids}
    for target, column in zip(target_ids.tolist(), costs.T):
        columns[str(target)] = column
    return columns


def _long_columns(source_ids: Ids, target_ids: Ids, costs: Floats, along: str | None) -> dict[str, Any]:
    """A table with a row per pair."""
    value_name = sum_column(along) if along else "cost"
    return {
        "source": np.repeat(source_ids, len(target_ids)),
        "target": np.tile(target_ids, len(source_ids)),
        value_name: costs.ravel(),
    }
