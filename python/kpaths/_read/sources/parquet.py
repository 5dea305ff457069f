"""A `Table` over a Parquet file, through the library pyarrow."""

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
from .table import SAMPLE_ROWS, Ends, Table

#: The Arrow types that can hold codes, such as those of directions. Only columns of these types are sampled.
_TYPE_OF_CODES = re.compile(r"(large_)?string(_view)?|bool|u?int\d+")
#: Found in an Arrow type that has records in it, at any depth.
_NESTED_RECORDS = re.compile(r"\b(struct|map)<")
#: How the name starts of a column in which pandas has saved an index without a name.
_PANDAS_INDEX = "__index_level_"


class ParquetTable(Frame):
    """A `Frame` that decodes a column only when it is first asked for."""

    def __init__(self, file: File) -> None:
        self._arrow = require("pyarrow", "Reading Parquet")
        parquet = require("pyarrow.parquet", "Reading Parquet")
        self.input = file
        with self._refusing_damage():
            self._file = parquet.ParquetFile(self._arrow.BufferReader(file.content))
            self._schema = self._file.schema_arrow
        # There is no data frame to give to `Frame.__init__`. The method `column` below takes the place of one.
        Table.__init__(self, file, self._schema.names)
        self.metadata: dict[bytes, bytes] = self._schema.metadata or {}
        self._decoded: dict[int, Any] = {}

    @contextlib.contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        try:
            yield
        except (self._arrow.ArrowException, OSError) as error:
            raise self.input.refuse(f"the Parquet data is truncated or damaged: {error}") from None

    def is_numeric(self, column: int) -> bool:
        if self.names[column].startswith(_PANDAS_INDEX):
            return False
        types = self._arrow.types
        column_type = self._schema.types[column]
        return bool(types.is_integer(column_type) or types.is_floating(column_type) or types.is_decimal(column_type))

    def is_binary(self, column: int) -> bool:
        """Whether the column holds bytes, as one of shapes does."""
        column_type = self._schema.types[column]
        # An extension type, such as GeoArrow's, is stored as some plain type.
        stored_type = getattr(column_type, "storage_type", column_type)
        # A list of bytes, which prints as "list<item: binary>", does not count.
        outer_type, _, _ = str(stored_type).partition("<")
        return "binary" in outer_type

    def sample(self, column: int) -> list[str]:
        column_type = self._schema.types[column]
        # A dictionary-encoded column is judged by the type of its values.
        value_type = getattr(column_type, "value_type", column_type)
        if not _TYPE_OF_CODES.fullmatch(str(value_type)):
            return []
        with self._refusing_damage():
            batches = self._file.iter_batches(SAMPLE_ROWS, columns=[self.names[column]], use_threads=False)
            first_batch = next(batches, None)
        if first_batch is None:
            return []
        return ["" if value is None else str(value) for value in first_batch.column(0).to_pylist()]

    def arrow_column(self, column: int) -> Any:
        """The column as an array of Arrow's. One of an extension type comes as the type that it is stored in."""
        with self._refusing_damage():
            values = self._file.read([self.names[column]], use_threads=False).column(0)
            if hasattr(values.type, "storage_type"):
                return values.cast(values.type.storage_type)
            return values

    def column(self, column: int) -> Any:
        """The column as an array of Arrow's, or as a list with None if it has nulls."""
        if column not in self._decoded:
            self._decoded[column] = with_nulls(self.arrow_column(column))
        return self._decoded[column]

    def array(self, column: int) -> Ids:
        """The column as an array of NumPy's. A column of nested records is not read, and gives only None."""
        if _NESTED_RECORDS.search(str(self._schema.types[column])):
            return np.full(self._file.metadata.num_rows, None)
        values = with_nulls(self.arrow_column(column))
        return object_array(values) if isinstance(values, list) else np.asarray(values)

    def ends(self, tails: int, heads: int) -> Ends:
        self._refuse_nulls(tails)
        self._refuse_nulls(heads)
        return super().ends(tails, heads)

    def numbers(self, column: int, missing: float | None) -> Any:
        if missing is None:
            self._refuse_nulls(column, advice=f"; {advise_on_missing_weight(self.input)}")
        return super().numbers(column, missing)

    def _refuse_nulls(self, column: int, advice: str = "") -> None:
        values = self.column(column)
        # Only a column with nulls comes as a list.
        if isinstance(values, list):
            raise self.refuse(f"the {self.name(column)} is null in row {values.index(None)}{advice}")
