"""Works out how a text table was saved: its delimiter, and where its header and its data begin.

People put many things above the data. Each of these is optional, and comments may stand anywhere:

    3 2                 The counts of nodes and of rows
    sep=;               Excel's hint of the delimiter
    Roads of 2020       Titles
    from;to;length      The header
    ;;km                Units
    1;2;4,5             The data

The header is first looked for by its names, such as "from" and "to". Failing that, the table's first row is a header if
it looks different from the rows below it.
"""

from __future__ import annotations

import dataclasses
import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from ..names import likely_ends, matching, usual_ends, usual_weights
from ..options import Options
from .cells import is_number
from .splitting import (
    BLANKS,
    CHARACTER_DELIMITERS,
    TextLine,
    is_comment,
    is_title,
    likely_delimiter,
    split_line,
    without_comments,
)

#: A line with only one or two whole numbers.
_COUNTS = re.compile(r"\s*([0-9]{1,18})(?:[ \t,;]+([0-9]{1,18}))?[\s,;]*")
#: Numbers are taken as counts if this many rows below them are all wider.
_ROWS_BELOW_COUNTS = 20
_DELIMITER_HINT = re.compile(r'(?i)"?sep=(?P<delimiter>.)"?')
#: The most rows without any number that are taken as titles and a header. A longer run is more likely data.
_MAX_ROWS_OF_WORDS = 9
_WORD_FOR_START = re.compile(r"(?i)from|orig|source")

_UNIT = re.compile(
    r"(?i)[(\[][^\d]+[)\]]"  # Anything in brackets, if it has no digits.
    r"|[$€£¥%]|eur|usd|gbp"
    r"|k?m|mi|ft|feet|miles?|(kilo)?met(er|re)s?"
    r"|m?s|sec(ond)?s?|min(ute)?s?|h(ou)?r?s?"
    r"|[a-z]+/[a-z/]+|mph|kph|kmh|vph"  # Rates.
)
#: What a row of units has under a column without a unit. That may also be nothing.
_NO_UNIT = re.compile(r"(?i)|[-–#]|[(\[][^\d]*[)\]]|id|node|text|units?|n/a|none")


class PromisedCounts(NamedTuple):
    """The counts that stand above a table."""

    nodes: int
    rows: int


@dataclasses.dataclass(frozen=True)
class Dialect:
    delimiter: str
    #: The names of the columns. Without a header, they are "1", "2" and so on.
    names: list[str]
    header_line: int | None
    first_data_line: int
    counts: PromisedCounts | None = None

    @classmethod
    def with_header(cls, delimiter: str, names: list[str], header_line: int) -> Dialect:
        return cls(delimiter, names, header_line=header_line, first_data_line=header_line + 1)

    @classmethod
    def without_header(cls, delimiter: str, width: int, first_line: int) -> Dialect:
        names = [str(number) for number in range(1, width + 1)]
        return cls(delimiter, names, header_line=None, first_data_line=first_line)


def detect_dialect(
    lines: Sequence[TextLine], delimiter: str | None, options: Options, known_names: Sequence[str]
) -> Dialect | None:
    """Judges a file by its first lines. Returns None if they hold no table.

    `delimiter` is None unless it is known already. A line that has one of the `known_names` is the header.
    """
    counts, lines = _take_counts(lines, delimiter)
    hint = _DELIMITER_HINT.fullmatch(lines[0].text.rstrip(" \n")) if lines else None
    if hint:
        delimiter = delimiter or hint["delimiter"]
        lines = lines[1:]

    dialect = None
    if options.header is not False:
        dialect = _HeaderSearch(lines, options, known_names).find(delimiter)
    if dialect is None:
        dialect = _by_look_of_rows(without_comments(lines), delimiter, options.header)
    if dialect is None:
        return None
    return dataclasses.replace(dialect, first_data_line=_first_line_after_units(lines, dialect), counts=counts)


