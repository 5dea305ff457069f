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
EFFORTS = ("fast", "balanced", "exact")
ROUTES = ("cheapest", "alternatives", "choice_set")
DISJOINT = ("edges", "nodes")
_CHOICES = {"effort": EFFORTS, "routes": ROUTES, "disjoint": DISJOINT}
#: The limits that disjoint paths honour.
_WITH_DISJOINT = ("avoid_nodes", "avoid_edges", "timeout")
#: The options that cannot be combined with a budget.
_NOT_WITH_BUDGET = ("max_hops", "max_overlap", "routes")
#: The options that end a search by themselves, so that it needs no `k`.
_BOUNDS = ("max_cost", "max_stretch", "max_hops", "budget", "disjoint")
#: The limits of alternatives, unless others are given.
_ALTERNATIVES = {"max_overlap": 0.8, "max_stretch": 1.5}
#: The core counts a path's edges in 32 bits.
_MOST_HOPS = 2**32 - 1
#: Tests set this to lower the core's thresholds, so that small graphs wake the guard.
tuning: _native.Tuning | None = None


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


class Budget(NamedTuple):
    """A bound on the sum of a second value along a path."""

    #: One for each edge id.
    values: Floats
    limit: float


class Limits(NamedTuple):
    """A query's options, after they have been checked."""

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
    budget: Budget | None = None
    disjoint: str | None = None

    @property
    def seeks_variety(self) -> bool:
        """Whether it asks for other routes than the k cheapest, so that results come with bounds and proofs."""
        return self.max_overlap is not None or self.routes != "cheapest"

    @property
    def wants_k_cheapest(self) -> bool:
        """Whether the answer is simply the k cheapest paths. An overlap of 1 excludes none of them."""
        return self.max_overlap in (None, 1) and self.routes == "cheapest" and self.disjoint is None

    def identity(self) -> list[Any]:
        """What a dataset's fingerprint covers. Stored datasets depend on these values and on their order."""
        values: list[Any] = [
            self.max_cost,
            self.max_stretch,
            self.max_hops,
            self.avoid_nodes,
            self.avoid_edges,
            self.timeout,
            self.max_memory,
            self.guard,
        ]
        # Any other option counts only when it is set. So adding a keyword changes no fingerprint of a job without it.
        for name in ("max_overlap", "effort", "routes", "disjoint"):
            value = getattr(self, name)
            if value != getattr(_NO_LIMITS, name):
                values.append((name, value))
        if self.budget is not None:
            values += [self.budget.values, self.budget.limit]
        return values

    def native(self) -> _native.SearchOptions:
        return _native.SearchOptions(
            max_cost=self.max_cost,
            max_stretch=self.max_stretch,
            max_hops=self.max_hops,
            avoid_nodes=None if self.avoid_nodes is None else aligned(self.avoid_nodes),
            avoid_edges=None if self.avoid_edges is None else aligned(self.avoid_edges),
            timeout=self.timeout,
            max_memory=self.max_memory,
            guard=self.guard,
            max_overlap=self.max_overlap,
            effort=self.effort,
            routes=self.routes,
            budget=None if self.budget is None else Budget(aligned(self.budget.values), self.budget.limit),
            disjoint=self.disjoint,
            tuning=tuning,
        )


_NO_LIMITS = Limits()


def check_limits(network: Network, options: Mapping[str, Any], takes_disjoint: bool = False) -> Limits:
    """Checks each keyword alone, and then whether they go together. None is the same as leaving a keyword out."""
    if not options:
        return _NO_LIMITS
    checked: dict[str, Any] = {}
    for name, value in options.items():
        if name not in Limits._fields:
            raise ArgumentTypeError(unknown_name("keyword", name, Limits._fields))
        if value is not None:
            checked[name] = _check_value(network, name, value)
    if checked.get("routes") == "cheapest":
        del checked["routes"]

    if "disjoint" in checked:
        if not takes_disjoint:
            raise ArgumentTypeError("the keyword 'disjoint' is for batches; for one pair, call disjoint_paths")
        _check_with_disjoint(network, checked)
    if "budget" in checked:
        _check_with_budget(checked)
    if "routes" in checked:
        _check_with_routes(network, checked)
    elif "max_overlap" in checked:
        refuse_negative_weights(network, "max_overlap")
    elif "effort" in checked:
        raise QueryError("effort applies only to routes that differ; give max_overlap too, such as 0.5")

    if checked.get("routes") == "alternatives":
        checked = _ALTERNATIVES | checked
    return Limits(**checked)


def _check_with_disjoint(network: Network, checked: Mapping[str, Any]) -> None:
    if network.layout.turns is not None:
        raise QueryError("disjoint paths cannot honour turns; use the graph without them")
    for name in checked:
        if name != "disjoint" and name not in _WITH_DISJOINT:
            raise QueryError(f"disjoint paths cannot honour {name}; their limits are {', '.join(_WITH_DISJOINT)}")


def _check_with_budget(checked: Mapping[str, Any]) -> None:
    for name in _NOT_WITH_BUDGET:
        if name in checked:
            raise QueryError(f"budget cannot be combined with {name}")


