"""Works out how a table was saved: its delimiter, and where its header and its data begin."""

from __future__ import annotations

import csv
import dataclasses
import io
import re
import threading
from collections import Counter
from collections.abc import Sequence

from ..names import likely_ends, matching, usual_ends, usual_weights
from ..options import Options
from .cells import is_number

#: Stands for any run of spaces and tabs.
BLANKS = " "
_DELIMITERS = ("\t", ";", "|", ",", BLANKS)
_COMMENT_MARKS = ("#", "%", "//")
_MARKED_IDS = re.compile(r"\s*#\w[^#]*[,;\t|] *#\w")
_WORD = re.compile(r'"((?:[^"]|"")*)"(?![^ \t\n])|([^ \t\n]+)')
_BLANKS_AND_DECIMAL_COMMA = re.compile(r"[^ \t,]+[ \t]+[^ \t,]+([ \t]+[-+0-9.]+(,[0-9]+)?)+")
_COUNTS = re.compile(r"\s*([0-9]{1,18})(?:[ \t,;]+([0-9]{1,18}))?[\s,;]*")
_UNIT = re.compile(
    r"(?i)[(\[][^\d]+[)\]]|[$€£¥%]|eur|usd|gbp|k?m|mi|ft|feet|miles?|(kilo)?met(er|re)s?|m?s|sec(ond)?s?|min(ute)?s?"
    r"|h(ou)?r?s?|[a-z]+/[a-z/]+|mph|kph|kmh|vph"
)
_NO_UNIT = re.compile(r"(?i)|[-–#]|[(\[][^\d]*[)\]]|id|node|text|units?|n/a|none")

#: The dialect is judged from this many non-blank lines.
SAMPLE_LINES = 200

#: The most that `csv.field_size_limit` takes on every platform, since a C long has 32 bits on Windows.
_HIGHEST_FIELD_SIZE_LIMIT = 2**31 - 1
#: Keeps a thread from taking the limit that another thread has raised for the one to restore.
_FIELD_SIZE_LOCK = threading.Lock()

#: With its number, from 1.
Line = tuple[int, str]


@dataclasses.dataclass(frozen=True)
class Dialect:
    delimiter: str
    #: Column numbers from "1", where the file has no header.
    names: list[str]
    header_line: int | None
    first_data_line: int
    #: The counts of nodes and of rows that stand above the table, if both do.
    counts: Sequence[int] = ()

    @classmethod
    def without_header(cls, delimiter: str, width: int, first_line: int) -> Dialect:
        return cls(delimiter, [str(column + 1) for column in range(width)], None, first_line)


def first_lines(text: bytes) -> list[Line]:
    """The first non-blank lines. Of a run of comments only the last is kept, since it may be the header."""
    sample: list[Line] = []
    for number, line in enumerate(io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", newline="\n"), 1):
        if len(sample) >= SAMPLE_LINES:
            break
        if line.strip(' \t\n,;|"'):
            if sample and is_comment(line) and is_comment(sample[-1][1]):
                sample.pop()
            sample.append((number, line))
    return sample


def split_blanks(line: str) -> list[str]:
    if '"' not in line and line.isascii():
        return line.split()
    return [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]


def is_comment(text: str) -> bool:
    """A row such as "#12,#13,4" is not: its ids start with the mark."""
    return text.lstrip().startswith(_COMMENT_MARKS) and not _MARKED_IDS.match(text)


def split_line(line: str, delimiter: str, keep_empty: bool = False) -> list[str]:
    """The cells of a line, without empty ones at the end unless asked."""
    try:
        row = split_blanks(line) if delimiter == BLANKS else _split_csv(line, delimiter)
    except csv.Error:
        return [line]
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1] and not keep_empty:
        cells.pop()
    return cells


