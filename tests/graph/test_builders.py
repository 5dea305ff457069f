import math

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse

from kpaths import Graph, GraphError, GuessWarning, KPathsError, NodeNotFoundError
from support import edges_of

TABLES = [pd.DataFrame, pl.DataFrame, pa.table, dict]


@pytest.mark.parametrize("make", TABLES)
@pytest.mark.parametrize("ids", [["007", "7", "NA"], [3, 2**60, 1]])
def test_dataframes(make, ids):
    table = make({"u": ids[:2], "v": ids[1:], "minutes": [1.5, 2.0]})
    g = Graph.from_dataframe(table, source="u", target="v", weight="minutes")
    assert (edges_of(g), list(g.edge_labels)) == ([(*ids[:2], 1.5), (*ids[1:], 2.0)], [0, 1])
    with pytest.warns(GuessWarning, match="hops are counted, though the weight could be 'minutes'"):
        assert Graph.from_dataframe(table).weights.tolist() == [1, 1]
    assert Graph.from_dataframe(table, weight="hops").weights.tolist() == [1, 1]
    with pytest.raises(GraphError, match=r"did you mean 'minutes'\?\); found: 'u', 'v', 'minutes'"):
        Graph.from_dataframe(table, "u", "v", "minuts")


@pytest.mark.parametrize("make", [*TABLES, lambda columns: pd.DataFrame(columns).convert_dtypes()])
def test_nulls_in_a_dataframe_are_named(make):
    with pytest.raises(GraphError, match=r"edge 1 \(2 -> 3.* is missing"):
        Graph.from_dataframe(make({"u": [1, 2], "v": [2, 3], "w": [1, None]}), weight="w")
    for column in ([2, None], ["b", None]):
        with pytest.raises(GraphError, match=r"heads\[1\] is missing"):
            Graph.from_dataframe(make({"u": [1, 2], "v": column}))


def test_categories_and_a_pandas_index():
    frame = pd.DataFrame({"u": ["a", "b"], "v": ["b", "c"], "key": [0, 0], "length": ["1.5", "2"]})
    g = Graph.from_dataframe(frame.set_index(["u", "v", "key"]), weight="length")
    assert g.edge_labels[g.k_shortest_paths("a", "c", 1)[0].edges] == [("a", "b", 0), ("b", "c", 0)]
    categorical = frame.astype({"u": "category", "v": "category"})
    for table in (categorical, pa.Table.from_pandas(categorical), pl.from_pandas(categorical)):
        assert edges_of(Graph.from_dataframe(table, weight="length")) == edges_of(g)


def test_matrices_are_read_as_scipy_reads_them():
    sparse = scipy.sparse.coo_array(([0, 1, 2], ([0, 1, 1], [1, 2, 2])), shape=(4, 4))
    for matrix in (sparse, sparse.tocsr(), sparse.tocsc(), scipy.sparse.csr_matrix(sparse)):
        g = Graph.from_scipy(matrix)
        assert (edges_of(g), g.num_nodes) == ([(0, 1, 0), (1, 2, 3)], 4)
    assert sparse.nnz == 3
    assert edges_of(Graph.from_scipy([[0, 2, math.inf], [0, 0, -1], [math.nan, 0, 0]])) == [(0, 1, 2), (1, 2, -1)]
    assert edges_of(Graph.from_scipy(np.array([[0, 5], [3, 0]]), directed=False)) == [(1, 0, 3)]
    with pytest.raises(GraphError, match="square"):
        Graph.from_scipy(np.ones((2, 3)))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx(kind):
    graph = kind([("a", "b", {"m": "4.5"}), ("a", "b", {"m": "1.5"}), ("b", (0, 1), {"m": 2})])
    graph.add_node("alone", x="1.5", y="2")
    g = Graph.from_networkx(graph, weight="m")
    paths = g.k_shortest_paths("a", (0, 1), 5)
    assert paths.costs.tolist() == [3.5, 6.5][: 1 + graph.is_multigraph()]
    assert [graph.edges[label]["m"] for label in g.edge_labels[paths[0].edges]] == ["1.5", 2]
    assert bool(g.k_shortest_paths("b", "a", 1)) != graph.is_directed()
    assert g.coordinates[3].tolist() == [1.5, 2]
    hidden = Graph.from_networkx(graph, weight=lambda u, v, data: None if data["m"] == 2 else 7)
    assert set(hidden.weights) == {7, math.inf}
    with pytest.raises(GraphError, match="no edge attribute 'weight'; found: 'm'"):
        Graph.from_networkx(graph)
    graph.add_edge("b", "z")
    with pytest.raises(GraphError, match=r"'b' -> 'z'.* is missing"):
        Graph.from_networkx(graph, weight="m")


