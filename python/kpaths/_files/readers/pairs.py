"""Origin-destination pairs from a table, a Parquet file or a TNTP trip table."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Hashable, Sequence
from pathlib import Path

import numpy as np

from ..._base.types import Ids
from ..._network.nodes import Nodes, as_ids, object_array
from ..._search.ends import AnyOf
from . import parquet, tntp
from .cells import as_text, unify_ids
from .request import Request
from .table import Table
from .text import read_bytes, to_utf8


@dataclasses.dataclass
class Pairs:
    sources: Ids
    targets: Ids
    #: Each pair's line, if the file has lines.
    lines: Sequence[int] | None


def read_pairs(path: Path, nodes: Nodes, request: Request) -> Pairs:
    """Ids are matched to the graph's by how they print, so that `7` in the file finds the node "7".

    A cell such as `7|8|9`, unless it is a node's id, means any of those.
    """
    data = read_bytes(path)
    lines: Sequence[int] | None
    if data.startswith(parquet.MAGIC):
        stored = parquet.ParquetTable(path, data)
        ends, lines = [as_ids(stored.column(column), "pairs") for column in stored.header.ends(request)], None
    elif tntp.is_tntp(text := to_utf8(path, data, request.encoding)):
        *ends, lines = tntp.read_trips(path, text)
    else:
        table = Table(path, text, request)
        ends = table.read(table.header.ends(request))[0]
        ends, lines = unify_ids(*ends) if nodes.labels is None else ends, table.lines
    return Pairs(_match(ends[0], nodes), _match(ends[1], nodes), lines)


def _match(ids: Ids, nodes: Nodes) -> Ids:
    if nodes.labels is None and ids.dtype == np.int64:
        return ids

    @functools.cache
    def end(cell: str) -> Hashable:
        if nodes.find(node := nodes.from_text(cell)) is not None or not cell.strip(" |") or "|" not in cell:
            return node
        return AnyOf([nodes.from_text(part.strip()) for part in cell.split("|") if part.strip()])

    return object_array([end(id) if isinstance(id, str) else id for id in as_text(ids).tolist()])