def _split_csv(line: str, delimiter: str) -> list[str]:
    """Cuts a line with the `csv` module, however long its cells are.

    The module refuses a cell that is longer than its limit, as a geometry may be. That limit belongs to the whole
    process, so it is raised only for a line that needs it, and then put back.
    """

    def split() -> list[str]:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))

    try:
        return split()
    except csv.Error:
        with _FIELD_SIZE_LOCK:
            usual_limit = csv.field_size_limit(_HIGHEST_FIELD_SIZE_LIMIT)
            try:
                return split()
            finally:
                csv.field_size_limit(usual_limit)


def detect(lines: Sequence[Line], delimiter: str | None, options: Options, known: Sequence[str]) -> Dialect | None:
    """From the file's first non-blank lines, with their numbers. A column named in `known` marks the header.

    None if there is no table.
    """
    counts, lines = _counts_on_top(lines, delimiter)
    if (found := _detect(lines, delimiter, options, known)) is None:
        return None
    below = next((line for line in lines if line[0] >= found.first_data_line), None)
    if found.header_line is not None and below and _is_units(split_line(below[1], found.delimiter), found.names):
        found = dataclasses.replace(found, first_data_line=below[0] + 1)
    return dataclasses.replace(found, counts=counts if len(counts) == 2 else ())


