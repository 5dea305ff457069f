"""Ids and paths as the cells of a CSV row."""

from __future__ import annotations

import json
from typing import Any

from .._search.results import Path

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "'")


def number(value: float) -> int | float:
    """A whole cost without its ".0"."""
    return int(value) if value.is_integer() and abs(value) <= 2**53 else value


def id_cell(node: Any) -> int | float | str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front, as does one that starts with one."""
    if isinstance(node, (int, float)):
        return node
    text = str(node)
    return "'" + text if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


to_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), default=str).encode


def path_cells(rank: int, path: Path) -> list[Any]:
    """Rank, cost, nodes and edges. The lists are JSON, so ids of any spelling come back whole."""
    return [rank, number(path.cost), to_json(path.nodes.tolist()), to_json(path.edges.tolist())]
