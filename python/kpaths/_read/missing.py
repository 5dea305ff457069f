"""What stands for a missing value in a column of words. The core's reading of numbers has the same list."""

from __future__ import annotations

from .. import _native
from .._network.nodes import Coded, object_array

_WORDS = frozenset(["", *_native.MISSING_WORDS])


def is_missing_word(word: str) -> bool:
    return word.strip().lower() in _WORDS


def blank_missing(cells: Coded, but: str = "") -> Coded:
    """With an empty word for each missing value. The word `but` has a meaning in this column."""
    words = ["" if is_missing_word(word) and word.lower() != but else word for word in cells.labels]
    return Coded(cells.codes, object_array(words))
