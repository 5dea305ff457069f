"""A text file as lines of words, for the formats that are not tables."""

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

#: Nodes that a header may claim beyond those that the edges can mention.
MAX_ISOLATED = 10_000_000


class Words:
    """A *row* is a line that has words and is no comment. Lines are cut at blanks, at tabs, or as TNTP's
    lines of this many cells are.
    """

    def __init__(
        self, file: File, text: bytes, comments: Sequence[str], split: int | Literal["blanks", "tabs"] = "blanks"
    ) -> None:
        self.file = file
        with file.parsing():
            self.cells, self.lines, self.counts = _native.read_words(
                text, split if isinstance(split, int) else None, split == "tabs", comments
            )
        self.starts = np.cumsum(self.counts) - self.counts
        self.rows = np.arange(len(self.lines))

    def row(self, row: int) -> list[str]:
        return take(self.cells, self.starts[row] + np.arange(min(self.counts[row], 100))).strings()

    def blame(self, row: int, cause: str) -> GraphError:
        return self.file.refuse(cause, int(self.lines[row]) if len(self.lines) else 1)

    def expect(self, rows: Ints, least: int, most: float, what: str) -> None:
        """That each row has from `least` to `most` words."""
        counts = self.counts[rows]
        if len(odd := rows[(counts < least) | (counts > most)]):
            raise self.blame(odd[0], f"expected {what}, found {show(' '.join(self.row(odd[0])))}")

    def column(self, rows: Ints, place: int | Ints) -> Cells:
        return take(self.cells, self.starts[rows] + place)

    def spread(self, rows: Ints, first: int) -> tuple[Ints, Ints]:
        """The row and the place of each word of these rows, from place `first` on."""
        owners, places = spread(np.maximum(self.counts[rows] - first, 0))
        return rows[owners], first + places

    def whole(self, rows: Ints, place: int | Ints, least: int = 0, most: int = 2**62) -> Ints:
        """A column of node numbers or counts."""
        cells = self.column(rows, place)
        values, bad = cells.integers(True)
        if values is None and all(map(str.isdecimal, texts := cells.strings())) and max(map(len, texts)) < 19:
            values = np.array(list(map(int, texts)), np.int64)
        if values is not None:
            if not len(outside := np.flatnonzero((values < least) | (values > most))):
                return values
            bad = int(outside[0])
        span = f" from {least} to {most:,}" if most < 2**62 else ""
        raise self.blame(rows[bad], f"expected a whole number{span}, found {show(cells[bad])}")

    def numbers(self, rows: Ints, place: int | Ints, what: str) -> Floats:
        cells, missing = self.column(rows, place), self.file.options.missing_weight
        return parse_numbers(self.file, cells, what, lambda row, cause: self.blame(rows[row], cause), missing)

    def count_nodes(self, row: int, place: int) -> int:
        """The number of nodes that a header gives."""
        count = int(self.whole(np.array([row]), place)[0])
        if count > len(self.cells) + MAX_ISOLATED:
            raise self.blame(row, f"it claims {count:,} nodes, over {MAX_ISOLATED:,} more than the file can mention")
        return count

    def check_count(self, found: int, promised: int) -> None:
        if found != promised:
            raise self.blame(
                -1, f"the file is truncated or altered: it has {found:,} entries, and promises {promised:,}"
            )
