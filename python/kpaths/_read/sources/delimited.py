"""Tables in delimited text, such as CSV. A workbook's sheet is read the same way, since people lay both out alike.

A `Grid` is the text before anything is known about it. It gives a `TextTable` once it is clear where the rows start.
"""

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
from .dialect import Dialect, detect_dialect
from .file import File
from .splitting import BLANKS, TextLine, first_lines, likely_delimiter, split_line, without_comments
from .table import SAMPLE_ROWS, Ends, Table
from .workbook import read_sheet

#: A matrix's delimiter is judged from the last so many lines of the sample, which are the least likely to be titles.
_BODY_LINES = 20
#: The start of a matrix is looked for in this many rows. That leaves room for a few titles, and some rows below them.
_TOP_ROWS = 12
#: The last row is looked for in this many bytes at the end of the text, so that the whole text need not be copied.
_LAST_BYTES = 2000
#: The plain words that start a row of sums.
_WORDS_FOR_SUM = ("total", "sum", "grandtotal")
#: The core knows only ASCII delimiters, so any other is replaced by this one, ASCII's "unit separator".
_STAND_IN_DELIMITER = "\x1f"


class Grid:
    """Lines of cells, before it is known where a table or a matrix starts among them."""

    def __init__(self, file: File) -> None:
        self.file = file
        self.sheet = read_sheet(file) if file.is_workbook else None
        self.text = file.text if self.sheet is None else self.sheet.text
        self._known_delimiter = file.options.delimiter if self.sheet is None else ","
        self._first_lines = first_lines(self.text)

    @functools.cached_property
    def lines(self) -> list[TextLine]:
        """The first lines, without blank ones and comments."""
        return without_comments(self._first_lines)

    @functools.cached_property
    def delimiter(self) -> str:
        """The delimiter for `top_rows` and `body`. `table` finds its own, together with the header."""
        return self._known_delimiter or likely_delimiter(self.lines[-_BODY_LINES:])

    def top_rows(self) -> list[list[str]]:
        """The cells on the first few of the `lines`."""
        return [split_line(line.text, self.delimiter, keep_empty=True) for line in self.lines[:_TOP_ROWS]]

    def table(self, known: Sequence[str] = ()) -> TextTable:
        """Finds the table, and puts its layout on record. A line with one of the `known` names is its header."""
        if not self._first_lines:
            raise self.file.refuse("the file is empty", line=1)
        dialect = detect_dialect(self._first_lines, self._known_delimiter, self.file.options, known)
        if dialect is None or len(dialect.names) < 2:
            raise self.file.refuse("expected a table with at least two columns", self._first_lines[0].number)
        self._record(dialect)
        return TextTable(self, dialect)

    def body(self, first_line: int, width: int) -> TextTable:
        """The rows from this line on, as a table without a header."""
        return TextTable(self, Dialect.without_header(self.delimiter, width, first_line))

    def _record(self, dialect: Dialect) -> None:
        header = "there is no header" if dialect.header_line is None else f"the header is line {dialect.header_line}"
        layout = f"{header}, and rows start at line {dialect.first_data_line}"
        if self.sheet is None:
            delimiter = "blanks" if dialect.delimiter == BLANKS else show(dialect.delimiter)
            layout += f", with {delimiter} between cells"
        self.file.detail(layout)


