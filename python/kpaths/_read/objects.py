"""Takes the edges out of objects in memory: lists, matrices, data frames, and graphs of NetworkX and igraph."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections.abc import Container, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._base.errors import ArgumentTypeError, GraphError, listing, show, unknown_name
from .._network.nodes import as_ids, object_array
from .edges import Edges
from .input import Input
from .layers.edges import edges_of_layer
from .meaning.ends import choose_ends
from .meaning.links import read_links
from .meaning.nodes import labels_of, positions_of
from .meaning.shapes import lines_from_objects
from .meaning.weights import WeightRule
from .names import usual_position
from .sources.frames import Frame
from .sources.layer import Layer

# The positions in an edge that is given as a tuple. A user's is (tail, head) or (tail, head, weight). NetworkX's is
# (tail, head, data), or (tail, head, key, data) in a multigraph.
_TAIL = 0
_HEAD = 1
_WEIGHT = 2
_DATA = -1

#: Ends the error for a weight that a graph does not have.
_HOPS_ADVICE = "; weight=None counts hops"


def from_edges(edges: Iterable[Sequence[Any]]) -> Edges:
    """Takes rows of (tail, head) or (tail, head, weight), or a dictionary from (tail, head) to the weight."""
    if isinstance(edges, np.ndarray) and edges.ndim == 2 and edges.shape[1] in (2, 3):
        has_weights = edges.shape[1] == 3
        return Edges(edges[:, _TAIL], edges[:, _HEAD], edges[:, _WEIGHT] if has_weights else None)
    if isinstance(edges, (str, bytes)) or not isinstance(edges, Iterable):
        raise ArgumentTypeError(f"edges must be a sequence of (tail, head, weight), not {show(edges)}")
    if isinstance(edges, dict):
        unweighted = from_edges(list(edges))
        return dataclasses.replace(unweighted, weights=list(edges.values()))

    rows = list(edges)
    sizes = [len(row) if isinstance(row, (tuple, list, np.ndarray)) else 0 for row in rows]
    for index, size in enumerate(sizes):
        if size not in (2, 3):
            raise GraphError(f"edge {index} must be (tail, head) or (tail, head, weight), not {show(rows[index])}")
    tails = [row[_TAIL] for row in rows]
    heads = [row[_HEAD] for row in rows]
    has_weights = 3 in sizes
    if not has_weights:
        return Edges(tails, heads)
    weights = [row[_WEIGHT] if len(row) == 3 else None for row in rows]
    return Edges(tails, heads, weights)


class _MatrixEntries(NamedTuple):
    """The entries of an adjacency matrix that are edges, as three arrays of the same length."""

    rows: Any
    columns: Any
    weights: Any


def from_matrix(matrix: Any, directed: Any, summed_formats: Container[str] | None = None) -> Edges:
    """Takes an adjacency matrix: a sparse one of SciPy's, a masked array, or anything that makes an array.

    Duplicate entries of a sparse matrix are summed. With `summed_formats`, they are summed only in matrices of those
    formats, and are parallel edges in others.
    """
    is_sparse = hasattr(matrix, "tocoo")
    if not is_sparse and not np.ma.isMaskedArray(matrix):
        try:
            matrix = np.asarray(matrix)
        except ValueError as error:
            raise GraphError(f"the matrix must be square: {error}") from None
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise GraphError(f"the matrix must be square, not of shape {matrix.shape}")
    is_real = matrix.dtype.kind in "biuf"  # Booleans, signed and unsigned integers, and floats.
    if not is_real:
        raise GraphError(f"the matrix must hold real numbers, not {matrix.dtype}")

    num_nodes = matrix.shape[0]
    entries = _sparse_entries(matrix, summed_formats) if is_sparse else _dense_entries(matrix)
    is_undirected = np.ndim(directed) == 0 and not directed
    if is_undirected:
        entries = _one_entry_per_pair(entries, num_nodes)
    return Edges(entries.rows, entries.columns, entries.weights, nodes=range(num_nodes))


def _sparse_entries(matrix: Any, summed_formats: Container[str] | None) -> _MatrixEntries:
    entries = matrix.tocoo()
    may_have_duplicates = not getattr(matrix, "has_canonical_format", True)
    if may_have_duplicates and (not summed_formats or matrix.format in summed_formats):
        # Converting to CSR sums the duplicates, but also reorders the entries. Without duplicates their order is kept.
        summed = entries.tocsr()
        if summed.nnz < entries.nnz:
            entries = summed.tocoo()
    return _MatrixEntries(entries.row, entries.col, entries.data)


def _dense_entries(matrix: Any) -> _MatrixEntries:
    """Zero is no edge, except in a masked array, where the mask says that. Infinity and NaN are never edges."""
    values = np.asarray(np.ma.getdata(matrix))
    is_absent = np.ma.getmaskarray(matrix) if np.ma.isMaskedArray(matrix) else values == 0
    rows, columns = np.nonzero(~is_absent & (values < np.inf))
    return _MatrixEntries(rows, columns, values[rows, columns])


def _one_entry_per_pair(entries: _MatrixEntries, num_nodes: int) -> _MatrixEntries:
    """Keeps the smaller of the entries [i, j] and [j, i], which are one edge in an undirected graph."""
    rows, columns, weights = entries
    # A number for each unordered pair of nodes.
    pair_ids = np.minimum(rows, columns).astype(np.int64) * num_nodes + np.maximum(rows, columns)
    # Sort by pair, and within a pair by weight. A NaN comes first, so that it is kept and `Graph` refuses it.
    order = np.lexsort((weights, ~np.isnan(weights), pair_ids))
    is_first_of_pair = np.diff(pair_ids[order], prepend=-1) != 0
    kept = np.sort(order[is_first_of_pair])
    return _MatrixEntries(rows[kept], columns[kept], weights[kept])


def from_dataframe(input: Input, df: Any) -> Edges:
    """Takes a table of links. The edges are labelled by a pandas frame's index, and otherwise by their row."""
    table = Frame(input, df)
    source, target = choose_ends(table, "links")
    is_pandas = hasattr(df, "iloc")
    labels = as_ids(df.index, "the index") if is_pandas else np.arange(len(table.column(source)))
    return read_links(table, WeightRule(counts_hops=True), ends=(source, target), labels=labels)


