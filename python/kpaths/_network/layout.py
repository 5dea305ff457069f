"""A graph apart from its weights."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Hashable

import numpy as np

from .._base.errors import show
from .._base.types import Flags, Floats, Ids, Ints, Numbers
from .attributes import EdgeData
from .lines import Lines
from .nearest import NodeIndex
from .nodes import Nodes, as_ids


@dataclasses.dataclass(frozen=True)
class Turns:
    """A row per listed turn, each once, in order of `from_edges`, `to_edges` and `at`."""

    at: Numbers
    from_edges: Numbers
    to_edges: Numbers
    costs: Floats
    ban_unlisted: bool
    u_turns: bool

    def columns(self) -> tuple[Numbers, Numbers, Numbers, Floats]:
        return self.at, self.from_edges, self.to_edges, self.costs


@dataclasses.dataclass(frozen=True)
class Zones:
    """Zones whose ids are not those of nodes. There is a row for each node where a zone's trips start and end."""

    ids: Ids
    #: The nodes' own ids.
    nodes: Ids

    @functools.cached_property
    def members(self) -> dict[Hashable, Ids]:
        """In order of zone id."""
        order = np.argsort(self.ids, kind="stable")
        distinct, starts = np.unique(self.ids[order], return_index=True)
        return dict(zip(distinct.tolist(), np.split(self.nodes[order], starts[1:])))


@dataclasses.dataclass(frozen=True)
class Layout:
    nodes: Nodes
    #: The edges that go both ways; None means all.
    two_way: Numbers | None
    cheapest_only: bool
    no_through: Numbers
    zones: Numbers
    edge_labels: Ids | None
    coordinates: Floats | None
    crs: str | None
    turns: Turns | None = None
    zone_table: Zones | None = None
    #: A line per edge from its tail to its head, empty where that is straight. They come with coordinates.
    shapes: Lines | None = None
    #: Text for each node, empty where it has none.
    node_labels: Ids | None = None
    attributes: dict[str, Floats] = dataclasses.field(default_factory=dict)

    @functools.cached_property
    def edge_data(self) -> EdgeData:
        return EdgeData(self.nodes.topology.num_edges, self.attributes)

    @functools.cached_property
    def node_index(self) -> NodeIndex:
        return NodeIndex(self.coordinates, self.crs)

    def zone_ids(self) -> Ids:
        return self.nodes.ids[self.zones] if self.zone_table is None else as_ids(self.zone_table.members, "zones")

    def is_two_way(self) -> Flags:
        flags = np.zeros(self.nodes.topology.num_edges, bool)
        flags[slice(None) if self.two_way is None else self.two_way] = True
        return flags

    def arcs(self) -> tuple[Ints, Ints, Ints]:
        """The edge, the tail and the head of each direction of each edge."""
        (tails, heads), back = self.nodes.topology.ends(), np.flatnonzero(self.is_two_way())
        starts, ends = np.append(tails, heads[back]), np.append(heads, tails[back])
        return np.append(np.arange(len(tails)), back), starts.astype(np.int64), ends.astype(np.int64)

    def name_edge(self, edge: int) -> str:
        tail, head = self.nodes.ends(edge)
        label = "" if self.edge_labels is None else f", labelled {show(self.edge_labels[edge])}"
        return f"edge {edge} ({show(tail)} -> {show(head)}{label})"
