"""Parquet edge lists."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from ..._base.errors import FormatError, show
from ..._base.extras import require
from ..._network.builders import Edges, column_values
from ..._network.nodes import is_missing
from .request import Header, Request

MAGIC = b"PAR1"


class ParquetTable:
    def __init__(self, path: Path, data: bytes) -> None:
        self._arrow = require("pyarrow", "Reading Parquet")
        self._path = path
        try:
            self._file = require("pyarrow.parquet", "Reading Parquet").ParquetFile(self._arrow.BufferReader(data))
            self._schema = self._file.schema_arrow
        except (self._arrow.ArrowException, OSError) as error:
            raise self._damaged(error) from None
        self.header = Header(path, None, self._schema.names)

    def _damaged(self, error: Exception) -> FormatError:
        return FormatError(self._path, None, f"the Parquet data is truncated or damaged: {error}")

    def is_numeric(self, column: int) -> bool:
        types, kind = self._arrow.types, self._schema.types[column]
        is_index = self.header.names[column].startswith("__index_level_")
        return not is_index and any(test(kind) for test in (types.is_integer, types.is_floating, types.is_decimal))

    def column(self, column: int, missing: float | None = None) -> Any:
        name = self.header.names[column]
        try:
            values = column_values(self._file.read([name], use_threads=False), name)
        except (self._arrow.ArrowException, OSError) as error:
            raise self._damaged(error) from None
        if missing is not None and not isinstance(values, list) and self._arrow.types.is_floating(values.type):
            return np.where(np.isnan(values), missing, values)
        if not isinstance(values, list):
            return values
        if missing is None:
            raise FormatError(self._path, None, f"the {show(name)} is null in row {values.index(None)}")
        return [missing if is_missing(value) else value for value in values]


def read(path: Path, data: bytes, request: Request) -> Edges:
    table = ParquetTable(path, data)
    ends = table.header.ends(request)
    found = Edges(table.column(ends[0]), table.column(ends[1]))
    if (weight := table.header.weight(request, ends, table.is_numeric)) is not None:
        found.weights, found.weight_name = table.column(weight, request.missing_weight), table.header.names[weight]
    if (label := table.header.find("edge_id", "link_id", "id")) is not None:
        found.keywords["edge_labels"] = table.column(label, float("nan"))
    return found
