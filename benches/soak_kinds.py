"""The soak's other kinds of query, each checked against its own rules and against plain queries."""

import collections
import itertools
from typing import Any

import numpy as np

import common as c
import kpaths

NETWORKS = ("ChicagoRegional", "Philadelphia", "ChicagoSketch", "Rome")
QUERIES = 1000
Tally = collections.Counter


def differing(g: kpaths.Graph, fast: kpaths.Graph, auditor: Any, random: np.random.Generator) -> Tally:
    tally = Tally()
    for pair in c.random_pairs(g, QUERIES):
        limit, effort = random.choice([0.3, 0.5, 0.8]), str(random.choice(["balanced", "fast"]))
        paths = (g, fast)[random.integers(2)].k_shortest_paths(*pair, 4, max_overlap=limit, effort=effort)
        auditor.validate(paths, *pair, 4, {})
        c.same_costs(paths.costs[:1], fast.k_shortest_paths(*pair, 1).costs)
        for first, second in itertools.combinations(paths, 2):
            assert auditor.weights[np.intersect1d(first.edges, second.edges)].sum() <= limit * first.cost * (1 + 1e-12)
        assert np.all(paths.lower_bounds <= paths.costs)
        tally.update(queries=1, paths=len(paths))
    return tally


def natural(g: kpaths.Graph, fast: kpaths.Graph, auditor: Any, random: np.random.Generator) -> Tally:
    tally = Tally()
    for pair, routes in zip(c.random_pairs(g, QUERIES), itertools.cycle(["alternatives", "choice_set"])):
        paths = (g, fast)[random.integers(2)].k_shortest_paths(*pair, 6, routes=routes)
        plain = fast.k_shortest_paths(*pair, 6)
        auditor.validate(paths, *pair, 6, {"max_stretch": 1.5} if routes == "alternatives" else {})
        c.same_costs(paths.costs[:1], plain.costs[:1])
        if routes == "alternatives":
            assert np.all(np.tril(g.overlaps(paths), -1) <= 0.8 * (1 + 1e-12))
        else:
            assert len(paths) == len(plain)
        tally.update(queries=1, paths=len(paths))
    return tally


def budgeted(g: kpaths.Graph, fast: kpaths.Graph, auditor: Any, random: np.random.Generator) -> Tally:
    """The limit is the least that any of the 200 cheapest paths spends, or a little more."""
    tally, values = Tally(), random.integers(0, 10, g.num_edges)
    for pair in c.random_pairs(g, QUERIES):
        plain = fast.k_shortest_paths(*pair, 200)
        limit = plain.along(values).min(initial=10**6) + random.integers(5)
        paths = (g, fast)[random.integers(2)].k_shortest_paths(*pair, 10, budget=(values, limit))
        auditor.validate(paths, *pair, 10, {})
        within = plain.costs[plain.along(values) <= limit][:10]
        c.same_costs(paths.costs[: len(within)], within)
        assert np.all(paths.along(values) <= limit) and np.all(
            paths.costs[len(within) :] >= plain.costs[-1:] * (1 - 1e-12)
        )
        tally.update(queries=1, paths=len(paths))
    return tally


def sets(g: kpaths.Graph, fast: kpaths.Graph, auditor: Any, random: np.random.Generator) -> Tally:
    tally = Tally()
    for _ in range(QUERIES):
        ends = random.choice(g.nodes, (2, 2), replace=False).tolist()
        paths, costs = (g, fast)[random.integers(2)].k_shortest_paths(*map(kpaths.AnyOf, ends), 10), []
        for pair in itertools.product(*ends):
            limits = {"avoid_nodes": [node for node in ends[0] + ends[1] if node not in pair]}
            costs += g.k_shortest_paths(*pair, 10, **limits).costs.tolist()
            for rank in [rank for rank, path in enumerate(paths) if (path.nodes[0], path.nodes[-1]) == pair]:
                auditor.validate(paths[rank : rank + 1], *pair, 1, limits)
        c.same_costs(paths.costs, sorted(costs)[:10])
        tally.update(queries=1, paths=len(paths))
    return tally


def turning(g: kpaths.Graph, fast: kpaths.Graph, auditor: Any, random: np.random.Generator) -> Tally:
    """Each edge gets a row for its turn onto the first edge that leaves its head."""
    order = np.argsort(auditor.tails, kind="stable")
    onto = order[np.minimum(np.searchsorted(auditor.tails[order], auditor.heads), len(order) - 1)]
    prices, meet = random.choice([np.inf, 0.5, 2], len(onto)), auditor.tails[onto] == auditor.heads
    legal, tally = g.with_turns(np.flatnonzero(meet), onto[meet], prices[meet]), Tally()
    prepared = legal.prepare()
    for pair in c.random_pairs(g, QUERIES):
        paths = legal.k_shortest_paths(*pair, 10)
        c.same_costs(paths.costs, prepared.k_shortest_paths(*pair, 10).costs)
        for path in paths:
            edges, nodes = path.edges, path.nodes
            assert (nodes[0], nodes[-1]) == pair and len(set(edges.tolist())) == len(edges)
            assert np.array_equal([auditor.tails[edges], auditor.heads[edges]], [nodes[:-1], nodes[1:]])
            is_listed = onto[edges[:-1]] == edges[1:]
            assert np.all(is_listed | (nodes[:-2] != nodes[2:])) and not np.isin(nodes[1:-1], auditor.zones).any()
            c.same_costs(path.cost, auditor.weights[edges].sum() + prices[edges[:-1][is_listed]].sum())
        tally.update(queries=1, paths=len(paths))
    return tally


