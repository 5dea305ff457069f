"""Tables in delimited text, and in a workbook's sheet, which is laid out by hand in the same ways."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Sequence

import numpy as np

from ... import _native
from ..._base.errors import GraphError, show
from ..._base.types import Floats, Ids, Ints
from ..._native import Cells
from ..._network.nodes import Coded
from ..names import likely_ends, plain
from .cells import as_ends, as_labels, as_words, parse_numbers, take
from .dialect import BLANKS, SAMPLE_LINES, Dialect, Line, detect, first_lines, is_comment, likely_delimiter, split_line
from .file import File
from .table import Ends, Table
from .workbook import read_sheet


class Grid:
    """Lines of cells, before it is known where a table or a matrix starts among them."""

    def __init__(self, file: File) -> None:
        self.file = file
        self.sheet = read_sheet(file) if file.is_workbook else None
        self.text = file.text if self.sheet is None else self.sheet.text
        self._delimiter = file.options.delimiter if self.sheet is None else ","
        self._first_lines = first_lines(self.text)

    @functools.cached_property
    def lines(self) -> list[Line]:
        """The first ones, without comments."""
        return [line for line in self._first_lines if not is_comment(line[1])]

    @functools.cached_property
    def delimiter(self) -> str:
        """As the body shows it, whatever the titles."""
        return self._delimiter or likely_delimiter([text for _, text in self.lines[-20:]])

    def top_rows(self) -> list[list[str]]:
        """The cells of the first few of `lines`."""
        return [split_line(text, self.delimiter, keep_empty=True) for _, text in self.lines[:12]]

    def table(self, known: Sequence[str] = ()) -> TextTable:
        """`known` are names of columns that mark the header."""
        if not self._first_lines:
            raise self.file.refuse("the file is empty", 1)
        dialect = detect(self._first_lines, self._delimiter, self.file.options, known)
        if dialect is None or len(dialect.names) < 2:
            raise self.file.refuse("expected a table with at least two columns", self._first_lines[0][0])
        self._record(dialect)
        return TextTable(self, dialect)

    def body(self, first_line: int, width: int) -> TextTable:
        """The rows from this line on, as a table without a header."""
        return TextTable(self, Dialect.without_header(self.delimiter, width, first_line))

    def _record(self, dialect: Dialect) -> None:
        header = "there is no header" if dialect.header_line is None else f"the header is line {dialect.header_line}"
        mark = "blanks" if dialect.delimiter == BLANKS else show(dialect.delimiter)
        cells = "" if self.sheet else f", with {mark} between cells"
        self.file.detail(f"{header}, and rows start at line {dialect.first_data_line}{cells}")


class TextTable(Table):
    """It reads only the columns that are asked for, and remembers each row's line."""

    def __init__(self, grid: Grid, dialect: Dialect) -> None:
        super().__init__(grid.file, dialect.names, dialect.header_line or dialect.first_data_line)
        self.dialect, self.has_header = dialect, dialect.header_line is not None
        self.num_rows = 0
        self._file, self._sheet = grid.file, grid.sheet and grid.sheet.unmerged(dialect.first_data_line)
        self._text = grid.text if self._sheet is None else self._sheet.text
        self._cells: dict[int, Cells] = {}
        #: Each row that does not follow on the line after the last, with its line.
        self._jumps: Ints = np.empty((0, 2), np.int64)

    def _scan(self, wanted: Sequence[int | None], most_rows: int | None) -> _native.TableRows:
        text, delimiter = self._text, self.dialect.delimiter
        if not delimiter.isascii():
            text, delimiter = text.replace(delimiter.encode(), b"\x1f"), "\x1f"
        with self._file.parsing():
            return _native.read_rows(
                text,
                delimiter=delimiter,
                names=self.dialect.names,
                has_header=self.has_header,
                first_line=self.dialect.first_data_line,
                destinations=wanted,
                max_rows=most_rows,
            )

    @functools.cached_property
    def _first_cells(self) -> list[Cells]:
        return self._scan(range(len(self.names)), SAMPLE_LINES).columns

    def sample(self, column: int) -> list[str]:
        return self._first_cells[column].strings()

    def is_numeric(self, column: int) -> bool:
        """A bare third column is the weight, whatever it holds."""
        is_bare_third = not self.has_header and len(self.names) == 3
        return is_bare_third or bool(self._first_cells[column].are_numbers().any())

    def load(self, columns: Iterable[int | None]) -> None:
        distinct = [column for column in dict.fromkeys(columns) if column is not None]
        self._cells = dict(zip(distinct, self.load_groups([[column] for column in distinct])))
        self._doubt_last_row()

    def _doubt_last_row(self) -> None:
        """Under a column of ends, the word may well be a node's name."""
        last_line = self._text[-2000:].rstrip(b" \t\n,;|").rpartition(b"\n")[2].decode(errors="replace")
        word = split_line(last_line, self.dialect.delimiter)[:1]
        is_end = any(0 in pair for pair in likely_ends(self.names))
        if self.has_header and word and plain(word[0]) in ("total", "sum", "grandtotal") and not is_end:
            self.input.doubt(f"the last row, {show(word[0])}, is taken as data", repair="delete it if it is a sum")

    def load_groups(self, groups: Sequence[Iterable[int]]) -> list[Cells]:
        """One pass over the file. Each group of columns gives its cells, row by row."""
        group_of = {column: place for place, group in enumerate(groups) for column in group}
        rows = self._scan(list(map(group_of.get, range(len(self.names)))), None)
        self.num_rows = rows.num_rows
        self._jumps = np.column_stack([rows.jump_rows, rows.jump_lines])
        counts = self.dialect.counts
        # An undirected edge may be listed twice.
        if counts and self.num_rows not in (counts[1], 2 * counts[1]):
            cause = f"the counts above the table promise {counts[1]:,} rows, and it has {self.num_rows:,}"
            raise self.refuse(f"{cause}: it is truncated, or they are a row that lacks a cell")
        return rows.columns

    def cells(self, column: int) -> Cells:
        return self._cells[column]

    def ids(self, column: int) -> Cells:
        """Its cells, none of which may be empty."""
        if (row := self.cells(column).first_empty()) is not None:
            raise self.blame(row, f"the node in column {show(self.names[column])} is empty")
        return self.cells(column)

    def ends(self, tails: int, heads: int) -> Ends:
        return as_ends(self.ids(tails), self.ids(heads))

    def words(self, column: int) -> Coded:
        return as_words(self.cells(column))

    def labels(self, column: int) -> Ids:
        return as_labels(self.cells(column))

    def numbers(self, column: int, missing: float | None, cells: Cells | None = None) -> Floats:
        """`cells` stand in for the column's own."""
        what = f"the {self.name(column)}" if self.has_header else self.name(column)
        return self._numbers(self.cells(column) if cells is None else cells, None, [column], what, missing)

    def block(self, cells: Cells, rows: Ints, columns: Sequence[int], missing: float) -> Floats:
        """These rows of a group of columns, as a matrix. `cells` are the whole group's."""
        width = len(columns)
        places = (rows[:, None] * width + np.arange(width)).ravel() if len(rows) < self.num_rows else None
        return self._numbers(cells, places, columns, "the entry", missing).reshape(-1, width)

    def _numbers(
        self, cells: Cells, places: Ints | None, columns: Sequence[int], what: str, missing: float | None
    ) -> Floats:
        """Of these places among the cells of a group of columns, or of all. A sheet's number is never parsed."""
        if self._sheet is None:
            return self._parse(cells, places, len(columns), what, missing)
        values = self._sheet.numbers(self._lines(np.arange(self.num_rows)), columns)
        places = np.arange(len(values)) if places is None else places
        of_text = places[np.isnan(values[places])]
        values[of_text] = self._parse(cells, of_text, len(columns), what, missing)
        return values[places]

    def _parse(self, cells: Cells, places: Ints | None, width: int, what: str, missing: float | None) -> Floats:
        def blame(place: int, cause: str) -> GraphError:
            return self.blame((place if places is None else places.item(place)) // width, cause)

        chosen = cells if places is None else take(cells, places)
        return parse_numbers(self.input, chosen, what, blame, missing, comma_is_usual=self.dialect.delimiter == ";")

    def _lines(self, rows: Ints) -> Ints:
        first_rows, first_lines = self._jumps[np.searchsorted(self._jumps[:, 0], rows, "right") - 1].T
        return np.asarray(first_lines + rows - first_rows)

    def line(self, row: int) -> int:
        return int(self._lines(np.array([row]))[0])
