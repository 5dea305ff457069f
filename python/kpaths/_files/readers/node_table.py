"""A table of nodes and their positions, as GMNS and TNTP keep beside the links."""

from __future__ import annotations

import dataclasses
import math
import re
from pathlib import Path

import numpy as np

from ..._base.types import Flags, Floats, Ids
from ..._network.names import usual_position
from .request import Request
from .table import Table
from .text import read_text

_ID_NAMES = ("node_id", "node", "id")


@dataclasses.dataclass
class NodeTable:
    ids: Ids
    positions: Floats | None
    is_centroid: Flags


def read_nodes(path: Path, request: Request, delimiter: str | None = None) -> NodeTable:
    text = read_text(path, request.encoding)
    if delimiter == " ":
        text = re.sub(rb"(?m);[ \t]*$", b"", text)
    table = Table(path, text, Request(delimiter=delimiter or request.delimiter, decimal=request.decimal), _ID_NAMES)
    header = table.header
    if table.has_header:
        node, axes, kind = header.need(*_ID_NAMES), usual_position(header.names), header.find("node_type")
    else:
        node, axes, kind = 0, (1, 2) if len(header.names) > 2 else None, None
    wanted = [*axes] if axes and request.with_coordinates else []
    [ids], cells = table.read([node], [*wanted, node if kind is None else kind])
    columns = [table.numbers(axis, values, math.nan) for axis, values in zip(wanted, cells)]
    is_centroid = np.array([kind is not None and cell.lower() == "centroid" for cell in cells[-1]], dtype=bool)
    return NodeTable(ids, np.stack(columns, axis=1) if columns else None, is_centroid)
