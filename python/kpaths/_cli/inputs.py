"""From the arguments to a graph and the keywords of a query."""

from __future__ import annotations

import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from .._base.atomic import check_not_input
from .._graph.files import read_graph
from .._graph.graph import Graph
from .._read.options import LAYER_OPTIONS, Options
from .._read.sources.file import File
from .edges import chosen_edges
from .ends import nodes_of
from .output import note

#: The options of `read_graph` whose flag has the same name, beside those of every table.
_GRAPH_OPTIONS = ("weight", "missing_weight", "missing_attribute", "node_id", "turns", "turn_scale", *LAYER_OPTIONS)
#: By the kind of routes, or of disjoint paths.
_USUAL_K = {"alternatives": 3, "choice_set": 10, "edges": 2, "nodes": 2}


def open_graph(args: Namespace) -> Graph:
    """It refuses any output of the command that would replace one of its inputs."""
    keywords = {name: getattr(args, name) for name in _GRAPH_OPTIONS} | _table_options(args, "")
    if args.parallel_edges:
        keywords["parallel_edges"] = args.parallel_edges
    if args.undirected or args.directed:
        keywords["directed"] = args.directed
    if names := _attributes(args):
        keywords["attributes"] = names
    if args.crs:
        keywords["crs"] = args.crs
    if args.no_coordinates:
        keywords["coordinates"] = None
    g = read_graph(args.graph, format=args.graph_format, through_zones=_through_zones(args), **keywords)
    for path in _outputs(args):
        check_not_input(path, [*g._reading.files, *_named_inputs(args)])
    for line in g._reading.notes():
        note(line)
    return g.with_turn_costs(*args.turn_costs) if args.turn_costs else g


def _attributes(args: Namespace) -> list[str]:
    """All that any flag names."""
    given = vars(args)
    names = [*(args.attributes or ()), *(given.get("sums") or ()), given.get("along"), *(given.get("budget") or ())[:1]]
    return list(dict.fromkeys(filter(None, names)))


def _outputs(args: Namespace) -> list[Path]:
    return [Path(name) for flag in ("output", "pairs_output", "plot") if (name := getattr(args, flag, None))]


def _named_inputs(args: Namespace) -> list[Path]:
    return [Path(name) for argument in ("graph", "pairs", "demand") if (name := getattr(args, argument, None))]


def trips_file(args: Namespace, role: str, **options: Any) -> File:
    """`role` is "pairs" or "demand", which the file's flags start with."""
    options |= _table_options(args, f"{role}_")
    options |= {"pairs_are": args.pairs_are, "through_zones": _through_zones(args)}
    return File(Path(getattr(args, role)), Options(role=role, **options))


def _through_zones(args: Namespace) -> bool | None:
    return True if args.through_zones else False if args.no_through_zones else None


def _table_options(args: Namespace, prefix: str) -> dict[str, Any]:
    options = {name: getattr(args, prefix + name) for name in ("delimiter", "decimal", "header", "encoding", "layer")}
    return options | {name: getattr(args, f"{prefix}{name}_column") for name in ("source", "target")}


def query_of(g: Graph, args: Namespace) -> tuple[int | None, dict[str, Any]]:
    options = {name: getattr(args, name) for name in ("max_cost", "max_stretch", "max_hops")}
    k = _USUAL_K.get(args.disjoint or args.routes) if args.k is None else args.k
    if k is None and all(bound is None for bound in options.values()):
        k = 1 if args.max_overlap is None else 3
    options |= {"routes": args.routes, "max_overlap": args.max_overlap, "effort": args.effort}
    options |= {"budget": args.budget, "disjoint": args.disjoint}
    options |= {"timeout": args.timeout, "max_memory": args.max_memory, "guard": False if args.no_guard else None}
    return k, {name: value for name, value in options.items() if value is not None} | closures_of(g, args)


def closures_of(g: Graph, args: Namespace) -> dict[str, Any]:
    nodes = [node for word in args.avoid_nodes or () for node in nodes_of(g, word)]
    closures = {"avoid_nodes": nodes, "avoid_edges": chosen_edges(g, args, "avoid")}
    return {name: ids for name, ids in closures.items() if ids}


def wants_progress(args: Namespace) -> bool:
    return sys.stderr.isatty() if args.progress is None else bool(args.progress)
