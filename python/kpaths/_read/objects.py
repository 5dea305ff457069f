"""Takes the edges out of other libraries' objects."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections.abc import Container, Iterable, Sequence
from typing import Any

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


def from_edges(edges: Iterable[Sequence[Any]]) -> Edges:
    if isinstance(edges, np.ndarray) and edges.ndim == 2 and edges.shape[1] in (2, 3):
        return Edges(edges[:, 0], edges[:, 1], edges[:, 2] if edges.shape[1] == 3 else None)
    if isinstance(edges, (str, bytes)) or not isinstance(edges, Iterable):
        raise ArgumentTypeError(f"edges must be a sequence of (tail, head, weight), not {show(edges)}")
    if isinstance(edges, dict):
        return dataclasses.replace(from_edges(list(edges)), weights=list(edges.values()))
    rows = list(edges)
    sizes = [len(row) if isinstance(row, (tuple, list, np.ndarray)) else 0 for row in rows]
    for index, size in enumerate(sizes):
        if size not in (2, 3):
            raise GraphError(f"edge {index} must be (tail, head) or (tail, head, weight), not {show(rows[index])}")
    weights = [row[2] if len(row) == 3 else None for row in rows] if 3 in sizes else None
    return Edges([row[0] for row in rows], [row[1] for row in rows], weights)


def from_matrix(matrix: Any, directed: Any, summed_formats: Container[str] | None = None) -> Edges:
    """Duplicate entries are summed, or with `summed_formats` only in sparse matrices of those formats."""
    sparse = hasattr(matrix, "tocoo")
    if not sparse and not np.ma.isMaskedArray(matrix):
        try:
            matrix = np.asarray(matrix)
        except ValueError as error:
            raise GraphError(f"the matrix must be square: {error}") from None
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise GraphError(f"the matrix must be square, not of shape {matrix.shape}")
    if matrix.dtype.kind not in "biuf":
        raise GraphError(f"the matrix must hold real numbers, not {matrix.dtype}")
    if sparse:
        entries = matrix.tocoo()
        may_repeat = not getattr(matrix, "has_canonical_format", True)
        if may_repeat and matrix.format in (summed_formats or [matrix.format]):
            entries = summed.tocoo() if (summed := entries.tocsr()).nnz < entries.nnz else entries
        rows, columns, weights = entries.row, entries.col, entries.data
    else:
        values = np.asarray(np.ma.getdata(matrix))
        absent = np.ma.getmaskarray(matrix) if np.ma.isMaskedArray(matrix) else values == 0
        rows, columns = np.nonzero(~absent & (values < np.inf))
        weights = values[rows, columns]
    if np.ndim(directed) == 0 and not directed:
        # Entries [i, j] and [j, i] are one edge, and the smaller counts. A NaN sorts first, to be refused.
        pair = np.minimum(rows, columns).astype(np.int64) * matrix.shape[0] + np.maximum(rows, columns)
        order = np.lexsort((weights, weights == weights, pair))
        kept = np.sort(order[np.diff(pair[order], prepend=-1) != 0])
        rows, columns, weights = rows[kept], columns[kept], weights[kept]
    return Edges(rows, columns, weights, nodes=range(matrix.shape[0]))


def from_dataframe(input: Input, df: Any) -> Edges:
    table = Frame(input, df)
    ends = choose_ends(table, "links")
    labels = as_ids(df.index, "the index") if hasattr(df, "iloc") else np.arange(len(table.column(ends[0])))
    return read_links(table, WeightRule(counts_hops=True), ends=ends, labels=labels)


def from_geodataframe(input: Input, frame: Any) -> Edges:
    try:
        shapes = frame.geometry
    except AttributeError:
        raise ArgumentTypeError(f"expected a GeoDataFrame with a geometry column, not {type(frame).__name__}") from None
    table = Frame(input, frame if hasattr(frame, "columns") else {})
    columns = {name: values for name, values in table.as_dict().items() if name != shapes.name}
    if len(columns) < len(table.names) - 1:
        raise table.refuse(f"two columns have the same name; found: {listing(table.names)}")
    layer = Layer(columns, np.array(shapes, object), None if shapes.crs is None else shapes.crs.to_string())
    return edges_of_layer(input, layer, as_ids(frame.index, "the index"))


def from_networkx(input: Input, graph: Any, weight: Any) -> Edges:
    if not hasattr(graph, "is_multigraph"):
        raise ArgumentTypeError(f"expected a NetworkX graph, not {type(graph).__name__}")
    rows = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    found = Edges([row[0] for row in rows], [row[1] for row in rows])
    if callable(weight):
        values = (weight(row[0], row[1], row[-1]) for row in rows)
        found.weights = [math.inf if value is None else value for value in values]
    elif weight is not None:
        found.weights, found.weight_name = _edge_values(rows, weight, "; weight=None counts hops"), str(weight)
    found.attributes = {name: _edge_values(rows, name) for name in input.options.attributes}
    attributes = [data for _, data in graph.nodes(data=True)]
    found.nodes = list(graph)
    found.directed = graph.is_directed()
    found.edge_labels = [row[:3] for row in rows] if graph.is_multigraph() else None
    found.coordinates = positions_of(attributes)
    found.crs = graph.graph.get("crs")
    found.node_labels = labels_of(attributes)
    found.lines = lines_from_objects(input, [row[-1].get("geometry") for row in rows])
    return found


def _edge_values(rows: list[Any], name: Any, advice: str = "") -> list[Any]:
    if rows and not any(name in row[-1] for row in rows):
        names = dict.fromkeys(itertools.chain.from_iterable(row[-1] for row in rows))
        raise GraphError(unknown_name("edge attribute", name, names) + advice)
    return [row[-1].get(name) for row in rows]


def from_igraph(input: Input, graph: Any, weight: Any) -> Edges:
    if not hasattr(graph, "get_edgelist"):
        raise ArgumentTypeError(f"expected an igraph graph, not {type(graph).__name__}")
    ends = np.fromiter(itertools.chain.from_iterable(graph.get_edgelist()), np.int64, 2 * graph.ecount())
    nodes: Any = range(graph.vcount())
    if "name" in graph.vs.attributes() and len(set(graph.vs["name"]) - {None}) == graph.vcount():
        nodes = object_array(graph.vs["name"])
        ends = nodes[ends]
    found = Edges(ends[0::2], ends[1::2], weight)

    def values(name: str, advice: str = "") -> Any:
        if name not in graph.es.attributes() and graph.ecount():
            raise GraphError(unknown_name("edge attribute", name, graph.es.attributes()) + advice)
        return graph.es[name] if graph.ecount() else []

    if isinstance(weight, str):
        found.weights, found.weight_name = values(weight, "; weight=None counts hops"), weight
    found.attributes = {name: values(name) for name in input.options.attributes}
    placed = usual_position(graph.vs.attributes()) is not None
    found.nodes = nodes
    found.directed = graph.is_directed()
    found.edge_labels = range(graph.ecount())
    found.coordinates = positions_of([vertex.attributes() for vertex in graph.vs]) if placed else None
    return found
