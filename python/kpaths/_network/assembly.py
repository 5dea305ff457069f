"""Everything that a Graph holds, and how it is put together from the user's input."""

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


@dataclasses.dataclass(frozen=True)
class Network:
    layout: Layout
    core: _native.Core
    weight_name: str | None = None
    prepared: bool = False
    #: The hierarchy of the prepared graph that this one has its topology from. It is not stored.
    precedent: _native.Precedent | None = None

    @functools.cached_property
    def reach(self) -> Reach:
        return Reach.of(self.core, self.layout.turns is not None)

    @functools.cached_property
    def connected_index(self) -> NodeIndex:
        return NodeIndex(self.layout.coordinates, self.layout.crs, self.reach.connected)

    def with_weights(self, weights: Any) -> Network:
        return Network(self.layout, weigh(self.layout, weights), precedent=self.precedent or self.core.precedent())

    def with_turns(self, turns: Turns) -> Network:
        layout = dataclasses.replace(self.layout, turns=turns)
        return Network(layout, _expand(layout, self.core), self.weight_name)

    def with_no_through(self, nodes: Numbers) -> Network:
        """These in place of its own. It is not prepared."""
        layout = dataclasses.replace(self.layout, no_through=nodes)
        return Network(layout, weigh(layout, self.core.weights()), self.weight_name)

    def with_hierarchy(self, progress: bool) -> Network:
        num_nodes = self.core.num_searched_nodes
        with progress_bar(progress, num_nodes, "nodes") as report:
            core = self.core.prepare(precedent=self.precedent, progress=report)
            if report is not None:
                report(num_nodes)
        return dataclasses.replace(self, core=core, precedent=None)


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
    if parallel_edges not in ("keep", "cheapest"):
        raise GraphError(f"parallel_edges must be 'keep' or 'cheapest', not {show(parallel_edges)}")
    declared = None if nodes is None else as_ids(nodes, "nodes")
    try:
        index = Nodes.of(tails, heads, declared)
    except _native.Refusal as refusal:
        raise GraphError(str(refusal)) from None
    num_edges = index.topology.num_edges
    labels = None if edge_labels is None else as_ids(edge_labels, "edge_labels").copy()
    if labels is not None and len(labels) != num_edges:
        raise GraphError(f"there are {num_edges:,} edges but {len(labels):,} edge_labels")
    closed = np.unique(index.numbers(() if no_through is None else no_through, "no_through"))
    layout = Layout(
        nodes=index,
        two_way=_two_way(directed, num_edges),
        cheapest_only=parallel_edges == "cheapest",
        no_through=closed,
        zones=closed if zones is None else np.unique(index.numbers(zones, "zones")),
        edge_labels=labels,
        coordinates=None if coordinates is None else _positions(coordinates, index, declared),
        crs=None if crs is None else str(crs),
        node_labels=None if node_labels is None else _labels(node_labels, index, declared),
    )
    return dataclasses.replace(layout, attributes=as_attributes(attributes, num_edges, layout.name_edge))


def _two_way(directed: Any, num_edges: int) -> Numbers | None:
    flags = np.asarray(with_nulls(directed))
    if (flags.size and flags.dtype.kind not in "biu") or flags.shape not in ((), (num_edges,)):
        raise GraphError(f"directed must be True, False, or one of those per edge, not {show(directed)}")
    if flags.size and not flags.any():
        return None
    return np.flatnonzero(flags == 0).astype(np.uint32)


def _labels(given: Any, index: Nodes, declared: Ids | None) -> Ids | None:
    ids = index.ids if declared is None else declared
    if isinstance(given, Mapping):
        ids, given = as_ids(given.keys(), "node_labels"), given.values()
    texts = as_ids(given, "node_labels").astype(object)
    if len(texts) != len(ids):
        raise GraphError(f"there are {len(ids):,} nodes but {len(texts):,} node_labels")
    if set(map(type, texts)) != {str}:
        texts[np.fromiter(map(is_missing, texts), bool, len(texts))] = ""
    # Unknown ids, numbered -1, land in a spare last place.
    labels = np.full(index.topology.num_nodes + 1, "", object)
    labels[index.find_all(ids)] = object_array(list(map(str, texts)))
    labels.flags.writeable = False
    return labels[:-1] if any(labels[:-1]) else None


def _positions(coordinates: Any, index: Nodes, declared: Ids | None) -> Floats:
    """A row per node, NaN where none is given."""
    ids = index.ids if declared is None else declared
    if isinstance(coordinates, Mapping):
        ids, coordinates = as_ids(coordinates.keys(), "coordinates"), list(coordinates.values())
    elif hasattr(coordinates, "iloc") and type(coordinates.index).__name__ != "RangeIndex":
        ids = as_ids(coordinates.index, "coordinates")
    try:
        given = np.array(coordinates if len(ids) else np.empty((0, 2)), dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise GraphError(f"coordinates must be pairs of numbers: {error}") from None
    if given.shape != (len(ids), 2):
        raise GraphError(f"coordinates must be an x and a y for each of {len(ids):,} nodes, not of shape {given.shape}")
    numbers = index.find_all(ids)
    if len(ids) and index.topology.num_nodes and np.all(numbers < 0):
        raise GraphError(f"coordinates are given only for nodes that are not in the graph, such as {show(ids[0])}")
    if not np.array_equal(numbers, np.arange(index.topology.num_nodes)):
        # Unknown ids, numbered -1, land in a spare last row.
        placed = np.full((index.topology.num_nodes + 1, 2), np.nan)
        placed[numbers] = given
        given = placed[:-1]
    given[np.isinf(given)] = np.nan
    given.flags.writeable = False
    return given


def weigh(layout: Layout, weights: Any, potential: Floats | None = None) -> _native.Core:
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
    except _native.Refusal as refusal:
        raise _explain(layout, refusal) from None
    if (shifts := core.potential()) is not None:
        warn_of_rounding(values, float(np.abs(shifts).max()))
    return _expand(layout, core)


def _expand(layout: Layout, core: _native.Core) -> _native.Core:
    if (turns := layout.turns) is None:
        return core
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


def _explain(layout: Layout, refusal: _native.Refusal) -> GraphError:
    if isinstance(refusal, _native.BadWeight):
        problem = "is missing or NaN" if np.isnan(refusal.weight) else "is -inf"
        return GraphError(f"the weight of {layout.name_edge(refusal.edge)} {problem}")
    if isinstance(refusal, _native.NegativeCycle):
        cycle = layout.nodes.ids[[*refusal.nodes, refusal.nodes[0]]].tolist()
        route = " -> ".join(map(show, cycle[:20])) + (" -> ..." if len(cycle) > 20 else "")
        two_way = len(cycle) == 3 and (layout.two_way is None or len(layout.two_way) > 0)
        note = " (a negative edge that goes both ways is such a cycle)" if two_way else ""
        return NegativeCycleError(f"the graph has a negative cycle: {route}{note}", cycle)
    return GraphError(str(refusal))
