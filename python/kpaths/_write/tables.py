"""Columns as one CSV or Parquet file."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from .._base.atomic import atomic_write
from .._base.errors import QueryError, show
from .._base.extras import require
from .._network.nodes import blocks
from .csv import column_cells, id_cell

_CELLS_AT_ONCE = 1_000_000
_INTEGER = re.compile(r"-?[0-9]+")


def check_suffix(path: Path) -> None:
    """Says before any work whether `write_table` can write this kind of file."""
    if path.suffix.lower() not in (".csv", ".parquet"):
        raise QueryError(f"the output needs a name that ends in .csv or .parquet, not {show(path.name)}")
    if path.suffix.lower() == ".parquet":
        require("pyarrow.parquet", "Parquet output")


def write_table(path: Path, columns: Mapping[str, NDArray[Any]]) -> None:
    with atomic_write(path) as file:
        if path.suffix.lower() == ".parquet":
            pa, parquet = (require(module, "Parquet output") for module in ("pyarrow", "pyarrow.parquet"))
            arrays = [
                pa.array(list(map(str, values)), pa.string())
                if values.dtype.kind in "OU"
                else pa.array(values, from_pandas=True)
                for values in columns.values()
            ]
            parquet.write_table(pa.table(arrays, list(columns)), file)
            return
        text = io.TextIOWrapper(file, "utf-8", "backslashreplace", newline="")
        writer = csv.writer(text)
        writer.writerow(name if _INTEGER.fullmatch(name) else id_cell(name) for name in columns)
        for block in blocks(len(next(iter(columns.values()))), 1 + _CELLS_AT_ONCE // len(columns)):
            writer.writerows(zip(*(column_cells(values[block]) for values in columns.values())))
        text.detach()
