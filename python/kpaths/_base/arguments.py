"""Checks a single argument of a public call, and converts it to a plain Python value.

Where a function takes `name`, that is the argument's name, for the error message.
"""

from __future__ import annotations

import math
import numbers
import operator
import os
from pathlib import Path
from typing import Any

import numpy as np

from .errors import ArgumentTypeError, QueryError, show

#: A count that stands for "no limit". No search gets this far, and it still fits in the core's 64-bit integers.
UNLIMITED = 1 << 62


def real(name: str, value: Any, least: float) -> float:
    """Returns `value` as a float of at least `least`. Infinity is accepted; NaN, True and False are not."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise ArgumentTypeError(f"{name} must be a number, not {show(value)}")
    try:
        number = float(value)
    except OverflowError:  # An integer can be larger than any float.
        number = -math.inf if value < 0 else math.inf
    if math.isnan(number):
        raise QueryError(f"{name} cannot be NaN")
    if number < least:
        raise QueryError(f"{name} must be at least {least}, not {show(value)}")
    return number


def whole(name: str, value: Any, least: int = 0) -> int:
    """Returns `value` as an int of at least `least`, capped at `UNLIMITED`. True and False are not accepted."""
    # The test for a plain int comes first, because `numbers.Integral` is slow and every query passes here.
    if type(value) is not int and (isinstance(value, bool) or not isinstance(value, numbers.Integral)):
        raise ArgumentTypeError(f"{name} must be an integer, not {show(value)}")
    number = int(value)
    if number < least:
        raise QueryError(f"{name} must be at least {least}, not {show(value)}")
    return min(number, UNLIMITED)


def flag(name: str, value: Any) -> bool:
    """Returns `value` as a bool. Whatever equals True or False is accepted, such as 1, 0 or a NumPy bool."""
    is_array = np.ndim(value) > 0
    if is_array or value not in (True, False):
        raise ArgumentTypeError(f"{name} must be True or False, not {show(value)}")
    return bool(value)


def as_path(value: Any) -> Path:
    if not isinstance(value, (str, os.PathLike)):
        raise ArgumentTypeError(f"expected the name of a file or folder, not {type(value).__name__}")
    return Path(value)


def position(index: int, length: int, kind: str) -> int:
    """Returns the position from 0 that `index` means among `length` items. As in a list, -1 means the last.

    `kind` says what the items are, such as "edge", for the error message.
    """
    number = operator.index(index)
    if not -length <= number < length:
        raise IndexError(f"there is no {kind} {index} among {length:,}")
    return number % length
