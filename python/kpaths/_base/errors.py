"""The errors and warnings that kpaths raises, and the functions that word their messages alike.

Every error is a `KPathsError`, and also the built-in error that a caller would expect, such as `ValueError`.
`LimitError` is not here: it holds paths, so it is defined with the results, in `_search/`.
"""

from __future__ import annotations

import difflib
import os
import re
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from .types import FilePath

#: The characters that `printable` escapes.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f"  # Control characters, which a terminal obeys
    r"\u2028-\u202e\u2066-\u2069"  # Line separators, and marks that change the direction of the text
    r"\ud800-\udfff\ufffe\uffff]"  # Surrogates and non-characters, which XML forbids
)
#: `show` cuts a value down to this many characters.
_MAX_SHOWN_LENGTH = 60
#: `near_match` compares only this many characters of each name, because its time grows with the square of that.
_MAX_COMPARED_LENGTH = 100


class KPathsError(Exception):
    """The base of every kpaths error."""


class GraphError(KPathsError, ValueError):
    """The edges, weights or options do not make a graph."""


class NegativeCycleError(GraphError):
    """A cycle has negative weight. `cycle` lists its nodes in order, with the first repeated at the end."""

    def __init__(self, message: str, cycle: Sequence[Hashable] = ()) -> None:
        super().__init__(message)
        self.cycle = list(cycle)


class NodeNotFoundError(KPathsError, KeyError):
    """A node is not in the graph. In a batch, `rows` lists every pair with such a node."""

    def __init__(self, message: str, rows: Iterable[int] = ()) -> None:
        super().__init__(message)
        self.rows = list(rows)

    def __str__(self) -> str:
        # A KeyError would put quotes around the message.
        return str(self.args[0])


class QueryError(KPathsError, ValueError):
    """An argument has a value that makes no sense."""


class ArgumentTypeError(QueryError, TypeError):
    """An argument has the wrong type."""


class FormatError(GraphError):
    """A file is damaged or ambiguous. `line` counts from 1, and is None where no line is to blame."""

    def __init__(self, file: FilePath, line: int | None, cause: str) -> None:
        self.file = os.fspath(file)
        self.line = line
        self.cause = cause
        # Unpickling calls the class with these arguments.
        super().__init__(self.file, line, cause)

    def __str__(self) -> str:
        line = "" if self.line is None else f", line {self.line}"
        return printable(f"{self.file}{line}: {self.cause}")


class MissingFileError(KPathsError, FileNotFoundError):
    """An input file does not exist."""


class OutputError(KPathsError, OSError):
    """The output's place holds something else, or cannot be reached."""


class MissingExtraError(KPathsError, ImportError):
    """An optional package is needed."""


class GuessWarning(UserWarning):
    """Input was read under an assumption that may be wrong. The message says how to settle it."""


class PrecisionWarning(UserWarning):
    """Negative weights are so much larger than the rest that rounding may misorder paths."""


def printable(text: object) -> str:
    """Returns the text with an escape in place of each character that a terminal would obey, or that XML forbids."""
    return _UNPRINTABLE.sub(_escape, str(text))


def _escape(match: re.Match[str]) -> str:
    quoted = ascii(match.group())
    return quoted[1:-1]


def show(value: Any) -> str:
    """Returns a short `repr` for a message. A NumPy scalar shows as 3, not as np.int64(3)."""
    if isinstance(value, np.generic):
        value = value.item()
    text = repr(value)
    if len(text) <= _MAX_SHOWN_LENGTH:
        return text
    return text[: _MAX_SHOWN_LENGTH - len("...")] + "..."


def listing(values: Iterable[Any], most: int = 30) -> str:
    """Lists at most `most` values and counts the rest, as in "'a', 'b' and 3 more"."""
    items = list(values)
    text = ", ".join(map(show, items[:most]))
    if len(items) > most:
        text += f" and {len(items) - most:,} more"
    return text


def numbered(noun: str, numbers: Iterable[int]) -> str:
    """Puts the noun before a few numbers, as in "row 3" or "rows 3, 8"."""
    items = list(numbers)
    if len(items) > 1:
        noun += "s"
    return f"{noun} {listing(items, most=5)}"


def near_match(wanted: Any, choices: Iterable[Any]) -> str:
    """Returns a clause such as " (did you mean 'length'?)", or "" if none of the choices is like `wanted`."""
    choice_by_text = {str(choice).casefold()[:_MAX_COMPARED_LENGTH]: choice for choice in choices}
    wanted_text = str(wanted).casefold()[:_MAX_COMPARED_LENGTH]
    close_texts = difflib.get_close_matches(wanted_text, choice_by_text, n=1)
    if not close_texts:
        return ""
    return f" (did you mean {show(choice_by_text[close_texts[0]])}?)"


def unknown_name(kind: str, wanted: Any, choices: Iterable[Any]) -> str:
    """Words the message that there is no such column, attribute or other `kind` of thing, and lists the choices."""
    names = list(choices)
    suggestion = near_match(wanted, names)
    listed = listing(names, most=60) or "none"
    return f"there is no {kind} {show(wanted)}{suggestion}; found: {listed}"
