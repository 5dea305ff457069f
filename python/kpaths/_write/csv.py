"""Ids and paths as the cells of a CSV row."""

from __future__ import annotations

import itertools
import json
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._network.nodes import object_array
from .._search.results import Path

_FORMULA = re.compile(r" *[-=+@\t\r\n']")


def number(value: float) -> int | float:
    """A whole cost without its ".0"."""
    return int(value) if value.is_integer() and abs(value) <= 2**53 else value


def id_cell(node: Any) -> int | float | str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front, as does one that starts with one."""
    if isinstance(node, (int, float)):
        return node
    text = str(node)
    return "'" + text if _FORMULA.match(text) else text


def column_cells(values: NDArray[Any]) -> list[Any]:
    """`id_cell` for a whole column, in which NaN is left empty."""
    cells = values.astype(object)
    if values.dtype.kind == "f":
        cells[np.isnan(values)] = ""
    elif values.dtype == object:
        is_text = ~np.fromiter(map(isinstance, values, itertools.repeat((int, float))), bool, len(values))
        texts = object_array(list(map(str, values[is_text])))
        is_formula = object_array(list(map(_FORMULA.match, texts))).astype(bool)
        texts[is_formula] = "'" + texts[is_formula]
        cells[is_text] = texts
    return list(cells.tolist())


to_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), default=str).encode


def path_cells(rank: int, path: Path) -> list[Any]:
    """Rank, cost, nodes and edges. The lists are JSON, so ids of any spelling come back whole."""
    return [rank, number(path.cost), to_json(path.nodes.tolist()), to_json(path.edges.tolist())]
