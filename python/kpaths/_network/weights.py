"""Turns whatever holds the weights into float64, refusing what would be inexact or is missing."""

from __future__ import annotations

import numbers
import warnings
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from .._base.errors import ArgumentTypeError, GraphError, PrecisionWarning, show
from .._base.types import Floats, aligned
from .nodes import is_missing, object_array, with_nulls

MAX_EXACT = 2**53


def as_weights(values: Any, num_edges: int, name_edge: Callable[[int], str]) -> Floats:
    """`name_edge` words an edge for an error message. NaN and -inf are left for the core to find."""
    if values is None:
        return np.ones(num_edges)
    if isinstance(values, (str, bytes, dict)) or not (isinstance(values, Iterable) or hasattr(values, "__array__")):
        raise ArgumentTypeError(f"weights must be a sequence of numbers, not {show(values)}")
    values = with_nulls(values)
    array = np.asarray(values) if hasattr(values, "__array__") else object_array(list(values))
    if array.ndim != 1:
        raise GraphError(f"weights must be one-dimensional, not of shape {array.shape}")
    if len(array) != num_edges:
        raise GraphError(f"there are {num_edges:,} edges but {len(array):,} weights")
    kinds = set(map(type, array)) if array.dtype == object else {array.dtype.type}
    if odd := [
        kind for kind in kinds if issubclass(kind, (np.timedelta64, np.datetime64, np.complexfloating, np.void))
    ]:
        raise GraphError(f"weights must be real numbers, not {odd[0].__name__}")
    try:
        weights: Floats = aligned(array, np.float64)
    except (TypeError, ValueError, OverflowError):
        weights = np.array([_one(value, edge, name_edge) for edge, value in enumerate(array.tolist())])
    if array.dtype.kind != "f" and num_edges and not -MAX_EXACT < weights.min() <= weights.max() < MAX_EXACT:
        for edge in np.flatnonzero(np.abs(weights) >= MAX_EXACT).tolist():
            _one(array[edge], edge, name_edge)
    return weights


def _one(value: Any, edge: int, name_edge: Callable[[int], str]) -> float:
    if is_missing(value) or (isinstance(value, str) and not value.strip()):
        raise GraphError(f"the weight of {name_edge(edge)} is missing")
    if is_inexact_integer(value):
        raise GraphError(f"{name_edge(edge)} has the integer weight {show(value)}; past 2^53, costs are not exact")
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise GraphError(f"{name_edge(edge)} has the weight {show(value)}, which is not a number") from None


def is_inexact_integer(value: Any) -> bool:
    """Whether this is an integer, or the text of one, that float64 cannot be trusted to hold."""
    if isinstance(value, str):
        digits = value.strip().lstrip("+-").lstrip("0")
        return digits.isdecimal() and (len(digits) > 16 or int(digits) > MAX_EXACT)
    return isinstance(value, numbers.Integral) and abs(int(value)) > MAX_EXACT


def warn_of_rounding(weights: Floats, depth: float) -> None:
    """With negative weights, paths are ranked at the precision of the most negative path, whose cost is `-depth`."""
    sizes = np.abs(weights[np.isfinite(weights) & (weights != 0)])
    exact = depth < MAX_EXACT / 4 and bool(np.all(sizes == np.trunc(sizes)))
    error = 8 * depth * np.finfo(np.float64).eps
    if not exact and np.mean(sizes < 1e6 * error) >= 0.1:
        message = f"negative weights add up to {-depth:g}, so costs and their order may be off by about {error:.1g}"
        warnings.warn(message, PrecisionWarning, stacklevel=5)
