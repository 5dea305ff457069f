"""What a reader found."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._base.types import Flags, Ints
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
    keywords: dict[str, Any] = dataclasses.field(default_factory=dict)
    weight_name: str | None = None
    #: Why the edges are one-way or two-way, where that is not the format's rule.
    direction_evidence: str | None = None
    #: Whether they are one-way only because nothing says otherwise.
    are_directions_assumed: bool = False
    is_layer: bool = False
    zones: Zones | None = None
    #: The row that each edge came from, where some made several.
    rows: Ints | None = None
    #: The edges that run against their row.
    against: Flags | None = None
    #: The shape of each edge.
    lines: Lines | None = None

    def keywords_with(self, overrides: dict[str, Any]) -> dict[str, Any]:
        """The caller's keywords win, except that their `nodes` add to those found."""
        merged = self.keywords | overrides
        for name in ("edge_labels", "directed"):
            if self.rows is not None and isinstance(overrides.get(name), Iterable):
                values = as_ids(overrides[name], name) if name == "edge_labels" else np.array(list(overrides[name]))
                are_of_rows = len(values) == self.rows.max() + 1
                merged[name] = values[self.rows] if are_of_rows else values
        if self.keywords.get("nodes") is not None and "nodes" in overrides:
            found = as_ids(self.keywords["nodes"], "nodes").tolist()
            added = [] if overrides["nodes"] is None else as_ids(overrides["nodes"], "nodes").tolist()
            merged["nodes"] = found + added
            for name in ("coordinates", "node_labels"):
                given = merged.get(name)
                if given is not None and not isinstance(given, Mapping):
                    merged[name] = dict(zip(added if name in overrides and added else found, given))
        return merged

    def take_lines(self, of_rows: Lines | None) -> None:
        if of_rows is not None:
            self.lines = of_rows.take(np.arange(len(of_rows)) if self.rows is None else self.rows, self.against)
