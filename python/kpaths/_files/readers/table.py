"""Reads chosen columns of a delimited text file, remembering each row's line."""

from __future__ import annotations

import array
import csv
import functools
import io
import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from ..._base.errors import FormatError, show
from ..._base.types import Floats, Ids
from .cells import as_text, compact_ids, is_number, parse_numbers
from .dialect import BLANKS, Line, detect, is_comment, split_blanks
from .request import Header, Request

#: The dialect is judged from this many non-blank lines.
_SAMPLE_LINES = 200
_ROWS_PER_CHUNK = 50_000


class Table:
    def __init__(self, path: Path, text: bytes, request: Request, known: Sequence[str] = ()) -> None:
        # The default would refuse a long geometry.
        csv.field_size_limit(2**31 - 1)
        self._path, self._text, self._request = path, text, request
        sample = self._sample()
        dialect = detect(sample, request, known)
        if dialect is None or len(dialect.names) < 2:
            line = sample[0][0] if sample else 1
            raise FormatError(
                path, line, "expected a table with at least two columns" if sample else "the file is empty"
            )
        self._dialect = dialect
        self.header = Header(path, dialect.header_line or dialect.first_data_line, dialect.names)
        self.has_header = dialect.header_line is not None
        self._row_lines = array.array("q")

    def _lines(self) -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(self._text), encoding="utf-8", newline="\n")

    @functools.cached_property
    def _quoted_lines(self) -> set[int]:
        """The lines that start with a quoted comment mark, and so are data."""
        return {number for number, line in enumerate(self._lines(), 1) if line[0] == '"' and is_comment(line[1:3])}

    def _sample(self) -> list[Line]:
        """The first non-blank lines. Of a run of comments only the last is kept, since it may be the header."""
        sample: list[Line] = []
        for number, line in enumerate(self._lines(), 1):
            if len(sample) >= _SAMPLE_LINES:
                break
            if line.strip(' \t\n,;|"'):
                if sample and is_comment(line) and is_comment(sample[-1][1]):
                    sample.pop()
                sample.append((number, line))
        return sample

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        """The data rows with their line numbers, each checked to be as wide as the header."""
        names, line = self._dialect.names, self._dialect.first_data_line
        width, blanks = len(names), self._dialect.delimiter == BLANKS
        source = itertools.islice(self._lines(), line - 1, None)
        reader = csv.reader(source, delimiter=self._dialect.delimiter, skipinitialspace=True, strict=True)
        above, first_name = line - 1, names[0] if self.has_header else None
        try:
            for row in map(split_blanks, source) if blanks else reader:
                start, line = line, line + 1 if blanks else above + reader.line_num + 1
                if len(row) != width or not row[0][:1].isalnum() or row[0] == first_name:
                    row = self._mend(row, start)
                if row:
                    yield start, row
        except csv.Error as error:
            raise FormatError(self._path, line, f"a quote is misplaced or never closed ({error})") from None

    def _mend(self, row: list[str], line: int) -> list[str]:
        """An unusual row cut to width, or nothing if it holds no data."""
        names, blanks = self._dialect.names, self._dialect.delimiter == BLANKS
        cells = [cell.strip() for cell in row]
        if not any(cells) or (self.has_header and cells[: len(names)] == names):
            return []
        if is_comment(cells[0]) and line not in self._quoted_lines:
            if blanks or len(cells) != len(names) or cells[0].lstrip("#%/")[:1] in ("", " "):
                return []
            if is_comment(self._dialect.delimiter.join(cells)):
                cause = (
                    f"{show(cells[0])} could start a comment or a row; put a space after the mark, or quote the cell"
                )
                raise FormatError(self._path, line, cause)
        if blanks and "#" in cells:
            cells = cells[: cells.index("#")]
        if len(cells) < len(names) or any(cells[len(names) :]):
            shape = "the header" if self.has_header else "the first row"
            raise FormatError(self._path, line, f"{len(cells)} cells, where {shape} has {len(names)}: {show(cells)}")
        return cells

    def first_cells(self, column: int) -> list[str]:
        return [row[column].strip() for _, row in itertools.islice(self._rows(), _SAMPLE_LINES)]

    def is_numeric(self, column: int) -> bool:
        return any(map(is_number, self.first_cells(column)))

    def read(self, id_columns: Sequence[int], text_columns: Sequence[int] = ()) -> tuple[list[Ids], list[list[str]]]:
        """One pass over the file. An id cannot be empty."""
        rows = self._rows()
        self._row_lines = array.array("q")
        pieces: list[list[Ids]] = [[compact_ids([])] for _ in id_columns]
        texts: list[list[str]] = [[] for _ in text_columns]
        while chunk := list(itertools.islice(rows, _ROWS_PER_CHUNK)):
            self._row_lines.extend([line for line, _ in chunk])
            for column, found in zip(id_columns, pieces):
                cells = [row[column].strip() for _, row in chunk]
                if "" in cells:
                    cause = f"the node in column {show(self._dialect.names[column])} is empty"
                    raise FormatError(self._path, chunk[cells.index("")][0], cause)
                found.append(compact_ids(cells))
            for column, text in zip(text_columns, texts):
                text.extend([row[column].strip() for _, row in chunk])
        mixed = [any(piece.dtype == object for piece in found) for found in pieces]
        return [np.concatenate([*map(as_text, found)] if text else found) for found, text in zip(pieces, mixed)], texts

    @property
    def lines(self) -> Sequence[int]:
        """The line of each row that was read."""
        return self._row_lines

    def blame(self, row: int, cause: str) -> FormatError:
        return FormatError(self._path, self._row_lines[row], cause)

    def numbers(self, column: int, cells: Sequence[str], missing: float | None) -> Floats:
        name = self._dialect.names[column]
        return parse_numbers(
            cells,
            f"column {name}" if not self.has_header else f"the {show(name)}",
            self.blame,
            decimal=self._request.decimal,
            comma_is_usual=self._dialect.delimiter == ";",
            missing=missing,
        )
