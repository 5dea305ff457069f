"""What a reader found."""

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

    weight_name: str | None = None
    #: Why the edges are one-way or two-way, where that is not the format's rule.
    direction_evidence: str | None = None
    #: Whether they are one-way only because nothing says otherwise.
    are_directions_assumed: bool = False
    is_layer: bool = False
    zone_table: Zones | None = None
    #: The row that each edge came from, where some made several.
    rows: Ints | None = None
    #: The edges that run against their row.
    against: Flags | None = None
    #: The shape of each edge.
    lines: Lines | None = None
    #: For each edge, those of its whole row. None counts hops.
    attributes: dict[str, Any] = dataclasses.field(default_factory=dict)
    #: Those that have another value against some row, which no edge has taken.
    one_sided: list[str] = dataclasses.field(default_factory=list)
    #: Each edge's share of its row, where lines were cut.
    shares: Floats | None = None

    def keywords_with(self, overrides: dict[str, Any]) -> dict[str, Any]:
        """The caller's keywords win, except that their `nodes` add to those found."""
        merged = self._own_keywords() | overrides
        for name in ("edge_labels", "directed"):
            if self.rows is not None and isinstance(overrides.get(name), Iterable):
                values = as_ids(overrides[name], name) if name == "edge_labels" else np.array(list(overrides[name]))
                are_of_rows = len(values) == self.rows.max() + 1
                merged[name] = values[self.rows] if are_of_rows else values
        if self.nodes is not None and "nodes" in overrides:
            found = as_ids(self.nodes, "nodes").tolist()
            added = [] if overrides["nodes"] is None else as_ids(overrides["nodes"], "nodes").tolist()
            merged["nodes"] = found + added
            for name in ("coordinates", "node_labels"):
                given = merged.get(name)
                if given is not None and not isinstance(given, Mapping):
                    merged[name] = dict(zip(added if name in overrides and added else found, given))
        if "attributes" in overrides:
            given = overrides["attributes"]
            if hasattr(given, "items"):
                merged["attributes"] = {name: self._from_rows(name, values) for name, values in given.items()}
            else:
                merged["attributes"] = {name: self._shared_out(name, own) for name, own in self.attributes.items()}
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

    def _from_rows(self, name: str, values: Any) -> Any:
        """The caller may give a number for each edge, or for each row."""
        if self.rows is None or not isinstance(values, Sized) or len(values) != self.rows.max() + 1:
            return values
        return self._shared_out(name, as_numbers(f"the attribute {name!r}", values, len(values))[self.rows])

    def _shared_out(self, name: str, values: Any) -> Any:
        if values is None:
            return np.ones(len(self.tails))
        if self.shares is None:
            return values
        whole = as_numbers(f"the attribute {name!r}", values, len(self.shares))
        return np.multiply(whole, self.shares, out=whole.copy(), where=np.isfinite(whole))

    def take_lines(self, of_rows: Lines | None) -> None:
        if of_rows is not None:
            self.lines = of_rows.take(np.arange(len(of_rows)) if self.rows is None else self.rows, self.against)
