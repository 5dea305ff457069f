"""Converts the user's weights to float64, and refuses those that are missing or that a float cannot hold exactly."""

from __future__ import annotations

import numbers
import warnings
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from .._base.errors import ArgumentTypeError, GraphError, PrecisionWarning, show
from .._base.types import Floats, aligned
from .nodes import MAX_EXACT, is_column, is_missing, object_array, with_nulls

#: Words an edge id for an error message, as in "edge 3 ('a' -> 'b')".
NameEdge: TypeAlias = Callable[[int], str]

_MAX_EXACT_DIGITS = len(str(MAX_EXACT))
#: NumPy would convert these to floats, but they are not real numbers.
_UNREAL_TYPES = (np.timedelta64, np.datetime64, np.complexfloating, np.void)

#: Sums of integers are taken to be exact while the potentials stay below this. It leaves room to add a few of them.
_MAX_EXACT_POTENTIAL = MAX_EXACT / 4
#: The error of a cost is estimated as this many roundings at the size of the largest potential.
_ROUNDINGS_PER_COST = 8
#: A weight is swamped if it is less than this many times that error, which leaves it under six good digits.
_SWAMPED_BELOW = 1e6
#: The warning comes if this share of the weights is swamped, so that a few tiny weights do not set it off.
_SWAMPED_SHARE = 0.1


def as_weights(values: Any, num_edges: int, name_edge: NameEdge) -> Floats:
    """Returns a float for each edge. None gives all ones. NaN and -inf pass, since the core looks for those anyway."""
    if values is None:
        return np.ones(num_edges)
    array = _as_array(values, num_edges)
    _check_real(array)
    try:
        weights: Floats = aligned(array, np.float64)
    except (TypeError, ValueError, OverflowError):
        # Converting them one by one finds the edge to blame.
        weights = np.array([_as_weight(value, edge, name_edge) for edge, value in enumerate(array.tolist())])

    may_hold_integers = array.dtype.kind != "f" and num_edges > 0
    if may_hold_integers and not -MAX_EXACT < weights.min() <= weights.max() < MAX_EXACT:
        for edge in np.flatnonzero(np.abs(weights) >= MAX_EXACT).tolist():
            _check_exact(array[edge], edge, name_edge)
    return weights


def _as_array(values: Any, num_edges: int) -> Any:
    """Returns an array of any type, with one value per edge."""
    if isinstance(values, dict) or not is_column(values):
        raise ArgumentTypeError(f"weights must be a sequence of numbers, not {show(values)}")
    values = with_nulls(values)
    array = np.asarray(values) if hasattr(values, "__array__") else object_array(list(values))
    if array.ndim != 1:
        raise GraphError(f"weights must be one-dimensional, not of shape {array.shape}")
    if len(array) != num_edges:
        raise GraphError(f"there are {num_edges:,} edges but {len(array):,} weights")
    return array


def _check_real(array: Any) -> None:
    types = set(map(type, array)) if array.dtype == object else {array.dtype.type}
    for kind in types:
        if issubclass(kind, _UNREAL_TYPES):
            raise GraphError(f"weights must be real numbers, not {kind.__name__}")


def _as_weight(value: Any, edge: int, name_edge: NameEdge) -> float:
    is_blank = isinstance(value, str) and not value.strip()
    if is_missing(value) or is_blank:
        raise GraphError(f"the weight of {name_edge(edge)} is missing")
    _check_exact(value, edge, name_edge)
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise GraphError(f"{name_edge(edge)} has the weight {show(value)}, which is not a number") from None


def _check_exact(value: Any, edge: int, name_edge: NameEdge) -> None:
    if _is_inexact_integer(value):
        raise GraphError(f"{name_edge(edge)} has the integer weight {show(value)}; past 2^53, costs are not exact")


def _is_inexact_integer(value: Any) -> bool:
    """Whether this is an integer, or the text of one, that float64 cannot be trusted to hold."""
    if isinstance(value, str):
        digits = value.strip().lstrip("+-").lstrip("0")
        # The length is tested first, because `int` refuses very long texts.
        return digits.isdecimal() and (len(digits) > _MAX_EXACT_DIGITS or int(digits) > MAX_EXACT)
    return isinstance(value, numbers.Integral) and abs(int(value)) > MAX_EXACT


def warn_of_rounding(weights: Floats, potential: Floats) -> None:
    """Warns if negative weights are so large that rounding may put paths in the wrong order.

    The core gets rid of negative weights by Johnson's reweighting, which adds the potentials of an edge's ends to its
    weight. The largest potential is the size of the most negative path, so all paths are ranked at that precision.
    """
    largest_potential = float(np.abs(potential).max())
    sizes = np.abs(weights[np.isfinite(weights) & (weights != 0)])
    if largest_potential < _MAX_EXACT_POTENTIAL and np.all(sizes == np.trunc(sizes)):
        return
    error = _ROUNDINGS_PER_COST * largest_potential * np.finfo(np.float64).eps
    is_swamped = sizes < _SWAMPED_BELOW * error
    if is_swamped.mean() >= _SWAMPED_SHARE:
        cause = f"negative weights add up to {-largest_potential:g}"
        message = f"{cause}, so costs and their order may be off by about {error:.1g}"
        warnings.warn(message, PrecisionWarning, stacklevel=5)
