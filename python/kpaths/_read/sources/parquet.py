"""Parquet edge lists."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from ..._base.errors import FormatError, show
from ..._base.extras import require
from ..._base.types import Ids
from ..._network.nodes import with_nulls
from ..meaning.links import read_links
from ..objects import Edges
from ..options import Header, Request
from .cells import MISSING
from .frames import Frame

MAGIC = b"PAR1"


class ParquetTable(Frame):
    """Reads a column when it is first asked for."""

    def __init__(self, path: Path, data: bytes) -> None:
        self._arrow = require("pyarrow", "Reading Parquet")
        self._path = path
        try:
            self._file = require("pyarrow.parquet", "Reading Parquet").ParquetFile(self._arrow.BufferReader(data))
            self._schema = self._file.schema_arrow
        except (self._arrow.ArrowException, OSError) as error:
            raise self._damaged(error) from None
        self.header = Header(path, None, self._schema.names)
        self._read: dict[int, Any] = {}

    def _damaged(self, error: Exception) -> FormatError:
        return FormatError(self._path, None, f"the Parquet data is truncated or damaged: {error}")

    def is_numeric(self, column: int) -> bool:
        types, kind = self._arrow.types, self._schema.types[column]
        is_index = self.header.names[column].startswith("__index_level_")
        return not is_index and any(test(kind) for test in (types.is_integer, types.is_floating, types.is_decimal))

    def sample(self, column: int) -> list[str]:
        kind = self._schema.types[column]
        if not re.fullmatch(r"(large_)?string(_view)?|bool|u?int\d+", str(getattr(kind, "value_type", kind))):
            return []
        try:
            batch = next(self._file.iter_batches(200, columns=[self.header.names[column]], use_threads=False), None)
        except (self._arrow.ArrowException, OSError) as error:
            raise self._damaged(error) from None
        return [] if batch is None else ["" if cell is None else str(cell) for cell in batch.column(0).to_pylist()]

    def column(self, column: int) -> Any:
        if column not in self._read:
            try:
                self._read[column] = with_nulls(self._file.read([self.header.names[column]], use_threads=False)[0])
            except (self._arrow.ArrowException, OSError) as error:
                raise self._damaged(error) from None
        return self._read[column]

    def _refuse_nulls(self, column: int, advice: str = "") -> None:
        if isinstance(values := self.column(column), list):
            raise self.header.refuse(
                f"the {show(self.header.names[column])} is null in row {values.index(None)}{advice}"
            )

    def ends(self, tails: int, heads: int) -> tuple[Ids, Ids]:
        self._refuse_nulls(tails)
        self._refuse_nulls(heads)
        return super().ends(tails, heads)

    def numbers(self, column: int, missing: float | None) -> Any:
        if missing is None:
            self._refuse_nulls(column, f"; {MISSING}")
        return super().numbers(column, missing)


def read(path: Path, data: bytes, request: Request) -> Edges:
    return read_links(ParquetTable(path, data), request)
