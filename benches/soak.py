"""Long trials that check every path. Any wrong path stops it with an error."""

import collections
import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import igraph
import numpy as np

import common as c
import families
import kpaths
import soak_kinds

#: Queries per network. They add up to 100,000.
MIX = {
    "NY": 7000, "BAY": 7000, "Gnutella": 6000, "Sydney": 10_000, "Philadelphia": 10_000,
    "ChicagoRegional": 15_000, "ChicagoSketch": 15_000, "Rome": 15_000, "Cambridge": 15_000,
}  # fmt: skip


class Auditor:
    """Checks paths against the graph's own edge list."""

    def __init__(self, g: kpaths.Graph) -> None:
        self.tails, self.heads, self.weights, self.zones = g.tails, g.heads, g.weights, g.no_through
        self.two_way = np.isin(np.arange(g.num_edges), g._network.layout.two_way)
        self.edges = np.r_[np.arange(g.num_edges), np.flatnonzero(self.two_way)]
        self.starts = np.r_[self.tails, self.heads[self.two_way]]
        ends = np.stack([self.starts, np.r_[self.heads, self.tails[self.two_way]]], axis=1)
        self.oracle = igraph.Graph(int(g.nodes[-1]) + 1, ends.tolist(), directed=True)

    def validate(self, paths: kpaths.PathSet, source: int, target: int, k: int, limits: dict[str, Any]) -> None:
        assert len(paths) <= k and np.all(np.diff(paths.costs) >= 0)
        assert len({path.edges.tobytes() for path in paths}) == len(paths)
        nodes, edges, firsts, lasts = paths.nodes, paths.edges, paths.offsets[:-1], paths.offsets[1:] - 1
        assert np.all(nodes[firsts] == source) and np.all(nodes[lasts] == target)
        before, after, tails, heads = (
            np.delete(nodes, lasts),
            np.delete(nodes, firsts),
            self.tails[edges],
            self.heads[edges],
        )
        assert np.all((before == tails) & (after == heads) | self.two_way[edges] & (before == heads) & (after == tails))
        owner = np.repeat(np.arange(len(paths)), np.diff(paths.offsets))
        assert np.all(np.diff(np.sort(owner << 32 | nodes)) > 0)
        sums = np.bincount(np.delete(owner, lasts), self.weights[edges], len(paths))
        assert np.allclose(paths.costs, sums, rtol=1e-12, atol=0)
        assert not np.isin(np.delete(nodes, np.r_[firsts, lasts]), self.zones).any()
        assert not np.isin(nodes, limits.get("avoid_nodes", [])).any()
        assert not np.isin(edges, limits.get("avoid_edges", [])).any()
        assert np.all(lasts - firsts <= limits.get("max_hops", np.inf))
        assert np.all(paths.costs <= limits.get("max_cost", np.inf))
        assert np.all(paths.costs <= limits.get("max_stretch", 1e99) * (paths.costs[:1] + 1e-9))

    def compare(self, paths: kpaths.PathSet, source: int, target: int, k: int, limits: dict[str, Any]) -> None:
        """With igraph, which is given closed edges at a weight that no real path reaches."""
        closed = np.isin(self.starts, self.zones) & (self.starts != source) | np.isin(
            self.edges, limits.get("avoid_edges", [])
        )
        weights = np.where(closed | np.isin(self.starts, limits.get("avoid_nodes", [])), 1e10, self.weights[self.edges])
        found = self.oracle.get_k_shortest_paths(source, target, k, weights=weights.tolist(), output="epath")
        costs = np.array([weights[edges].sum() for edges in found])
        bound = min(limits.get("max_cost", 1e9), limits.get("max_stretch", 1e99) * costs.min(initial=1e9) + 1e-9)
        c.same_costs(paths.costs[:k], costs[costs <= bound * (1 + 1e-12)])


def random_limits(random: np.random.Generator, best: kpaths.Path) -> dict[str, Any]:
    inner = best.nodes[1:-1]
    choices = {
        "max_cost": best.cost * random.uniform(0.9, 1.3),
        "max_stretch": random.uniform(1, 1.2),
        "max_hops": int(len(best.edges) * random.uniform(0.95, 1.3)),
        "avoid_nodes": random.choice(inner, min(len(inner), 2)),
        "avoid_edges": random.choice(best.edges, min(len(best.edges), 5)),
    }
    return {name: value for name, value in choices.items() if random.random() < 0.35}


