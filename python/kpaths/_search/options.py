"""The keywords of a query: checked here, once, for every entry point."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple, TypedDict

import numpy as np

from .. import _native
from .._base.arguments import UNLIMITED, real, whole
from .._base.errors import ArgumentTypeError, QueryError, listing, show, unknown_name
from .._base.types import Numbers, aligned
from .._network.nodes import Nodes, as_ids

DEFAULT_MAX_MEMORY = 1 << 30
#: Overrides the fields of the core's `Tuning`, so that tests can wake the guard on small graphs.
tuning: tuple[int, int, int, int, int] | None = None


class QueryOptions(TypedDict, total=False):
    max_cost: float | None
    max_stretch: float | None
    max_hops: int | None
    avoid_nodes: Iterable[Hashable] | None
    avoid_edges: Iterable[int] | None
    timeout: float | None
    max_memory: int | None
    guard: bool


class Limits(NamedTuple):
    """Checked options. Their order is part of a dataset's fingerprint."""

    max_cost: float = math.inf
    max_stretch: float = math.inf
    max_hops: int | None = None
    avoid_nodes: Numbers | None = None
    avoid_edges: Numbers | None = None
    timeout: float = math.inf
    max_memory: int = DEFAULT_MAX_MEMORY
    guard: bool = True

    def native(self) -> _native.Limits:
        nodes, edges = (None if ids is None else aligned(ids) for ids in (self.avoid_nodes, self.avoid_edges))
        bounds = self.max_cost, self.max_stretch, self.max_hops
        return _native.Limits(*bounds, nodes, edges, self.timeout, self.max_memory, self.guard, tuning)


_NO_LIMITS = Limits()


def check_limits(nodes: Nodes, options: Mapping[str, Any]) -> Limits:
    if not options:
        return _NO_LIMITS
    checked: dict[str, Any] = {}
    for name, value in options.items():
        if name not in Limits._fields:
            raise ArgumentTypeError(unknown_name("keyword", name, Limits._fields))
        if value is not None:
            checked[name] = _check(nodes, name, value)
    return Limits(**checked)


def _check(nodes: Nodes, name: str, value: Any) -> Any:
    match name:
        case "max_cost":
            return real(name, value, -math.inf)
        case "max_stretch":
            return real(name, value, 1)
        case "timeout":
            return real(name, value, 0)
        case "max_hops":
            return min(UNLIMITED if _is_infinite(value) else whole(name, value), 2**32 - 1)
        case "max_memory":
            return int(min(real(name, value, 0), UNLIMITED))
        case "avoid_nodes":
            return np.unique(nodes.numbers(value, name))
        case "avoid_edges":
            return _edges(value, nodes.shape.num_edges)
    if value not in (True, False):
        raise ArgumentTypeError(f"{name} must be True or False, not {show(value)}")
    return bool(value)


def _is_infinite(value: Any) -> bool:
    return isinstance(value, float) and value == math.inf


def _edges(value: Any, num_edges: int) -> Numbers:
    ids = as_ids(value, "avoid_edges") if isinstance(value, Iterable) else None
    if ids is None or ids.dtype != np.int64:
        raise ArgumentTypeError(
            f"avoid_edges must be a sequence of edge ids (positions in the input), not {show(value)}"
        )
    if len(unknown := ids[(ids < 0) | (ids >= num_edges)]):
        raise QueryError(f"avoid_edges names unknown edges: {listing(unknown, 5)}; ids run from 0 to {num_edges - 1}")
    return np.unique(ids).astype(np.uint32)


def check_k(k: int | None, options: Mapping[str, Any]) -> int:
    if k is not None:
        return whole("k", k)
    if all(options.get(bound) is None for bound in ("max_cost", "max_stretch", "max_hops")):
        raise QueryError("k=None needs a bound: give k, max_cost, max_stretch or max_hops, or use iter_paths")
    return UNLIMITED
