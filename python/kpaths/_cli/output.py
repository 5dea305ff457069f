"""Prints the lines that the commands address to a person. Notes go to standard error, so that results can be piped."""

from __future__ import annotations

import sys
from collections.abc import Mapping

from .._base.errors import printable

#: The values of facts line up after this many characters, which fit the longest label and a space.
_LABEL_WIDTH = 18


def note(message: str) -> None:
    """Prints one line on standard error."""
    print("kpaths:", printable(message.replace("\n", " ")), file=sys.stderr)


def print_facts(facts: Mapping[str, object]) -> None:
    """Prints a line of "label: value" for each fact."""
    for label, value in facts.items():
        print(f"{label}:".ljust(_LABEL_WIDTH) + printable(value))


def format_status_counts(counts: Mapping[str, int]) -> str:
    """Lists how many pairs have each status, as in "18 ok, 2 unreachable"."""
    return ", ".join(f"{count} {status}" for status, count in counts.items() if count) or "none"