def _counts_on_top(lines: Sequence[Line], given: str | None) -> tuple[list[int], Sequence[Line]]:
    """The numbers of nodes and perhaps of edges, on one or two lines narrower than the rest; and the other lines."""
    content = [line for line in lines if not is_comment(line[1])]
    for size in (2, 1):
        top, rest = [_COUNTS.fullmatch(text) for _, text in content[:size]], [text for _, text in content[size:]]
        counts = [int(count) for match in top if match for count in match.groups() if count]
        if rest and all(top) and len(counts) <= 2:
            delimiter = given or likely_delimiter(rest)
            if all(len(split_line(text, delimiter)) > len(counts) // size for text in rest[:20]):
                return counts, [line for line in lines if line[0] > content[size - 1][0]]
    return [], lines


def _is_units(row: list[str], names: Sequence[str]) -> bool:
    """Whether the row gives only units, and none under the ends that could as well be a node."""
    ends = [row[at] for pair in likely_ends(names)[:1] for at in pair if at < len(row)]
    others = [cell for at, cell in enumerate(row) if all(at not in pair for pair in likely_ends(names)[:1])]
    has_units = any(map(_UNIT.fullmatch, others)) and all(_NO_UNIT.fullmatch(cell) for cell in ends)
    return has_units and all(_UNIT.fullmatch(cell) or _NO_UNIT.fullmatch(cell) for cell in others)


def _detect(lines: Sequence[Line], delimiter: str | None, options: Options, known: Sequence[str]) -> Dialect | None:
    if lines and (hint := re.fullmatch(r'"?sep=(.)"?', lines[0][1].rstrip(" \n"), re.IGNORECASE)):
        delimiter, lines = delimiter or hint[1], lines[1:]
    content = [line for line in lines if not is_comment(line[1])]
    if options.header is not False and (named := _by_header(lines, delimiter, options, known)):
        return named
    delimiter = delimiter or likely_delimiter([text for _, text in content])
    rows = [(number, split_line(text, delimiter)) for number, text in content]
    while rows and sum(map(bool, rows[0][1])) < 2 and not any(map(is_number, rows[0][1])):
        del rows[0]
    if not rows:
        return None
    cells = [row for _, row in rows]
    # Rows of words alone above rows with numbers are titles, and the last of them is the header.
    wordy = next((at for at, row in enumerate(cells) if any(map(is_number, row))), 0)
    place = wordy - 1 if options.header is None and 1 < wordy < 10 and _differs(cells[wordy - 1], cells[wordy:]) else 0
    number, first = rows[place]
    if options.header or (options.header is None and _differs(first, cells[place + 1 :])):
        return Dialect(delimiter, first, number, number + 1)
    return Dialect.without_header(delimiter, len(first), number)


def _by_header(lines: Sequence[Line], delimiter: str | None, options: Options, known: Sequence[str]) -> Dialect | None:
    """Finds the first line that names the columns we need. Whatever stands above it is a title."""
    asked = [name for name in (options.source, options.target) if name is not None]
    data_above = False
    for index, (number, text) in enumerate(lines):
        commented = is_comment(text)
        below = next((text for _, text in lines[index + 1 :] if not is_comment(text)), None)
        if commented and (below is None or lines[index + 1][1] != below):
            continue
        for candidate in delimiter or _DELIMITERS:
            names = split_line(text.lstrip(" #%/") if commented else text, candidate)
            if len(names) < 2 or (len(asked) == 2 and all(map(is_number, names))):
                continue
            ends = usual_ends(names)
            # Nodes may well be called u and v, or source and sink.
            doubts = all(len(names[a]) == 1 for a, _ in ends) + data_above + any(map(is_number, names))
            if ends and (doubts > 1 or _recurs(names, ends[0], lines, candidate)):
                ends = []
            is_asked_for = bool(asked) and all(matching(names, name) and not is_number(name) for name in asked)
            if not (ends or is_asked_for or any(matching(names, name) for name in known)):
                continue
            row = None if below is None else split_line(below, candidate)
            if candidate == BLANKS or commented:
                # Prose can hold "from" and "to", so the next line must look like data of this shape.
                if row is not None and (len(row) != len(names) or usual_ends(row)):
                    continue
                if _has_data_above(lines[:index], candidate, len(names)):
                    continue
            return Dialect(candidate, names, number, number + 1)
        data_above = data_above or (not commented and any(len(split_line(text, d)) > 1 for d in _DELIMITERS[:-1]))
    return None


def _recurs(names: list[str], ends: tuple[int, int], lines: Sequence[Line], delimiter: str) -> bool:
    """Whether other rows of the same shape use these names as nodes."""
    rows = (split_line(text, delimiter) for _, text in lines if not is_comment(text))
    similar = (row for row in rows if len(row) == len(names) and row != names)
    return any(row[at] in (names[ends[0]], names[ends[1]]) for row in similar for at in ends)


def _has_data_above(lines: Sequence[Line], delimiter: str, width: int) -> bool:
    rows = (split_line(text, delimiter) for _, text in lines if not is_comment(text))
    return any(len(row) == width and (width == 2 or is_number(row[-1])) for row in rows)


def likely_delimiter(texts: Sequence[str]) -> str:
    """The first delimiter that cuts most lines into the same number of cells."""
    for delimiter in _DELIMITERS[:-1]:
        widths = Counter(len(split_line(text, delimiter)) for text in texts)
        cut = sum(count for width, count in widths.items() if width > 1)
        if 2 * cut < len(texts) - widths[0] or not cut:
            continue
        # "1 2 3,5" has a decimal comma, and "1 2<tab>3" mixes its blanks.
        split_rows = [text.strip() for text in texts if delimiter in text]
        if delimiter == "," and all(_BLANKS_AND_DECIMAL_COMMA.fullmatch(text) for text in split_rows):
            continue
        if delimiter == "\t" and all(is_number(word) for text in split_rows for word in text.split()):
            return BLANKS if any(re.search(r"[0-9] +[0-9]", text) for text in texts) else delimiter
        return delimiter
    return BLANKS


def _differs(first: list[str], rest: list[list[str]]) -> bool:
    """Whether the first row has only words, and some of them stand over numbers or name the ends or a weight."""
    if any(map(is_number, first)):
        return False
    columns = ([row[at] for row in rest if len(row) > at and row[at]] for at in range(len(first)))
    over_numbers = any(name and cells and all(map(is_number, cells)) for name, cells in zip(first, columns))
    from_to = not usual_ends(first) and any(re.match(r"(?i)from|orig|source", first[a]) for a, _ in likely_ends(first))
    return over_numbers or from_to or (len(first) > 2 and bool(usual_weights(first[2:])))