def test_igraph():
    graph = igraph.Graph(4, [(0, 1), (1, 2), (0, 1)], edge_attrs={"weight": [3, 1, 2]})
    g = Graph.from_igraph(graph)
    assert (g.num_nodes, g.edge_labels[g.k_shortest_paths(2, 0, 1)[0].edges]) == (4, [1, 2])
    graph.vs["name"] = list("abcd")
    assert Graph.from_igraph(graph, no_through=["b"]).k_shortest_paths("a", "b", 5).costs.tolist() == [2, 3]
    graph.add_edge(2, 3)
    with pytest.raises(GraphError, match=r"edge 3 \('c' -> 'd'.* is missing"):
        Graph.from_igraph(graph)


def test_edges_of_mixed_shape_are_refused():
    with pytest.raises(GraphError, match=r"edge 1 .* is missing"):
        Graph.from_edges([(1, 2, 3), (2, 3)])
    with pytest.raises(GraphError, match="edge 0 must be"):
        Graph.from_edges(["ab"])


def test_input_that_is_easily_misread():
    assert edges_of(Graph.from_edges({(1, 2): 5})) == [(1, 2, 5)]
    placed = Graph([1], [2], coordinates=pd.DataFrame({"x": [20, 10], "y": [2, 1]}, index=[2, 1]))
    assert placed.coordinates.tolist() == [[10, 1], [20, 2]]
    with pytest.warns(GuessWarning, match="2 and '2' are two nodes"):
        Graph([1, 2], ["2", "3"])
    for keywords, message in [
        ({"no_through": np.array([False, True])}, "not a mask"),
        ({"coordinates": {"0": (1, 2)}}, "not in the graph"),
        ({"weights": [np.timedelta64(1, "m")]}, "timedelta64"),
    ]:
        with pytest.raises(KPathsError, match=message):
            Graph([0], [1], **keywords)
    with pytest.raises(KPathsError, match="did you mean 'directed'"):
        Graph.from_edges([(0, 1)], direct=False)


@pytest.mark.parametrize(
    "wrap", [lambda a: a, lambda a: pa.chunked_array([a]), lambda a: pd.Series(pd.arrays.ArrowExtensionArray(a))]
)
@pytest.mark.parametrize("null_encoding", ["mask", "encode"])
def test_a_null_in_a_dictionary_is_no_value(wrap, null_encoding):
    column = wrap(pa.array([1, None, 2]).dictionary_encode(null_encoding))
    with pytest.raises(GraphError, match=r"tails\[1\] is missing"):
        Graph(column, [2, 3, 1])
    with pytest.raises(GraphError, match=r"edge 1 .* is missing"):
        Graph([1, 2, 3], [2, 3, 1], column)
    with pytest.raises(GraphError, match="directed must be"):
        Graph([1, 2, 3], [2, 3, 1], directed=column)
    with pytest.raises(NodeNotFoundError, match="None in row 1"):
        Graph([1], [2]).batch(column, 2, 1)


@pytest.mark.parametrize("kind", [scipy.sparse.csr_array, scipy.sparse.csc_array])
def test_duplicates_are_summed_in_compressed_matrices_too(kind):
    matrix = kind(([1.0, 2.0], [1, 1], [0, 2, 2]), shape=(2, 2))
    assert Graph.from_scipy(matrix).weights.tolist() == [3] and matrix.nnz == 2
