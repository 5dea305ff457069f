"""What each command does."""

from __future__ import annotations

import contextlib
import functools
import re
import sys
import time
from argparse import Namespace
from collections.abc import Callable, Hashable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .. import generators
from .._base.atomic import atomic_write
from .._base.errors import KPathsError, NodeNotFoundError, OutputError, QueryError, listing, show
from .._base.extras import require
from .._files.dataset import route_to_csv, route_to_parquet
from .._files.readers import read_graph
from .._files.readers.gmns import movements
from .._files.readers.pairs import Pairs, read_pairs
from .._files.readers.text import COMPRESSED_SUFFIXES
from .._graph import Graph
from .._maps.plot import plot
from .._maps.positions import known_points
from .._network.nodes import object_array
from .._network.tables.request import Request
from .._search.ends import AnyOf
from .._search.results import LimitError, PathSet
from .output import WRITERS, differences, doubts, write_table

MAX_ALL_PAIRS = 100_000_000


def note(message: str) -> None:
    """One line on standard error."""
    print("kpaths:", " ".join(message.splitlines()), file=sys.stderr)


def demo(args: Namespace) -> None:
    g = generators.grid(200, 200, seed=1)
    print(f"A street grid of {g.num_nodes:,} nodes and {g.num_edges:,} edges, from corner to corner.\n")

    def timed(k: int, **options: Any) -> tuple[PathSet, str]:
        began = time.perf_counter()
        paths = g.k_shortest_paths(0, g.num_nodes - 1, k, **options)
        return paths, f"{1000 * (time.perf_counter() - began):.1f} ms"

    paths, took = timed(1000)
    shared = g.overlaps(paths)[0, 1:].mean()
    print(f"Found the {len(paths):,} shortest loopless paths in {took}. They share {shared:.0%} with the best one.")
    paths, took = timed(5, max_overlap=0.3)
    print(f"Found {len(paths)} routes that share at most 30% with each other in {took}:\n")
    write_table(g, paths, differences(g, paths))
    print("\nOn your own network: kpaths route GRAPH SOURCE TARGET -k 5 --max-overlap 0.5")
    if args.plot:
        _draw(g, paths, Path(args.plot))


def info(args: Namespace) -> None:
    g = _graph(args)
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
        "first ids": listing(g.nodes[:5]) or "none",
        "zones": len(g.zone_ids),
        "no-through nodes": len(g.no_through),
        **_turn_facts(g, Path(args.graph)),
        "coordinates": f"{placed} nodes{f', {g.crs}' if g.crs else ''}" if placed else "none",
        "prepared": "yes" if g.is_prepared else "no",
        "memory": f"{g.nbytes / 1e6:.1f} MB",
    }
    for label, value in facts.items():
        print(f"{label + ':':<18}{value}")


def _turn_facts(g: Graph, file: Path) -> dict[str, str]:
    if (turns := g._network.layout.turns) is None:
        table = movements(file)
        return {} if table is None else {"turns": f"in {table.name}, which is not read; add --turns to obey it"}
    banned, free = int(np.isinf(turns.costs).sum()), int((turns.costs == 0).sum())
    rest = "; others at their nodes are banned" * turns.ban_unlisted
    return {"turns": f"{banned} banned, {len(turns.costs) - banned - free} with a cost, {free} free{rest}"}


def route(args: Namespace) -> None:
    g = _graph(args)
    source, target = (_end(g, word) for word in (args.source, args.target))
    k, options = _query(g, args)
    find: Callable[..., PathSet] = g.k_shortest_paths
    if args.disjoint:
        k, find = 2 if args.k is None else args.k, functools.partial(g.disjoint_paths, disjoint=args.disjoint)

    def write(paths: PathSet) -> None:
        WRITERS[args.format](g, paths, {} if args.max_overlap is None else differences(g, paths))

    try:
        paths = find(source, target, k, **options)
    except LimitError as error:
        if error.paths is not None:
            write(error.paths)
        raise
    if args.plot:
        _draw(g, paths, Path(args.plot))
    write(paths)
    if not paths and k != 0:
        limited = options.keys() - {"max_overlap", "effort"}
        note(f"there is no {'allowed ' * bool(limited)}path from {show(source)} to {show(target)}")
    elif args.disjoint and k is not None and len(paths) < k:
        sys.stdout.flush()
        note(f"{len(paths)} path{'s' * (len(paths) > 1)} of {k}: no more exist that share no {args.disjoint}")
    elif args.max_overlap is not None:
        sys.stdout.flush()
        for doubt in doubts(paths, k):
            note(doubt)


def batch(args: Namespace) -> None:
    if args.all_pairs == (args.pairs is not None):
        raise QueryError("give either a PAIRS file or --all-pairs")
    if Path(args.output).suffix.lower() in COMPRESSED_SUFFIXES:
        raise QueryError("the output is not compressed that way; name a .csv file, or a folder for Parquet")
    g = _graph(args)
    k, options = _query(g, args)
    layout = g._network.layout
    pairs = (
        _all_pairs(g) if args.all_pairs else read_pairs(Path(args.pairs), layout, _pairs_request(args), args.pairs_are)
    )
    if pairs.are_zones:
        note(_reading_of_zones(g))
    as_csv = args.format == "csv" or (args.format is None and args.output.lower().endswith(".csv"))
    write = route_to_csv if as_csv else route_to_parquet
    try:
        with _client(args.scheduler) as client:
            settings = {"client": client, "threads": args.threads, "progress": _wants_progress(args)}
            summary = write(
                g, pairs.sources, pairs.targets, k, args.output, path_sizes=args.path_sizes, **settings, **options
            )
    except NodeNotFoundError as error:
        if not error.rows or pairs.line is None:
            raise
        lines = list(dict.fromkeys(map(pairs.line, error.rows[:1000])))
        raise NodeNotFoundError(f"{args.pairs}, line{'s' * (len(lines) > 1)} {listing(lines, 5)}: {error}") from None
    counts = ", ".join(f"{count} {status}" for status, count in summary.status.items() if count) or "none"
    resumed = f"; {summary.resumed_pairs} pairs were done already" if summary.resumed_pairs else ""
    print(f"{summary.path}: {summary.paths} paths for {summary.pairs} pairs ({counts}){resumed}")


