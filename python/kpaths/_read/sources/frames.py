"""The columns of a pandas, Polars or Arrow table."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence, Sized
from typing import Any

import numpy as np

from ..._base.errors import ArgumentTypeError, GraphError
from ..._base.types import Flags, Ids
from ..._native import Cells
from ..._network.nodes import Coded, as_ids, object_array, with_nulls
from ..._network.weights import as_weights
from ..input import Input
from .cells import printed
from .table import Ends, Table

_SAMPLE_ROWS = 200
#: How a null prints.
_NULLS = ("None", "nan", "<NA>")


class Frame(Table):
    """It also serves for a mapping from names to columns."""

    def __init__(self, input: Input, df: Any, kind: str = "column") -> None:
        self._df, self._keys = df, _column_names(df)
        super().__init__(input, list(map(str, self._keys)), kind=kind)

    def column(self, column: int) -> Any:
        df, name = self._df, self._keys[column]
        if hasattr(df, "iloc"):
            return df.iloc[:, column] if column < len(df.columns) else df.index.get_level_values(name)
        return df.column(column) if hasattr(df, "column_names") else df[name]

    def as_dict(self) -> dict[str, Any]:
        return {name: self.column(at) for at, name in enumerate(self.names)}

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

    def load(self, columns: Iterable[int | None]) -> None:
        lengths = {len(self.column(column)) for column in columns if column is not None}
        if len(lengths) > 1:
            raise GraphError(f"the columns differ in length: {min(lengths):,} and {max(lengths):,}")

    def ends(self, tails: int, heads: int) -> Ends:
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
        labels = as_ids(self.column(column), "edge_labels")
        if labels.dtype == object and set(map(type, labels)) == {float}:
            # Integers with gaps have become floats.
            is_gap = np.isnan(labels.astype(np.float64))
            labels = _with_gaps(labels, is_gap)
        return labels


def _with_gaps(values: Ids, is_gap: Flags) -> Ids:
    ids = np.full(len(values), None)
    ids[~is_gap] = as_ids(values[~is_gap].astype(np.float64), "edge_labels")
    return ids


def _column_names(df: Any) -> list[Any]:
    if isinstance(df, Mapping):
        return list(df)
    if hasattr(df, "column_names"):
        return list(df.column_names)
    if hasattr(df, "collect") or not hasattr(df, "columns"):
        raise ArgumentTypeError(f"expected a pandas, Polars or Arrow table held in memory, not {type(df).__name__}")
    levels = [name for name in df.index.names if name is not None] if hasattr(df, "iloc") else []
    return [*df.columns, *(name for name in levels if name not in df.columns)]
