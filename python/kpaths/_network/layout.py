"""Defines `Layout`: all of a graph but its weights. Graphs that differ only in their weights share one."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from .._base.errors import show
from .._base.types import Flags, Floats, Ids, Ints, Numbers
from .attributes import EdgeData
from .lines import Lines
from .nearest import NodeIndex
from .nodes import Nodes, as_ids


@dataclasses.dataclass(frozen=True)
class Turns:
    """A checked table of turns. No turn has two rows, and rows are sorted by `from_edges`, `to_edges` and `at`."""

    #: The number of the node where the turn is made.
    at: Numbers
    from_edges: Numbers
    to_edges: Numbers
    #: What the turn adds to a path's cost. Infinity bans it.
    costs: Floats
    #: Whether, at a node that has any rows, the turns without a row are banned.
    ban_unlisted: bool
    #: Whether a path may go straight back to the previous node where no row says so.
    u_turns: bool

    def columns(self) -> tuple[Numbers, Numbers, Numbers, Floats]:
        return self.at, self.from_edges, self.to_edges, self.costs


@dataclasses.dataclass(frozen=True)
class Zones:
    """Zones that have ids of their own. There is a row for each node where a zone's trips start and end."""

    #: The zone's id in each row.
    ids: Ids
    #: The node's id in each row.
    nodes: Ids

    @functools.cached_property
    def members(self) -> dict[Hashable, Ids]:
        """The ids of each zone's nodes, in order of zone id."""
        order = np.argsort(self.ids, kind="stable")
        zone_ids, first_rows = np.unique(self.ids[order], return_index=True)
        nodes_by_zone = np.split(self.nodes[order], first_rows[1:])
        return dict(zip(zone_ids.tolist(), nodes_by_zone))


class Arcs(NamedTuple):
    """Each direction in which an edge can be travelled, with its ends as node numbers.

    First comes an arc from tail to head for every edge, and then one in reverse for every two-way edge.
    """

    edges: Ints
    tails: Ints
    heads: Ints


@dataclasses.dataclass(frozen=True)
class Layout:
    nodes: Nodes
    #: The edges that go both ways. None means all.
    two_way: Numbers | None
    #: Whether paths use only the cheapest of parallel edges.
    cheapest_only: bool
    #: The nodes where a path may start or end, but which it may not pass.
    no_through: Numbers
    #: The nodes that stand for zones.
    zones: Numbers
    edge_labels: Ids | None
    #: An (x, y) row for each node, with NaN where its position is unknown.
    coordinates: Floats | None
    #: The coordinate reference system, such as "EPSG:4326".
    crs: str | None
    turns: Turns | None = None
    #: None means that each zone goes by the id of its node.
    zone_table: Zones | None = None
    #: A line for each edge from its tail to its head, which is empty if the edge is straight. A graph with shapes
    #: always has coordinates too.
    shapes: Lines | None = None
    #: A name for each node, which is empty where it has none.
    node_labels: Ids | None = None
    attributes: dict[str, Floats] = dataclasses.field(default_factory=dict)

    @functools.cached_property
    def edge_data(self) -> EdgeData:
        return EdgeData(self.nodes.topology.num_edges, self.attributes)

    @functools.cached_property
    def node_index(self) -> NodeIndex:
        """Finds the nearest among all nodes."""
        return NodeIndex(self.coordinates, self.crs)

    def zone_ids(self) -> Ids:
        if self.zone_table is None:
            return self.nodes.ids[self.zones]
        return as_ids(self.zone_table.members, "zones")

    def is_two_way(self) -> Flags:
        """Returns a flag for each edge."""
        num_edges = self.nodes.topology.num_edges
        if self.two_way is None:
            return np.ones(num_edges, bool)
        flags = np.zeros(num_edges, bool)
        flags[self.two_way] = True
        return flags

    def arcs(self) -> Arcs:
        tails, heads = self.nodes.topology.ends()
        two_way = np.flatnonzero(self.is_two_way())
        return Arcs(
            edges=np.append(np.arange(len(tails)), two_way),
            tails=np.append(tails, heads[two_way]).astype(np.int64),
            heads=np.append(heads, tails[two_way]).astype(np.int64),
        )

    def name_edge(self, edge: int) -> str:
        """Words an edge for a message, as in "edge 3 ('a' -> 'b', labelled 'M6')"."""
        tail, head = self.nodes.ends(edge)
        label = "" if self.edge_labels is None else f", labelled {show(self.edge_labels[edge])}"
        return f"edge {edge} ({show(tail)} -> {show(head)}{label})"
