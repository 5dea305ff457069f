"""Turns, against brute force."""

import dataclasses
import math
import pickle

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import kpaths
from overlap_rules import LIMITS, assert_follows_the_rules, overlap, without_negatives
from support import EFFORTS, STORED, Case, assert_best, cases, members

#: From s, the turn at x towards t is banned, and the block x-a-b-x leads round it.
BLOCK = [("s", "x", 1), ("x", "t", 1), ("x", "a", 1), ("a", "b", 1), ("b", "x", 1)]


@dataclasses.dataclass
class TurnCase(Case):
    #: The cost by node, edge before and edge after.
    turns: dict
    unlisted: str
    u_turns: bool

    def graph(self):
        at, first, second = np.array(list(self.turns), int).reshape(-1, 3).T
        rules = {"at": at, "unlisted": self.unlisted, "u_turns": self.u_turns}
        return super().graph().with_turns(first, second, list(self.turns.values()), **rules)

    def turn_cost(self, before, after):
        if (key := (after[0], before[3], after[3])) in self.turns:
            return self.turns[key]
        is_listed = self.unlisted == "banned" and any(node == after[0] for node, *_ in self.turns)
        return math.inf if is_listed or (after[1] == before[0] and not self.u_turns) else 0

    def all_paths(self, source, target, max_hops=math.inf, avoid_nodes=(), avoid_edges=()):
        sources, targets = members(source) - set(avoid_nodes), members(target) - set(avoid_nodes)
        arcs = [arc for arc in self.arcs() if arc[3] not in avoid_edges and arc[0] != arc[1]]
        closed, steps = {*self.no_through, *sources, *targets, *avoid_nodes}, iter(range(3000, 0, -1))

        def extend(way, costs):
            assume(next(steps, 0))
            start, here = way[0][0], way[-1][1]
            if here in targets and here != start:
                yield math.fsum(costs), (start, *(arc[1] for arc in way)), tuple(arc[3] for arc in way)
            for arc in arcs if here not in closed and len(way) < max_hops else ():
                if arc[0] == here and arc not in way and (cost := self.turn_cost(way[-1], arc)) < math.inf:
                    yield from extend([*way, arc], [*costs, cost, arc[2]])

        found = [path for arc in arcs if arc[0] in sources and max_hops for path in extend([arc], [arc[2]])]
        return sorted(found + [(0, (node,), ()) for node in sources & targets])


@st.composite
def turn_cases(draw, plain=cases()):  # noqa: B008
    case, random = draw(plain), np.random.default_rng(draw(st.integers(0, 2**32)))
    arcs = dataclasses.replace(case, cheapest=False, edges=[(u, v, 0) for u, v, _ in case.edges]).arcs()
    share, palette = draw(st.sampled_from([0.5, 0.2, 0.9])), draw(st.sampled_from([[math.inf], [0, 1, 7, math.inf]]))
    possible = [(a[1], a[3], b[3]) for a in arcs for b in arcs if a[1] == b[0]]
    turns = {key: palette[random.integers(len(palette))] for key in possible if random.random() < share}
    unlisted = draw(st.sampled_from(["allowed", "banned"])) if 0 in palette else "allowed"
    return TurnCase(*dataclasses.astuple(case), turns, unlisted, draw(st.booleans()))


@given(case=turn_cases(), prepared=st.booleans(), data=st.data())
def test_paths_match_brute_force_under_every_limit(tuning, case, prepared, data):
    g = case.graph().prepare() if prepared else case.graph()
    ends, limits = (data.draw(case.ends()), data.draw(case.ends())), data.draw(case.limits())
    allowed = case.all_paths(*ends, **limits)
    bound = data.draw(st.just(math.inf) | st.sampled_from([-1, *(cost for cost, *_ in allowed)]))
    paths = g.k_shortest_paths(*ends, None, max_cost=bound, **limits)
    assert_best(paths, [path for path in allowed if path[0] <= bound + 1e-14 * abs(bound)])
    assert list(pickle.loads(pickle.dumps(g)).iter_paths(*ends, max_cost=bound, **limits)) == list(paths)


@given(case=turn_cases(), prepared=st.booleans(), data=st.data())
def test_a_batch_on_new_weights_matches_brute_force(case, prepared, data):
    g = case.graph().with_weights(np.ones(len(case.edges)))
    g = (g.prepare() if prepared else g).with_weights([weight for *_, weight in case.edges])
    sides, limits = data.draw(st.permutations([data.draw(case.ends()), range(case.size)])), data.draw(case.limits())
    result = (g.prepare() if prepared else g).batch(*sides, 20, threads=1, **limits)
    for source, target, paths in zip(result.sources, result.targets, result):
        assert_best(paths, case.all_paths(source, target, **limits), 20)


@pytest.mark.parametrize("effort", EFFORTS)
@given(case=turn_cases(cases().map(without_negatives)), limit=LIMITS, prepared=st.booleans(), data=st.data())
def test_routes_that_differ_keep_their_rules(effort, case, limit, prepared, data):
    g = case.graph().prepare() if prepared else case.graph()
    sides, limits = data.draw(st.permutations([data.draw(case.ends()), [0, 1, 1]])), data.draw(case.limits())
    options = {"max_overlap": limit, "effort": effort, **limits}
    result = g.batch(*sides, 8, threads=1, **options)
    for *ends, shared in zip(result.sources, result.targets, result):
        allowed = case.all_paths(*ends, **limits)
        for paths in (shared, g.k_shortest_paths(*ends, 8, **options)):
            found = [(path.cost, (), path.edges.tolist()) for path in paths]
            expected = np.reshape([overlap(case, one, other) for one in found for other in found], (len(found),) * 2)
            np.testing.assert_allclose(g.overlaps(paths), expected, rtol=1e-13)
            assert np.tril(expected, -1).max(initial=0) <= limit + 1e-14
            assert paths.proven or effort != "exact"
            # The search counts an edge twice where a path takes it both ways, which is stricter.
            if all(len(set(edges)) == len(edges) for *_, edges in allowed):
                assert_follows_the_rules(case, paths, allowed, 8, limit)