def prepare(args: Namespace) -> None:
    output = Path(args.output)
    g = _graph(args)
    if output.exists() and output.samefile(args.graph):
        raise OutputError(f"{output} is the input; choose another name")
    fast = g.prepare(progress=_wants_progress(args))
    fast.save(output)
    if fast._network.core.hierarchy() is None:
        note("this network has no road-like structure, so queries will take as long as before")
    print(f"{output}: {fast.num_nodes} nodes, {fast.num_edges} edges, {output.stat().st_size / 1e6:.1f} MB")


def _graph(args: Namespace) -> Graph:
    keywords: dict[str, Any] = {"parallel_edges": args.parallel_edges} if args.parallel_edges else {}
    keywords |= {"directed": args.directed} if args.undirected or args.directed else {}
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


def _pairs_request(args: Namespace) -> Request:
    return Request(
        source=args.pairs_source_column,
        target=args.pairs_target_column,
        delimiter=args.pairs_delimiter,
        header=args.pairs_header,
        encoding=args.pairs_encoding,
        layer=args.pairs_layer,
        flags="--pairs-",
    )


def _nodes(g: Graph, word: str) -> list[Hashable]:
    """The node that `word` names, or else those that it lists with commas or bars."""
    from_text = g._network.layout.nodes.from_text
    parts = [word] if from_text(word) in g else [part.strip() for part in re.split("[,|]", word) if part.strip()]
    return list(map(from_text, parts))


def _end(g: Graph, word: str) -> Hashable:
    whole = g._network.layout.nodes.from_text(word)
    # Where nothing matches, the word is more likely a misspelt name with a comma in it.
    is_list = whole not in g and re.search("[,|]", word) and any(node in g for node in _nodes(g, word))
    return AnyOf(_nodes(g, word)) if is_list else whole


def _query(g: Graph, args: Namespace) -> tuple[int | None, dict[str, Any]]:
    options = {name: getattr(args, name) for name in ("max_cost", "max_stretch", "max_hops")}
    k = args.k
    if k is None and all(bound is None for bound in options.values()):
        k = 1 if args.max_overlap is None else 3
    options |= {"max_overlap": args.max_overlap, "effort": args.effort}
    options |= {"timeout": args.timeout, "max_memory": args.max_memory, "guard": False if args.no_guard else None}
    if args.avoid_nodes:
        options["avoid_nodes"] = [node for word in args.avoid_nodes for node in _nodes(g, word)]
    if args.avoid_edges:
        try:
            options["avoid_edges"] = [int(part) for part in " ".join(args.avoid_edges).replace(",", " ").split()]
        except ValueError:
            raise QueryError(f"--avoid-edges takes edge numbers, not {listing(args.avoid_edges, 5)}") from None
    return k, {name: value for name, value in options.items() if value is not None}


def _all_pairs(g: Graph) -> Pairs:
    ends = g.zone_ids if len(g.zone_ids) else g.nodes
    if (count := len(ends) * (len(ends) - 1)) > MAX_ALL_PAIRS:
        raise QueryError(
            f"--all-pairs would make {count:,} pairs, and the limit is {MAX_ALL_PAIRS:,}; give a PAIRS file"
        )
    if g._network.layout.zone_table is not None:
        ends = object_array(list(map(g.zone, ends)))
    targets = np.broadcast_to(ends, (len(ends), len(ends)))[~np.eye(len(ends), dtype=bool)]
    return Pairs(np.repeat(ends, max(len(ends) - 1, 0)), targets, None, len(g.zone_ids) > 0)


def _reading_of_zones(g: Graph) -> str:
    if (table := g._network.layout.zone_table) is None:
        return "each zone is routed from and to its centroid, the node of the same id"
    count, centroids = len(table.members), set(g.zones.tolist())
    own = sum(nodes.item(0) in centroids for nodes in table.members.values())
    ways = [f"{own} through their centroids"] * bool(own) + [f"{count - own} from and to any of their nodes"] * (
        own < count
    )
    return f"of the {count} zones in the node table, routes take {' and '.join(ways)}"


def _wants_progress(args: Namespace) -> bool:
    return sys.stderr.isatty() if args.progress is None else bool(args.progress)


@contextlib.contextmanager
def _client(address: str | None) -> Iterator[Any]:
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
            raise KPathsError(f"the cluster failed, and the same command resumes: {error}") from None


def _draw(g: Graph, paths: PathSet, file: Path) -> None:
    figure = require("matplotlib.figure", "--plot").Figure(figsize=(10, 11))
    kind = file.suffix.lower().removeprefix(".")
    if kind not in ("png", "svg", "pdf", "jpg", "jpeg"):
        raise QueryError(f"--plot needs a name that ends in .png, .svg, .pdf or .jpg, not {show(file.name)}")
    plot(g, paths, ax=figure.subplots())
    with atomic_write(file) as stream:
        figure.savefig(stream, format=kind, dpi=150, bbox_inches="tight")
