"""Checks the arguments of `Graph`, apart from the weights, and assembles a `Layout` from them."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import _native
from .._base import machine
from .._base.errors import GraphError, NegativeCycleError, show
from .._base.progress import progress_bar
from .._base.types import Floats, Ids, Numbers
from .attributes import as_attributes
from .layout import Layout, Turns
from .nearest import NodeIndex
from .nodes import Nodes, as_ids, is_missing, object_array, with_nulls
from .reach import Reach
from .weights import as_weights, warn_of_rounding

#: The error for a negative cycle shows at most this many of its nodes.
_MAX_SHOWN_CYCLE_NODES = 20


@dataclasses.dataclass(frozen=True)
class Network:
    """All that a `Graph` holds. It never changes, so each `with_` method returns a new network."""

    layout: Layout
    #: The compiled graph, which has the weights and does the searching.
    core: _native.Core
    #: The column or attribute that the weights came from.
    weight_name: str | None = None
    #: Whether the user called `prepare`. If its builder gave up, the core has no hierarchy even so.
    prepared: bool = False
    #: The hierarchy of a prepared graph with the same layout and other weights, from which this network's own is
    #: built sooner. It is not saved.
    precedent: _native.Precedent | None = None

    @functools.cached_property
    def reach(self) -> Reach:
        return Reach.of(self.core, has_turns=self.layout.turns is not None)

    @functools.cached_property
    def connected_index(self) -> NodeIndex:
        """Finds the nearest among the nodes of the largest strongly connected component."""
        return NodeIndex(self.layout.coordinates, self.layout.crs, among=self.reach.connected)

    def with_weights(self, weights: Any) -> Network:
        """The new network is not prepared, but keeps this one's hierarchy as its precedent."""
        core = weigh(self.layout, weights)
        return Network(self.layout, core, precedent=self.precedent or self.core.precedent())

    def with_turns(self, turns: Turns) -> Network:
        """Replaces any turns that the network has. The new network is not prepared."""
        layout = dataclasses.replace(self.layout, turns=turns)
        return Network(layout, _expand_for_turns(self.core, turns), self.weight_name)

    def with_no_through(self, nodes: Numbers) -> Network:
        """Replaces the no-through nodes. The new network is not prepared."""
        layout = dataclasses.replace(self.layout, no_through=nodes)
        return Network(layout, weigh(layout, self.core.weights()), self.weight_name)

    def with_hierarchy(self, progress: bool) -> Network:
        """Builds a contraction hierarchy. This leaves `prepared` as it is, since a batch may build one for itself."""
        num_nodes = self.core.num_searched_nodes
        with progress_bar(progress, num_nodes, "nodes") as report:
            core = self.core.prepare(precedent=self.precedent, progress=report)
            if report is not None:
                report(num_nodes)
        return dataclasses.replace(self, core=core, precedent=None)


def weigh(layout: Layout, weights: Any, potential: Floats | None = None) -> _native.Core:
    """Checks the weights, and builds the core for a layout with them.

    Negative weights need a `potential` for each node. The core computes that, unless a saved graph brings it along.
    """
    topology = layout.nodes.topology
    values = as_weights(weights, topology.num_edges, layout.name_edge)
    try:
        core = _native.Core(
            topology,
            values,
            two_way=layout.two_way,
            cheapest_only=layout.cheapest_only,
            no_through=layout.no_through,
            potential=potential,
        )
    except _native.BadWeight as refusal:
        problem = "is missing or NaN" if np.isnan(refusal.weight) else "is -inf"
        raise GraphError(f"the weight of {layout.name_edge(refusal.edge)} {problem}") from None
    except _native.NegativeCycle as refusal:
        raise _negative_cycle_error(layout, refusal.nodes) from None
    except _native.Refusal as refusal:
        raise GraphError(str(refusal)) from None

    potential = core.potential()
    if potential is not None:
        warn_of_rounding(values, potential)
    if layout.turns is not None:
        core = _expand_for_turns(core, layout.turns)
    return core


def _expand_for_turns(core: _native.Core, turns: Turns) -> _native.Core:
    """Returns a core that searches a larger graph, with an arc for each allowed turn."""
    try:
        return core.with_turns(
            at=turns.at,
            from_edges=turns.from_edges,
            to_edges=turns.to_edges,
            costs=turns.costs,
            ban_unlisted=turns.ban_unlisted,
            u_turns=turns.u_turns,
            max_bytes=machine.memory() // 2,
        )
    except _native.Refusal as refusal:
        raise GraphError(f"cannot add the turns: {refusal}") from None


def _negative_cycle_error(layout: Layout, numbers: list[int]) -> NegativeCycleError:
    cycle = layout.nodes.ids[[*numbers, numbers[0]]].tolist()
    route = " -> ".join(map(show, cycle[:_MAX_SHOWN_CYCLE_NODES]))
    if len(cycle) > _MAX_SHOWN_CYCLE_NODES:
        route += " -> ..."
    message = f"the graph has a negative cycle: {route}"
    is_there_and_back = len(numbers) == 2
    if is_there_and_back and layout.is_two_way().any():
        message += " (a negative edge that goes both ways is such a cycle)"
    return NegativeCycleError(message, cycle)


