"""A sheet's cells, as text in which to find a table, and as the numbers that they are."""

from __future__ import annotations

import csv
import functools
import itertools
import re
import types
from collections.abc import Sequence

import numpy as np

from ..._base.types import Flags, Floats, Ids, Ints, spread

#: A quoted cell, or a whole number as a float.
_NEEDLESS_ZERO = re.compile(r'("[^"]*")|(?<![^,\n])(-?[0-9]+)\.0(?=[,\n])')


class Sheet:
    """`cells` has a row for each of the sheet's. `merged` has the first row and column, the height and the width of
    each merged range, which must lie inside.
    """

    def __init__(self, cells: Ids, merged: Ints) -> None:
        self._cells, self._merged = cells, merged
        rows: list[str] = []
        csv.writer(types.SimpleNamespace(write=rows.append), lineterminator="\n").writerows(cells)
        #: As CSV.
        self.text = _NEEDLESS_ZERO.sub(r"\1\2", "".join(rows)).encode(errors="replace")
        #: The last line of each row, which has several if a cell has line breaks.
        self._last_lines = np.cumsum(np.fromiter(map(str.count, rows, itertools.repeat("\n")), np.int64, len(rows)))

    def numbers(self, lines: Ints, columns: Sequence[int]) -> Floats:
        """These cells row by row, with NaN for any that is not a number."""
        cells = self._cells[np.ix_(np.searchsorted(self._last_lines, lines), np.array(columns))].ravel()
        return np.where(_are_numbers(cells), cells, np.nan).astype(np.float64)

    def unmerged(self, first_line: int) -> Sheet:
        """From this line on, a merged cell's value is in all its rows, and a number in all its columns too.

        Text that runs across columns is a title or a note, and a row with nothing of its own is only spacing.
        """
        merged = self._merged[self._merged[:, 0] >= np.searchsorted(self._last_lines, first_line)]
        if not len(merged):
            return self
        tops, lefts, heights, widths = merged.T
        values = self._cells[tops, lefts]
        widths = np.where(_are_numbers(values), widths, 1)
        owners, places = spread(heights * widths)
        down, across = np.divmod(places, widths[owners])
        rows, columns = tops[owners] + down, lefts[owners] + across
        is_kept = self._has_content[rows]
        cells = self._cells.copy()
        cells[rows[is_kept], columns[is_kept]] = values[owners[is_kept]]
        return Sheet(cells, merged[:0])

    @functools.cached_property
    def _has_content(self) -> Flags:
        return np.asarray((self._cells != "").any(axis=1))


def _are_numbers(cells: Ids) -> Flags:
    return np.fromiter(map({float, int}.__contains__, map(type, cells)), bool, len(cells))
