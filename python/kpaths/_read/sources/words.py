"""A text file as lines of words, for the formats that are not tables, such as Pajek, SIF and TNTP.

A *row* is a line that has words and is no comment. Rows count from 0, and so does the *place* of a word in its row. The
methods take whole arrays of rows, so that no loop over a file's lines runs in Python.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import numpy as np

from ... import _native
from ..._base.errors import GraphError, show
from ..._base.types import Floats, Ints, spread
from ..._native import Cells
from .cells import parse_numbers, take
from .file import File

#: A header may claim this many nodes beyond those that the edges can mention. Without a limit, a tiny file could ask
#: for gigabytes of memory.
MAX_ISOLATED = 10_000_000
#: Every integer of this many digits fits an int64.
MAX_DIGITS = 18
#: Stands for no upper limit on a whole number.
_UNLIMITED = 2**62
#: `Words.row` gives at most this many words. That is enough for a header or a message, and a row can have millions.
_MAX_WORDS_OF_ROW = 100


class Words:
    """The words of a text.

    Args:
        comments: The marks that start a comment line.
        separator: Where a line is cut. "tntp" cuts at tabs, but at blanks if the line has no tabs, or if only that
            gives it `width` words.
    """

    def __init__(
        self,
        file: File,
        text: bytes,
        comments: Sequence[str],
        separator: Literal["blanks", "tabs", "tntp"] = "blanks",
        width: int | None = None,
    ) -> None:
        self.file = file
        with file.parsing():
            parsed = _native.read_words(text, separator=separator, width=width, comment_marks=comments)
        #: All words, row after row.
        self.cells = parsed.cells
        #: The line of each row in the file.
        self.lines = parsed.lines
        #: The number of words in each row.
        self.counts = parsed.counts
        #: Where each row starts in `cells`.
        self.starts = np.cumsum(self.counts) - self.counts
        #: The numbers of all rows, to select from.
        self.rows = np.arange(len(self.lines))

    def row(self, row: int) -> list[str]:
        """The words of one row, or only the first of them if it is very long."""
        places = np.arange(min(self.counts[row], _MAX_WORDS_OF_ROW))
        return take(self.cells, self.starts[row] + places).strings()

    def column(self, rows: Ints, place: int | Ints) -> Cells:
        """One word from each of these rows. The place is the same for all, or is given for each."""
        return take(self.cells, self.starts[rows] + place)

    def spread(self, rows: Ints, first: int) -> tuple[Ints, Ints]:
        """The row and the place of each word in these rows, from the place `first` on."""
        indices, offsets = spread(np.maximum(self.counts[rows] - first, 0))
        return rows[indices], first + offsets

    def whole(self, rows: Ints, place: int | Ints, least: int = 0, most: int = _UNLIMITED) -> Ints:
        """Reads a `column` of whole numbers from `least` to `most`, such as nodes or counts."""
        cells = self.column(rows, place)
        values = _as_integers(cells)
        if values is None:
            bad_index = cells.first_non_integer(loose=True)
        else:
            outside = np.flatnonzero((values < least) | (values > most))
            if len(outside) == 0:
                return values
            bad_index = int(outside[0])
        assert bad_index is not None
        span = f" from {least} to {most:,}" if most < _UNLIMITED else ""
        raise self.blame(rows[bad_index], f"expected a whole number{span}, found {show(cells[bad_index])}")

    def numbers(self, rows: Ints, place: int | Ints, what: str) -> Floats:
        """Reads a `column` of any numbers. `what` names one of them in a message."""

        def blame_cell(index: int, cause: str) -> GraphError:
            return self.blame(rows[index], cause)

        return parse_numbers(self.file, self.column(rows, place), what, blame_cell, self.file.options.missing_weight)

    def count_nodes(self, row: int, place: int) -> int:
        """Reads the number of nodes that a header gives, and refuses one that is out of all proportion."""
        count = self.whole(np.array([row]), place).item()
        if count > len(self.cells) + MAX_ISOLATED:
            raise self.blame(row, f"it claims {count:,} nodes, over {MAX_ISOLATED:,} more than the file can mention")
        return count

    def expect(self, rows: Ints, least: int, most: float, what: str) -> None:
        """Checks that each row has from `least` to `most` words. `what` describes such a row for the message."""
        counts = self.counts[rows]
        bad_rows = rows[(counts < least) | (counts > most)]
        if len(bad_rows) > 0:
            found = " ".join(self.row(bad_rows[0]))
            raise self.blame(bad_rows[0], f"expected {what}, found {show(found)}")

    def check_count(self, found: int, promised: int) -> None:
        """Checks the number of entries against the header's, and blames the last row."""
        if found != promised:
            cause = f"the file is truncated or altered: it has {found:,} entries, and promises {promised:,}"
            raise self.blame(-1, cause)

    def blame(self, row: int, cause: str) -> GraphError:
        """Makes the error for a row. In a file without rows it names line 1."""
        line = int(self.lines[row]) if len(self.lines) > 0 else 1
        return self.file.refuse(cause, line)


def _as_integers(cells: Cells) -> Ints | None:
    """Also accepts leading zeros, which the core refuses. In these formats, 007 can only mean the number 7."""
    values = cells.integers(loose=True)
    if values is not None:
        return values
    texts = cells.strings()
    if all(map(str.isdecimal, texts)) and max(map(len, texts)) <= MAX_DIGITS:
        return np.array(list(map(int, texts)), np.int64)
    return None