def test_a_legal_route_circles_the_block():
    plain = kpaths.Graph.from_edges(BLOCK)
    g = plain.with_turns([0], [1], math.inf)
    [path] = g.k_shortest_paths("s", "t", 5)
    assert ("".join(path.nodes), path.edges.tolist(), path.cost) == ("sxabxt", [0, 2, 3, 4, 1], 5)
    assert [len(g.k_shortest_paths("s", "t", 5, max_hops=hops)) for hops in (4, 5)] == [0, 1]
    assert (g.has_turns, plain.has_turns, g.num_nodes, g.num_edges) == (True, False, 5, 5)
    assert g.with_turns([0], [1], 2).k_shortest_paths("s", "t", 5).costs.tolist() == [4, 5]
    with pytest.raises(kpaths.QueryError, match="bans"):
        g.overlaps(list(plain.k_shortest_paths("s", "t", 1)))
    with pytest.raises(kpaths.QueryError, match="turns"):
        g.delays("s")


@pytest.mark.parametrize("effort", EFFORTS)
def test_a_route_that_is_mostly_penalties_is_not_found_twice_and_bars_no_other(effort):
    g = kpaths.Graph.from_edges(BLOCK).with_turns([0, 0], [1, 2], [20, 30])
    assert g.k_shortest_paths("s", "t", 5, max_overlap=0.5, effort=effort).costs.tolist() == [22, 35]


@pytest.mark.parametrize(
    ("rows", "keywords", "message"),
    [
        (([0, 0], [1, 3], 1), {}, r"row 1 .*edge 0 \('s' -> 'x'\) and edge 3 .* do not meet"),
        (([0, 4, 0], [1, 1, 1], [1, 1, 2]), {}, "row 2 .* costs 2 here, but 1 in row 0"),
        (([0], [1], 1), {"at": ["s"]}, "do not meet at node 's'"),
        (([0], [1], 1), {"at": ["y"]}, "row 0 .* 'y' is not in the graph"),
        (([0], [1], 1), {"at": 999}, "row 0 .* 999 is not in the graph"),
        (([0], [5], 1), {}, "row 0 .* no edge 5"),
        (([0, 0], [1, 2], [1, -1]), {}, "row 1 .* negative"),
        (([0], [1], [None]), {}, "row 0 .* missing"),
        (([0], [1, 2], 1), {}, "1 from_edges but 2 to_edges"),
        (([0], [1], [1, 2]), {}, "1 turns but 2 costs"),
        ((["s"], [1], 1), {}, "edge ids"),
        (([0], [1], True), {}, "inf for a ban"),
        (([0], [1], 1), {"unlisted": "no"}, "'allowed' or 'banned'"),
        (([0], [1], 1e308), {}, "overflows"),
    ],
)
def test_a_bad_row_is_named(rows, keywords, message):
    with pytest.raises(kpaths.KPathsError, match=message):
        kpaths.Graph.from_edges(BLOCK).with_turns(*rows, **keywords)


def test_two_way_edges_need_a_junction_only_where_they_meet_twice():
    g = kpaths.Graph.from_edges([*BLOCK[:3], ("x", "a", 5)], directed=False)
    with pytest.raises(kpaths.GraphError, match=r"row 1 .* both ends; name the junction in `at`"):
        g.with_turns([0, 2], [1, 2], [math.inf, 0])
    turning = g.with_turns([0, 2, 0], [1, 2, 1], [math.inf, 0, math.inf], at=[None, "a", "x"])
    assert [path.edges.tolist() for path in turning.k_shortest_paths("s", "t", 5)] == [[0, 2, 2, 1]]


def test_a_hub_with_too_many_turns_is_refused_at_once():
    star = kpaths.Graph(np.zeros(100_000, int), np.arange(1, 100_001), directed=False)
    with pytest.raises(kpaths.GraphError, match="10000100000 turns"):
        star.with_turns([], [], [])


def test_a_graph_with_turns_is_saved_in_version_2_and_others_in_1(tmp_path):
    plain = kpaths.generators.grid(6, 6, seed=1)
    first, second = np.nonzero(plain.heads[:, None] == plain.tails)
    g = plain.with_turns(first[::3], second[::3], np.resize([math.inf, 0, 50_000], len(first[::3]))).prepare()
    g.save(tmp_path / "turns.kpaths")
    plain.save(tmp_path / "plain.kpaths")
    assert [(tmp_path / name).read_bytes()[8] for name in ("turns.kpaths", "plain.kpaths")] == [2, 1]
    expected = g.k_shortest_paths(0, 35, 50)
    assert expected != plain.k_shortest_paths(0, 35, 50)
    for file in (tmp_path / "turns.kpaths", STORED / "turns-v2.kpaths"):
        loaded = kpaths.load(file)
        assert loaded._network.core.hierarchy() is not None and loaded.k_shortest_paths(0, 35, 50) == expected


def test_other_turns_make_another_job(tmp_path):
    g = kpaths.Graph.from_edges(BLOCK)
    kpaths.route_to_parquet(g.with_turns([0], [1], 1), "s", "t", 2, tmp_path)
    for other in (g, g.with_turns([0], [1], 2), g.with_turns([0], [1], 1, unlisted="banned")):
        with pytest.raises(kpaths.OutputError, match="different job"):
            kpaths.route_to_parquet(other, "s", "t", 2, tmp_path)
