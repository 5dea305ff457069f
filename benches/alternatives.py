"""Alternatives and choice sets: how sensible the routes are, how many observed trips they cover, and how fast."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import dijkstra

import common as c
import kpaths

RouteSets = list[list[list[int]]]
PEERS = {"bfsle": "AequilibraE, BFSLE", "lp": "AequilibraE, link penalisation"}


def sets_of(result: Any) -> RouteSets:
    return [[path.edges.tolist() for path in paths] for paths in result]


def is_admissible(fast: kpaths.Graph, best: list[int], route: list[int]) -> bool:
    """The test of Abraham, Delling, Goldberg and Werneck, on a prepared graph of one-way edges."""
    weights, is_shared = fast.weights[route], np.isin(route, best)
    shared, detour = weights[is_shared].sum(), weights[~is_shared].sum()
    if shared > 0.8 * fast.weights[best].sum() or detour > 1.25 * (fast.weights[best].sum() - shared):
        return False
    # Every stretch of up to a quarter of the detour lies in the longest such that starts where it does.
    nodes, so_far = np.append(fast.tails[route], fast.heads[route[-1]]), np.append(0, weights.cumsum())
    last = np.searchsorted(so_far, so_far + detour / 4, "right") - 1
    shortest = fast.batch(nodes, nodes[last], 1).costs
    return bool(np.all(so_far[last] - so_far <= shortest * (1 + 1e-9)))


def admissible_rows() -> Iterator[list[str]]:
    g = c.network("NY by time")
    fast, pairs = g.prepare(), c.random_pairs(g, 200)

    def share(title: str, sets: RouteSets, goal: float = 0) -> list[str]:
        ranked = [sorted(routes, key=lambda route: g.weights[route].sum()) for routes in sets]
        count = sum(is_admissible(fast, routes[0], route) for routes in ranked for route in routes[1:])
        return c.against(f"{title}: admissible", f"{count} of {2 * len(sets)}", count / len(sets) / 2, at_least=goal)

    kinds = [
        ("Alternatives", g, {"routes": "alternatives"}, 0.83, 1),
        ("Alternatives, prepared", fast, {"routes": "alternatives"}, 0.8, 1 / 15),
        ("Fast at 0.8", g, {"max_overlap": 0.8, "effort": "fast"}, 0, np.inf),
        ("Balanced at 0.5", g, {"max_overlap": 0.5}, 0, np.inf),
    ]
    for title, graph, options, least, most in kinds:
        yardstick, runs = [], []
        for number, pair in enumerate(pairs):
            if number % 10 == 0:
                yardstick.append(c.timed(dijkstra, c.matrix_of(g), indices=c.row_of(g, pair[0]))[0])
            runs.append(c.timed(graph.k_shortest_paths, *pair, 3, **options))
        yield share(title, sets_of(paths for _, paths in runs), least)
        yield c.in_dijkstras("Its time", np.median([seconds for seconds, _ in runs]), np.median(yardstick), most)
    for method, title in PEERS.items():
        answer = c.aequilibrae(g, np.array(pairs[:50]), 3, method=method)
        yield share(title, answer["routes"])
        yield c.in_dijkstras("Its time, mean", answer["seconds"] / 50, c.one_dijkstra(g))


def coverage_rows() -> Iterator[list[str]]:
    folder = c.file_of("Observed")
    links, angles = pd.read_csv(folder / "links.csv"), pd.read_csv(folder / "angles.csv")
    g = kpaths.Graph(links["from"], links["to"], links["minutes"])
    trips = [list(map(int, line.split())) for line in (folder / "trips.txt").read_text().splitlines()]
    pairs = np.array([(g.tails[trip[0]], g.heads[trip[-1]]) for trip in trips])
    bends = angles[angles["radians"].abs().between(np.radians(35), 3.1)]
    turning, weights = g.with_turns(bends["from_edge"], bends["to_edge"], 0.25), g.weights

    def row(title: str, seconds: float, sets: RouteSets, goal: str = "") -> list[str]:
        common = [
            max(weights[np.intersect1d(trip, route)].sum() for route in routes) for trip, routes in zip(trips, sets)
        ]
        covered = np.mean([most >= 0.8 * weights[trip].sum() for most, trip in zip(common, trips)])
        found = np.mean([trip in routes for trip, routes in zip(trips, sets)])
        return [title, f"{covered:.1%}", f"{found:.1%}", c.duration(seconds / len(trips)), goal]

    for k, goal in ((10, "79%; 67%"), (50, "88%; 81%")):
        for title, graph, options in [
            ("Choice set", g, {"routes": "choice_set"}),
            ("Choice set, 15 s a turn", turning, {"routes": "choice_set"}),
            ("The cheapest", g, {}),
            ("Fast at 0.8", g, {"max_overlap": 0.8, "effort": "fast"}),
        ]:
            seconds, result = c.timed(graph.batch, *pairs.T, k, threads=1, **options)
            yield row(f"k={k}: {title}", seconds, sets_of(result), goal * (title == "Choice set"))
        for method, title in PEERS.items():
            answer = c.aequilibrae(g, pairs, k, method=method)
            yield row(f"k={k}: {title}", answer["seconds"], answer["routes"])


def speed_rows() -> Iterator[list[str]]:
    g = c.network("ChicagoRegional")
    pairs = np.array(list(itertools.product(*np.random.default_rng(1).choice(g.zones, (2, 100), replace=False))))
    turns = [(c.timed(g.batch, *pairs.T, 10, routes="choice_set", threads=1)[0], c.one_dijkstra(g)) for _ in range(5)]
    seconds, yardstick = np.median(turns, axis=0)
    yield c.in_dijkstras(
        "ChicagoRegional, 100 × 100 zones, choice sets of 10, per pair", seconds / 1e4, yardstick, 0.08
    )
    g = c.network("BAY")
    trips = c.short_trips(g, 200)
    for effort in ("fast", "balanced"):
        times = [c.timed(g.k_shortest_paths, *trip, 3, max_overlap=0.5, effort=effort)[0] for trip in trips]
        yield c.in_dijkstras(
            f"BAY, 200 trips of 10 hops, {effort} at 0.5, mean", np.mean(times), c.one_dijkstra(g), 0.1
        )


def main() -> None:
    c.targets("Alternatives: NY by time, k=3", admissible_rows())
    c.table("Observed trips", ["Routes", "Covered", "Found exactly", "Per trip", "Target"], coverage_rows())
    c.targets("Batches and short trips", speed_rows())
