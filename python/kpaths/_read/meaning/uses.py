"""Which links of a table are open to a use, such as cars."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ..._base.errors import listing, near_match, show
from ..._base.types import Flags
from ..input import AS_GIVEN
from ..missing import blank_missing
from ..names import matching, plain
from ..sources.table import Table

#: A use group's members, which may be groups.
Groups = Mapping[str, set[str]]
#: As a use, every link; in a cell, every use.
ALL = "all"
#: The second is the first as a shapefile cuts it.
_COLUMNS = ("allowed_uses", "allowed_us", "allowed_modes", "modes", "mode")
#: For a network that defines none.
USUAL_GROUPS = {"auto": {"car", "truck", "bus"}, "car": {"sov", "hov2", "hov3+"}}
#: AequilibraE gives each mode a letter.
_LETTERS = {"c": "car", "w": "walk", "b": "bike", "t": "transit"}
#: Each of these stands for the others, where a network does not have the word itself.
_SYNONYMS = ({"bike", "bicycle", "cycle"}, {"walk", "foot", "pedestrian"})
_WORDS = {
    ALL,
    *["auto", "bus", "truck", "rail", "road", "train", "tram", "ferry", "foot", "air", "sea"],
    *_LETTERS.values(),
}


def split(cell: str) -> set[str]:
    return set(re.findall(r"[^\s,;|/\[\]'\"]+", cell.lower()))


def find_column(table: Table, used: Sequence[int], is_needed: bool = False) -> int | None:
    """With `is_needed`, a caller who asks for a use must have one."""
    column = next((at for name in _COLUMNS for at in matching(table.names, name) if at not in used), None)
    if column is None and is_needed and table.options.use not in (None, ALL):
        option = table.input.spell(use=...)
        raise table.refuse(f"{option} needs a column 'allowed_uses' or 'modes'; found: {listing(table.names)}")
    return column


class _Uses:
    """A column of uses, by its distinct cells."""

    def __init__(self, table: Table, column: int, groups: Groups | None) -> None:
        self.table, self.column, self.cells = table, column, blank_missing(table.words(column), but="none")
        self.listed = [split(cell) for cell in self.cells.labels]
        self.by_letters = plain(table.names[column]) == "modes" and _are_letters(self.listed, table)
        if self.by_letters:
            self.listed = [{_LETTERS.get(letter, letter) for letter in cell.strip()} for cell in self.cells.labels]
        self.groups = USUAL_GROUPS if groups is None else groups
        self.allowed = [_with_members(words or {ALL}, self.groups) for words in self.listed]
        #: All that the network names.
        self.known = _with_members(set().union(*self.listed), self.groups)

    def word_for(self, use: str) -> str:
        word = _LETTERS.get(use, use) if self.by_letters and len(use) == 1 else use.strip().lower()
        alike = [own for words in _SYNONYMS if word in words for own in sorted(words & self.known)]
        return alike[0] if alike and word not in {*self.known, *self.groups} else word

    def admit(self, use: str) -> Flags:
        """For each distinct cell."""
        return np.array([use == ALL or _admits(words, use, self.groups) for words in self.allowed], bool)

    def open_rows(self) -> Flags | None:
        """None if all are. Without a use, it warns if that choice matters."""
        use, input, name = self.table.options.use, self.table.input, self.table.name(self.column)
        if use is None:
            if len(set(map(frozenset, self.allowed))) > 1 and not self.admit("auto").all():
                choices = sorted(set().union(*self.listed) - {ALL})
                evidence = f"with {listing(choices, 8)}, and all are taken"
                input.doubt(f"{name} differs from row to row", evidence, use=[..., ALL])
            return None
        is_open = self.admit(self.word_for(use))[self.cells.codes]
        input.decide(f"{name} closes {np.count_nonzero(~is_open):,} rows to {show(use)}", AS_GIVEN)
        return None if is_open.all() else is_open


def open_turns(table: Table, column: int, groups: Groups) -> Flags | None:
    return _Uses(table, column, groups).open_rows()


def open_links(table: Table, column: int, groups: Groups | None) -> Flags | None:
    """Unlike a table of turns, a whole network must know the use."""
    uses, use = _Uses(table, column, groups), table.options.use
    if use is not None:
        wanted, found = uses.word_for(use), f"found: {listing(sorted(uses.known))}"
        if wanted not in {*uses.known, *_WORDS, *_with_members(uses.groups, uses.groups)} and uses.known - {ALL}:
            raise table.refuse(f"there is no use {show(use)}{near_match(use, uses.known)}; {found}")
        if uses.listed and not uses.admit(wanted).any():
            raise table.refuse(f"no link is open to the use {show(use)}; {found}")
    return uses.open_rows()


def _are_letters(listed: list[set[str]], table: Table) -> bool:
    words = set().union(*listed)
    is_usual = set("".join(words)) <= set(_LETTERS) or any(len(word) == 1 for word in words) or "a_node" in table.names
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
