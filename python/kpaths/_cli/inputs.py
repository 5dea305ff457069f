"""From the arguments to a graph and the keywords of a query."""

from __future__ import annotations

import sys
from argparse import Namespace
from typing import Any

from .._base.errors import QueryError, listing, show
from .._graph import Graph
from .._graph.files import read_graph
from .ends import nodes_of
from .output import note


def open_graph(args: Namespace) -> Graph:
    keywords: dict[str, Any] = {"parallel_edges": args.parallel_edges} if args.parallel_edges else {}
    keywords |= {"directed": args.directed} if args.undirected or args.directed else {}
    keywords |= {"crs": args.crs} if args.crs else {}
    keywords |= {"no_through": ()} if args.through_zones else {}
    keywords |= {"coordinates": None} if args.no_coordinates else {}
    same: tuple[str, ...] = (
        "weight",
        "delimiter",
        "decimal",
        "header",
        "encoding",
        "missing_weight",
        "node_id",
        "turns",
        "turn_scale",
    )
    same += ("direction", "reverse_weight", "negative", "use", "layer")
    keywords |= {name: getattr(args, name) for name in same}
    keywords |= {"format": args.graph_format, "source": args.source_column, "target": args.target_column}
    g = read_graph(args.graph, **keywords)
    if others := g._network.passed_over:
        note(f"the weight is {show(g.weight_name)}; --weight takes another, such as {listing(others, 4)}")
    return g


def query_of(g: Graph, args: Namespace) -> tuple[int | None, dict[str, Any]]:
    options = {name: getattr(args, name) for name in ("max_cost", "max_stretch", "max_hops")}
    k = args.k
    if k is None and all(bound is None for bound in options.values()):
        k = 1 if args.max_overlap is None else 3
    options |= {"max_overlap": args.max_overlap, "effort": args.effort}
    options |= {"timeout": args.timeout, "max_memory": args.max_memory, "guard": False if args.no_guard else None}
    if args.avoid_nodes:
        options["avoid_nodes"] = [node for word in args.avoid_nodes for node in nodes_of(g, word)]
    if args.avoid_edges:
        options["avoid_edges"] = edge_numbers("--avoid-edges", args.avoid_edges)
    return k, {name: value for name, value in options.items() if value is not None}


def wants_progress(args: Namespace) -> bool:
    return sys.stderr.isatty() if args.progress is None else bool(args.progress)


def edge_numbers(flag: str, words: list[str]) -> list[int]:
    try:
        return [int(part) for part in " ".join(words).replace(",", " ").split()]
    except ValueError:
        raise QueryError(f"{flag} takes edge numbers, not {listing(words, 5)}") from None
