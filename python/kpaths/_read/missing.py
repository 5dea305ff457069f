"""The words that stand for a missing value, such as NA. The list comes from the core, which reads numbers by it."""

from __future__ import annotations

from .. import _native
from .._network.nodes import Coded, object_array

_MISSING_WORDS = frozenset(["", *_native.MISSING_WORDS])


def is_missing_word(word: str) -> bool:
    return word.strip().lower() in _MISSING_WORDS


def blank_missing(cells: Coded, but: str = "") -> Coded:
    """The same cells, with an empty string for each missing value.

    The word `but` is kept, because it has a meaning in this column, as "none" has in a column of allowed uses.
    """
    words = ["" if is_missing_word(word) and word.lower() != but else word for word in cells.labels]
    return Coded(cells.codes, object_array(words))
