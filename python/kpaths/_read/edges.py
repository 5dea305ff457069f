"""What a reader found."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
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
    zones: Zones | None = None
    #: The row that each edge came from, where some made two.
    rows: Ints | None = None
    #: The edges that run against their row.
    against: Flags | None = None
    #: The shape of each row.
    lines: Lines | None = None

    def keywords_with(self, overrides: dict[str, Any]) -> dict[str, Any]:
        """The caller's keywords win, except that their `nodes` add to those found."""
        merged = self.keywords | overrides
        if self.rows is not None and overrides.get("edge_labels") is not None:
            labels = as_ids(overrides["edge_labels"], "edge_labels")
            are_of_rows = len(labels) == self.rows.max() + 1
            merged["edge_labels"] = labels[self.rows] if are_of_rows else labels
        if self.keywords.get("nodes") is not None and "nodes" in overrides:
            found = as_ids(self.keywords["nodes"], "nodes").tolist()
            added = [] if overrides["nodes"] is None else as_ids(overrides["nodes"], "nodes").tolist()
            merged["nodes"] = found + added
            for name in ("coordinates", "node_labels"):
                values = merged.get(name)
                if values is not None and not isinstance(values, Mapping):
                    merged[name] = dict(zip(added if name in overrides and added else found, values))
        return merged

    def edge_lines(self) -> Lines | None:
        """The shape of each edge."""
        if self.lines is None:
            return None
        return self.lines.take(np.arange(len(self.lines)) if self.rows is None else self.rows, self.against)
