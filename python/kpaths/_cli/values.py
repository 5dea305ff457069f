"""Turns the text after a flag into a value. argparse calls these functions, and reports their errors as bad usage."""

from __future__ import annotations

import argparse
import contextlib
import re

#: A number and a unit, as in "500m", "4 gb" or "1.5gib". The limit on digits keeps the number finite.
_SIZE = re.compile(r"(?P<number>\d{1,19}(?:\.\d+)?) ?(?P<unit>[kmgt]?)i?b?")
_BYTES_PER_UNIT = {"": 1, "k": 1024, "m": 1024**2, "g": 1024**3, "t": 1024**4}
#: Words for the delimiters that are hard to type in a shell.
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}
#: What a code may mean: along the link, against it, both ways, or neither.
_DIRECTIONS = {"1": 1, "+1": 1, "-1": -1, "0": 0, "closed": None}


def parse_names(text: str) -> list[str]:
    return text.split(",")


def parse_size(text: str) -> int:
    """The bytes in a size such as "500M"."""
    match = _SIZE.fullmatch(text.strip().lower())
    if match is None:
        raise argparse.ArgumentTypeError(f"expected a size such as 500M or 4G, not {text!r}")
    return int(float(match["number"]) * _BYTES_PER_UNIT[match["unit"]])


def parse_delimiter(text: str) -> str:
    return _DELIMITERS.get(text, text)


def parse_direction_codes(text: str) -> dict[str, int | None]:
    directions = {}
    for entry in text.split(","):
        code, equals_sign, meaning = entry.rpartition("=")
        if not equals_sign or meaning.strip() not in _DIRECTIONS:
            raise argparse.ArgumentTypeError(f"expected codes such as H=1,T=-1,B=0,X=closed, not {text!r}")
        directions[code.strip()] = _DIRECTIONS[meaning.strip()]
    return directions


def parse_budget(text: str) -> tuple[str, float]:
    name, _, limit = text.rpartition("=")
    if name:
        with contextlib.suppress(ValueError):
            return name, float(limit)
    raise argparse.ArgumentTypeError(f"expected an attribute and a limit, such as km=40, not {text!r}")


def parse_turn_costs(text: str) -> tuple[float, float]:
    try:
        left, right = map(float, text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected two costs, left and right, such as 30,10, not {text!r}") from None
    return left, right
