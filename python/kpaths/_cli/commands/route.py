"""`kpaths route` prints the paths of one query, and says why if they are fewer than were asked for."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable, Hashable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.errors import QueryError, show
from ..._graph.graph import Graph
from ..._search.ends import number_end
from ..._search.job import check_sums
from ..._search.options import Limits
from ..._search.results import LimitError, PathSet
from ..ends import parse_ends
from ..inputs import choose_k, open_graph, query_keywords
from ..output import note
from ..paths.columns import ExtraColumns, sum_columns, variety_columns
from ..paths.formats import print_csv, print_geojson, print_json
from ..paths.table import print_table
from ..pictures import check_picture, save_picture

#: These keywords choose among the paths, and always leave the cheapest. So they are never why no path is found.
_KEYWORDS_THAT_FORBID_NO_PATH = {"routes", "max_overlap", "effort", "disjoint"}


def run(args: Namespace) -> None:
    if args.lonlat and args.format != "geojson":
        raise QueryError("--lonlat applies only to --format geojson")
    g = open_graph(args)
    if args.plot:
        check_picture(g, Path(args.plot))
    source, target = parse_ends(g, args.source, args.target)
    k = choose_k(args)
    keywords = query_keywords(g, args)
    sums = check_sums(g._network, args.sums)

    find_paths: Callable[..., PathSet] = g.disjoint_paths if args.disjoint else g.k_shortest_paths
    try:
        paths = find_paths(source, target, k, **keywords)
    except LimitError as error:
        # The paths that were found before the limit are still of use.
        if error.paths is not None:
            _print_paths(g, error.paths, sums, args)
        raise
    if args.plot:
        save_picture(g, paths, Path(args.plot))
    _print_paths(g, paths, sums, args)

    if not paths and k != 0:
        _note_no_path(g, source, target, keywords)
    elif args.disjoint or _seeks_variety(args):
        # The notes must come after the paths, even where both streams go to one file.
        sys.stdout.flush()
        _note_shortfalls(paths, k, args)


def _seeks_variety(args: Namespace) -> bool:
    return Limits(routes=args.routes or "cheapest", max_overlap=args.max_overlap).seeks_variety


def _print_paths(g: Graph, paths: PathSet, sums: Sequence[str], args: Namespace) -> None:
    extras: ExtraColumns = {}
    if _seeks_variety(args):
        extras |= variety_columns(g, paths)
    extras |= sum_columns(paths, sums)
    match args.format:
        case "table":
            print_table(paths, extras)
        case "csv":
            print_csv(paths, extras)
        case "json":
            print_json(paths, extras)
        case "geojson":
            print_geojson(g, paths, extras, lonlat=args.lonlat)


def _note_no_path(g: Graph, source: Hashable, target: Hashable, keywords: dict[str, Any]) -> None:
    has_limits = not keywords.keys() <= _KEYWORDS_THAT_FORBID_NO_PATH
    noun = "allowed path" if has_limits else "path"
    message = f"there is no {noun} from {show(source)} to {show(target)}"
    cause = _cause_of_no_path(g, source, target)
    if cause is not None:
        message += f"; {cause}"
    note(message)


def _cause_of_no_path(g: Graph, source: Hashable, target: Hashable) -> str | None:
    """Looks for the causes that are quick to find in the network itself."""
    layout = g._network.layout
    sources = number_end(layout.nodes, source, "source")
    targets = number_end(layout.nodes, target, "target")
    pieces = g.pieces()
    if not np.isin(pieces[sources], pieces[targets]).any():
        return f"they lie in different pieces of the network, which has {pieces.max() + 1}"

    tails, heads = layout.nodes.topology.ends()
    is_open = np.isfinite(g.weights)
    is_two_way = layout.is_two_way()
    leaves_source = np.isin(tails, sources) | (is_two_way & np.isin(heads, sources))
    if not (is_open & leaves_source).any():
        return "edges there are one-way, and none leaves the source"
    enters_target = np.isin(heads, targets) | (is_two_way & np.isin(tails, targets))
    if not (is_open & enters_target).any():
        return "edges there are one-way, and none leads to the target"
    return None


def _note_shortfalls(paths: PathSet, k: int | None, args: Namespace) -> None:
    """For disjoint paths and routes that differ, says why they are fewer than `k`, or may not be the best."""
    are_too_few = k is not None and len(paths) < k
    if args.disjoint:
        if are_too_few:
            note(f"{_count(paths, 'path', k)}: no more exist that share no {args.disjoint}")
    elif args.routes == "choice_set":
        if are_too_few:
            note(f"{_count(paths, 'route', k)}: no more exist within the limits")
    elif args.routes == "alternatives":
        if are_too_few:
            note(f"{_count(paths, 'route', k)}: no more were found within the limits on overlap and stretch")
    else:
        # These are the cheapest routes within --max-overlap. Without a `k`, the user asked for all of them.
        if are_too_few or k is None:
            cause = "no more exist within the limits" if paths.proven else "no more were found, though more may exist"
            note(f"{_count(paths, 'route', k)}: {cause}")
        _note_optimality_gap(paths)


def _count(paths: PathSet, noun: str, k: int | None) -> str:
    """Counts the paths, as in "2 routes of 3"."""
    if len(paths) > 1:
        noun += "s"
    if k is None:
        return f"{len(paths)} {noun}"
    return f"{len(paths)} {noun} of {k}"


def _note_optimality_gap(paths: PathSet) -> None:
    """Says by how much the routes of a heuristic may exceed the best, if any costs more than its lower bound."""
    has_gap = paths.lower_bounds < paths.costs
    if not has_gap.any():
        return
    greatest_gap = np.max(paths.costs[has_gap] / paths.lower_bounds[has_gap]) - 1
    # The percentage is rounded up to two decimals, so that "at most" stays true.
    percent = np.ceil(10_000 * greatest_gap) / 100
    note(f"each route costs at most {percent:g}% more than the best for its rank; --effort exact finds the best")
