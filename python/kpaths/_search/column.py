"""One column of a table, in a form from which each kind of output can be made."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.extras import require
from .._base.types import Ints
from .._network.nodes import object_array

#: The place of a row whose cell is empty.
BLANK = -1


@dataclasses.dataclass(frozen=True)
class Column:
    """Row `i` shows the item `places[i]`, or nothing if that is `BLANK`.

    An item is one of `values`. In a column of lists, item `j` is instead `values[offsets[j]:offsets[j + 1]]`, and the
    rows show each item once, in order.
    """

    values: NDArray[Any]
    places: Ints
    offsets: Ints | None = None
    #: Whether the values are the ids of nodes.
    holds_nodes: bool = False

    def to_numpy(self) -> NDArray[Any]:
        """An empty cell is None, and a list is an array."""
        items = self.values if self.offsets is None else object_array(cut(self.values, self.offsets))
        is_blank = self.places == BLANK
        if not is_blank.any():
            return items[self.places]
        cells = np.full(len(self.places), None)
        cells[~is_blank] = items[self.places[~is_blank]]
        return cells

    def to_arrow(self) -> Any:
        """An empty cell is null. Ids that are not integers become text."""
        pa = require("pyarrow", "Arrow and Parquet output")
        if self.values.dtype == object:
            values = pa.array(list(map(str, self.values.tolist())), pa.large_string())
        else:
            values = pa.array(self.values)
        is_blank = self.places == BLANK
        if self.offsets is None:
            return values.take(pa.array(self.places, mask=is_blank))

        # The lists already lie in the order of the rows, so Arrow can use the values where they are.
        lists_before_row = np.concatenate([[0], np.cumsum(~is_blank)])
        row_offsets = pa.array(self.offsets[lists_before_row])
        return pa.LargeListArray.from_arrays(row_offsets, values, mask=pa.array(is_blank) if is_blank.any() else None)


def cut(items: Any, offsets: Ints) -> list[Any]:
    """The slices of a list or an array that lie between consecutive offsets."""
    starts = offsets[:-1].tolist()
    stops = offsets[1:].tolist()
    return list(map(items.__getitem__, map(slice, starts, stops)))
