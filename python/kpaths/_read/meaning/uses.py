"""Which links of a table are open to a use, such as cars."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

import numpy as np

from ..._base.errors import listing, near_match, show
from ..._base.types import Flags
from ..._network.nodes import Coded
from ..names import plain
from ..options import Header

#: A use group's members, which may be groups.
Groups = Mapping[str, set[str]]
#: As a use, every link; in a cell, every use.
ALL = "all"
#: The second is the first as a shapefile cuts it.
COLUMNS = ("allowed_uses", "allowed_us", "allowed_modes", "modes", "mode")
_USUAL_GROUPS = {"auto": {"car", "truck", "bus"}, "car": {"sov", "hov2", "hov3+"}}
#: AequilibraE gives each mode a letter.
_LETTERS = {"c": "car", "w": "walk", "b": "bike", "t": "transit"}
_WORDS = {
    ALL,
    "auto",
    "bus",
    "truck",
    "rail",
    "road",
    "train",
    "tram",
    "ferry",
    "foot",
    "air",
    "sea",
    *_LETTERS.values(),
}


def split(cell: str) -> set[str]:
    return set(re.findall(r"[^\s,;|/\[\]'\"]+", cell.lower()))


def open_rows(
    header: Header, column: int, cells: Coded, use: str | None, groups: Groups, is_network: bool = True
) -> Flags | None:
    """None if all are. Without a `use`, it warns if that choice matters. A whole network must know the use."""
    listed = [split(cell) for cell in cells.labels]
    if by_letters := plain(header.names[column]) == "modes" and _are_letters(listed, header):
        listed = [{_LETTERS.get(letter, letter) for letter in cell.strip()} for cell in cells.labels]
    every = {**_USUAL_GROUPS, **groups}
    allowed = [_with_members(words or {ALL}, every) for words in listed]
    if use is None:
        if len(set(map(frozenset, allowed))) > 1 and not all(_admits(words, "auto", every) for words in allowed):
            choices = listing(sorted(set().union(*listed) - {ALL}), 8)
            header.warn(
                f"{show(header.names[column])} differs from link to link, and all are taken; "
                f"set use= (--use) to one of {choices}, or to {ALL!r}"
            )
        return None
    wanted = _LETTERS.get(use, use) if by_letters and len(use) == 1 else use.strip().lower()
    flags = np.array([wanted == ALL or _admits(words, wanted, every) for words in allowed], bool)
    known = _with_members(set().union(*listed, groups), every)
    if is_network and wanted not in {*known, *_WORDS, *_with_members(every, every)} and known - {ALL}:
        raise header.refuse(f"there is no use {show(use)}{near_match(use, known)}; found: {listing(sorted(known))}")
    if is_network and len(flags) and not flags.any():
        raise header.refuse(f"no link is open to the use {show(use)}; found: {listing(sorted(known))}")
    return None if flags.all() else flags[cells.codes]


def _are_letters(listed: list[set[str]], header: Header) -> bool:
    words = set().union(*listed)
    is_usual = set("".join(words)) <= set(_LETTERS) or any(len(word) == 1 for word in words) or "a_node" in header.names
    return (
        is_usual and words.isdisjoint(_WORDS) and all(map(str.isalpha, words)) and max(map(len, listed), default=0) < 2
    )


def _with_members(words: Iterable[str], groups: Groups) -> set[str]:
    found = set(words)
    while more := {member for word in found for member in groups.get(word, ())} - found:
        found |= more
    return found


def _admits(allowed: set[str], use: str, groups: Groups) -> bool:
    """A link admits a group if it admits all its members. Whoever asks for autos is content with a road for cars."""
    if ALL in allowed or use in allowed or (use == "auto" and _admits(allowed, "car", groups)):
        return True
    leaves = _with_members({use}, groups) - set(groups)
    return bool(leaves) and leaves <= allowed