def from_geodataframe(input: Input, frame: Any) -> Edges:
    """Takes a GeoDataFrame or a GeoSeries of lines. The edges are labelled by its index."""
    try:
        shapes = frame.geometry
    except AttributeError:
        raise ArgumentTypeError(f"expected a GeoDataFrame with a geometry column, not {type(frame).__name__}") from None
    # A GeoSeries has shapes, but no columns.
    table = Frame(input, frame if hasattr(frame, "columns") else {})
    columns = {name: values for name, values in table.as_dict().items() if name != shapes.name}
    num_besides_shapes = len(table.names) - 1
    if len(columns) < num_besides_shapes:
        raise table.refuse(f"two columns have the same name; found: {listing(table.names)}")
    crs = None if shapes.crs is None else shapes.crs.to_string()
    layer = Layer(columns, np.array(shapes, object), crs)
    return edges_of_layer(input, layer, as_ids(frame.index, "the index"))


def from_networkx(input: Input, graph: Any, weight: Any) -> Edges:
    """`weight` is the name of an edge attribute, a function of (tail, head, data), or None to count hops."""
    if not hasattr(graph, "is_multigraph"):
        raise ArgumentTypeError(f"expected a NetworkX graph, not {type(graph).__name__}")
    is_multigraph = graph.is_multigraph()
    edges = list(graph.edges(keys=True, data=True) if is_multigraph else graph.edges(data=True))
    tails = [edge[_TAIL] for edge in edges]
    heads = [edge[_HEAD] for edge in edges]
    found = Edges(tails, heads)

    if callable(weight):
        # As in NetworkX, the function hides an edge by returning None.
        values = (weight(edge[_TAIL], edge[_HEAD], edge[_DATA]) for edge in edges)
        found.weights = [math.inf if value is None else value for value in values]
    elif weight is not None:
        found.weights = _networkx_attribute(edges, weight, _HOPS_ADVICE)
        found.weight_name = str(weight)
    found.attributes = {name: _networkx_attribute(edges, name) for name in input.options.attributes}

    node_data = [data for _, data in graph.nodes(data=True)]
    found.nodes = list(graph)
    found.directed = graph.is_directed()
    if is_multigraph:
        found.edge_labels = [edge[:_DATA] for edge in edges]  # (tail, head, key)
    found.coordinates = positions_of(node_data)
    found.crs = graph.graph.get("crs")
    found.node_labels = labels_of(node_data)
    found.lines = lines_from_objects(input, [edge[_DATA].get("geometry") for edge in edges])
    return found


def _networkx_attribute(edges: list[Any], name: Any, advice: str = "") -> list[Any]:
    """Each edge's value of an attribute, or None where it has none. It is an error if no edge has one."""
    if edges and not any(name in edge[_DATA] for edge in edges):
        known_names = dict.fromkeys(itertools.chain.from_iterable(edge[_DATA] for edge in edges))
        raise GraphError(unknown_name("edge attribute", name, known_names) + advice)
    return [edge[_DATA].get(name) for edge in edges]


def from_igraph(input: Input, graph: Any, weight: Any) -> Edges:
    """`weight` is the name of an edge attribute, a number for each edge, or None to count hops."""
    if not hasattr(graph, "get_edgelist"):
        raise ArgumentTypeError(f"expected an igraph graph, not {type(graph).__name__}")
    # Tails and heads take turns in this array.
    ends = np.fromiter(itertools.chain.from_iterable(graph.get_edgelist()), np.int64, count=2 * graph.ecount())
    nodes: Any = range(graph.vcount())
    if _has_unique_names(graph):
        nodes = object_array(graph.vs["name"])
        ends = nodes[ends]
    found = Edges(tails=ends[0::2], heads=ends[1::2], weights=weight)

    if isinstance(weight, str):
        found.weights = _igraph_attribute(graph, weight, _HOPS_ADVICE)
        found.weight_name = weight
    found.attributes = {name: _igraph_attribute(graph, name) for name in input.options.attributes}

    found.nodes = nodes
    found.directed = graph.is_directed()
    found.edge_labels = range(graph.ecount())
    if usual_position(graph.vs.attributes()) is not None:
        found.coordinates = positions_of([vertex.attributes() for vertex in graph.vs])
    return found


def _has_unique_names(graph: Any) -> bool:
    """Whether every vertex of an igraph graph has a name, and no two have the same."""
    if "name" not in graph.vs.attributes():
        return False
    names = set(graph.vs["name"]) - {None}
    return bool(len(names) == graph.vcount())


def _igraph_attribute(graph: Any, name: str, advice: str = "") -> Any:
    """Each edge's value of an attribute. A graph without edges need not have the attribute."""
    if graph.ecount() == 0:
        return []
    if name not in graph.es.attributes():
        raise GraphError(unknown_name("edge attribute", name, graph.es.attributes()) + advice)
    return graph.es[name]
