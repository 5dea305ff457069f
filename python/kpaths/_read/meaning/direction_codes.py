"""Says what the words in a column of directions mean.

The same word means different things under different names: "1" is one-way in a column called `oneway`, and two-way in
one called `two_way`. So each usual name has a *scheme*, which maps words to directions.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from typing import Any

from ..missing import is_missing_word
from ..names import plain

# The direction of a link has two bits: one allows travel along its row, and the other allows travel against its row.
CLOSED = 0
FORWARD = 1
BACKWARD = 2
BOTH = FORWARD | BACKWARD

#: The direction that each value in the caller's `direction_codes` stands for.
_DIRECTION_OF_VALUE = {1: FORWARD, -1: BACKWARD, 0: BOTH, None: CLOSED}

_YES = "1 true t yes y"
_NO = "0 false f no n"
#: These words mean the same in any column. AB and FT ("from-to") are along the row, and BA and TF against it.
_UNAMBIGUOUS_WORDS = {
    **dict.fromkeys(["d", "directed", "oneway", "forward", "ab", "ft"], FORWARD),
    **dict.fromkeys(["-1", "backward", "reverse", "reversed", "ba", "tf"], BACKWARD),
    **dict.fromkeys(["u", "undirected", "mutual", "b", "both", "twoway", "bidirectional", "tw"], BOTH),
}


def _scheme(*, forward: str, both: str, empty: int | None) -> dict[str, int]:
    """`forward` and `both` list words with spaces between. `empty` is the direction of an empty cell, if it has one."""
    scheme = _UNAMBIGUOUS_WORDS | dict.fromkeys(forward.split(), FORWARD) | dict.fromkeys(both.split(), BOTH)
    if empty is not None:
        scheme[""] = empty
    return scheme


# An empty `directed` is one-way, as in networks that list each direction.
_DIRECTED = _scheme(forward=_YES, both=_NO, empty=FORWARD)
_DIRECTION = _scheme(forward="1 f", both="0", empty=None)
# An empty `oneway` is two-way, as in OpenStreetMap.
_ONE_WAY = _scheme(forward=_YES, both=f"{_NO} 2 unknown reversible alternating", empty=BOTH)
_TWO_WAY = _scheme(forward=_NO, both=_YES, empty=FORWARD)

#: The scheme of each usual key. If a table has several of these columns, the one that is listed first wins.
SCHEMES = {
    "directed": _DIRECTED,
    "isdirected": _DIRECTED,
    "direction": _DIRECTION,
    "dir": _DIRECTION,
    "oneway": _ONE_WAY,
    "isoneway": _ONE_WAY,
    "twoway": _TWO_WAY,
    "istwoway": _TWO_WAY,
    "bidirectional": _TWO_WAY,
    "undirected": _TWO_WAY,
}
#: The words that have a meaning in at least one scheme.
ALL_WORDS: set[str] = set().union(*SCHEMES.values())


def word_of(cell: str) -> str:
    """Spells a cell as the schemes do: "One-Way" becomes "oneway", "-1.0" becomes "-1", and "NA" becomes ""."""
    if is_missing_word(cell):
        return ""
    if cell[:1] in "-0123456789":
        return cell.removesuffix(".0")
    # A sign such as + or < has no letters, and would otherwise pass for an empty cell.
    return plain(cell) or cell.strip()


def _has_from_to_code(words: Collection[str]) -> bool:
    return "ft" in words or "tf" in words


def are_from_to_codes(words: Collection[str]) -> bool:
    """Checks for the codes of ArcGIS and of many cities: FT or TF, and only the codes that go with those two."""
    return _has_from_to_code(words) and set(words) <= {"ft", "tf", "tw", "b", "n", "nv", ""}


def scheme_for(key: str, words: Collection[str]) -> dict[str, int]:
    """Returns the scheme for a column that has this key and these words."""
    scheme = _scheme_by_key(key)
    if _has_from_to_code(words):
        # Beside FT and TF, an N is not the answer "no": it closes the link.
        return scheme | {"n": CLOSED, "nv": CLOSED, "": BOTH}
    if "b" in words:
        # Beside Geofabrik's B for both, F and T are not false and true: they are along and against the line.
        return scheme | {"f": FORWARD, "t": BACKWARD}
    return scheme


def _scheme_by_key(key: str) -> dict[str, int]:
    if key in SCHEMES:
        return SCHEMES[key]
    # A longer name, such as `car_oneway`, goes by the usual name that it contains.
    for usual_key in ("oneway", "twoway", "bidirectional"):
        if usual_key in key:
            return SCHEMES[usual_key]
    return _DIRECTION | {"": FORWARD}


class GivenCodes:
    """The caller's `direction_codes`, which take the place of a scheme."""

    def __init__(self, codes: Mapping[Any, Any]) -> None:
        exact = {}
        for code, value in codes.items():
            text = "" if code is None else str(code).strip()
            exact[text] = _DIRECTION_OF_VALUE[value]
        loose = {_loose_spelling(text): direction for text, direction in exact.items()}
        self._directions = loose | exact

    def direction_of(self, cell: str) -> int | None:
        """Returns None if no code matches the cell. An exact match wins, so "h" and "H" can be different codes."""
        for spelling in (cell, _loose_spelling(cell)):
            if spelling in self._directions:
                return self._directions[spelling]
        if is_missing_word(cell):
            return self._directions.get("")
        return None


def _loose_spelling(code: str) -> str:
    """Returns the code in lower case, with a whole number such as "1.0" as "1"."""
    return re.sub(r"^(-?[0-9]+)\.0$", r"\1", code).lower()
