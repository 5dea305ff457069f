"""`kpaths assign` spreads trips over their routes, writes what each edge carries, and prints a summary."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

import numpy as np

from ..._base.errors import OutputError
from ..._read.trips.demand import read_trips
from ..._search.flat_batch import STATUSES
from ..._search.loads import Loads
from ..._write.tables import write_table
from ..edges import chosen_edges
from ..inputs import choose_k, open_graph, open_trips_file, query_keywords, wants_progress
from ..jobs import blaming_lines, check_table_file, dask_client, finish_reading
from ..output import format_status_counts, print_facts
from ..pictures import check_picture, save_picture

_SAME_FILE = "the loads and the pairs need a file each"
#: Why a pair's trips were not assigned, by the pair's status.
_CAUSE_OF_STATUS = {"unreachable": "without a path", "limit": "stopped by a limit"}


def run(args: Namespace) -> None:
    edges_file = Path(args.output)
    pairs_file = Path(args.pairs_output) if args.pairs_output else None
    _check_outputs(edges_file, pairs_file)

    g = open_graph(args)
    if args.plot:
        check_picture(g, Path(args.plot))
    keywords = query_keywords(g, args)
    selected_edges = chosen_edges(g, args, "select")
    file = open_trips_file(
        args, "demand", format=args.demand_format, volume=args.volume_column, missing_volume=args.missing_volume
    )
    pairs, volumes = read_trips(file, g._network)
    g = finish_reading(g, file, pairs)

    with blaming_lines(args.demand, pairs), dask_client(args.scheduler, can_resume=False) as client:
        loads = g.assign(
            pairs.sources,
            pairs.targets,
            volumes,
            choose_k(args),
            scale=args.scale,
            path_size=args.path_size,
            select_edges=selected_edges,
            client=client,
            threads=args.threads,
            progress=wants_progress(args),
            **keywords,
        )

    _write_outputs(loads, edges_file, pairs_file)
    if args.plot:
        save_picture(g, loads, Path(args.plot))
    print(f"{args.output}: loads on {g.num_edges} edges, {np.count_nonzero(loads.flow)} of them used")
    print_facts(_summary(loads, shows_selected=bool(selected_edges)))


def _check_outputs(edges_file: Path, pairs_file: Path | None) -> None:
    check_table_file(edges_file)
    if pairs_file is not None:
        check_table_file(pairs_file)
        if pairs_file.resolve() == edges_file.resolve():
            raise OutputError(_SAME_FILE)


def _write_outputs(loads: Loads, edges_file: Path, pairs_file: Path | None) -> None:
    """Writes each table even if the other fails, so that as little as possible of a long job is lost."""
    failures = []
    try:
        write_table(edges_file, loads._columns("edge"))
    except OutputError as error:
        failures.append(str(error))

    if pairs_file is not None:
        # Where the file system ignores letter case, two names can turn out to be one file only once it exists.
        if pairs_file.exists() and edges_file.exists() and pairs_file.samefile(edges_file):
            raise OutputError(_SAME_FILE)
        try:
            write_table(pairs_file, loads._columns("pair"))
        except OutputError as error:
            failures.append(str(error))

    if failures:
        raise OutputError("; and ".join(failures))


def _summary(loads: Loads, shows_selected: bool) -> dict[str, str]:
    has_routes = loads.routes > 0
    assigned = loads.demand[has_routes]
    pairs_by_status = dict(zip(STATUSES, np.bincount(loads._codes).tolist()))
    facts = {
        "pairs": f"{len(loads.demand)} ({format_status_counts(pairs_by_status)})",
        "trips assigned": _describe_assigned(loads),
        "trips unassigned": _describe_unassigned(loads),
    }
    if shows_selected:
        facts["trips selected"] = f"{loads.selected.sum():.10g}"

    facts["mean cost"] = "none"
    if assigned.sum():
        shares = assigned / assigned.sum()
        facts["mean cost"] = f"{shares @ loads.mean_cost[has_routes]:.6g}"
    facts["routes per pair"] = f"{loads.routes[has_routes].mean():.3g}" if has_routes.any() else "none"
    return facts


def _describe_assigned(loads: Loads) -> str:
    has_routes = loads.routes > 0
    text = f"{loads.demand[has_routes].sum():.10g}"
    sources, targets = loads._pair_ends
    staying = loads.demand[has_routes & (sources == targets)].sum()
    if staying:
        text += f" ({staying:.10g} end where they start, and load no edge)"
    return text


def _describe_unassigned(loads: Loads) -> str:
    unassigned = loads.unassigned
    totals = np.bincount(loads._codes, weights=unassigned, minlength=len(STATUSES))
    trips_by_status = dict(zip(STATUSES, totals.tolist()))
    causes = []
    for status, cause in _CAUSE_OF_STATUS.items():
        if trips_by_status[status]:
            causes.append(f"{trips_by_status[status]:.10g} {cause}")
    text = f"{unassigned.sum():.10g}"
    if causes:
        text += f" ({', '.join(causes)})"
    return text