def _check_with_routes(network: Network, checked: Mapping[str, Any]) -> None:
    routes = checked["routes"]
    refuse_negative_weights(network, f"routes={routes!r}")
    if "effort" in checked:
        raise QueryError(f"effort does not apply to routes={routes!r}, which has one way of searching")
    if routes == "choice_set" and "max_overlap" in checked:
        raise QueryError("a choice set has no max_overlap; for routes within one, use routes='alternatives'")


def refuse_negative_weights(network: Network, name: str) -> None:
    """`name` is what the user asked for, which has no meaning on a graph with a negative weight."""
    if network.core.has_negative_weights:
        first = int(np.argmax(network.core.weights() < 0))
        raise QueryError(f"{name} is undefined with negative weights, and {network.layout.name_edge(first)} has one")


def _check_value(network: Network, name: str, value: Any) -> Any:
    """One keyword's value, in the form that `Limits` holds."""
    nodes = network.layout.nodes
    match name:
        case "max_cost":
            return real(name, value, -math.inf)
        case "max_stretch":
            return real(name, value, 1)
        case "max_overlap":
            return _check_overlap(value)
        case "budget":
            return _check_budget(network, value)
        case "effort" | "routes" | "disjoint":
            return _check_choice(name, value)
        case "timeout":
            return real(name, value, 0)
        case "max_hops":
            return _check_hops(value)
        case "max_memory":
            return int(min(real(name, value, 0), UNLIMITED))
        case "avoid_nodes":
            return np.unique(nodes.numbers(value, name))
        case "avoid_edges":
            return edge_ids(name, value, nodes.topology.num_edges)
        case _:
            return flag(name, value)


def _check_overlap(value: Any) -> float:
    limit = real("max_overlap", value, -math.inf)
    if not 0 <= limit <= 1:
        raise QueryError(f"max_overlap must be from 0 to 1, such as 0.5 for half, not {show(value)}")
    # This turns -0.0 into 0.0, so that both give one fingerprint.
    return abs(limit)


def _check_choice(name: str, value: Any) -> str:
    choices = _CHOICES[name]
    if not isinstance(value, str) or value not in choices:
        raise QueryError(f"{name} must be {listing(choices[:-1])} or {choices[-1]!r}, not {show(value)}")
    return str(value)


def _check_hops(value: Any) -> int:
    if isinstance(value, float) and value == math.inf:
        return _MOST_HOPS
    return min(whole("max_hops", value), _MOST_HOPS)


def _check_budget(network: Network, budget: Any) -> Budget | None:
    """None if the limit is infinite, since such a budget bounds nothing."""
    if not isinstance(budget, (tuple, list)) or len(budget) != 2:
        raise ArgumentTypeError(f"budget must be values and a limit, such as ('km', 40), not {show(budget)}")
    given_values, given_limit = budget
    values = network.layout.edge_data.values("budget", given_values)
    limit = real("the budget's limit", given_limit, 0)

    all_are_usable = not len(values) or (values.min() >= 0 and values.max() < math.inf)
    if not all_are_usable:
        # No path takes a closed edge, so its value may be anything.
        values = np.where(np.isinf(network.core.weights()), 0, values)
        is_usable = (values >= 0) & (values < math.inf)
        if not is_usable.all():
            edge = int(is_usable.argmin())
            cause = f"{network.layout.name_edge(edge)} has {values[edge]:g}"
            raise QueryError(f"a budget's values must be finite and not negative, and {cause}")

    if limit == math.inf:
        return None
    # A job goes on using the values, whatever the caller does to the array meanwhile.
    if values.flags.writeable:
        values = values.copy()
    return Budget(values, abs(limit))


def edge_ids(name: str, value: Any, num_edges: int) -> Numbers:
    """The distinct edges that the argument `name` lists, in rising order."""
    ids = as_ids(value, name) if isinstance(value, Iterable) else None
    if ids is None or ids.dtype != np.int64:
        raise ArgumentTypeError(f"{name} must be a sequence of edge ids (positions in the input), not {show(value)}")
    unknown = ids[(ids < 0) | (ids >= num_edges)]
    if len(unknown):
        raise QueryError(f"{name} names unknown edges: {listing(unknown, 5)}; ids run from 0 to {num_edges - 1}")
    return np.unique(ids).astype(np.uint32)


def check_k(k: int | None, options: Mapping[str, Any]) -> int:
    """The number of paths to ask the core for. The options must have been checked."""
    if k is None:
        if all(options.get(bound) is None for bound in _BOUNDS):
            raise QueryError(
                "k=None needs a bound: give k, max_cost, max_stretch, max_hops or budget, or use iter_paths"
            )
        return UNLIMITED

    count = whole("k", k)
    if count > _native.MAX_ROUTES:
        refusal = f"k can be at most {_native.MAX_ROUTES:,}, not {show(k)}"
        if options.get("routes") == "alternatives":
            raise QueryError(f"with routes='alternatives', {refusal}")
        overlap = options.get("max_overlap")
        if overlap is not None and overlap < 1:
            raise QueryError(f"with max_overlap, {refusal}")
    return count