def lay_out(
    tails: Any,
    heads: Any,
    *,
    nodes: Any,
    directed: Any,
    parallel_edges: str,
    no_through: Any,
    zones: Any,
    edge_labels: Any,
    coordinates: Any,
    crs: str | None,
    node_labels: Any,
    attributes: Any,
) -> Layout:
    """`Graph` describes the arguments. The layout shares no memory with them."""
    if parallel_edges not in ("keep", "cheapest"):
        raise GraphError(f"parallel_edges must be 'keep' or 'cheapest', not {show(parallel_edges)}")
    declared = None if nodes is None else as_ids(nodes, "nodes")
    try:
        all_nodes = Nodes.of(tails, heads, declared)
    except _native.Refusal as refusal:
        raise GraphError(str(refusal)) from None
    num_edges = all_nodes.topology.num_edges

    if edge_labels is not None:
        edge_labels = _as_edge_labels(edge_labels, num_edges)
    no_through = np.unique(all_nodes.numbers(() if no_through is None else no_through, "no_through"))
    layout = Layout(
        nodes=all_nodes,
        two_way=_two_way_edges(directed, num_edges),
        cheapest_only=parallel_edges == "cheapest",
        no_through=no_through,
        zones=no_through if zones is None else np.unique(all_nodes.numbers(zones, "zones")),
        edge_labels=edge_labels,
        coordinates=None if coordinates is None else _as_coordinates(coordinates, all_nodes, declared),
        crs=None if crs is None else str(crs),
        node_labels=None if node_labels is None else _as_node_labels(node_labels, all_nodes, declared),
    )
    # The attributes come last, because their errors need the layout to name an edge.
    return dataclasses.replace(layout, attributes=as_attributes(attributes, num_edges, layout.name_edge))


def _as_edge_labels(given: Any, num_edges: int) -> Ids:
    labels = as_ids(given, "edge_labels").copy()
    if len(labels) != num_edges:
        raise GraphError(f"there are {num_edges:,} edges but {len(labels):,} edge_labels")
    return labels


def _two_way_edges(directed: Any, num_edges: int) -> Numbers | None:
    """Returns the edges that go both ways, or None for all. `directed` is one flag for all edges, or one for each."""
    flags = np.asarray(with_nulls(directed))
    are_flags = flags.size == 0 or flags.dtype.kind in "biu"  # Booleans, and signed and unsigned integers.
    if not are_flags or flags.shape not in ((), (num_edges,)):
        raise GraphError(f"directed must be True, False, or one of those per edge, not {show(directed)}")
    if flags.size > 0 and not flags.any():
        return None
    return np.flatnonzero(flags == 0).astype(np.uint32)


def _as_node_labels(given: Any, nodes: Nodes, declared: Ids | None) -> Ids | None:
    """Returns a text for each node, which is empty where none is given. If all are empty, it returns None."""
    ids = nodes.ids if declared is None else declared
    if isinstance(given, Mapping):
        ids = as_ids(given.keys(), "node_labels")
        given = given.values()
    values = as_ids(given, "node_labels").astype(object)
    if len(values) != len(ids):
        raise GraphError(f"there are {len(ids):,} nodes but {len(values):,} node_labels")
    if set(map(type, values)) != {str}:
        values[np.fromiter(map(is_missing, values), bool, len(values))] = ""
    texts = object_array(list(map(str, values)))

    # An id that is not in the graph has the number -1. Its label lands in a spare last element, which is cut off.
    padded = np.full(nodes.topology.num_nodes + 1, "", object)
    padded[nodes.find_all(ids)] = texts
    padded.flags.writeable = False
    labels = padded[:-1]
    return labels if any(labels) else None


def _as_coordinates(given: Any, nodes: Nodes, declared: Ids | None) -> Floats:
    """Returns an (x, y) row for each node, with NaN where none is given."""
    ids = nodes.ids if declared is None else declared
    if isinstance(given, Mapping):
        ids = as_ids(given.keys(), "coordinates")
        given = list(given.values())
    elif _is_indexed_by_id(given):
        ids = as_ids(given.index, "coordinates")
    points = _as_points(given, len(ids))

    num_nodes = nodes.topology.num_nodes
    numbers = nodes.find_all(ids)
    if len(ids) and num_nodes and np.all(numbers < 0):
        raise GraphError(f"coordinates are given only for nodes that are not in the graph, such as {show(ids[0])}")
    is_in_order = np.array_equal(numbers, np.arange(num_nodes))
    if not is_in_order:
        # An id that is not in the graph has the number -1. Its point lands in a spare last row, which is cut off.
        padded = np.full((num_nodes + 1, 2), np.nan)
        padded[numbers] = points
        points = padded[:-1]
    points[np.isinf(points)] = np.nan
    points.flags.writeable = False
    return points


def _is_indexed_by_id(table: Any) -> bool:
    """Whether this is a pandas table with an index of its own, and not just its rows' numbers."""
    return hasattr(table, "iloc") and type(table.index).__name__ != "RangeIndex"


def _as_points(given: Any, count: int) -> Floats:
    """Returns a new array of `count` rows of (x, y)."""
    if count == 0:
        return np.empty((0, 2))
    try:
        points = np.array(given, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise GraphError(f"coordinates must be pairs of numbers: {error}") from None
    if points.shape != (count, 2):
        raise GraphError(f"coordinates must be an x and a y for each of {count:,} nodes, not of shape {points.shape}")
    return points