def mixed(name: str) -> collections.Counter[str]:
    g, count, random = (
        kpaths.read_graph(c.file_of(name), use="all" if name == "Cambridge" else None),
        MIX[name],
        np.random.default_rng(1),
    )
    fast, auditor, tally = g.prepare(), Auditor(g), collections.Counter()
    pairs = c.random_pairs(g, count // 2) + c.short_trips(g, count // 2, 3 if name == "Gnutella" else 10)
    for number, pair in enumerate(pairs):
        k, best = int(random.choice([1, 10, 30, 100])), fast.k_shortest_paths(*pair, 1)
        limits = random_limits(random, best[0]) if best and random.random() < 0.4 else {}
        graph, other = (g, fast) if random.random() < 0.5 else (fast, g)
        seconds, paths = c.timed(graph.k_shortest_paths, *pair, k, **limits)
        auditor.validate(paths, *pair, k, limits)
        tally.update(queries=1, paths=len(paths), limited=int(bool(limits)))
        tally["slowest"] = max(tally["slowest"], seconds)
        if number % 10 == 0:
            c.same_costs(paths.costs, other.k_shortest_paths(*pair, k, **limits).costs)
        affordable = len(paths.nodes[: paths.offsets[min(5, len(paths))]]) * g.num_edges < 1e8
        if number % (250 if g.num_nodes > 20_000 else 100) == 0 and affordable and best and "max_hops" not in limits:
            auditor.compare(paths, *pair, min(k, 5), limits)
            tally["compared"] += 1
    return tally


def other_kinds(name: str) -> list[collections.Counter[str]]:
    g = kpaths.read_graph(c.file_of(name))
    arguments = g, g.prepare(), Auditor(g), np.random.default_rng(1)
    return [trial(*arguments) for trial in soak_kinds.KINDS]


def rows_of_other_kinds(pool: Any) -> Iterator[list[str]]:
    by_kind = zip(*pool.map(other_kinds, soak_kinds.NETWORKS, chunksize=1))
    for (kind, verdict), tallies in zip(soak_kinds.KINDS.values(), by_kind):
        total = sum(tallies, collections.Counter())
        yield [f"{total['queries']:,} {kind}, on {len(tallies)} networks", f"{total['paths']:,} paths; {verdict}"]


def threads() -> list[str]:
    g = c.network("ChicagoRegional")
    pairs = c.random_pairs(g, 4000)
    expected = [g.k_shortest_paths(*pair, 10) for pair in pairs]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda pair: g.k_shortest_paths(*pair, 10), pairs * 5)) == expected * 5
    return ["8 Python threads on one graph", f"{5 * len(pairs):,} queries, each equal to its single-threaded answer"]


def flat_memory() -> list[str]:
    g, readings = c.network("Rome"), []
    trips = c.short_trips(g, 1000, 5)
    for _ in range(10):
        for pair in trips * 100:
            g.k_shortest_paths(*pair, 3)
        readings.append(c.memory() / 1e6)
    assert readings[-1] - readings[0] < 5
    return ["A million small queries", f"{readings[0]:.1f} MB after 100,000, and {readings[-1]:.1f} MB at the end"]


def ten_times_new_york() -> list[str]:
    g = kpaths.generators.grid(1626, 1626, seed=1)
    seconds, g = c.timed(kpaths.Graph, g.tails, g.heads, g.weights)
    built = c.memory()
    long = np.median([c.timed(g.k_shortest_paths, *pair, 100)[0] for pair in c.random_pairs(g, 21)])
    short = np.median(
        [c.timed(g.k_shortest_paths, node, node + 5 * 1627, 100)[0] for node in range(9000, 2_000_000, 9973)]
    )
    searching, yardstick = c.memory() - built, c.one_dijkstra(g, 3)
    return [
        f"A grid of {g.num_nodes:,} nodes and {g.num_edges:,} edges",
        f"built in {c.duration(seconds)}, {g.nbytes / 1e6:.0f} MB, and {searching / 1e6:.0f} MB more to search; "
        f"at k=100 a random pair takes {c.duration(long)} and a 10-hop trip {c.duration(short)}; "
        f"Dijkstra {c.duration(yardstick)}",
    ]


def generated(pool: Any) -> list[str]:
    """The sizes are what igraph can answer in a few minutes."""
    jobs = [
        (family, seed, 500 if family == "segments" else 500 * seed, 200)
        for family in families.FAMILIES
        for seed in (1, 2)
    ]
    jobs += [(family, 3, 2000, 200) for family in ("social", "hub", "streets", "grid")]
    compared = sum(pool.starmap(families.cross_check, jobs, chunksize=1))
    return [f"{len(jobs)} generated graphs of up to 2,000 nodes, k=200", f"{compared:,} costs agree with igraph"]


def main() -> None:
    with multiprocessing.get_context("spawn").Pool(2, maxtasksperchild=1) as pool:
        tallies = pool.map(mixed, MIX, chunksize=1)
        total, slowest = sum(tallies, collections.Counter()), max(tally["slowest"] for tally in tallies)
        result = (
            f"{total['paths']:,} paths, all valid; {total['limited']:,} queries had limits; "
            f"all {total['compared']:,} compared with igraph agree; the slowest took {c.duration(slowest)}"
        )
        rows = [[f"{total['queries']:,} mixed queries on {len(MIX)} networks", result]]
        rows += [*rows_of_other_kinds(pool), generated(pool)]
        rows += [pool.apply(job) for job in (threads, flat_memory, ten_times_new_york)]
    c.table("Long trials", ["Trial", "Result"], rows)
