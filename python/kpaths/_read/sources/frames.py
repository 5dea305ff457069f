"""A `Table` over a data frame of pandas, Polars or Arrow, or over a mapping from names to columns.

None of those libraries is imported here. A pandas object is known by its `iloc`, and an Arrow table by its
`column_names`.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence, Sized
from typing import Any

import numpy as np

from ..._base.errors import ArgumentTypeError, GraphError
from ..._base.types import Ids
from ..._native import Cells
from ..._network.nodes import Coded, as_ids, object_array, with_nulls
from ..._network.weights import as_weights
from ..input import Input
from .cells import printed
from .table import SAMPLE_ROWS, Ends, Table

#: How the nulls of Python, NumPy and pandas print.
_PRINTED_NULLS = ("None", "nan", "<NA>")


class Frame(Table):
    """The named levels of a pandas index count as columns too, after the real ones."""

    def __init__(self, input: Input, df: Any, kind: str = "column") -> None:
        self._df = df
        #: The names of the columns as the frame has them, which need not be strings.
        self._keys = _column_keys(df)
        super().__init__(input, [str(key) for key in self._keys], kind=kind)

    def column(self, column: int) -> Any:
        """The column as its own library has it."""
        df = self._df
        if _is_pandas(df):
            is_index_level = column >= len(df.columns)
            return df.index.get_level_values(self._keys[column]) if is_index_level else df.iloc[:, column]
        if _is_arrow(df):
            return df.column(column)
        return df[self._keys[column]]

    def as_dict(self) -> dict[str, Any]:
        return {name: self.column(column) for column, name in enumerate(self.names)}

    def sample(self, column: int) -> list[str]:
        texts = map(str, self._first_values(column))
        return ["" if text in _PRINTED_NULLS else text for text in texts]

    def _first_values(self, column: int) -> list[Any]:
        """Converts only the start of a column. Returns nothing for something that is no column at all."""
        values: Any = self.column(column)
        is_column = isinstance(values, Sized) and getattr(values, "ndim", 1) == 1
        if not is_column:
            return []
        if _is_pandas(values):
            values = values.iloc[:SAMPLE_ROWS]
        is_array = hasattr(values, "__array__") and not isinstance(values, Sequence)
        if is_array:
            return list(with_nulls(values[:SAMPLE_ROWS]))
        return list(itertools.islice(values, SAMPLE_ROWS))

    def is_numeric(self, column: int) -> bool:
        return bool(Cells(self.sample(column)).are_numbers().any())

    def load(self, columns: Iterable[int | None]) -> None:
        """The columns are in memory already. But those of a mapping could differ in length."""
        lengths = {len(self.column(column)) for column in columns if column is not None}
        if len(lengths) > 1:
            raise GraphError(f"the columns differ in length: {min(lengths):,} and {max(lengths):,}")

    def ends(self, tails: int, heads: int) -> Ends:
        return as_ids(self.column(tails), "tails"), as_ids(self.column(heads), "heads")

    def words(self, column: int) -> Coded:
        values = with_nulls(self.column(column))
        array = np.asarray(values) if hasattr(values, "__array__") else object_array(list(values))
        texts = printed(array)
        words = ["" if text in _PRINTED_NULLS else text.strip() for text in texts.labels]
        return Coded(texts.codes, object_array(words))

    def numbers(self, column: int, missing: float | None) -> Any:
        values = with_nulls(self.column(column))
        if missing is None:
            return values
        # The NA of pandas does not convert to a float by itself.
        if hasattr(values, "isna") and values.isna().any():
            values = values.to_numpy(object, na_value=np.nan)
        weights = as_weights(values, len(values), lambda row: f"row {row}")
        return np.where(np.isnan(weights), missing, weights)

    def labels(self, column: int) -> Ids:
        labels = as_ids(self.column(column), "edge_labels")
        are_all_floats = labels.dtype == object and set(map(type, labels)) == {float}
        return _restore_integers(labels) if are_all_floats else labels


def _restore_integers(labels: Ids) -> Ids:
    """A column of integers with gaps has become floats with NaN. This makes it integers with None."""
    floats = labels.astype(np.float64)
    is_filled = ~np.isnan(floats)
    restored = np.full(len(labels), None)
    restored[is_filled] = as_ids(floats[is_filled], "edge_labels")
    return restored


def _column_keys(df: Any) -> list[Any]:
    if isinstance(df, Mapping):
        return list(df)
    if _is_arrow(df):
        return list(df.column_names)
    is_lazy = hasattr(df, "collect")
    if is_lazy or not hasattr(df, "columns"):
        raise ArgumentTypeError(f"expected a pandas, Polars or Arrow table held in memory, not {type(df).__name__}")
    keys = list(df.columns)
    if _is_pandas(df):
        keys += [level for level in df.index.names if level is not None and level not in df.columns]
    return keys


def _is_pandas(frame_or_column: Any) -> bool:
    return hasattr(frame_or_column, "iloc")


def _is_arrow(df: Any) -> bool:
    return hasattr(df, "column_names")