def _take_counts(lines: Sequence[TextLine], delimiter: str | None) -> tuple[PromisedCounts | None, Sequence[TextLine]]:
    """Returns the counts at the top, if there are any, and the lines that remain.

    The counts of nodes and of rows have a line each, or share one. A count on its own is skipped, but not returned.
    """
    content = without_comments(lines)
    for num_lines in (2, 1):
        top = content[:num_lines]
        below = content[num_lines:]
        numbers = _whole_numbers_on(top)
        if not below or not 1 <= len(numbers) <= 2:
            continue
        numbers_per_line = len(numbers) // num_lines
        table_delimiter = delimiter or likely_delimiter(below)
        widths = (len(split_line(line.text, table_delimiter)) for line in below[:_ROWS_BELOW_COUNTS])
        if all(width > numbers_per_line for width in widths):
            counts = PromisedCounts(*numbers) if len(numbers) == 2 else None
            return counts, [line for line in lines if line.number > top[-1].number]
    return None, lines


def _whole_numbers_on(lines: Sequence[TextLine]) -> list[int]:
    """All numbers on these lines if each has only one or two whole numbers, and otherwise none."""
    numbers = []
    for line in lines:
        match = _COUNTS.fullmatch(line.text)
        if match is None:
            return []
        numbers += [int(digits) for digits in match.groups() if digits is not None]
    return numbers


class _HeaderSearch:
    """Looks for the first line that names the columns we need. Whatever stands above that line is a title."""

    def __init__(self, lines: Sequence[TextLine], options: Options, known_names: Sequence[str]) -> None:
        self._lines = lines
        self._known_names = known_names
        #: What the user calls the columns of the ends: by name, or by number.
        self._given_ends = [name for name in (options.source, options.target) if name is not None]
        #: Whether some line that the search has passed could be a row of data.
        self._has_passed_cells = False

    def find(self, delimiter: str | None) -> Dialect | None:
        candidates = [delimiter] if delimiter else [*CHARACTER_DELIMITERS, BLANKS]
        for index, line in enumerate(self._lines):
            is_commented = is_comment(line.text)
            if is_commented and not self._is_directly_above_content(index):
                continue
            text = line.text.lstrip(" #%/") if is_commented else line.text
            for candidate in candidates:
                names = split_line(text, candidate)
                if not self._has_needed_names(names, candidate):
                    continue
                # A sentence can have the words "from" and "to" too.
                may_be_prose = is_commented or candidate == BLANKS
                if not may_be_prose or self._is_where_data_start(index, candidate, len(names)):
                    return Dialect.with_header(candidate, names, line.number)
            if not is_commented and not self._has_passed_cells:
                self._has_passed_cells = any(len(split_line(text, each)) > 1 for each in CHARACTER_DELIMITERS)
        return None

    def _is_directly_above_content(self, index: int) -> bool:
        return index + 1 < len(self._lines) and not is_comment(self._lines[index + 1].text)

    def _has_needed_names(self, names: list[str], delimiter: str) -> bool:
        if len(names) < 2:
            return False
        if len(self._given_ends) == 2 and all(map(is_number, names)):
            return False
        if self._names_usual_ends(names, delimiter):
            return True
        if self._given_ends and all(matching(names, name) and not is_number(name) for name in self._given_ends):
            return True
        return any(matching(names, name) for name in self._known_names)

    def _names_usual_ends(self, names: list[str], delimiter: str) -> bool:
        """Whether the row has the usual names of two ends, and is not just an edge between nodes of those names.

        Nodes may well be called u and v, or source and sink. One sign of that is tolerated, but not two.
        """
        pairs = usual_ends(names)
        if not pairs:
            return False
        are_single_letters = all(len(names[start]) == 1 for start, _end in pairs)
        has_numbers = any(map(is_number, names))
        signs_of_data = [are_single_letters, has_numbers, self._has_passed_cells]
        if signs_of_data.count(True) > 1:
            return False
        return not self._recur_as_nodes(names, pairs[0], delimiter)

    def _recur_as_nodes(self, names: list[str], end_columns: tuple[int, int], delimiter: str) -> bool:
        """Whether another row of the same width has one of the two names as a node."""
        end_names = [names[column] for column in end_columns]
        for line in without_comments(self._lines):
            row = split_line(line.text, delimiter)
            is_other_row = len(row) == len(names) and row != names
            if is_other_row and any(row[column] in end_names for column in end_columns):
                return True
        return False

    def _is_where_data_start(self, index: int, delimiter: str, width: int) -> bool:
        """Whether the next line could be a row of data of this width, and no earlier line could."""
        below = without_comments(self._lines[index + 1 :])
        if below:
            next_row = split_line(below[0].text, delimiter)
            if len(next_row) != width or usual_ends(next_row):
                return False
        for line in without_comments(self._lines[:index]):
            row = split_line(line.text, delimiter)
            if len(row) == width and (width == 2 or is_number(row[-1])):
                return False
        return True


