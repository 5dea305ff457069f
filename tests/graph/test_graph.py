"""The rules of the public interface for graphs."""

import math
import pickle

import numpy as np
import pytest

import kpaths
from kpaths import Graph
from support import edges_of


@pytest.mark.parametrize(
    ("ids", "dtype"),
    [
        ([7, 8, 9], np.int64),
        ([5, 1, 3], np.int64),
        ([-(2**63), 2**63 - 1, 0], np.int64),
        ([2**70, 1, 2], object),
        (["007", "7", 7], object),
        ([(0, 0), (0, 1), (1, 1)], object),
        ([frozenset([1]), b"x", 2.5], object),
    ],
)
def test_ids_come_back_as_they_went_in(ids, dtype):
    g = Graph(ids[:2], ids[1:])
    paths = g.k_shortest_paths(ids[0], ids[2], 3)
    assert (paths.nodes.tolist(), paths.nodes.dtype, g.nodes.dtype) == (ids, dtype, dtype)
    assert g.batch(ids[0], ids[1:], 1)[1] == paths == pickle.loads(pickle.dumps(g)).k_shortest_paths(ids[0], ids[2], 3)


@pytest.mark.parametrize("dtype", [np.int8, np.uint64, np.float32, ">i4", object])
def test_arrays_of_whole_numbers_are_integer_ids(dtype):
    table = np.array([[1, 2, 5], [2, 3, 6]], dtype=dtype)
    g = Graph(table[:, 0], table[:, 1], table[:, 2])
    assert (g.nodes.dtype, edges_of(g)) == (np.int64, [(1, 2, 5), (2, 3, 6)])
    assert g.k_shortest_paths(table[0, 0], table[1, 1], 1).costs.tolist() == [11]


def test_inputs_are_copied_and_outputs_cannot_change_the_graph():
    tails, heads, weights, labels = np.array([0, 1]), np.array([1, 2]), np.array([1.0, 2.0]), np.array([8, 9])
    g = Graph(tails, heads, weights, edge_labels=labels)
    tails[:], weights[:], labels[:], g.weights[:] = 2, 9, 0, 9
    assert (g.k_shortest_paths(0, 2, 1).costs.tolist(), g.edge_labels[:]) == ([3], [8, 9])
    with pytest.raises(ValueError, match="read-only"):
        g.nodes[0] = 5


def test_new_weights_choose_anew_among_parallel_edges_and_drop_the_hierarchy():
    g = Graph([0, 0], [1, 1], [1, 2], parallel_edges="cheapest").prepare()
    changed = g.with_weights([5, 3])
    assert [h.k_shortest_paths(0, 1, 9).edges.tolist() for h in (g, changed)] == [[0], [1]]
    assert (changed.is_prepared, changed._network.core.hierarchy()) == (False, None)


@pytest.mark.parametrize(
    ("arguments", "keywords", "message"),
    [
        (([0, 1], [1]), {}, "2 tails but 1 heads"),
        (([0], [1], [1, 2]), {}, "1 edges but 2 weights"),
        (([0, 1], [1, 2], [1, math.nan]), {}, r"edge 1 \(1 -> 2\) is missing"),
        (([0], [1], np.array([math.nan])), {}, "NaN"),
        (([0], [1], [-math.inf]), {}, "-inf"),
        (([0], [1], [2**53 + 1]), {}, r"2\^53"),
        (([0], [1], np.array([-(2**53) - 1])), {}, r"2\^53"),
        (([0, 0], [1, 1], [0.5, 10**400]), {}, r"2\^53"),
        (([0], [1], ["9007199254740993"]), {}, r"2\^53"),
        (([0], [1], ["far"]), {}, "'far', which is not a number"),
        (([0], [1], np.array([1j])), {}, "real numbers"),
        (([0, 1], [1, 2], [1e308, 1e308]), {}, "overflows"),
        (([0, None], [1, 2]), {}, r"tails\[1\] is missing"),
        ((np.array([0, math.nan]), [1, 2]), {}, r"tails\[1\] is missing"),
        (([[0]], [1]), {}, "hashable"),
        ((np.zeros((2, 2)), [1, 2]), {}, "one-dimensional"),
        (([0], [1]), {"parallel_edges": "all"}, "'keep' or 'cheapest'"),
        (([0], [1]), {"directed": "no"}, "directed must be"),
        (([0], [1]), {"coordinates": [(0, 0)]}, "each of 2 nodes"),
        (([0], [1], [-1]), {"directed": False}, "goes both ways"),
    ],
)
def test_bad_graphs(arguments, keywords, message):
    with pytest.raises(kpaths.GraphError, match=message):
        Graph(*arguments, **keywords)


def test_negative_weights_that_swamp_the_others_give_a_warning():
    with pytest.warns(kpaths.PrecisionWarning, match="off by about 0.002"):
        Graph.from_edges([("s", "a", 0.001), ("a", "t", 0.001), ("s", "t", 0.003), ("x", "s", -1e12)])
    exact = Graph.from_edges([("s", "a", 1), ("a", "t", 1), ("s", "t", 3), ("x", "a", -1e12)])
    assert exact.k_shortest_paths("s", "t", 2).costs.tolist() == [2, 3]


def test_the_edges_of_labels():
    g = Graph([1, 2, 1], [2, 3, 2])
    assert (g.edges_of([2]).tolist(), g.edges_of([(1, 2)]).tolist(), g.edges_of([]).tolist()) == ([2], [0, 2], [])
    named = Graph([1, 2, 1], [2, 3, 2], edge_labels=["A1", 7, "A1"])
    assert (named.edges_of("A1").tolist(), named.edges_of(np.array([7])).tolist()) == ([0, 2], [1])
    with pytest.raises(kpaths.QueryError, match=r"no edge has the label 'a1' \(did you mean 'A1'"):
        named.edges_of([7, "a1"])
