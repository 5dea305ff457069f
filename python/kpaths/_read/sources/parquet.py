"""The columns of a Parquet file."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._base.extras import require
from ..._base.types import Ids
from ..._network.nodes import object_array, with_nulls
from .cells import advise_on_missing_weight
from .file import File
from .frames import Frame
from .table import Ends, Table


class ParquetTable(Frame):
    """Reads a column when it is first asked for."""

    def __init__(self, file: File) -> None:
        self._arrow, parquet = (require(module, "Reading Parquet") for module in ("pyarrow", "pyarrow.parquet"))
        self.input = file
        with self._reading():
            self._file = parquet.ParquetFile(self._arrow.BufferReader(file.content))
            self._schema = self._file.schema_arrow
        Table.__init__(self, file, self._schema.names)
        self.metadata: dict[bytes, bytes] = self._schema.metadata or {}
        self._columns: dict[int, Any] = {}

    @contextlib.contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (self._arrow.ArrowException, OSError) as error:
            raise self.input.refuse(f"the Parquet data is truncated or damaged: {error}") from None

    def is_numeric(self, column: int) -> bool:
        types, kind = self._arrow.types, self._schema.types[column]
        is_index = self.names[column].startswith("__index_level_")
        return not is_index and (types.is_integer(kind) or types.is_floating(kind) or types.is_decimal(kind))

    def sample(self, column: int) -> list[str]:
        kind = self._schema.types[column]
        if not re.fullmatch(r"(large_)?string(_view)?|bool|u?int\d+", str(getattr(kind, "value_type", kind))):
            return []
        with self._reading():
            batch = next(self._file.iter_batches(200, columns=[self.names[column]], use_threads=False), None)
        return [] if batch is None else ["" if cell is None else str(cell) for cell in batch.column(0).to_pylist()]

    def is_binary(self, column: int) -> bool:
        kind = self._schema.types[column]
        return "binary" in str(getattr(kind, "storage_type", kind)).partition("<")[0]

    def arrow_column(self, column: int) -> Any:
        with self._reading():
            values = self._file.read([self.names[column]], use_threads=False)[0]
            return values.cast(values.type.storage_type) if hasattr(values.type, "storage_type") else values

    def column(self, column: int) -> Any:
        if column not in self._columns:
            self._columns[column] = with_nulls(self.arrow_column(column))
        return self._columns[column]

    def array(self, column: int) -> Ids:
        """In NumPy. A column of nested records is left unread, as nulls."""
        if re.search(r"\b(struct|map)<", str(self._schema.types[column])):
            return np.full(self._file.metadata.num_rows, None)
        values = with_nulls(self.arrow_column(column))
        return object_array(values) if isinstance(values, list) else np.asarray(values)

    def _refuse_nulls(self, column: int, advice: str = "") -> None:
        if isinstance(values := self.column(column), list):
            raise self.refuse(f"the {self.name(column)} is null in row {values.index(None)}{advice}")

    def ends(self, tails: int, heads: int) -> Ends:
        self._refuse_nulls(tails)
        self._refuse_nulls(heads)
        return super().ends(tails, heads)

    def numbers(self, column: int, missing: float | None) -> Any:
        if missing is None:
            self._refuse_nulls(column, f"; {advise_on_missing_weight(self.input)}")
        return super().numbers(column, missing)
