"""Parses JSON, and turns its lists of objects, or *records*, into columns.

A file can have millions of records. So the loops over them are calls of `map`, which run in C.
"""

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
    """Pauses the garbage collector. It would search millions of new lists for cycles, which JSON cannot have."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def parse_json(input: Input, text: bytes) -> Any:
    cause = "the JSON is damaged or incomplete, perhaps truncated"
    try:
        # Not being strict allows tabs and line breaks inside strings.
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        raise input.refuse(f"{cause}: {error.msg}", error.lineno) from None
    except (ValueError, RecursionError):
        # Python limits both the digits of an integer and the depth of its stack.
        raise input.refuse(f"{cause}: it is nested too deeply or too long") from None


def values_of(records: list[dict[str, Any]], name: str) -> list[Any]:
    """Each record's value for this name, or None where it has none."""
    get_value = operator.methodcaller("get", name)
    return list(map(get_value, records))


def columns_of(records: list[dict[str, Any]]) -> dict[str, list[Any]]:
    """A column for each name that any record has, in order of first appearance."""
    names = dict.fromkeys(itertools.chain.from_iterable(records))
    return {name: values_of(records, name) for name in names}


def only_objects(values: list[Any]) -> list[dict[str, Any]]:
    """The same list, with an empty record in place of anything that is no record."""
    if set(map(type, values)) <= {dict}:
        return values
    is_record = np.fromiter(map(isinstance, values, itertools.repeat(dict)), bool, len(values))
    array = object_array(values)
    array[~is_record] = {}
    return list(array)


def typed(values: list[Any]) -> Ids:
    """A column as an array: of numbers if all its values have one such type, and otherwise of objects.

    If the column mixes text and numbers, everything but None becomes text.
    """
    types = set(map(type, values))
    if types == {int}:
        return as_ids(values, "a column")
    if types in ({float}, {bool}):
        return np.array(values)
    array = object_array(values)
    mixes_text_and_numbers = str in types and (int in types or float in types)
    if mixes_text_and_numbers:
        is_filled = np.fromiter(map(operator.is_not, values, itertools.repeat(None)), bool, len(values))
        array[is_filled] = object_array(list(map(str, array[is_filled])))
    return array
