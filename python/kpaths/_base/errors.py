"""The errors that kpaths raises, and the wording they share. `LimitError` holds paths, so it is with the results."""

from __future__ import annotations

import difflib
import os
import re
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from .types import FilePath

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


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
    """A node is not in the graph. In a batch, `rows` lists every pair that has one."""

    def __init__(self, message: str, rows: Iterable[int] = ()) -> None:
        super().__init__(message)
        self.rows = list(rows)

    def __str__(self) -> str:
        return str(self.args[0])


class QueryError(KPathsError, ValueError):
    """An argument has a value that makes no sense."""


class ArgumentTypeError(QueryError, TypeError):
    """An argument has the wrong type."""


class FormatError(GraphError):
    """A file is damaged or ambiguous. `line` counts from 1, and is None where no line is to blame."""

    def __init__(self, file: FilePath, line: int | None, cause: str) -> None:
        self.file, self.line, self.cause = os.fspath(file), line, cause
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
    """With an escape for each character that a terminal would obey, or that XML forbids."""
    return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], str(text))


def show(value: Any) -> str:
    """A short `repr`, without NumPy's wrappers."""
    text = repr(value.item() if isinstance(value, np.generic) else value)
    return text if len(text) <= 60 else text[:57] + "..."


def listing(values: Iterable[Any], most: int = 30) -> str:
    items = list(values)
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(show, items[:most])) + more


def numbered(noun: str, numbers: Iterable[int]) -> str:
    """Such as "row 3" or "rows 3, 8"."""
    items = list(numbers)
    return f"{noun}{'s' if len(items) > 1 else ''} {listing(items, 5)}"


def near_match(wanted: Any, choices: Iterable[Any]) -> str:
    """A clause that suggests the choice most like `wanted`, or nothing."""
    by_text = {str(choice).casefold()[:100]: choice for choice in choices}
    close = difflib.get_close_matches(str(wanted).casefold()[:100], by_text, n=1)
    return f" (did you mean {show(by_text[close[0]])}?)" if close else ""


def unknown_name(kind: str, wanted: Any, choices: Iterable[Any]) -> str:
    """Says that there is no such column or attribute, and lists those there are."""
    names = list(choices)
    return f"there is no {kind} {show(wanted)}{near_match(wanted, names)}; found: {listing(names, 60) or 'none'}"