def disjoint(g: kpaths.Graph, fast: kpaths.Graph, auditor: Any, random: np.random.Generator) -> Tally:
    tally = Tally()
    pairs = [pair for pair in c.random_pairs(g, QUERIES) if pair[0] != pair[1]]
    batches = {kind: g.batch(*zip(*pairs), 2, disjoint=kind) for kind in ("edges", "nodes")}
    for row, pair in enumerate(pairs):
        kind = str(random.choice(["edges", "nodes"]))
        paths, best = g.disjoint_paths(*pair, 2, disjoint=kind), fast.k_shortest_paths(*pair, 1)
        auditor.validate(paths, *pair, 2, {})
        assert paths == batches[kind][row]
        inner = np.concatenate([[], *(path.nodes[1:-1] for path in paths)])
        assert all(len(np.unique(used)) == len(used) for used in (paths.edges, inner)[: 1 + (kind == "nodes")])
        closed = {"avoid_edges": best.edges, "avoid_nodes": best.nodes[1:-1] if kind == "nodes" else ()}
        if backup := g.k_shortest_paths(*pair, 1, **closed):
            assert len(paths) == 2 and paths.costs.sum() <= (best.costs[0] + backup.costs[0]) * (1 + 1e-12)
        tally.update(queries=1, paths=len(paths))
    return tally


def assigned(g: kpaths.Graph, fast: kpaths.Graph, auditor: Any, random: np.random.Generator) -> Tally:
    tally, size = Tally(), int(g.nodes[-1]) + 1
    for graph, options in itertools.product((g, fast), ({}, {"max_overlap": 0.8, "effort": "fast"})):
        sources, targets = random.choice(random.choice(g.nodes, 50), 5 * QUERIES), random.choice(g.nodes, 5 * QUERIES)
        demand = random.lognormal(0, 3, len(sources))
        loads, again = (graph.assign(sources, targets, demand, 5, threads=threads, **options) for threads in (1, 3))
        assert np.array_equal(loads.forward, again.forward)
        trips = demand - loads.unassigned
        leaving = np.bincount(auditor.tails, loads.forward, size) - np.bincount(auditor.heads, loads.forward, size)
        starting = np.bincount(sources, trips, size) - np.bincount(targets, trips, size)
        np.testing.assert_allclose(leaving, starting, atol=1e-13 * trips.sum())
        tally.update(queries=len(sources), paths=int(loads.routes.sum()))
    return tally


def shared(g: kpaths.Graph, fast: kpaths.Graph, auditor: Any, random: np.random.Generator) -> Tally:
    tally = Tally()
    for side, k in itertools.product((1, -1), (1, 10, 100)):
        hubs, others = random.choice(g.nodes, 2), random.choice(g.nodes, QUERIES // 4)
        sources, targets = (np.repeat(hubs, len(others)), np.tile(others, 2))[::side]
        result = g.batch(sources, targets, k)
        for pair, paths in zip(zip(sources.tolist(), targets.tolist()), result):
            auditor.validate(paths, *pair, k, {})
            c.same_costs(paths.costs, fast.k_shortest_paths(*pair, k).costs)
        for graph in (g, fast):
            cells = graph.cost_matrix(hubs, others) if side == 1 else graph.cost_matrix(others, hubs).T
            c.same_costs(cells.ravel(), [[*paths.costs[:1], np.inf][0] for paths in result])
        tally.update(queries=len(result), paths=len(result.costs))
    return tally


#: Each with what its row says.
KINDS = {
    differing: ("queries for routes that differ", "valid, within the limit on overlap, and the first a cheapest"),
    natural: ("queries for alternatives or choice sets", "valid, within their limits, and the sets full"),
    budgeted: ("queries within a budget", "valid, and at the costs of the plain paths that keep within it"),
    sets: ("queries between sets", "valid, and at the costs of the plain queries merged"),
    turning: ("queries with turns", "legal, and at the same costs prepared"),
    disjoint: (
        "queries for disjoint paths",
        "valid, disjoint, the same in a batch, and no dearer than the best path and the best without it",
    ),
    shared: ("pairs that share an end", "valid, and at the costs of single queries and of the matrix"),
    assigned: ("pairs assigned", "flow conserved at every node, and the same on one thread and on three"),
}
