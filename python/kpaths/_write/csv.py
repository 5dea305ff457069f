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

#: The start of a text that a spreadsheet would run as a formula, or from which it would drop an apostrophe.
_FORMULA = re.compile(r" *[-=+@\t\r\n']")


def number(value: float) -> int | float:
    """A whole cost without its ".0"."""
    return int(value) if value.is_integer() and abs(value) <= 2**53 else value


def id_cell(node: Any) -> int | float | str:
    """A node's id as a cell. An apostrophe goes in front of any text that a spreadsheet would not show as it is."""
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
        is_number = np.fromiter(map(isinstance, values, itertools.repeat((int, float))), bool, len(values))
        is_text = ~is_number
        texts = object_array(list(map(str, values[is_text])))
        is_formula = object_array(list(map(_FORMULA.match, texts))).astype(bool)
        texts[is_formula] = "'" + texts[is_formula]
        cells[is_text] = texts
    return list(cells.tolist())


#: Compact JSON. An id that JSON has no form for becomes its text.
to_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), default=str).encode


def path_cells(rank: int, path: Path) -> list[Any]:
    """Rank, cost, nodes and edges. The lists are JSON, so ids of any spelling come back whole."""
    return [rank, number(path.cost), to_json(path.nodes.tolist()), to_json(path.edges.tolist())]
