"""An exhaustive oracle, random cases for it, and checks that several test files share."""

import collections
import dataclasses
import itertools
import json
import math
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

import kpaths

HERE = Path(__file__).parent
STORED = HERE / "promises/stored"
#: Files that a release misread or refused.
MISREAD = HERE / "cases/misread"
STREETS = HERE / "cases/streets"
MODEL = json.loads((HERE / "cases/model-network.json").read_text())
DIAMOND = [("a", "b", 1), ("b", "d", 1), ("a", "c", 2), ("c", "d", 2), ("a", "d", 9)]
EFFORTS = ["exact", "balanced", "fast"]
CLUSTER = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
PALETTES = [[0], [0, 1], [0, 1, 2, 3, 50, math.inf], [0.1, 0.2, 0.3, 0.7], [0, 1e-9, 3e-9, 1, 1e12]]


@dataclasses.dataclass
class Case:
    """A graph on the nodes 0..size-1."""

    size: int
    edges: list
    directed: list
    cheapest: bool
    no_through: list

    def graph(self):
        return kpaths.Graph.from_edges(
            self.edges,
            nodes=range(self.size),
            directed=self.directed,
            parallel_edges="cheapest" if self.cheapest else "keep",
            no_through=self.no_through,
        )

    def arcs(self):
        arcs = [(u, v, w, edge) for edge, (u, v, w) in enumerate(self.edges)]
        arcs += [(v, u, w, edge) for u, v, w, edge in arcs if not self.directed[edge]]
        if self.cheapest:
            arcs = {arc[:2]: arc for arc in sorted(arcs, key=lambda arc: arc[2:], reverse=True)}.values()
        return [arc for arc in arcs if arc[2] < math.inf]

    def all_paths(self, source, target, max_hops=math.inf, avoid_nodes=(), avoid_edges=()):
        """Every allowed path as (cost, nodes, edges), cheapest first."""
        arcs = [arc for arc in self.arcs() if arc[3] not in avoid_edges]

        sources, targets = members(source), members(target)

        def extend(nodes, edges):
            if nodes[-1] in avoid_nodes or len(edges) > max_hops:
                return
            if nodes[-1] in targets:
                yield math.fsum(self.edges[edge][2] for edge in edges), nodes, edges
            if len(nodes) == 1 or nodes[-1] not in {*self.no_through, *sources, *targets}:
                for u, v, _, edge in arcs:
                    if u == nodes[-1] and v not in nodes:
                        yield from extend((*nodes, v), (*edges, edge))

        return sorted(path for start in sources for path in extend((start,), ()))

    def ends(self):
        """A strategy for a node or a few."""
        node = st.integers(0, self.size - 1)
        return st.lists(node, min_size=1, max_size=3).map(kpaths.AnyOf) | node

    def limits(self):
        """A strategy for the keywords of `all_paths`."""
        choices = {
            "max_hops": st.integers(0, self.size),
            "avoid_nodes": st.lists(st.integers(0, self.size - 1), max_size=1),
            "avoid_edges": st.lists(st.integers(0, len(self.edges) - 1), max_size=3),
        }
        return st.fixed_dictionaries({}, optional=choices)


def members(end):
    return set(end.nodes.tolist()) if isinstance(end, kpaths.AnyOf) else {end}


@st.composite
def cases(draw, plain=False):
    """With `plain`, only what the reference knows: directed edges, all kept, and no zones."""
    # Hypothesis favours tiny lists, which have no paths, so it draws a seed for the edges instead.
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    size = draw(st.sampled_from([7, 8, 6, 5, 3, 2]))
    palette = draw(st.sampled_from(PALETTES))
    two_way = 0 if plain else draw(st.sampled_from([0, 0, 0.3, 1]))
    count = int(size * draw(st.sampled_from([3.5, 2.5, 1.5])) / (1 + two_way))
    # Shifting by a potential makes weights negative and leaves every cycle as it was.
    negative = not two_way and palette in PALETTES[:3] and draw(st.booleans())
    shift = random.integers(9 if negative else 1, size=size).tolist()
    ends = random.integers(size, size=(count, 2)).tolist()
    edges = [(u, v, palette[random.integers(len(palette))] + (shift[u] - shift[v])) for u, v in ends]
    no_through = [] if plain else draw(st.lists(st.integers(0, size - 1), max_size=2))
    return Case(size, edges, (random.random(count) >= two_way).tolist(), not plain and draw(st.booleans()), no_through)


def assert_best(paths, expected, k=None):
    """`paths` are `k` cheapest of `expected`, each once, in order, and with its own cost."""
    cost_of = {(nodes, edges): cost for cost, nodes, edges in expected}
    found = [(tuple(path.nodes.tolist()), tuple(path.edges.tolist())) for path in paths]
    costs = [path.cost for path in paths]
    assert len(set(found)) == len(found) == len(expected[:k])
    assert set(found) <= set(cost_of)
    assert costs == sorted(costs)
    np.testing.assert_allclose(costs, [cost_of[path] for path in found], rtol=1e-14)
    np.testing.assert_allclose(costs, [cost for cost, *_ in expected[:k]], rtol=1e-14)


def assert_valid(g, paths, source, target):
    """For directed graphs too large to search exhaustively."""
    tails, heads, weights, zones = g.tails, g.heads, g.weights, set(g.no_through.tolist())
    for path in paths:
        nodes = path.nodes.tolist()
        assert (nodes[0], nodes[-1], len(set(nodes))) == (source, target, len(nodes))
        assert (tails[path.edges].tolist(), heads[path.edges].tolist()) == (nodes[:-1], nodes[1:])
        assert math.isclose(path.cost, weights[path.edges].sum(), rel_tol=1e-12)
        assert zones.isdisjoint(nodes[1:-1])
    assert len({path.edges.tobytes() for path in paths}) == len(paths)
    assert np.all(np.diff(paths.costs) >= 0)


def assert_different(g, paths, source, target, limit):
    assert_valid(g, paths, source, target)
    assert np.tril(g.overlaps(paths), -1).max(initial=0) <= limit + 1e-14
    assert np.all(paths.lower_bounds <= paths.costs)


def plain_sizes(g, paths):
    weights, uses = g.weights, collections.Counter(edge for path in paths for edge in set(path.edges.tolist()))
    return np.array([sum(weights[e] / p.cost / uses[e] for e in p.edges.tolist()) if p.cost else 1.0 for p in paths])


def trap(size, weight, way_in=None):
    """The paper's Fig. 10: a clique hangs off the best path s-a-t, and the next best path costs 1000.

    `way_in` is the length of a chain that also leads from s into the clique, at 10 per edge.
    """
    edges = [("s", "a", 1), ("a", "t", 1), ("s", "t", 1000), ("a", 0, weight), (1, "a", weight)]
    edges += [(u, v, weight) for u, v in itertools.permutations(range(size), 2)]
    if way_in:
        chain = ["s", *(f"c{i}" for i in range(way_in - 1)), size - 1]
        edges += [(u, v, 10) for u, v in itertools.pairwise(chain)]
    return kpaths.Graph.from_edges(edges)


def layer(shapes, crs=32631, **columns):
    import geopandas

    return geopandas.GeoDataFrame(columns, geometry=geopandas.GeoSeries.from_wkt(shapes).values, crs=crs)


def edges_of(g):
    return list(zip(g.tails.tolist(), g.heads.tolist(), g.weights.tolist()))


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}
