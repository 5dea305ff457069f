"""One sheet of a workbook, in the two forms that reading needs.

As CSV text, a sheet goes through the same search for a header and a table as any text file does. Its numbers are then
taken from the cells themselves, so that no decimal mark has to be guessed.
"""

from __future__ import annotations

import csv
import itertools
import re
import types
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._base.types import Flags, Floats, Ids, Ints, spread

#: Finds the ".0" of a whole number, since a workbook stores even the id 5 as the float 5.0. A quoted cell is matched
#: too, but only so that nothing inside it is changed.
_NEEDLESS_ZERO = re.compile(r'(?P<quoted>"[^"]*")|(?<![^,\n])(?P<whole>-?[0-9]+)\.0(?=[,\n])')


class MergedCells(NamedTuple):
    """The rectangles of cells that a sheet shows as one. Each array has an item for each rectangle."""

    tops: Ints
    lefts: Ints
    heights: Ints
    widths: Ints

    def where(self, is_kept: Flags) -> MergedCells:
        return MergedCells(self.tops[is_kept], self.lefts[is_kept], self.heights[is_kept], self.widths[is_kept])


class Sheet:
    """`cells` is a matrix of Python objects, with "" for an empty cell. The `merged` rectangles must lie inside it."""

    def __init__(self, cells: Ids, merged: MergedCells | None) -> None:
        self._cells = cells
        self._merged = merged
        row_texts = _as_csv_rows(cells)
        text = _NEEDLESS_ZERO.sub(r"\g<quoted>\g<whole>", "".join(row_texts))
        #: The whole sheet as CSV.
        self.text = text.encode(errors="replace")
        # A row takes several lines of the text if one of its cells has line breaks.
        lines_per_row = np.fromiter(map(str.count, row_texts, itertools.repeat("\n")), np.int64, len(row_texts))
        self._last_line_of_row = np.cumsum(lines_per_row)

    def numbers(self, lines: Ints, columns: Sequence[int]) -> Floats:
        """The cells on these lines of the text and in these columns, row by row. One that is no number gives NaN."""
        rows = np.searchsorted(self._last_line_of_row, lines)
        cells = self._cells[np.ix_(rows, np.array(columns))].ravel()
        return np.where(_are_numbers(cells), cells, np.nan).astype(np.float64)

    def unmerged(self, first_line: int) -> Sheet:
        """A sheet in which, from this line on, a merged cell's value is repeated in the cells that it covers.

        A value is repeated down all its rows, except those that are otherwise empty and so are only spacing. Only a
        number is also repeated across its columns, because text that spans columns is a title or a note.
        """
        if self._merged is None:
            return self
        first_row = np.searchsorted(self._last_line_of_row, first_line)
        merged = self._merged.where(self._merged.tops >= first_row)
        if len(merged.tops) == 0:
            return self
        values = self._cells[merged.tops, merged.lefts]
        widths = np.where(_are_numbers(values), merged.widths, 1)

        # List every covered cell, with the rectangle that it belongs to.
        rectangles, positions = spread(merged.heights * widths)
        down, across = np.divmod(positions, widths[rectangles])
        rows = merged.tops[rectangles] + down
        columns = merged.lefts[rectangles] + across

        row_has_content = (self._cells != "").any(axis=1)
        is_filled = row_has_content[rows]
        cells = self._cells.copy()
        cells[rows[is_filled], columns[is_filled]] = values[rectangles[is_filled]]
        return Sheet(cells, merged=None)


def _as_csv_rows(cells: Ids) -> list[str]:
    """The text of each row. The `csv` module calls `write` once for each."""
    row_texts: list[str] = []
    collector = types.SimpleNamespace(write=row_texts.append)
    csv.writer(collector, lineterminator="\n").writerows(cells)
    return row_texts


def _are_numbers(cells: Ids) -> Flags:
    """Looks at the exact type, so that a boolean is no number. The calls of `map` keep the loop out of Python."""
    is_number_type = {float, int}.__contains__
    return np.fromiter(map(is_number_type, map(type, cells)), bool, len(cells))
