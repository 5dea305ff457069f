"""The commands about many pairs."""

from __future__ import annotations

import contextlib
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .._base.atomic import check_place
from .._base.errors import KPathsError, NodeNotFoundError, OutputError, QueryError, numbered
from .._base.extras import require
from .._base.types import Ids
from .._graph.graph import Graph
from .._network.nodes import object_array
from .._read.input import AS_GIVEN
from .._read.sources import compression
from .._read.sources.file import File
from .._read.trips.demand import read_trips
from .._read.trips.ids import Pairs, describe_zones
from .._read.trips.pairs import read_pairs
from .._search.batch_result import STATUSES
from .._search.loads import Loads
from .._write.dataset import route_to_csv, route_to_parquet
from .._write.tables import check_suffix, write_table
from .edges import chosen_edges
from .inputs import choose_k, open_graph, open_trips_file, query_keywords, wants_progress
from .output import note, print_facts
from .pictures import check_picture, save_picture

MAX_ALL_PAIRS = 100_000_000


def batch(args: Namespace) -> None:
    if args.all_pairs == (args.pairs is not None):
        raise QueryError("give either a PAIRS file or --all-pairs")
    if Path(args.output).suffix.lower() in compression.SUFFIXES:
        raise QueryError("the output is not compressed that way; name a .csv file, or a folder for Parquet")
    g = open_graph(args)
    k = choose_k(args)
    options = query_keywords(g, args)
    if args.all_pairs:
        pairs = _all_pairs(g)
    else:
        file = open_trips_file(args, "pairs")
        pairs = read_pairs(file, g._network)
        g = _with_trips(g, file, pairs)
    as_csv = args.format == "csv" or (args.format is None and args.output.lower().endswith(".csv"))
    write = route_to_csv if as_csv else route_to_parquet
    with _running(args, pairs, args.pairs) as settings:
        summary = write(
            g,
            pairs.sources,
            pairs.targets,
            k,
            args.output,
            path_sizes=args.path_sizes,
            paths=args.paths,
            sums=args.sums,
            **settings,
            **options,
        )
    counts = ", ".join(f"{count} {status}" for status, count in summary.status.items() if count) or "none"
    resumed = f"; {summary.resumed_pairs} pairs were done already" if summary.resumed_pairs else ""
    print(f"{summary.path}: {summary.paths} paths for {summary.pairs} pairs ({counts}){resumed}")


def assign(args: Namespace) -> None:
    tables = {"edge": Path(args.output)} | ({"pair": Path(args.pairs_output)} if args.pairs_output else {})
    check_tables(list(tables.values()))
    g = open_graph(args)
    if args.plot:
        check_picture(g, Path(args.plot))
    k = choose_k(args)
    options = query_keywords(g, args)
    options |= {"scale": args.scale, "path_size": args.path_size}
    options |= {"select_edges": chosen_edges(g, args, "select")}
    file = open_trips_file(
        args, "demand", format=args.demand_format, volume=args.volume_column, missing_volume=args.missing_volume
    )
    pairs, volumes = read_trips(file, g._network)
    g = _with_trips(g, file, pairs)
    with _running(args, pairs, args.demand) as settings:
        loads = g.assign(pairs.sources, pairs.targets, volumes, k, **settings, **options)
    failures = []
    for per, path in tables.items():
        if per == "pair" and path.exists() and tables["edge"].exists() and path.samefile(tables["edge"]):
            raise OutputError("the loads and the pairs need a file each")
        try:
            write_table(path, loads._columns(per))
        except OutputError as error:
            failures.append(str(error))
    if failures:
        raise OutputError("; and ".join(failures))
    if args.plot:
        save_picture(g, loads, Path(args.plot))
    print(f"{args.output}: loads on {g.num_edges} edges, {np.count_nonzero(loads.flow)} of them used")
    print_facts(_summary(loads, bool(options["select_edges"])))


def check_tables(tables: list[Path]) -> None:
    """Before the work, so that none is done in vain."""
    for path in tables:
        check_suffix(path)
        check_place(path)
    if len({path.resolve() for path in tables}) < len(tables):
        raise OutputError("the loads and the pairs need a file each")


