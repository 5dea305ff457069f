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
    _codes: NDArray[np.uint8]
    _edge_labels: Ids | None
    _node_ids: Ids
    _sets: list[AnyOf]
    #: Both are places among the node ids, and after those among the sets.
    _edge_ends: tuple[Numbers, Numbers]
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
        if not all(map(np.array_equal, self._edge_ends, layout.nodes.topology.ends())):
            raise QueryError("these loads are those of a graph with other edges")

    def _columns(self, per: str) -> dict[str, NDArray[Any]]:
        if per == "edge":
            labels = {} if self._edge_labels is None else {"link_id": self._edge_labels}
            ends = dict(zip(("source", "target"), map(self._node_ids.take, self._edge_ends)))
            flows = {"forward": self.forward, "backward": self.backward, "flow": self.flow}
            return {"edge": np.arange(len(self.forward)), **labels, **ends, **flows}
        if per != "pair":
            raise QueryError(f"per must be 'edge' or 'pair', not {show(per)}")
        fields = ("demand", "status", "routes", "unassigned", "mean_cost", "selected")
        ends = dict(map(self._pair_column, (0, 1)))
        return {"pair": np.arange(len(self.demand)), **ends, **{name: getattr(self, name) for name in fields}}

    def _pair_column(self, side: int) -> tuple[str, Ids]:
        numbers, name, count = self._pair_ends[side], ("source", "target")[side], len(self._node_ids)
        if numbers.max(initial=0) < count or not len(numbers):
            return name, self._node_ids[numbers]
        distinct, places = np.unique(numbers, return_inverse=True)
        sets = [self._sets[number - count] for number in distinct[distinct >= count].tolist()]
        if len(sets) == len(distinct) and all(group._zone is not None for group in sets):
            return f"{name}_zone", as_ids([group._zone for group in sets], "zones")[places]
        # As a file of pairs lists them.
        texts = ["|".join(map(str, group.nodes.tolist())) for group in sets]
        return name, object_array([*self._node_ids[distinct[distinct < count]].tolist(), *texts])[places]

    def __repr__(self) -> str:
        assigned = self.demand[self.routes > 0].sum()
        trips = f"{assigned:,.10g} trips assigned, {self.unassigned.sum():,.10g} not"
        return f"<Loads of {len(self.demand):,} pairs on {len(self.forward):,} edges: {trips}>"
