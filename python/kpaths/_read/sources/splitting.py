"""Cuts the first lines of a text table into cells, and guesses the delimiter from them.

Only a sample of the file comes through here. Once the dialect is known, the core reads the whole file.
"""

from __future__ import annotations

import csv
import io
import re
import threading
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .cells import is_number

#: As a delimiter, this stands for any run of spaces and tabs.
BLANKS = " "
#: The other delimiters, in the order in which they are tried. A comma comes last, since it may be a decimal mark.
CHARACTER_DELIMITERS = ("\t", ";", "|", ",")
#: The dialect is judged from this many lines. More would take longer, since each is cut in several ways.
_SAMPLE_LINES = 200

_COMMENT_MARKS = ("#", "%", "//")
#: The start of a row such as "#12,#13,4", in which a second id with a # shows that the first is an id too.
_IDS_WITH_HASH_SIGNS = re.compile(r"\s*#\w[^#]*[,;\t|] *#\w")
#: A word between blanks: either in quotes, inside which a quote is doubled, or bare.
_WORD = re.compile(r'"((?:[^"]|"")*)"(?![^ \t\n])|([^ \t\n]+)')
#: A row such as "a b 3,5": two ids and then numbers, all between blanks.
_BLANKS_AND_DECIMAL_COMMA = re.compile(r"[^ \t,]+[ \t]+[^ \t,]+([ \t]+[-+0-9.]+(,[0-9]+)?)+")
_SPACE_BETWEEN_DIGITS = re.compile(r"[0-9] +[0-9]")

#: The most that `csv.field_size_limit` takes on every platform, since a C long has 32 bits on Windows.
_HIGHEST_FIELD_SIZE_LIMIT = 2**31 - 1
#: Keeps a thread from taking the limit that another thread has raised for the one to restore.
_FIELD_SIZE_LOCK = threading.Lock()


class TextLine(NamedTuple):
    #: Counted from 1.
    number: int
    text: str


def first_lines(content: bytes) -> list[TextLine]:
    """The first lines that have more than blanks and delimiters.

    Of a run of comments, only the last is kept. So any number can stand above a table, and the last can be its header.
    """
    sample: list[TextLine] = []
    stream = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", newline="\n")
    for number, text in enumerate(stream, start=1):
        if len(sample) >= _SAMPLE_LINES:
            break
        if text.isspace() or not text.strip(' \t\n,;|"'):
            continue
        if sample and is_comment(text) and is_comment(sample[-1].text):
            sample.pop()
        sample.append(TextLine(number, text))
    return sample


def is_comment(text: str) -> bool:
    return text.lstrip().startswith(_COMMENT_MARKS) and not _IDS_WITH_HASH_SIGNS.match(text)


def without_comments(lines: Iterable[TextLine]) -> list[TextLine]:
    return [line for line in lines if not is_comment(line.text)]


def is_title(row: Sequence[str]) -> bool:
    """Whether a row above a table is only a title: it has at most one filled cell, and that is no number."""
    filled = [cell for cell in row if cell]
    return len(filled) < 2 and not any(map(is_number, filled))


def split_line(text: str, delimiter: str, keep_empty: bool = False) -> list[str]:
    """The cells of a line, without blanks around them. Empty cells at its end are dropped, unless `keep_empty`."""
    try:
        row = _split_at_blanks(text) if delimiter == BLANKS else _split_csv(text, delimiter)
    except csv.Error:
        return [text]
    cells = [cell.strip() for cell in row]
    if not keep_empty:
        while cells and not cells[-1]:
            cells.pop()
    return cells


def _split_at_blanks(text: str) -> list[str]:
    # `str.split` is quicker, but it knows no quotes, and would also cut at a no-break space.
    if '"' not in text and text.isascii():
        return text.split()
    return [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(text)]


def _split_csv(text: str, delimiter: str) -> list[str]:
    """Cuts a line with the `csv` module, however long its cells are.

    The module refuses a cell that is longer than its limit, as a geometry may be. That limit belongs to the whole
    process, so it is raised only for a line that needs it, and then put back.
    """

    def split() -> list[str]:
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))

    try:
        return split()
    except csv.Error:
        with _FIELD_SIZE_LOCK:
            usual_limit = csv.field_size_limit(_HIGHEST_FIELD_SIZE_LIMIT)
            try:
                return split()
            finally:
                csv.field_size_limit(usual_limit)


def likely_delimiter(lines: Sequence[TextLine]) -> str:
    """The first of the `CHARACTER_DELIMITERS` that cuts at least half of the lines, or else `BLANKS`."""
    texts = [line.text for line in lines]
    for delimiter in CHARACTER_DELIMITERS:
        if not _cuts_half_of(texts, delimiter):
            continue
        with_delimiter = [text.strip() for text in texts if delimiter in text]
        has_only_decimal_commas = delimiter == "," and all(map(_BLANKS_AND_DECIMAL_COMMA.fullmatch, with_delimiter))
        if has_only_decimal_commas:
            continue
        if delimiter == "\t" and _has_only_numbers(with_delimiter):
            # A file of rows such as "1 2<tab>3" mixes its blanks.
            has_spaces_too = any(map(_SPACE_BETWEEN_DIGITS.search, texts))
            if has_spaces_too:
                return BLANKS
        return delimiter
    return BLANKS


def _cuts_half_of(texts: Sequence[str], delimiter: str) -> bool:
    """Whether at least half of the lines that have any cell have several."""
    widths = [len(split_line(text, delimiter)) for text in texts]
    num_whole = widths.count(1)
    num_cut = len(widths) - num_whole - widths.count(0)
    return num_cut > 0 and num_cut >= num_whole


def _has_only_numbers(texts: Sequence[str]) -> bool:
    return all(is_number(word) for text in texts for word in text.split())
