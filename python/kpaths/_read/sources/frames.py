"""The columns of a pandas, Polars or Arrow table."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence, Sized
from typing import Any

import numpy as np

from ..._base.errors import ArgumentTypeError, GraphError
from ..._base.types import Ids
from ..._native import Cells
from ..._network.nodes import Coded, as_ids, object_array, with_nulls
from ..._network.weights import as_weights
from ..meaning.links import read_links
from ..objects import Edges
from ..options import Header, Request
from .cells import printed

_SAMPLE_ROWS = 200
_NULLS = ("None", "nan", "<NA>")


def from_dataframe(df: Any, request: Request) -> Edges:
    frame = Frame(df)
    rows = len(frame.column(frame.header.ends(request)[0]))
    labels = as_ids(df.index, "the index") if hasattr(df, "iloc") else np.arange(rows)
    return read_links(frame, request, labels=labels)


class Frame:
    has_header = True

    def __init__(self, df: Any) -> None:
        self._df, self._names = df, _column_names(df)
        self.header = Header(None, None, list(map(str, self._names)))

    def column(self, column: int) -> Any:
        df, name = self._df, self._names[column]
        if hasattr(df, "iloc"):
            return df.iloc[:, column] if column < len(df.columns) else df.index.get_level_values(name)
        return df.column(column) if hasattr(df, "column_names") else df[name]

    def _head(self, column: int) -> Any:
        values = self.column(column)
        if not isinstance(values, Sized) or getattr(values, "ndim", 1) != 1:
            return []
        start: Any = values.iloc[:_SAMPLE_ROWS] if hasattr(values, "iloc") else values
        if isinstance(start, Sequence) or not hasattr(start, "__array__"):
            return list(itertools.islice(start, _SAMPLE_ROWS))
        return list(with_nulls(start[:_SAMPLE_ROWS]))

    def sample(self, column: int) -> list[str]:
        return ["" if cell in _NULLS else cell for cell in map(str, self._head(column))]

    def is_numeric(self, column: int) -> bool:
        return bool(Cells(self.sample(column)).are_numbers().any())

    def load(self, columns: Sequence[int]) -> None:
        if len(lengths := {len(self.column(column)) for column in columns}) > 1:
            raise GraphError(f"the columns differ in length: {min(lengths):,} and {max(lengths):,}")

    def ends(self, tails: int, heads: int) -> tuple[Ids, Ids]:
        return as_ids(self.column(tails), "tails"), as_ids(self.column(heads), "heads")

    def words(self, column: int) -> Coded:
        values = with_nulls(self.column(column))
        found = printed(np.asarray(values) if hasattr(values, "__array__") else object_array(list(values)))
        return Coded(found.codes, object_array(["" if word in _NULLS else word.strip() for word in found.labels]))

    def numbers(self, column: int, missing: float | None) -> Any:
        values = with_nulls(self.column(column))
        if missing is None:
            return values
        if hasattr(values, "isna") and values.isna().any():
            values = values.to_numpy(object, na_value=np.nan)
        weights = as_weights(values, len(values), "row {}".format)
        return np.where(np.isnan(weights), missing, weights)

    def labels(self, column: int) -> Ids:
        return as_ids(self.column(column), "edge_labels")

    def blame(self, row: int, cause: str) -> GraphError:
        return self.header.refuse(f"row {row}: {cause}")


def _column_names(df: Any) -> list[Any]:
    if isinstance(df, Mapping):
        return list(df)
    if hasattr(df, "column_names"):
        return list(df.column_names)
    if hasattr(df, "collect") or not hasattr(df, "columns"):
        raise ArgumentTypeError(f"expected a pandas, Polars or Arrow table held in memory, not {type(df).__name__}")
    levels = [name for name in df.index.names if name is not None] if hasattr(df, "iloc") else []
    return [*df.columns, *(name for name in levels if name not in df.columns)]
