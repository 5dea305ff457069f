"""What the words in a column of directions mean."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from typing import Any

from ..missing import is_missing_word
from ..names import plain

#: Bits.
CLOSED, FORWARD, BACKWARD, BOTH = 0, 1, 2, 3
#: The values of `direction_codes`.
_BY_VALUE = {1: FORWARD, -1: BACKWARD, 0: BOTH, None: CLOSED}

_YES, _NO = "1 true t yes y", "0 false f no n"
#: Words that mean the same in any column.
_NAMED_WAYS = {
    FORWARD: "d directed oneway forward ab ft",
    BACKWARD: "-1 backward reverse reversed ba tf",
    BOTH: "u undirected mutual b both twoway bidirectional tw",
}


def _scheme(forward: str, both: str, empty: int | None) -> dict[str, int]:
    words = [*_NAMED_WAYS.items(), (FORWARD, forward), (BOTH, both)]
    return {word: way for way, text in words for word in text.split()} | ({} if empty is None else {"": empty})


#: By the column's name, in order of precedence. An empty `directed` is one-way, as in networks that list each
#: direction, and an empty `oneway` is two-way, as in OpenStreetMap.
SCHEMES = {
    **dict.fromkeys(("directed", "isdirected"), _scheme(_YES, _NO, FORWARD)),
    **dict.fromkeys(("direction", "dir"), _scheme("1 f", "0", None)),
    **dict.fromkeys(("oneway", "isoneway"), _scheme(_YES, _NO + " 2 unknown reversible alternating", BOTH)),
    **dict.fromkeys(("twoway", "istwoway", "bidirectional", "undirected"), _scheme(_NO, _YES, FORWARD)),
}
ALL_WORDS: set[str] = set().union(*SCHEMES.values())


def word_of(cell: str) -> str:
    """As the schemes have it. Signs such as + and < stay as they are."""
    if is_missing_word(cell):
        return ""
    return cell.removesuffix(".0") if cell[:1] in "-0123456789" else plain(cell) or cell.strip()


def are_from_to_codes(words: Collection[str]) -> bool:
    """FT and TF, as ArcGIS and many cities have them, say what they are."""
    return ("ft" in words or "tf" in words) and set(words) <= {"ft", "tf", "tw", "b", "n", "nv", ""}


def scheme_for(key: str, words: Collection[str]) -> dict[str, int]:
    """For a column of this plain name, which has these words."""
    kind = key if key in SCHEMES else next((kind for kind in ("oneway", "twoway", "bidirectional") if kind in key), "")
    scheme = SCHEMES.get(kind, SCHEMES["direction"] | {"": FORWARD})
    # Letters mean other things beside FT and TF, and beside Geofabrik's B for both.
    if "ft" in words or "tf" in words:
        return scheme | {"n": CLOSED, "nv": CLOSED, "": BOTH}
    return scheme | {"f": FORWARD, "t": BACKWARD} if "b" in words else scheme


class OwnCodes:
    """The caller's. A cell is matched as it is written, or else in any letter case, with 1.0 as 1."""

    def __init__(self, codes: Mapping[Any, Any]) -> None:
        ways = {"" if code is None else str(code).strip(): _BY_VALUE[value] for code, value in codes.items()}
        self._ways = {_loosely(code): way for code, way in ways.items()} | ways

    def way_of(self, cell: str) -> int | None:
        spellings = (cell, _loosely(cell), "" if is_missing_word(cell) else cell)
        return next((self._ways[spelling] for spelling in spellings if spelling in self._ways), None)


def _loosely(code: str) -> str:
    return re.sub(r"^(-?[0-9]+)\.0$", r"\1", code).lower()