class TextTable(Table):
    """A table in a `Grid`. It holds only the columns that were loaded last, and knows the line of each row."""

    def __init__(self, grid: Grid, dialect: Dialect) -> None:
        super().__init__(grid.file, dialect.names, line=dialect.header_line or dialect.first_data_line)
        self.dialect = dialect
        self.has_header = dialect.header_line is not None
        self._file = grid.file
        self._sheet = None if grid.sheet is None else grid.sheet.unmerged(dialect.first_data_line)
        self._text = grid.text if self._sheet is None else self._sheet.text

        # `load` fills in the rest.
        self.num_rows = 0
        self._loaded: dict[int, Cells] = {}
        # A row starts one line below the row before it, except at a *jump*, as after a comment. Row 0 is a jump too.
        self._jump_rows: Ints = np.empty(0, np.int64)
        self._jump_lines: Ints = np.empty(0, np.int64)

    def sample(self, column: int) -> list[str]:
        return self._sample_columns[column].strings()

    def is_numeric(self, column: int) -> bool:
        # Of three columns without names, the third is the weight whatever it holds.
        if not self.has_header and len(self.names) == 3:
            return True
        return bool(self._sample_columns[column].are_numbers().any())

    @functools.cached_property
    def _sample_columns(self) -> list[Cells]:
        return self._read_rows(destinations=range(len(self.names)), max_rows=SAMPLE_ROWS).columns

    def load(self, columns: Iterable[int | None]) -> None:
        distinct = [column for column in dict.fromkeys(columns) if column is not None]
        cells = self.load_groups([[column] for column in distinct])
        self._loaded = dict(zip(distinct, cells))
        self._doubt_row_of_sums()

    def load_groups(self, groups: Sequence[Iterable[int]]) -> list[Cells]:
        """Reads groups of columns in one pass over the file. Returns the cells of each group, row by row."""
        group_of_column = {column: index for index, group in enumerate(groups) for column in group}
        destinations = [group_of_column.get(column) for column in range(len(self.names))]
        rows = self._read_rows(destinations, max_rows=None)
        self.num_rows = rows.num_rows
        self._jump_rows = rows.jump_rows
        self._jump_lines = rows.jump_lines
        self._check_num_rows()
        return rows.columns

    def _read_rows(self, destinations: Sequence[int | None], max_rows: int | None) -> _native.TableRows:
        """`destinations` says for each of the file's columns which column of the result gets its cells, if any."""
        text = self._text
        delimiter = self.dialect.delimiter
        if not delimiter.isascii():
            text = text.replace(delimiter.encode(), _STAND_IN_DELIMITER.encode())
            delimiter = _STAND_IN_DELIMITER
        with self._file.parsing():
            return _native.read_rows(
                text,
                delimiter=delimiter,
                names=self.dialect.names,
                has_header=self.has_header,
                first_line=self.dialect.first_data_line,
                destinations=destinations,
                max_rows=max_rows,
            )

    def _check_num_rows(self) -> None:
        if self.dialect.counts is None:
            return
        promised = self.dialect.counts.rows
        # A two-way edge may be counted once and listed twice.
        if self.num_rows not in (promised, 2 * promised):
            cause = f"the counts above the table promise {promised:,} rows, and it has {self.num_rows:,}"
            raise self.refuse(f"{cause}: it is truncated, or they are a row that lacks a cell")

    def _doubt_row_of_sums(self) -> None:
        """Warns if the last row starts with a word such as "Total", unless that could be the name of a node."""
        first_column_has_nodes = any(0 in pair for pair in likely_ends(self.names))
        if not self.has_header or first_column_has_nodes:
            return
        ending = self._text[-_LAST_BYTES:].rstrip(b" \t\n,;|")
        last_line = ending.split(b"\n")[-1].decode(errors="replace")
        cells = split_line(last_line, self.dialect.delimiter)
        if cells and plain(cells[0]) in _WORDS_FOR_SUM:
            self.input.doubt(f"the last row, {show(cells[0])}, is taken as data", repair="delete it if it is a sum")

    def cells(self, column: int) -> Cells:
        return self._loaded[column]

    def ids(self, column: int) -> Cells:
        """The cells of a column of nodes, none of which may be empty."""
        cells = self.cells(column)
        empty_row = cells.first_empty()
        if empty_row is not None:
            raise self.blame(empty_row, f"the node in column {show(self.names[column])} is empty")
        return cells

    def ends(self, tails: int, heads: int) -> Ends:
        return as_ends(self.ids(tails), self.ids(heads))

    def words(self, column: int) -> Coded:
        return as_words(self.cells(column))

    def labels(self, column: int) -> Ids:
        return as_labels(self.cells(column))

    def numbers(self, column: int, missing: float | None, cells: Cells | None = None) -> Floats:
        """If `cells` are given, they are read in place of the column's own."""
        if cells is None:
            cells = self.cells(column)
        what = f"the {self.name(column)}" if self.has_header else self.name(column)
        return self._numbers_of_group(cells, [column], selected=None, what=what, missing=missing)

    def block(self, cells: Cells, rows: Ints, columns: Sequence[int], missing: float) -> Floats:
        """Some rows of a group of columns, as a matrix of numbers. `cells` are what `load_groups` gave for it."""
        width = len(columns)
        selected = None
        if len(rows) < self.num_rows:
            row_starts = rows[:, np.newaxis] * width
            selected = (row_starts + np.arange(width)).ravel()
        return self._numbers_of_group(cells, columns, selected, "the entry", missing).reshape(-1, width)

    def _numbers_of_group(
        self, cells: Cells, columns: Sequence[int], selected: Ints | None, what: str, missing: float | None
    ) -> Floats:
        """The cells of a group of columns as numbers: those at the `selected` indices, or else all."""
        if self._sheet is None:
            return self._parse(cells, selected, len(columns), what, missing)
        # A sheet has most of its numbers as floats already. Only its other cells are parsed.
        values = self._sheet.numbers(self._lines_of(np.arange(self.num_rows)), columns)
        if selected is None:
            selected = np.arange(len(values))
        with_text = selected[np.isnan(values[selected])]
        values[with_text] = self._parse(cells, with_text, len(columns), what, missing)
        return values[selected]

    def _parse(self, cells: Cells, selected: Ints | None, width: int, what: str, missing: float | None) -> Floats:
        def blame_cell(index: int, cause: str) -> GraphError:
            index_in_group = index if selected is None else selected.item(index)
            return self.blame(index_in_group // width, cause)

        selected_cells = cells if selected is None else take(cells, selected)
        comma_is_usual = self.dialect.delimiter == ";"
        return parse_numbers(self.input, selected_cells, what, blame_cell, missing, comma_is_usual)

    def line(self, row: int) -> int:
        return self._lines_of(np.array([row])).item()

    def _lines_of(self, rows: Ints) -> Ints:
        """Counts on from the last jump at or before each row."""
        jumps = np.searchsorted(self._jump_rows, rows, side="right") - 1
        rows_since_jump = rows - self._jump_rows[jumps]
        return np.asarray(self._jump_lines[jumps] + rows_since_jump)
