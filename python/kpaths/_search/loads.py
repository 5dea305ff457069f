"""What `Graph.assign` returns."""

from __future__ import annotations

import dataclasses
import functools
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .._base.errors import QueryError, show
from .._base.extras import require
from .._base.types import Floats, Ids, Ints, Numbers
from .._network.layout import Layout
from .._network.nodes import as_ids, object_array
from .ends import AnyOf
from .flat_batch import STATUSES


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Loads:
    """The flow on each edge, and what became of each pair's demand.

    Attributes:
        forward: Per edge id, the flow from its tail to its head.
        backward: The flow the other way, which is 0 unless the edge is two-way.
        demand: Per pair, as it was given.
        status: Per pair, as in a batch. A pair that met a "limit" is spread over the paths found until then.
        routes: Per pair, the paths that its demand was spread over.
        unassigned: Per pair, its whole demand if it has no path, and otherwise 0.
        mean_cost: Per pair, the cost of an average trip; NaN without a path.
        selected: Per pair, the trips that use any of `select_edges`.
    """

    forward: Floats
    backward: Floats
    demand: Floats
    routes: Ints
    mean_cost: Floats
    selected: Floats
    #: Per pair, the place of its status in `STATUSES`.
    _codes: NDArray[np.uint8]
    _edge_labels: Ids | None
    _node_ids: Ids
    _sets: list[AnyOf]
    #: The tails and the heads of the edges, as places in `_node_ids`.
    _edge_ends: tuple[Numbers, Numbers]
    #: The sources and the targets of the pairs, as places in `_node_ids` and, past its end, in `_sets`.
    _pair_ends: tuple[Numbers, Numbers]

    @functools.cached_property
    def status(self) -> NDArray[np.str_]:
        return np.array(STATUSES)[self._codes]

    @functools.cached_property
    def unassigned(self) -> Floats:
        return np.where(self.routes == 0, self.demand, 0.0)

    @property
    def flow(self) -> Floats:
        """Per edge id, `forward + backward`."""
        return self.forward + self.backward

    def to_pandas(self, per: Literal["edge", "pair"] = "edge") -> Any:
        """A DataFrame with a row per edge, or per pair.

        An edge has the columns edge, link_id (if the graph has labels), source, target, forward, backward and flow.
        A pair has pair, source, target, demand, status, routes, unassigned, mean_cost and selected. Between
        zones that are numbered apart from the nodes, source_zone and target_zone stand for source and target.
        """
        return require("pandas", "to_pandas").DataFrame(self._columns(per))

    def _check_graph(self, layout: Layout) -> None:
        own_tails, own_heads = self._edge_ends
        tails, heads = layout.nodes.topology.ends()
        if not (np.array_equal(own_tails, tails) and np.array_equal(own_heads, heads)):
            raise QueryError("these loads are those of a graph with other edges")

    def _columns(self, per: str) -> dict[str, NDArray[Any]]:
        if per == "edge":
            return self._edge_columns()
        if per == "pair":
            return self._pair_columns()
        raise QueryError(f"per must be 'edge' or 'pair', not {show(per)}")

    def _edge_columns(self) -> dict[str, NDArray[Any]]:
        tails, heads = self._edge_ends
        columns: dict[str, NDArray[Any]] = {"edge": np.arange(len(tails))}
        if self._edge_labels is not None:
            columns["link_id"] = self._edge_labels
        return {
            **columns,
            "source": self._node_ids.take(tails),
            "target": self._node_ids.take(heads),
            "forward": self.forward,
            "backward": self.backward,
            "flow": self.flow,
        }

    def _pair_columns(self) -> dict[str, NDArray[Any]]:
        sources, targets = self._pair_ends
        return {
            "pair": np.arange(len(sources)),
            **self._end_column("source", sources),
            **self._end_column("target", targets),
            "demand": self.demand,
            "status": self.status,
            "routes": self.routes,
            "unassigned": self.unassigned,
            "mean_cost": self.mean_cost,
            "selected": self.selected,
        }

    def _end_column(self, name: str, ends: Numbers) -> dict[str, Ids]:
        """The column for one side of the pairs. If all those ends are zones, its name says so."""
        num_nodes = len(self._node_ids)
        if (ends < num_nodes).all():
            return {name: self._node_ids[ends]}

        distinct, places = np.unique(ends, return_inverse=True)
        nodes = self._node_ids[distinct[distinct < num_nodes]].tolist()
        sets = [self._sets[end - num_nodes] for end in distinct[distinct >= num_nodes].tolist()]
        zones = [group._zone for group in sets]
        if not nodes and all(zone is not None for zone in zones):
            return {f"{name}_zone": as_ids(zones, "zones")[places]}
        # A set is shown as a file of pairs would list it.
        texts = ["|".join(map(str, group.nodes.tolist())) for group in sets]
        return {name: object_array([*nodes, *texts])[places]}

    def __repr__(self) -> str:
        assigned = self.demand[self.routes > 0].sum()
        trips = f"{assigned:,.10g} trips assigned, {self.unassigned.sum():,.10g} not"
        return f"<Loads of {len(self.demand):,} pairs on {len(self.forward):,} edges: {trips}>"
