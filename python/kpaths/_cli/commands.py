"""The commands about one network or one pair."""

from __future__ import annotations

import functools
import sys
import time
from argparse import Namespace
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any

import numpy as np

from .. import generators
from .._base.atomic import check_place
from .._base.errors import QueryError, listing, show
from .._graph.graph import Graph
from .._network.crs import known_points
from .._read.formats.gmns import movements
from .._search.batch import check_sums
from .._search.batch_result import sum_column
from .._search.ends import number_end
from .._search.results import LimitError, PathSet
from .ends import parse_ends
from .inputs import choose_k, open_graph, query_keywords, wants_progress
from .output import WRITERS, check_picture, differences, doubts, draw, note, print_facts, write_geojson, write_table


def demo(args: Namespace) -> None:
    g = generators.grid(200, 200, seed=1)
    if args.plot:
        check_picture(g, Path(args.plot))
    print(f"A street grid of {g.num_nodes:,} nodes and {g.num_edges:,} edges, from corner to corner.\n")

    def timed(k: int, **options: Any) -> tuple[PathSet, str]:
        began = time.perf_counter()
        paths = g.k_shortest_paths(0, g.num_nodes - 1, k, **options)
        return paths, f"{1000 * (time.perf_counter() - began):.1f} ms"

    paths, took = timed(1000)
    shared = g.overlaps(paths)[0, 1:].mean()
    print(f"Found the {len(paths):,} shortest loopless paths in {took}. They share {shared:.0%} with the best one.")
    paths, took = timed(5, routes="alternatives")
    print(f"Found {len(paths)} alternatives that a driver might take in {took}:\n")
    write_table(g, paths, differences(g, paths))
    print("\nOn your own network: kpaths route GRAPH SOURCE TARGET --routes alternatives")
    if args.plot:
        draw(g, paths, Path(args.plot))


def info(args: Namespace) -> None:
    g = open_graph(args)
    weights, layout = g.weights, g._network.layout
    usable = weights[np.isfinite(weights)]
    span = f"{usable.min():.12g} to {usable.max():.12g}" if len(usable) else "none"
    name = g.weight_name or ("hops" if np.all(weights == 1) else "as given")
    two_way = g.num_edges if layout.two_way is None else len(layout.two_way)
    placed = 0 if g.coordinates is None else len(known_points(g.coordinates))
    facts = {
        "nodes": g.num_nodes,
        "edges": g.num_edges,
        "two-way edges": two_way,
        "closed edges": len(weights) - len(usable),
        "weight": f"{name}, {span}",
        "parallel edges": "cheapest" if layout.cheapest_only else "keep",
        "connected pieces": _pieces(g),
        "first ids": listing(g.nodes[:5]) or "none",
        "zones": len(g.zone_ids),
        "no-through nodes": len(g.no_through),
        **_turn_facts(g, Path(args.graph)),
        "coordinates": f"{placed} nodes{f', {g.crs}' if g.crs else ''}" if placed else "none",
        **({} if layout.shapes is None else {"shapes": f"{np.count_nonzero(layout.shapes.counts)} edges"}),
        **({} if g.node_labels is None else {"node labels": listing(g.node_labels[g.node_labels != ""][:5])}),
        **({"attributes": listing(g.attributes)} if g.attributes else {}),
        "prepared": "yes" if g.is_prepared else "no",
        "memory": f"{g.nbytes / 1e6:.1f} MB",
    }
    print_facts(facts)
    if g.reading is not None:
        print(g.reading)


def _pieces(g: Graph) -> str:
    _, firsts, sizes = np.unique(g.pieces(), return_index=True, return_counts=True)
    if len(sizes) < 2:
        return str(len(sizes))
    others = ", ".join(f"{size} with node {show(g.nodes[first])}" for size, first in zip(sizes[1:4], firsts[1:4]))
    return f"{len(sizes)}; the largest has {sizes[0]} nodes, then {others}{', ...' * (len(sizes) > 4)}"


