"""What must hold for routes that differ, and random cases to try it on."""

import dataclasses
import itertools
import math

import numpy as np
from hypothesis import strategies as st

from support import Case, cases

LIMITS = st.sampled_from([0.5, 0.3, 0.75, 0, 0.99, 1 / 3, 1])
ROUNDING = 1e-14


@st.composite
def meshes(draw):
    """Grids with a few hundred paths from corner to corner, on which prices alone seldom settle a rank."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    names = np.array([0, *range(2, 16), 1]).reshape(4, 4)
    ends = [(u, v) for lines in (names, names.T) for line in lines.tolist() for u, v in itertools.pairwise(line)]
    ends += [ends[at] for at in random.integers(len(ends), size=2)]
    palette = draw(st.sampled_from([range(1, 100), [1], [0, 0, 1, 2], [0.1, 0.2, 0.3], random.random(99).tolist()]))
    edges = [(u, v, palette[random.integers(len(palette))]) for u, v in ends]
    return Case(16, edges, (random.random(len(edges)) < 0.2).tolist(), False, draw(st.lists(st.just(6), max_size=1)))


def without_negatives(case):
    return dataclasses.replace(case, edges=[(u, v, abs(weight)) for u, v, weight in case.edges])


CASES = meshes() | cases().map(without_negatives)


def overlap(case, one, other):
    cheaper = min(one[0], other[0])
    return math.fsum(case.edges[edge][2] for edge in set(one[2]) & set(other[2])) / cheaper if cheaper else 0


def assert_follows_the_rules(case, paths, allowed, k, limit):
    """Ties leave a choice, so each rank is judged given the paths before it."""
    by_edges = {(nodes, edges): (cost, nodes, edges) for cost, nodes, edges in allowed}
    found = [by_edges[tuple(path.nodes.tolist()), tuple(path.edges.tolist())] for path in paths]
    assert len(set(found)) == len(found) <= k
    assert np.all(np.diff(paths.costs) >= 0) and np.all(paths.lower_bounds <= paths.costs)
    np.testing.assert_allclose(paths.costs, [cost for cost, *_ in found], rtol=ROUNDING)
    assert all(overlap(case, *two) <= limit * (1 + ROUNDING) for two in itertools.combinations(found, 2))
    assert bool(found) == bool(allowed)
    rivals = allowed
    for rank, path in enumerate(found):
        best = min([path[0], *(cost for cost, *_ in rivals[:1])])
        assert paths.lower_bounds[rank] <= best * (1 + ROUNDING)
        if paths.proven or rank == 0:
            assert paths.lower_bounds[rank] == paths.costs[rank]
        rivals = [rival for rival in rivals if rival != path and overlap(case, rival, path) <= limit]
    if paths.proven and len(found) < k:
        assert rivals == []
