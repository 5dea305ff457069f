"""`Edges`, the result of every reader, and how it is merged with the keywords that the caller gave for `Graph`.

A *row* is one record of the input: a row of a table, or a line of a GIS layer. Usually row `i` becomes edge `i`. But a
row makes two edges if it has a cost for each direction, and several if its line is cut where others meet it.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping, Sized
from typing import Any

import numpy as np

from .._base.types import Flags, Floats, Ints
from .._network.attributes import as_numbers
from .._network.layout import Zones
from .._network.lines import Lines
from .._network.nodes import as_ids


@dataclasses.dataclass
class Edges:
    """The arguments of `Graph`, and what else was found in some object or file."""

    tails: Any
    heads: Any
    weights: Any = None
    _: dataclasses.KW_ONLY
    # These are keywords of `Graph`. Each is None where the input says nothing.
    nodes: Any = None
    directed: Any = None
    no_through: Any = None
    zones: Any = None
    edge_labels: Any = None
    coordinates: Any = None
    crs: str | None = None
    node_labels: Any = None

    #: The name of the column or attribute that the weights came from.
    weight_name: str | None = None
    #: Why the edges are one-way or two-way, where that is not the format's rule.
    direction_evidence: str | None = None
    #: Whether the edges are one-way only because nothing says otherwise.
    are_directions_assumed: bool = False
    #: Whether the input is a GIS layer.
    is_layer: bool = False
    #: The nodes of each zone, if the input lists them.
    zone_table: Zones | None = None
    #: The row that each edge came from. None if every row made one edge.
    rows: Ints | None = None
    #: For each edge, whether it runs against its row.
    against: Flags | None = None
    #: The shape of each edge.
    lines: Lines | None = None
    #: Each attribute's value for each edge, by name. An edge has the value of its whole row here, even if the row's
    #: line was cut. None in place of the values counts hops.
    attributes: dict[str, Any] = dataclasses.field(default_factory=dict)
    #: The attributes that have a different value for each direction of some row. A two-way edge cannot hold both.
    asymmetric_attributes: list[str] = dataclasses.field(default_factory=list)
    #: Each edge's share of the length of its row's line. None if no line was cut.
    shares: Floats | None = None

    def take_lines(self, of_rows: Lines | None) -> None:
        """Gives each edge the shape of its row, turned round if the edge runs against the row."""
        if of_rows is None:
            return
        rows = np.arange(len(of_rows)) if self.rows is None else self.rows
        self.lines = of_rows.take(rows, self.against)

    def keywords_with(self, overrides: dict[str, Any]) -> dict[str, Any]:
        """The keywords for `Graph`. The caller's `overrides` win, except that their `nodes` add to the nodes found."""
        merged = self._own_keywords() | overrides
        if self.rows is not None:
            if isinstance(overrides.get("edge_labels"), Iterable):
                merged["edge_labels"] = _per_edge(as_ids(overrides["edge_labels"], "edge_labels"), self.rows)
            if isinstance(overrides.get("directed"), Iterable):
                merged["directed"] = _per_edge(np.array(list(overrides["directed"])), self.rows)
        if self.nodes is not None and "nodes" in overrides:
            self._merge_nodes(merged, overrides)
        if "attributes" in overrides:
            merged["attributes"] = self._attribute_values(overrides["attributes"])
        return merged

    def _own_keywords(self) -> dict[str, Any]:
        keywords = {
            "nodes": self.nodes,
            "directed": self.directed,
            "no_through": self.no_through,
            "zones": self.zones,
            "edge_labels": self.edge_labels,
            "coordinates": self.coordinates,
            "crs": self.crs,
            "node_labels": self.node_labels,
        }
        return {name: value for name, value in keywords.items() if value is not None}

    def _merge_nodes(self, merged: dict[str, Any], overrides: dict[str, Any]) -> None:
        """Makes the `nodes` in `merged` the nodes that were found, followed by the caller's."""
        found_nodes = as_ids(self.nodes, "nodes").tolist()
        added_nodes = [] if overrides["nodes"] is None else as_ids(overrides["nodes"], "nodes").tolist()
        merged["nodes"] = found_nodes + added_nodes

        # A sequence with a value for each node follows one of the two lists, and would not fit them joined. So it
        # becomes a mapping from the nodes of its own list.
        for name in ("coordinates", "node_labels"):
            values = merged.get(name)
            if values is None or isinstance(values, Mapping):
                continue
            follows_added_nodes = name in overrides and len(added_nodes) > 0
            nodes = added_nodes if follows_added_nodes else found_nodes
            merged[name] = dict(zip(nodes, values))

    def _attribute_values(self, given: Any) -> dict[str, Any]:
        """The attributes for `Graph`. The caller has `given` either their numbers, or only their names."""
        has_numbers = hasattr(given, "items")
        if has_numbers:
            return {name: self._given_attribute(name, values) for name, values in given.items()}
        return {name: self._shared_out(name, values) for name, values in self.attributes.items()}

    def _given_attribute(self, name: str, values: Any) -> Any:
        """A number for each edge. The caller may give a number for each edge, or for each row."""
        if self.rows is None or not isinstance(values, Sized) or not _is_one_per_row(values, self.rows):
            return values
        per_edge = as_numbers(f"the attribute {name!r}", values, len(values))[self.rows]
        return self._shared_out(name, per_edge)

    def _shared_out(self, name: str, values: Any) -> Any:
        """Each edge's share of its row's value. An infinite value stays as it is, and None counts hops."""
        if values is None:
            return np.ones(len(self.tails))
        if self.shares is None:
            return values
        whole = as_numbers(f"the attribute {name!r}", values, len(self.shares))
        return np.multiply(whole, self.shares, out=whole.copy(), where=np.isfinite(whole))


def _is_one_per_row(values: Sized, rows: Ints) -> bool:
    num_rows = int(rows.max()) + 1
    return len(values) == num_rows


def _per_edge(values: Any, rows: Ints) -> Any:
    """An array with a value for each edge, from one that has a value for each edge or for each row."""
    return values[rows] if _is_one_per_row(values, rows) else values