def _why_no_path(g: Graph, ends: tuple[Hashable, Hashable]) -> str:
    pieces, layout = g.pieces(), g._network.layout
    sources, targets = (number_end(layout.nodes, end, "end") for end in ends)
    if not np.isin(pieces[sources], pieces[targets]).any():
        return f"; they lie in different pieces of the network, which has {pieces.max() + 1}"
    (tails, heads), is_open, is_two_way = layout.nodes.topology.ends(), np.isfinite(g.weights), layout.is_two_way()
    for nodes, along, against, cause in (
        (sources, tails, heads, "leaves the source"),
        (targets, heads, tails, "leads to the target"),
    ):
        if not (is_open & (np.isin(along, nodes) | (is_two_way & np.isin(against, nodes)))).any():
            return f"; edges there are one-way, and none {cause}"
    return ""


def _turn_facts(g: Graph, file: Path) -> dict[str, str]:
    if (turns := g._network.layout.turns) is None:
        table = movements(file)
        return {} if table is None else {"turns": f"in {table.name}, which is not read; add --turns to obey it"}
    banned, free = int(np.isinf(turns.costs).sum()), int((turns.costs == 0).sum())
    rest = "; others at their nodes are banned" * turns.ban_unlisted
    return {"turns": f"{banned} banned, {len(turns.costs) - banned - free} with a cost, {free} free{rest}"}


def route(args: Namespace) -> None:
    if args.lonlat and args.format != "geojson":
        raise QueryError("--lonlat applies only to --format geojson")
    g = open_graph(args)
    if args.plot:
        check_picture(g, Path(args.plot))
    source, target = parse_ends(g, args.source, args.target)
    k = choose_k(args)
    options = query_keywords(g, args)
    find: Callable[..., PathSet] = g.disjoint_paths if args.disjoint else g.k_shortest_paths
    sums = check_sums(g._network, args.sums)
    is_natural = args.routes not in (None, "cheapest")
    seeks_variety = is_natural or args.max_overlap is not None

    def write(paths: PathSet) -> None:
        writer = functools.partial(write_geojson, lonlat=True) if args.lonlat else WRITERS[args.format]
        writer(
            g,
            paths,
            (differences(g, paths) if seeks_variety else {})
            | {sum_column(name, sums): paths.along(name).tolist() for name in sums},
        )

    try:
        paths = find(source, target, k, **options)
    except LimitError as error:
        if error.paths is not None:
            write(error.paths)
        raise
    if args.plot:
        draw(g, paths, Path(args.plot))
    write(paths)
    if not paths and k != 0:
        limited = options.keys() - {"routes", "max_overlap", "effort", "disjoint"}
        why = _why_no_path(g, (source, target))
        note(f"there is no {'allowed ' * bool(limited)}path from {show(source)} to {show(target)}{why}")
    elif args.disjoint and k is not None and len(paths) < k:
        sys.stdout.flush()
        note(f"{len(paths)} path{'s' * (len(paths) > 1)} of {k}: no more exist that share no {args.disjoint}")
    elif is_natural:
        sys.stdout.flush()
        if k is not None and len(paths) < k:
            rest = (
                "exist within the limits"
                if args.routes == "choice_set"
                else "were found within the limits on overlap and stretch"
            )
            note(f"{len(paths)} route{'s' * (len(paths) > 1)} of {k}: no more {rest}")
    elif seeks_variety:
        sys.stdout.flush()
        for doubt in doubts(paths, k):
            note(doubt)


def prepare(args: Namespace) -> None:
    output = Path(args.output)
    g = open_graph(args)
    check_place(output)
    fast = g.prepare(progress=wants_progress(args))
    fast.save(output)
    if not fast._network.core.has_hierarchy:
        note("this network has no road-like structure, so queries will take as long as before")
    print(f"{output}: {fast.num_nodes} nodes, {fast.num_edges} edges, {output.stat().st_size / 1e6:.1f} MB")
