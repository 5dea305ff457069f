"""Turns the parsed flags into what the library takes: a graph, a file of trips, and the keywords of a query."""

from __future__ import annotations

import sys
from argparse import Namespace
from pathlib import Path
from typing import Any, Literal

from .._base.atomic import check_not_input
from .._graph.files import read_graph
from .._graph.graph import Graph
from .._read.options import LAYER_OPTIONS, Options
from .._read.sources.file import File
from .edges import chosen_edges
from .ends import parse_nodes
from .output import note

#: The options of every table whose flag has the same name.
_TABLE_OPTIONS = ("delimiter", "decimal", "header", "encoding", "layer")
#: The further options of `read_graph` whose flag has the same name.
_GRAPH_OPTIONS = ("weight", "missing_weight", "missing_attribute", "node_id", "turns", "turn_scale", *LAYER_OPTIONS)

#: The defaults of -k, which its help states. Two disjoint paths are a path and its backup.
_DEFAULT_K_DISJOINT = 2
_DEFAULT_K_OF_ROUTES = {"alternatives": 3, "choice_set": 10}
_DEFAULT_K_WITH_OVERLAP = 3


def open_graph(args: Namespace) -> Graph:
    """Reads GRAPH, and prints the notes on how it was read.

    It also refuses an output that would replace an input. Only now is it known which files the graph came from.
    """
    g = read_graph(args.graph, format=args.graph_format, through_zones=_through_zones(args), **_graph_keywords(args))
    inputs = [*g._reading.files, *_given_paths(args, "graph", "pairs", "demand")]
    for output in _given_paths(args, "output", "pairs_output", "plot"):
        check_not_input(output, inputs)
    for line in g._reading.notes():
        note(line)
    if args.turn_costs:
        left, right = args.turn_costs
        g = g.with_turn_costs(left, right)
    return g


def _graph_keywords(args: Namespace) -> dict[str, Any]:
    keywords = {name: getattr(args, name) for name in _GRAPH_OPTIONS}
    keywords |= _table_options(args)
    # The rest are passed only if their flag is given, since None is not their default.
    if args.parallel_edges:
        keywords["parallel_edges"] = args.parallel_edges
    if args.undirected or args.directed:
        keywords["directed"] = args.directed
    attributes = _needed_attributes(args)
    if attributes:
        keywords["attributes"] = attributes
    if args.crs:
        keywords["crs"] = args.crs
    if args.no_coordinates:
        keywords["coordinates"] = None
    return keywords


def _needed_attributes(args: Namespace) -> list[str]:
    """The columns that any flag names, once each. Only some commands have --sums, --along and --budget."""
    names = list(args.attributes or ())
    if getattr(args, "sums", None):
        names += args.sums
    if getattr(args, "along", None):
        names.append(args.along)
    if getattr(args, "budget", None):
        name, _ = args.budget
        names.append(name)
    return [name for name in dict.fromkeys(names) if name]


def _given_paths(args: Namespace, *arguments: str) -> list[Path]:
    """The paths in those of the arguments that the command has, and that the user gave."""
    values = [getattr(args, argument, None) for argument in arguments]
    return [Path(value) for value in values if value]


def open_trips_file(args: Namespace, role: Literal["pairs", "demand"], **own_options: Any) -> File:
    """Opens PAIRS or DEMAND. The flags about that file start with its `role`."""
    options = Options(
        role=role,
        pairs_are=args.pairs_are,
        through_zones=_through_zones(args),
        **_table_options(args, prefix=f"{role}_"),
        **own_options,
    )
    return File(Path(getattr(args, role)), options)


def _through_zones(args: Namespace) -> bool | None:
    if args.through_zones:
        return True
    if args.no_through_zones:
        return False
    return None


def _table_options(args: Namespace, prefix: str = "") -> dict[str, Any]:
    options = {name: getattr(args, prefix + name) for name in _TABLE_OPTIONS}
    options["source"] = getattr(args, f"{prefix}source_column")
    options["target"] = getattr(args, f"{prefix}target_column")
    return options


def choose_k(args: Namespace) -> int | None:
    """The number of paths to find, or None for all within the limits."""
    if args.k is not None:
        return int(args.k)
    if args.disjoint:
        return _DEFAULT_K_DISJOINT
    if args.routes in _DEFAULT_K_OF_ROUTES:
        return _DEFAULT_K_OF_ROUTES[args.routes]
    if any(bound is not None for bound in (args.max_cost, args.max_stretch, args.max_hops)):
        return None
    if args.max_overlap is not None:
        return _DEFAULT_K_WITH_OVERLAP
    return 1


def query_keywords(g: Graph, args: Namespace) -> dict[str, Any]:
    """The keywords of a query, for only those flags that were given."""
    values = {
        "max_cost": args.max_cost,
        "max_stretch": args.max_stretch,
        "max_hops": args.max_hops,
        "routes": args.routes,
        "max_overlap": args.max_overlap,
        "effort": args.effort,
        "budget": args.budget,
        "disjoint": args.disjoint,
        "timeout": args.timeout,
        "max_memory": args.max_memory,
    }
    keywords = {name: value for name, value in values.items() if value is not None}
    if args.no_guard:
        keywords["guard"] = False
    return keywords | closure_keywords(g, args)


def closure_keywords(g: Graph, args: Namespace) -> dict[str, Any]:
    """The keywords `avoid_nodes` and `avoid_edges`, each only if there is something to avoid."""
    closures = {
        "avoid_nodes": parse_nodes(g, args.avoid_nodes or ()),
        "avoid_edges": chosen_edges(g, args, "avoid"),
    }
    return {name: ids for name, ids in closures.items() if ids}


def wants_progress(args: Namespace) -> bool:
    if args.progress is None:
        return sys.stderr.isatty()
    return bool(args.progress)