def _by_look_of_rows(lines: Sequence[TextLine], delimiter: str | None, has_header: bool | None) -> Dialect | None:
    """Finds the table's first row. Unless `has_header` says whether that is a header, its look decides."""
    delimiter = delimiter or likely_delimiter(lines)
    all_rows = [split_line(line.text, delimiter) for line in lines]
    rows = list(itertools.dropwhile(is_title, all_rows))
    if not rows:
        return None
    if has_header is None:
        rows = _without_wide_titles(rows)
        has_header = _looks_like_header(rows[0], rows[1:])

    num_titles = len(all_rows) - len(rows)
    line_number = lines[num_titles].number
    if has_header:
        return Dialect.with_header(delimiter, rows[0], line_number)
    return Dialect.without_header(delimiter, len(rows[0]), line_number)


def _without_wide_titles(rows: list[list[str]]) -> list[list[str]]:
    """Where a few rows of only words stand above the first number, the last may be a header and the others titles."""
    first_with_number = next((index for index, row in enumerate(rows) if any(map(is_number, row))), None)
    if first_with_number is None or not 2 <= first_with_number <= _MAX_ROWS_OF_WORDS:
        return rows
    header = first_with_number - 1
    if _looks_like_header(rows[header], rows[first_with_number:]):
        return rows[header:]
    return rows


def _looks_like_header(row: list[str], rows_below: list[list[str]]) -> bool:
    """Whether the row has only words, and some of them stand over numbers, or name the ends or a weight."""
    if any(map(is_number, row)):
        return False
    if any(name and _has_only_numbers(rows_below, column) for column, name in enumerate(row)):
        return True
    # Usual names have been judged by `_HeaderSearch` already. These are looser ones, such as from_stop_code.
    if not usual_ends(row) and any(_WORD_FOR_START.match(row[start]) for start, _end in likely_ends(row)):
        return True
    after_ends = row[2:]
    return bool(usual_weights(after_ends))


def _has_only_numbers(rows: list[list[str]], column: int) -> bool:
    """Whether the column has filled cells, and all of those are numbers."""
    cells = [row[column] for row in rows if column < len(row) and row[column]]
    return len(cells) > 0 and all(map(is_number, cells))


def _first_line_after_units(lines: Sequence[TextLine], dialect: Dialect) -> int:
    """The line on which the data start, once a row of units under the header is skipped."""
    below = [line for line in lines if line.number >= dialect.first_data_line]
    if dialect.header_line is not None and below:
        row = split_line(below[0].text, dialect.delimiter)
        if _is_row_of_units(row, dialect.names):
            return below[0].number + 1
    return dialect.first_data_line


def _is_row_of_units(row: list[str], names: Sequence[str]) -> bool:
    """Whether the row has units and nothing else. Under an end, even "m" does not count, since it could be a node."""
    pairs = likely_ends(names)
    end_columns = pairs[0] if pairs else ()
    has_unit = False
    for column, cell in enumerate(row):
        if column not in end_columns and _UNIT.fullmatch(cell):
            has_unit = True
        elif not _NO_UNIT.fullmatch(cell):
            return False
    return has_unit
