"""Routes that differ, on one thread, with AequilibraE's BFSLE beside them."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.sparse.csgraph import dijkstra

import common as c
import kpaths

K = 10
RouteSets = list[list[list[int]]]


def in_turns(g: kpaths.Graph, graphs: list[kpaths.Graph], count: int, effort: str) -> tuple[Any, float, list[Any]]:
    """The time of each random pair on each of `graphs`, that of one Dijkstra on `g`, and the last graph's answers."""
    times, yardstick, answers = [], [], []
    for number, pair in enumerate(c.random_pairs(g, count)):
        if number % 10 == 0:
            yardstick.append(c.timed(dijkstra, c.matrix_of(g), indices=c.row_of(g, pair[0]))[0])
        runs = [c.timed(h.k_shortest_paths, *pair, 3, max_overlap=0.5, effort=effort) for h in graphs]
        times.append([seconds for seconds, _ in runs])
        answers.append(runs[-1][1])
    return np.array(times).T, float(np.median(yardstick)), answers


def exact_within(g: kpaths.Graph, pair: c.Pair, seconds: float) -> tuple[float, kpaths.PathSet | None]:
    try:
        return c.timed(g.k_shortest_paths, *pair, 3, max_overlap=0.5, effort="exact", timeout=seconds)
    except kpaths.LimitError:
        return seconds, None


def new_york(name: str) -> Iterator[list[str]]:
    g, answers = c.network(name), {}
    (prepared, plain), yardstick, answers["Balanced"] = in_turns(g, [g.prepare(), g], 200, "balanced")
    yield c.in_dijkstras(f"**{name}**, 200 pairs, balanced", np.median(plain), yardstick, 1)
    yield c.in_dijkstras("The worst of them", plain.max(), yardstick, 10)
    detail = f"{c.duration(np.median(prepared))}; at worst {c.duration(prepared.max())}"
    yield c.against("The same prepared, over plain", detail, np.median(prepared) / np.median(plain), at_most=1)
    (times,), yardstick, answers["Fast"] = in_turns(g, [g], 200, "fast")
    yield c.in_dijkstras("Fast", np.median(times), yardstick)
    times, exact = zip(*(exact_within(g, pair, 100 * yardstick) for pair in c.random_pairs(g, 50)))
    yield c.in_dijkstras("Exact, on 50 of the pairs", np.median(times), yardstick)
    proven = [paths is not None and paths.proven for paths in exact]
    goal = 0.8 if name == "NY" else 0
    yield c.against("Of those, proven within 100 Dijkstras", str(sum(proven)), np.mean(proven), at_least=goal)
    for effort, found in answers.items():
        ratios = [(ours.costs / best.costs)[1:] for ours, best in zip(found, exact) if best and len(ours) == len(best)]
        off = np.abs(np.concatenate(ratios) - 1)
        yield [f"{effort}: later costs against the exact", f"{off.mean():.2%} off; at worst {off.max():.1%}", "", ""]
    seconds, paths = c.timed(g.k_shortest_paths, 15806, 207759, 100, max_overlap=0.8)
    yield c.in_dijkstras(f"One pair, k=100, limit 0.8, balanced: {len(paths)} routes", seconds, yardstick)


def quality(title: str, g: kpaths.Graph, seconds: float, sets: RouteSets) -> list[str]:
    """Measures both sides alike, from their edges alone."""
    weights, overlaps, stretches = g.weights, [], []
    for routes in sets:
        ranked = sorted(((weights[route].sum(), set(route)) for route in routes), key=lambda route: route[0])
        for rank, (cost, edges) in enumerate(ranked[1:], 1):
            overlaps.append(max(weights[list(edges & other)].sum() / cheaper for cheaper, other in ranked[:rank]))
            stretches.append(cost / ranked[0][0])
    full = np.mean([len(routes) == K for routes in sets])
    spread = (f"{np.mean(values):.2f}; {np.max(values):.2f}" for values in (overlaps, stretches))
    return [title, c.duration(seconds), f"{full:.1%}", *spread]


def chicago(qualities: list[list[str]]) -> Iterator[list[str]]:
    g, random = c.network("ChicagoRegional"), np.random.default_rng(1)

    def ours(title: str, pairs: Any, least_full: float, **options: Any) -> tuple[float, list[str]]:
        seconds, result = c.timed(g.batch, *pairs.T, K, threads=1, **options)
        sets = [[path.edges.tolist() for path in paths] for paths in result]
        qualities.append(quality(title, g, seconds / len(pairs), sets))
        full = np.diff(result.pair_offsets) == K
        return seconds / len(pairs), c.against(f"{title}, sets full", str(full.sum()), full.mean(), at_least=least_full)

    def theirs(title: str, pairs: Any) -> float:
        answer = c.aequilibrae(g, pairs, K)
        seconds, sets = answer["seconds"] / len(pairs), answer["routes"]
        qualities.append(quality(f"{title}, BFSLE", g, seconds, sets))
        return seconds

    pairs = random.choice(g.zones, (500, 2), replace=False)
    seconds, row = ours("500 pairs, balanced", pairs, 0.9, max_overlap=0.5, max_stretch=1.5)
    yield row
    yield c.speed_up("Per pair, against BFSLE", seconds, theirs("500 pairs", pairs), 1)

    pairs = np.array(list(itertools.product(*random.choice(g.zones, (2, 100), replace=False))))
    plain = c.median_time(3, g.batch, *pairs.T, K, threads=1) / len(pairs)
    seconds, row = ours("100 × 100 zones, fast", pairs, 0.95, max_overlap=0.8, effort="fast")
    yield row
    detail = f"{c.duration(seconds)} against {c.duration(plain)}"
    yield c.against("Per pair, over the plain batch", detail, seconds / plain, at_most=10)
    yield c.speed_up("Per pair, against BFSLE", seconds, theirs("100 × 100 zones", pairs), 30)


def main() -> None:
    qualities: list[list[str]] = []
    c.targets("Routes that differ: k=3, limit 0.5", itertools.chain(new_york("NY"), new_york("NY by time")))
    c.targets("Routes that differ: ChicagoRegional, k=10", chicago(qualities))
    heads = ["Routes", "Per pair", "Sets full", "Overlap: mean; most", "Cost over the best: mean; most"]
    c.table("What those routes are like", heads, qualities)
