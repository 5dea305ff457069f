"""Checks of single arguments."""

from __future__ import annotations

import math
import numbers
import operator
import os
from pathlib import Path
from typing import Any

import numpy as np

from .errors import ArgumentTypeError, QueryError, show

#: Stands for "all": no search gets this far.
UNLIMITED = 1 << 62


def real(name: str, value: Any, least: float) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise ArgumentTypeError(f"{name} must be a number, not {show(value)}")
    try:
        number = float(value)
    except OverflowError:
        number = -math.inf if value < 0 else math.inf
    if math.isnan(number):
        raise QueryError(f"{name} cannot be NaN")
    if number < least:
        raise QueryError(f"{name} must be at least {least}, not {show(value)}")
    return number


def flag(name: str, value: Any) -> bool:
    if np.ndim(value) or value not in (True, False):
        raise ArgumentTypeError(f"{name} must be True or False, not {show(value)}")
    return bool(value)


def as_path(value: Any) -> Path:
    if not isinstance(value, (str, os.PathLike)):
        raise ArgumentTypeError(f"expected the name of a file or folder, not {type(value).__name__}")
    return Path(value)


def whole(name: str, value: Any, least: int = 0) -> int:
    if type(value) is not int and (isinstance(value, bool) or not isinstance(value, numbers.Integral)):
        raise ArgumentTypeError(f"{name} must be an integer, not {show(value)}")
    if int(value) < least:
        raise QueryError(f"{name} must be at least {least}, not {show(value)}")
    return min(int(value), UNLIMITED)


def position(index: int, length: int, kind: str) -> int:
    """`index` as a list would take it."""
    if not -length <= operator.index(index) < length:
        raise IndexError(f"there is no {kind} {index} among {length:,}")
    return operator.index(index) % length
