"""Reads chosen columns of a delimited text file, remembering each row's line."""

from __future__ import annotations

import io
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ... import _native
from ..._base.errors import FormatError, show
from ..._base.types import Floats, Ids, Ints
from ..._native import Cells
from ..._network.nodes import Coded
from ..names import plain
from ..options import Header, Request
from .cells import as_ends, as_labels, as_words, parse_numbers
from .dialect import Dialect, Line, detect, is_comment
from .text import blaming

#: The dialect is judged from this many non-blank lines.
_SAMPLE_LINES = 200
_ALL_ROWS = 2**63


def first_lines(text: bytes) -> list[Line]:
    """The first non-blank lines. Of a run of comments only the last is kept, since it may be the header."""
    sample: list[Line] = []
    for number, line in enumerate(io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", newline="\n"), 1):
        if len(sample) >= _SAMPLE_LINES:
            break
        if line.strip(' \t\n,;|"'):
            if sample and is_comment(line) and is_comment(sample[-1][1]):
                sample.pop()
            sample.append((number, line))
    return sample


class Table:
    """`known` are names of columns that mark the header."""

    def __init__(
        self, path: Path, text: bytes, request: Request, known: Sequence[str] = (), dialect: Dialect | None = None
    ) -> None:
        self._path, self._text, self._request = path, text, request
        sample = first_lines(text) if dialect is None else []
        dialect = dialect or detect(sample, request, known)
        if dialect is None or len(dialect.names) < 2:
            line = sample[0][0] if sample else 1
            raise FormatError(
                path, line, "expected a table with at least two columns" if sample else "the file is empty"
            )
        self.dialect = dialect
        self.header = Header(path, dialect.header_line or dialect.first_data_line, dialect.names)
        self.has_header = dialect.header_line is not None
        self.num_rows = 0
        self._head: list[Cells] | None = None
        self._cells: dict[int, Cells] = {}
        self._jumps: Ints = np.empty((0, 2), np.int64)

    def _scan(self, wanted: Sequence[int | None], most: int) -> tuple[list[Cells], int, Ints]:
        text, delimiter = self._text, self.dialect.delimiter
        if not delimiter.isascii():
            text, delimiter = text.replace(delimiter.encode(), b"\x1f"), "\x1f"
        dialect = ord(delimiter), self.dialect.names, self.has_header, self.dialect.first_data_line
        with blaming(self._path):
            return _native.read_rows(text, dialect, wanted, most)

    def _first_cells(self, column: int) -> Cells:
        self._head = self._head or self._scan(range(len(self.header.names)), _SAMPLE_LINES)[0]
        return self._head[column]

    def sample(self, column: int) -> list[str]:
        return self._first_cells(column).strings()

    def is_numeric(self, column: int) -> bool:
        """A bare third column is the weight, whatever it holds."""
        is_bare_third = not self.has_header and len(self.header.names) == 3
        return is_bare_third or bool(self._first_cells(column).are_numbers().any())

    def load(self, columns: Sequence[int]) -> None:
        """One pass over the file."""
        places = {column: place for place, column in enumerate(dict.fromkeys(columns))}
        self._cells = dict(zip(places, self.load_joined(list(map(places.get, range(len(self.header.names)))))))

    def load_joined(self, wanted: Sequence[int | None]) -> list[Cells]:
        """The same, where `wanted` says which result each column goes to, if any. Several may share one."""
        cells, self.num_rows, jumps = self._scan(wanted, _ALL_ROWS)
        self._jumps = jumps.reshape(-1, 2)
        # An undirected edge may be listed twice.
        if (counts := self.dialect.counts) and self.num_rows not in (counts[1], 2 * counts[1]):
            cause = f"the counts above the table promise {counts[1]:,} rows, and it has {self.num_rows:,}"
            raise self.header.refuse(f"{cause}: it is truncated, or they are a row that lacks a cell")
        return cells

    def cells(self, column: int) -> Cells:
        return self._cells[column]

    def ids(self, column: int) -> Cells:
        """Its cells, none of which may be empty."""
        if (row := self.cells(column).first_empty()) is not None:
            raise self.blame(row, f"the node in column {show(self.header.names[column])} is empty")
        return self.cells(column)

    def ends(self, tails: int, heads: int) -> tuple[Ids, Ids] | tuple[Coded, Coded]:
        return as_ends(self.ids(tails), self.ids(heads))

    def words(self, column: int) -> Coded:
        return as_words(self.cells(column))

    def labels(self, column: int) -> Ids:
        return as_labels(self.cells(column))

    def numbers(self, column: int, missing: float | None, cells: Cells | None = None) -> Floats:
        name = self.header.names[column]
        return parse_numbers(
            self.cells(column) if cells is None else cells,
            f"column {name}" if not self.has_header else f"the {show(name)}",
            self.blame,
            decimal=self._request.decimal,
            comma_is_usual=self.dialect.delimiter == ";",
            missing=missing,
        )

    def shape_columns(self) -> list[int]:
        """The column of lines in well-known text, if there is one and it is wanted."""
        named = [at for at, name in enumerate(self.header.names) if plain(name) in ("geometry", "wkt", "geom", "shape")]
        found = [at for at in named if self._request.with_coordinates and "LINESTRING" in str(self.sample(at)).upper()]
        return found[:1]

    def line(self, row: int) -> int:
        first_row, first_line = self._jumps[np.searchsorted(self._jumps[:, 0], row, "right") - 1].tolist()
        return int(first_line + row - first_row)

    def blame(self, row: int, cause: str) -> FormatError:
        return FormatError(self._path, self.line(row), cause.replace("(--decimal)", f"({self._request.flags}decimal)"))
