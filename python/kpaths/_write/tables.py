"""Columns as one CSV or Parquet file."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any

from numpy.typing import NDArray

from .._base.atomic import atomic_write
from .._base.errors import QueryError, show
from .._base.extras import require
from .._network.nodes import blocks
from .csv import column_cells, id_cell

#: A CSV file is written in blocks of about this many cells, since each cell takes a Python object meanwhile.
_CELLS_AT_ONCE = 1_000_000
_INTEGER = re.compile(r"-?[0-9]+")


def check_suffix(path: Path) -> None:
    """Says before any work whether `write_table` can write this kind of file."""
    if path.suffix.lower() not in (".csv", ".parquet"):
        raise QueryError(f"the output needs a name that ends in .csv or .parquet, not {show(path.name)}")
    if path.suffix.lower() == ".parquet":
        require("pyarrow.parquet", "Parquet output")


def write_table(path: Path, columns: Mapping[str, NDArray[Any]]) -> None:
    """The suffix of the path decides the format."""
    with atomic_write(path) as file:
        if path.suffix.lower() == ".parquet":
            _write_parquet(file, columns)
        else:
            _write_csv(file, columns)


def _write_parquet(file: IO[bytes], columns: Mapping[str, NDArray[Any]]) -> None:
    pa = require("pyarrow", "Parquet output")
    parquet = require("pyarrow.parquet", "Parquet output")
    arrays = []
    for values in columns.values():
        if values.dtype.kind in "OU":
            arrays.append(pa.array(list(map(str, values)), pa.string()))
        else:
            # As in pandas, NaN becomes null.
            arrays.append(pa.array(values, from_pandas=True))
    parquet.write_table(pa.table(arrays, list(columns)), file)


def _write_csv(file: IO[bytes], columns: Mapping[str, NDArray[Any]]) -> None:
    text = io.TextIOWrapper(file, "utf-8", "backslashreplace", newline="")
    writer = csv.writer(text)
    # The columns of a matrix are named for nodes. A negative id is a number there, and no formula.
    writer.writerow(name if _INTEGER.fullmatch(name) else id_cell(name) for name in columns)
    num_rows = len(next(iter(columns.values())))
    rows_at_once = 1 + _CELLS_AT_ONCE // len(columns)
    for block in blocks(num_rows, rows_at_once):
        cells_by_column = [column_cells(values[block]) for values in columns.values()]
        writer.writerows(zip(*cells_by_column))
    # This flushes the text, and leaves the file open for its owner to close.
    text.detach()
