"""JSON, and its lists of objects as columns."""

from __future__ import annotations

import itertools
import json
import operator
from typing import Any

from ..input import Input


def parse_json(input: Input, text: bytes) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        cause = f"the JSON is truncated or malformed: {getattr(error, 'msg', 'it is nested too deeply or too long')}"
        raise input.refuse(cause, getattr(error, "lineno", None)) from None


def values_of(records: list[dict[str, Any]], name: str) -> list[Any]:
    """None where a record lacks it."""
    return list(map(operator.methodcaller("get", name), records))


def columns_of(records: list[dict[str, Any]]) -> dict[str, list[Any]]:
    return {name: values_of(records, name) for name in dict.fromkeys(itertools.chain.from_iterable(records))}
