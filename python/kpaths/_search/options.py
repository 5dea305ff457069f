"""The keywords of a query: checked here, once, for every entry point."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Literal, NamedTuple, TypedDict

import numpy as np

from .. import _native
from .._base.arguments import UNLIMITED, flag, real, whole
from .._base.errors import ArgumentTypeError, QueryError, listing, show, unknown_name
from .._base.types import Floats, Numbers, aligned
from .._network.assembly import Network
from .._network.nodes import as_ids

DEFAULT_MAX_MEMORY = 1 << 30
#: From the least to the most, as the core numbers them.
EFFORTS = ("fast", "balanced", "exact")
ROUTES = ("cheapest", "alternatives", "choice_set")
DISJOINT = ("edges", "nodes")
_CHOICES = {"effort": EFFORTS, "routes": ROUTES, "disjoint": DISJOINT}
#: The limits that disjoint paths honour.
_WITH_DISJOINT = ("avoid_nodes", "avoid_edges", "timeout")
#: The limits of alternatives, unless others are given.
_ALTERNATIVES = {"max_overlap": 0.8, "max_stretch": 1.5}
#: Overrides the fields of the core's `Tuning`, so that tests can wake the guard on small graphs.
tuning: tuple[int, int, int, int, int, int] | None = None


class QueryOptions(TypedDict, total=False):
    routes: Literal["cheapest", "alternatives", "choice_set"] | None
    max_cost: float | None
    max_stretch: float | None
    max_hops: int | None
    budget: tuple[Any, float] | None
    max_overlap: float | None
    effort: Literal["fast", "balanced", "exact"] | None
    avoid_nodes: Iterable[Hashable] | None
    avoid_edges: Iterable[int] | None
    timeout: float | None
    max_memory: int | None
    guard: bool


class BatchOptions(QueryOptions, total=False):
    disjoint: Literal["edges", "nodes"] | None


class Limits(NamedTuple):
    """Checked options."""

    max_cost: float = math.inf
    max_stretch: float = math.inf
    max_hops: int | None = None
    avoid_nodes: Numbers | None = None
    avoid_edges: Numbers | None = None
    timeout: float = math.inf
    max_memory: int = DEFAULT_MAX_MEMORY
    guard: bool = True
    max_overlap: float | None = None
    effort: str = "balanced"
    routes: str = "cheapest"
    budget: tuple[Floats, float] | None = None
    disjoint: str | None = None

    @property
    def seeks_variety(self) -> bool:
        """Whether it asks for other routes than the k cheapest, so that results come with bounds and proofs."""
        return self.max_overlap is not None or self.routes != "cheapest"

    def identity(self) -> list[Any]:
        """What a dataset's fingerprint covers. The first eight always count, in this order. Later ones count
        only when they are set, so that a new keyword leaves the fingerprints of older jobs as they were."""
        later = zip(self._fields[8:], self[8:], _NO_LIMITS[8:])
        named = [(name, value) for name, value, default in later if name != "budget" and value != default]
        return [*self[:8], *named, *(self.budget or ())]

    def native(self) -> _native.Limits:
        nodes, edges = (None if ids is None else aligned(ids) for ids in (self.avoid_nodes, self.avoid_edges))
        bounds = self.max_cost, self.max_stretch, self.max_hops
        overlap = None if self.max_overlap is None else (self.max_overlap, EFFORTS.index(self.effort))
        budget = None if self.budget is None else (aligned(self.budget[0]), self.budget[1])
        by_nodes = None if self.disjoint is None else self.disjoint == "nodes"
        work = self.timeout, self.max_memory, self.guard
        return _native.Limits(
            *bounds, nodes, edges, *work, overlap, ROUTES.index(self.routes), budget, by_nodes, tuning
        )


_NO_LIMITS = Limits()


def check_limits(network: Network, options: Mapping[str, Any], takes_disjoint: bool = False) -> Limits:
    if not options:
        return _NO_LIMITS
    checked: dict[str, Any] = {}
    for name, value in options.items():
        if name not in Limits._fields:
            raise ArgumentTypeError(unknown_name("keyword", name, Limits._fields))
        if value is not None:
            checked[name] = _check(network, name, value)
    if checked.get("routes") == "cheapest":
        del checked["routes"]
    if "disjoint" in checked:
        _check_disjoint(network, checked, takes_disjoint)
    if "budget" in checked and (others := [name for name in ("max_hops", "max_overlap", "routes") if name in checked]):
        raise QueryError(f"budget cannot be combined with {others[0]}")
    if routes := checked.get("routes"):
        refuse_negative_weights(network, f"routes={routes!r}")
        if "effort" in checked:
            raise QueryError(f"effort does not apply to routes={routes!r}, which has one way of searching")
        if routes == "alternatives":
            checked = _ALTERNATIVES | checked
        elif "max_overlap" in checked:
            raise QueryError("a choice set has no max_overlap; for routes within one, use routes='alternatives'")
    elif "max_overlap" in checked:
        refuse_negative_weights(network, "max_overlap")
    elif "effort" in checked:
        raise QueryError("effort applies only to routes that differ; give max_overlap too, such as 0.5")
    return Limits(**checked)


def _check_disjoint(network: Network, checked: Mapping[str, Any], is_taken: bool) -> None:
    if not is_taken:
        raise ArgumentTypeError("the keyword 'disjoint' is for batches; for one pair, call disjoint_paths")
    if network.layout.turns is not None:
        raise QueryError("disjoint paths cannot honour turns; use the graph without them")
    if refused := [name for name in checked if name not in ("disjoint", *_WITH_DISJOINT)]:
        raise QueryError(f"disjoint paths cannot honour {refused[0]}; their limits are {', '.join(_WITH_DISJOINT)}")


def _check_budget(network: Network, budget: Any) -> tuple[Floats, float] | None:
    if not isinstance(budget, (tuple, list)) or len(budget) != 2:
        raise ArgumentTypeError(f"budget must be values and a limit, such as ('km', 40), not {show(budget)}")
    values, limit = network.layout.edge_data.values("budget", budget[0]), real("the budget's limit", budget[1], 0)
    if len(values) and not 0 <= values.min() <= values.max() < math.inf:
        values = np.where(np.isinf(network.core.weights()), 0, values)
        if (is_bad := ~((values >= 0) & (values < math.inf))).any():
            edge = int(is_bad.argmax())
            cause = f"{network.layout.name_edge(edge)} has {values[edge]:g}"
            raise QueryError(f"a budget's values must be finite and not negative, and {cause}")
    # A job goes on using them, whatever the caller does to the array meanwhile.
    return None if limit == math.inf else (values.copy() if values.flags.writeable else values, abs(limit))


def refuse_negative_weights(network: Network, name: str) -> None:
    if network.core.has_negative_weights:
        edge = network.layout.name_edge(int(np.argmax(network.core.weights() < 0)))
        raise QueryError(f"{name} is undefined with negative weights, and {edge} has one")


def _check(network: Network, name: str, value: Any) -> Any:
    nodes = network.layout.nodes
    match name:
        case "max_cost":
            return real(name, value, -math.inf)
        case "max_stretch":
            return real(name, value, 1)
        case "max_overlap":
            if not 0 <= (limit := real(name, value, -math.inf)) <= 1:
                raise QueryError(f"max_overlap must be from 0 to 1, such as 0.5 for half, not {show(value)}")
            return abs(limit)
        case "budget":
            return _check_budget(network, value)
        case "effort" | "routes" | "disjoint":
            *others, last = choices = _CHOICES[name]
            if not isinstance(value, str) or value not in choices:
                raise QueryError(f"{name} must be {listing(others)} or {last!r}, not {show(value)}")
            return str(value)
        case "timeout":
            return real(name, value, 0)
        case "max_hops":
            return min(UNLIMITED if _is_infinite(value) else whole(name, value), 2**32 - 1)
        case "max_memory":
            return int(min(real(name, value, 0), UNLIMITED))
        case "avoid_nodes":
            return np.unique(nodes.numbers(value, name))
        case "avoid_edges":
            return edge_ids(name, value, nodes.topology.num_edges)
    return flag(name, value)


def _is_infinite(value: Any) -> bool:
    return isinstance(value, float) and value == math.inf


def edge_ids(name: str, value: Any, num_edges: int) -> Numbers:
    ids = as_ids(value, name) if isinstance(value, Iterable) else None
    if ids is None or ids.dtype != np.int64:
        raise ArgumentTypeError(f"{name} must be a sequence of edge ids (positions in the input), not {show(value)}")
    if len(unknown := ids[(ids < 0) | (ids >= num_edges)]):
        raise QueryError(f"{name} names unknown edges: {listing(unknown, 5)}; ids run from 0 to {num_edges - 1}")
    return np.unique(ids).astype(np.uint32)


def check_k(k: int | None, options: Mapping[str, Any]) -> int:
    """The other options must have been checked."""
    if k is not None:
        count, overlap = whole("k", k), options.get("max_overlap")
        is_alternatives = options.get("routes") == "alternatives"
        if count > _native.MAX_ROUTES and (is_alternatives or (overlap is not None and overlap < 1)):
            cause = "routes='alternatives'" if is_alternatives else "max_overlap"
            raise QueryError(f"with {cause}, k can be at most {_native.MAX_ROUTES:,}, not {show(k)}")
        return count
    if all(options.get(bound) is None for bound in ("max_cost", "max_stretch", "max_hops", "budget", "disjoint")):
        raise QueryError("k=None needs a bound: give k, max_cost, max_stretch, max_hops or budget, or use iter_paths")
    return UNLIMITED
