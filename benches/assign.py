"""Route choice and link loads, against a batch and against AequilibraE."""

import itertools
import multiprocessing
from collections.abc import Iterator
from typing import Any

import numpy as np

import common as c
import kpaths

FAST: dict[str, Any] = {"max_overlap": 0.8, "effort": "fast"}


def against_batch() -> Iterator[list[str]]:
    g = c.network("ChicagoRegional")
    pairs = np.array(list(itertools.product(*np.random.default_rng(1).choice(g.zones, (2, 150), replace=False)))).T
    runs = [
        (c.timed(g.assign, *pairs, 1, 10, threads=1)[0], c.timed(g.batch, *pairs, 10, threads=1)[0]) for _ in range(5)
    ]
    ours, plain = np.median(runs, axis=0) / pairs.shape[1]
    detail = f"{c.duration(ours)} against {c.duration(plain)} a pair"
    yield c.against("ChicagoRegional, 150 × 150 zones, k=10, over `batch`", detail, ours / plain, at_most=1.5)


def against_aequilibrae() -> Iterator[list[str]]:
    g = c.network("ChicagoSketch")
    # It needs positive costs, and takes no trips within a zone.
    g = g.with_weights(np.maximum(g.weights, 0.01))
    sources, targets, demand = kpaths.read_demand(c.file_of("ChicagoSketch").with_name("ChicagoSketch_trips.tntp"), g)
    pairs, demand = np.stack([sources, targets], axis=1)[sources != targets], demand[sources != targets]
    before, loads = c.timed(g.assign, *pairs.T, demand, 5, threads=1, **FAST)
    theirs = c.aequilibrae(g, pairs, 5, demand=demand)
    after = c.timed(g.assign, *pairs.T, demand, 5, threads=1, **FAST)[0]
    title = f"ChicagoSketch's {len(pairs):,} pairs, k=5, limit 0.8, fast, against BFSLE with loading, per pair"
    yield c.speed_up(title, (before + after) / 2 / len(pairs), theirs["seconds"] / len(pairs), 20)
    choosing = c.timed(g.assign, *pairs.T, demand, 5, threads=1, routes="choice_set")[0]
    yield c.speed_up("The same with choice sets", choosing / len(pairs), theirs["seconds"] / len(pairs))
    counts = f"{loads.routes.mean():.2f} against {np.mean(list(map(len, theirs['routes']))):.2f}"
    yield ["Routes per pair", counts, "", ""]
    gaps = [
        gap
        for row in range(0, len(pairs), 20)
        for gap in share_gaps(g, pairs[row], theirs["routes"][row], theirs["shares"][row])
    ]
    assert len(gaps) > 1000 and max(gaps) < 1e-9
    yield [f"Shares of {len(gaps):,} of its routes, against its own", f"at most {max(gaps):.0e} apart", "", ""]


def share_gaps(g: kpaths.Graph, pair: Any, routes: list[list[int]], shares: list[float]) -> Iterator[float]:
    """Assigns one trip on a graph of just these routes, unless their edges make further paths."""
    edges = np.unique(np.concatenate(routes))
    own = kpaths.Graph(g.tails[edges], g.heads[edges], g.weights[edges])
    paths = own.k_shortest_paths(*pair, len(routes) + 1)
    if len(paths) == len(routes) > 1:
        expected = sum(share * np.isin(edges, route) for route, share in zip(routes, shares))
        yield from [np.abs(own.assign(*pair, 1, len(routes)).forward - expected).max()] * len(routes)


def all_zones() -> tuple[int, float, int]:
    g = c.network("ChicagoRegional")
    sources, targets = np.repeat(g.zones, len(g.zones)), np.tile(g.zones, len(g.zones))
    seconds, loads = c.timed(g.assign, sources, targets, np.ones(len(sources)), 5, threads=2, **FAST)
    assert loads.unassigned.sum() == np.sum(loads.status != "ok")
    return len(sources), seconds, c.memory("VmHWM")


def at_scale() -> Iterator[list[str]]:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        pairs, seconds, peak = pool.apply(all_zones)
    title = f"ChicagoRegional, all {pairs:,} pairs, k=5, limit 0.8, fast, two threads: peak GB"
    yield c.against(title, c.duration(seconds), peak / 1e9, at_most=1)


def main() -> None:
    c.targets("Link loads", itertools.chain(against_batch(), against_aequilibrae(), at_scale()))
