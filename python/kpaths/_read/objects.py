"""Takes the edges out of other libraries' objects."""

from __future__ import annotations

import dataclasses
import itertools
import math
import re
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .._base.errors import ArgumentTypeError, GraphError, show, unknown_name
from .._base.types import Flags, Ints
from .._network.layout import Zones
from .._network.lines import Lines
from .._network.nodes import as_ids, object_array
from .names import usual_position

LABEL_NAMES = ("label", "Label", "name", "Name")
#: What may stand around the numbers of a position that has been printed.
_SCALAR_WRAPPER = re.compile(r"np\.\w+|array|POINT")


@dataclasses.dataclass
class Edges:
    """The arguments of `Graph`, as found in some object or file."""

    tails: Any
    heads: Any
    weights: Any = None
    _: dataclasses.KW_ONLY
    weight_name: str | None = None
    #: Other columns that could have been the weight.
    passed_over: Sequence[str] = ()
    zones: Zones | None = None
    #: The row that each edge came from, where some made two.
    rows: Ints | None = None
    #: The shape of each row.
    lines: Lines | None = None
    #: The edges that run against their row.
    against: Flags | None = None
    keywords: dict[str, Any] = dataclasses.field(default_factory=dict)

    def keywords_with(self, overrides: dict[str, Any]) -> dict[str, Any]:
        """The caller's keywords win, except that their `nodes` add to those found."""
        merged = self.keywords | overrides
        if self.rows is not None and overrides.get("edge_labels") is not None:
            labels = as_ids(overrides["edge_labels"], "edge_labels")
            merged["edge_labels"] = labels[self.rows] if len(labels) == self.rows.max() + 1 else labels
        found = self.keywords.get("nodes")
        if found is not None and "nodes" in overrides:
            ids = as_ids(found, "nodes").tolist()
            extra = [] if overrides["nodes"] is None else as_ids(overrides["nodes"], "nodes").tolist()
            merged["nodes"] = ids + extra
            for name in ("coordinates", "node_labels"):
                if (values := merged.get(name)) is not None and not isinstance(values, Mapping):
                    merged[name] = dict(zip(extra if name in overrides and extra else ids, values))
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
        "node_labels": labels_of(attributes),
    }
    found.lines = Lines.from_objects([row[-1].get("geometry") for row in rows], "the graph")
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


def labels_of(attributes: Sequence[Mapping[Any, Any]]) -> list[str | None] | None:
    """Each node's label or name; None if no node has one."""
    present = set(itertools.chain.from_iterable(attributes))
    if (key := next((name for name in LABEL_NAMES if name in present), None)) is None:
        return None
    return [value if isinstance(value := data.get(key), str) else None for data in attributes]


def positions_of(attributes: Sequence[Mapping[Any, Any]]) -> list[tuple[float, float]] | None:
    """Each node's position from its attributes, NaN where it has none; None if no node has one."""
    names = list(dict.fromkeys(itertools.chain.from_iterable(attributes)))
    pair = usual_position(names)
    if pair is None and "pos" not in names:
        return None

    def position(data: Mapping[Any, Any]) -> tuple[float, float]:
        try:
            point = data["pos"] if pair is None else (data[names[pair[0]]], data[names[pair[1]]])
            x, y = (
                re.findall(r"[^\s,;()\[\]!]+", _SCALAR_WRAPPER.sub("", point)) if isinstance(point, str) else point
            )[:2]
            return float(x), float(y)
        except (KeyError, TypeError, ValueError, IndexError, OverflowError):
            return math.nan, math.nan

    found = [position(data) for data in attributes]
    return found if any(math.isfinite(x) for x, _ in found) else None
