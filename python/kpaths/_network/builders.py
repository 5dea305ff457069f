"""Takes the edges out of other libraries' objects."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .._base.errors import ArgumentTypeError, GraphError, listing, show, unknown_name
from .names import usual_ends, usual_position
from .nodes import as_ids, object_array


@dataclasses.dataclass
class Edges:
    """The arguments of `Graph`, as found in some object or file."""

    tails: Any
    heads: Any
    weights: Any = None
    _: dataclasses.KW_ONLY
    weight_name: str | None = None
    keywords: dict[str, Any] = dataclasses.field(default_factory=dict)

    def keywords_with(self, overrides: dict[str, Any]) -> dict[str, Any]:
        """The caller's keywords win, except that their `nodes` add to those found."""
        merged = self.keywords | overrides
        found = self.keywords.get("nodes")
        if found is not None and "nodes" in overrides:
            ids = as_ids(found, "nodes").tolist()
            extra = [] if overrides["nodes"] is None else as_ids(overrides["nodes"], "nodes").tolist()
            merged["nodes"] = ids + extra
            positions = merged.get("coordinates")
            if positions is not None and not isinstance(positions, Mapping):
                merged["coordinates"] = dict(zip(extra if "coordinates" in overrides and extra else ids, positions))
        return merged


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


def from_dataframe(df: Any, source: Hashable | None, target: Hashable | None, weight: Hashable | None) -> Edges:
    names = _column_names(df)
    if source is None or target is None:
        usual = [(names[a], names[b]) for a, b in usual_ends(names)]
        usual = [(a, b) for a, b in usual if source in (None, a) and target in (None, b)]
        if len(usual) != 1:
            raise GraphError(f"name the source and target columns; found: {listing(names)}")
        source, target = usual[0]

    def column(name: Hashable) -> Any:
        if name not in names:
            raise GraphError(unknown_name("column", name, names))
        if names.count(name) > 1:
            raise GraphError(f"more than one column is called {show(name)}")
        return column_values(df, name)

    found = Edges(column(source), column(target))
    if weight is not None:
        found.weights, found.weight_name = column(weight), str(weight)
    index = df.index if hasattr(df, "iloc") else None
    found.keywords["edge_labels"] = range(len(found.tails)) if index is None else index
    return found


def _column_names(df: Any) -> list[Any]:
    if isinstance(df, Mapping):
        return list(df)
    if hasattr(df, "column_names"):
        return list(df.column_names)
    if hasattr(df, "collect") or not hasattr(df, "columns"):
        raise ArgumentTypeError(f"expected a pandas, Polars or Arrow table held in memory, not {type(df).__name__}")
    levels = [name for name in df.index.names if name is not None] if hasattr(df, "iloc") else []
    return [*df.columns, *(name for name in levels if name not in df.columns)]


def column_values(df: Any, name: Hashable) -> Any:
    """A column in a form that `numpy.asarray` takes without turning a null into a number or a label."""
    if hasattr(df, "iloc"):
        return df[name] if name in df.columns else df.index.get_level_values(name)
    values = df[name]
    if hasattr(values, "to_pylist") and values.null_count:
        return values.to_pylist()
    return values


def from_matrix(matrix: Any, directed: Any) -> Edges:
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
        if matrix.format == "coo" and not matrix.has_canonical_format and (summed := matrix.tocsr()).nnz < matrix.nnz:
            entries = summed.tocoo()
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
    return Edges(rows, columns, weights, keywords={"nodes": range(matrix.shape[0])})


def from_networkx(graph: Any, weight: Any) -> Edges:
    if not hasattr(graph, "is_multigraph"):
        raise ArgumentTypeError(f"expected a NetworkX graph, not {type(graph).__name__}")
    rows = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    found = Edges([row[0] for row in rows], [row[1] for row in rows])
    if callable(weight):
        values = (weight(row[0], row[1], row[-1]) for row in rows)
        found.weights = [math.inf if value is None else value for value in values]
    elif weight is not None:
        if rows and not any(weight in row[-1] for row in rows):
            names = dict.fromkeys(itertools.chain.from_iterable(row[-1] for row in rows))
            raise GraphError(f"{unknown_name('edge attribute', weight, names)}; weight=None counts hops")
        found.weights, found.weight_name = [row[-1].get(weight) for row in rows], str(weight)
    attributes = [data for _, data in graph.nodes(data=True)]
    found.keywords = {
        "nodes": list(graph),
        "directed": graph.is_directed(),
        "edge_labels": [row[:3] for row in rows] if graph.is_multigraph() else None,
        "coordinates": positions_of(attributes),
        "crs": graph.graph.get("crs"),
    }
    return found


def from_igraph(graph: Any, weight: Any) -> Edges:
    if not hasattr(graph, "get_edgelist"):
        raise ArgumentTypeError(f"expected an igraph graph, not {type(graph).__name__}")
    ends = np.fromiter(itertools.chain.from_iterable(graph.get_edgelist()), np.int64, 2 * graph.ecount())
    nodes: Any = range(graph.vcount())
    if "name" in graph.vs.attributes() and len(set(graph.vs["name"]) - {None}) == graph.vcount():
        nodes = object_array(graph.vs["name"])
        ends = nodes[ends]
    found = Edges(ends[0::2], ends[1::2], weight)
    if isinstance(weight, str):
        if weight not in graph.es.attributes() and graph.ecount():
            raise GraphError(
                f"{unknown_name('edge attribute', weight, graph.es.attributes())}; weight=None counts hops"
            )
        found.weights, found.weight_name = graph.es[weight] if graph.ecount() else [], weight
    placed = usual_position(graph.vs.attributes()) is not None
    found.keywords = {
        "nodes": nodes,
        "directed": graph.is_directed(),
        "edge_labels": range(graph.ecount()),
        "coordinates": positions_of([vertex.attributes() for vertex in graph.vs]) if placed else None,
    }
    return found


def positions_of(attributes: Sequence[Mapping[Any, Any]]) -> list[tuple[float, float]] | None:
    """Each node's position from its attributes, NaN where it has none; None if no node has one."""
    names = list(dict.fromkeys(itertools.chain.from_iterable(attributes)))
    pair = usual_position(names)
    if pair is None and "pos" not in names:
        return None

    def position(data: Mapping[Any, Any]) -> tuple[float, float]:
        try:
            x, y = data["pos"][:2] if pair is None else (data[names[pair[0]]], data[names[pair[1]]])
            return float(x), float(y)
        except (KeyError, TypeError, ValueError, IndexError, OverflowError):
            return math.nan, math.nan

    found = [position(data) for data in attributes]
    return found if any(math.isfinite(x) for x, _ in found) else None
