"""JSON, and its lists of objects as columns."""

from __future__ import annotations

import contextlib
import gc
import itertools
import json
import operator
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._base.types import Ids
from ..._network.nodes import as_ids, object_array
from ..input import Input


@contextlib.contextmanager
def without_collection() -> Iterator[None]:
    """JSON has no cycles, and Python would search its millions of lists for them again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def parse_json(input: Input, text: bytes) -> Any:
    try:
        return json.loads(text, strict=False)
    except (ValueError, RecursionError) as error:
        detail = getattr(error, "msg", "it is nested too deeply or too long")
        cause = f"the JSON is damaged or incomplete, perhaps truncated: {detail}"
        raise input.refuse(cause, getattr(error, "lineno", None)) from None


def values_of(records: list[dict[str, Any]], name: str) -> list[Any]:
    """None where a record lacks it."""
    return list(map(operator.methodcaller("get", name), records))


def columns_of(records: list[dict[str, Any]]) -> dict[str, list[Any]]:
    return {name: values_of(records, name) for name in dict.fromkeys(itertools.chain.from_iterable(records))}


def only_objects(values: list[Any]) -> list[dict[str, Any]]:
    """With an empty object in place of anything else."""
    if set(map(type, values)) <= {dict}:
        return values
    array = object_array(values)
    array[~np.fromiter(map(isinstance, values, itertools.repeat(dict)), bool, len(values))] = {}
    return list(array)


def typed(values: list[Any]) -> Ids:
    """Numbers as an array of them where that loses nothing. Numbers among text become text."""
    kinds = set(map(type, values))
    if kinds == {int}:
        return as_ids(values, "a column")
    if kinds == {float} or kinds == {bool}:
        return np.array(values)
    array = object_array(values)
    if str in kinds and kinds & {int, float}:
        is_filled = np.fromiter(map(operator.is_not, values, itertools.repeat(None)), bool, len(values))
        array[is_filled] = object_array(list(map(str, array[is_filled])))
    return array