def _summary(loads: Loads, shows_selected: bool) -> dict[str, str]:
    routed = loads.routes > 0
    trips, unassigned = loads.demand[routed], loads.unassigned
    counts = zip(STATUSES, np.bincount(loads._codes).tolist())
    causes = zip(("without a path", "stopped by a limit"), np.bincount(loads._codes, unassigned)[1:].tolist())
    lost = ", ".join(f"{total:.10g} {cause}" for cause, total in causes if total)
    stay = loads.demand[routed & (loads._pair_ends[0] == loads._pair_ends[1])].sum()
    mean_cost = (trips / trips.sum()) @ loads.mean_cost[routed] if trips.sum() else None
    return {
        "pairs": f"{len(routed)} ({', '.join(f'{count} {status}' for status, count in counts if count) or 'none'})",
        "trips assigned": f"{trips.sum():.10g}" + f" ({stay:.10g} end where they start, and load no edge)" * bool(stay),
        "trips unassigned": f"{unassigned.sum():.10g}" + f" ({lost})" * bool(lost),
        **({"trips selected": f"{loads.selected.sum():.10g}"} if shows_selected else {}),
        "mean cost": "none" if mean_cost is None else f"{mean_cost:.6g}",
        "routes per pair": f"{loads.routes[routed].mean():.3g}" if len(trips) else "none",
    }


def _with_trips(g: Graph, file: File, pairs: Pairs) -> Graph:
    """Says how both files were read. --no-through-zones also closes the zones that only the trips name."""
    file.release()
    layout = g._network.layout
    closes_ends = file.options.through_zones is False and (pairs.zones_are_nodes or not len(g.zone_ids))
    if closes_ends and len(more := np.setdiff1d(pairs.node_numbers(layout.nodes), layout.no_through)):
        g = Graph._around(g._network.with_no_through(np.union1d(layout.no_through, more)), g._reading)
        file.decide(f"no route passes through the {len(more):,} other nodes where trips start or end", AS_GIVEN)
    for line in (*g._reading.summary(), *file.reading.summary()):
        note(line)
    return g


@contextlib.contextmanager
def _running(args: Namespace, pairs: Pairs, file: str) -> Iterator[dict[str, Any]]:
    """Gives the keywords that say where a job runs, and blames an unknown node on its line of `file`."""
    try:
        with _client(args.scheduler, args.command == "batch") as client:
            yield {"client": client, "threads": args.threads, "progress": wants_progress(args)}
    except NodeNotFoundError as error:
        lines = dict.fromkeys(filter(None, map(pairs.line, error.rows[:1000])))
        if not lines:
            raise
        raise NodeNotFoundError(f"{file}, {numbered('line', lines)}: {error}") from None


def all_ends(g: Graph) -> tuple[Ids, Ids]:
    """The ids of the zones, or of the nodes if there are none, and the ends that they stand for."""
    ids = g.zone_ids if len(g.zone_ids) else g.nodes
    return ids, ids if g._network.layout.zone_table is None else object_array(list(map(g.zone, ids)))


def _all_pairs(g: Graph) -> Pairs:
    _, ends = all_ends(g)
    if (count := len(ends) * (len(ends) - 1)) > MAX_ALL_PAIRS:
        raise QueryError(
            f"--all-pairs would make {count:,} pairs, and the limit is {MAX_ALL_PAIRS:,}; give a PAIRS file"
        )
    if len(g.zone_ids):
        note(describe_zones(g._network.layout))
    targets = np.broadcast_to(ends, (len(ends), len(ends)))[~np.eye(len(ends), dtype=bool)]
    return Pairs(np.repeat(ends, max(len(ends) - 1, 0)), targets)


@contextlib.contextmanager
def _client(address: str | None, resumes: bool) -> Iterator[Any]:
    if address is None:
        yield None
        return
    distributed = require("distributed", "--scheduler")
    try:
        client = distributed.Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise QueryError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        try:
            yield client
        except (distributed.KilledWorker, distributed.CancelledError) as error:
            raise KPathsError(f"the cluster failed{', and the same command resumes' * resumes}: {error}") from None
