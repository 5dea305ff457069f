"""Finds the links or turns that are open to the caller's `use`, from a column such as GMNS's `allowed_uses`.

A *use* is a kind of traveller, such as "bike". A *group* is a use that stands for several others, as "auto" does for
cars, trucks and buses. A cell lists the uses that its row allows, as in "walk, bike". An empty cell allows all.
"""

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

#: The members of each group. A member may be a group itself.
Groups = Mapping[str, set[str]]
#: As the caller's use, this word opens every link. In a cell, it allows every use.
ALL = "all"
#: The groups of a network that defines none.
USUAL_GROUPS = {"auto": {"car", "truck", "bus"}, "car": {"sov", "hov2", "hov3+"}}

#: The names of a column of uses, in order of preference. A shapefile cuts `allowed_uses` to `allowed_us`.
_COLUMN_NAMES = ("allowed_uses", "allowed_us", "allowed_modes", "modes", "mode")
#: AequilibraE gives each use a letter, and writes a cell as "cwb".
_USE_BY_LETTER = {"c": "car", "w": "walk", "b": "bike", "t": "transit"}
#: If a network does not have the caller's word, another word of the same set will do.
_SYNONYMS = ({"bike", "bicycle", "cycle"}, {"walk", "foot", "pedestrian"})
#: These words are uses in any network. So they are neither misspellings nor strings of AequilibraE's letters.
_COMMON_USES = {
    ALL,
    *["auto", "bus", "truck", "rail", "road", "train", "tram", "ferry", "foot", "air", "sea"],
    *_USE_BY_LETTER.values(),
}


def split(cell: str) -> set[str]:
    """Returns the uses that a cell lists, in lower case. The cell may be "walk; bike" or "['walk', 'bike']"."""
    return set(re.findall(r"[^\s,;|/\[\]'\"]+", cell.lower()))


def find_column(table: Table, used: Sequence[int], is_needed: bool = False) -> int | None:
    """Returns the column of uses, if there is one. The columns in `used` mean something else.

    With `is_needed`, it is an error if the caller asked for a use and there is no such column.
    """
    for name in _COLUMN_NAMES:
        for column in matching(table.names, name):
            if column not in used:
                return column
    if is_needed and table.options.use not in (None, ALL):
        option = table.input.spell(use=...)
        raise table.refuse(f"{option} needs a column 'allowed_uses' or 'modes'; found: {listing(table.names)}")
    return None


def open_turns(table: Table, column: int, groups: Groups) -> Flags | None:
    """Returns whether each row of a table of turns applies to the caller's use, or None if all rows do."""
    return _UseColumn(table, column, groups).open_rows()


def open_links(table: Table, column: int, groups: Groups | None) -> Flags | None:
    """Returns whether each link is open to the caller's use, or None if all links are.

    A table of turns may well have no row for some use. A network without a link for the use is an error.
    """
    use_column = _UseColumn(table, column, USUAL_GROUPS if groups is None else groups)
    if table.options.use is not None:
        use_column.check_served(table.options.use)
    return use_column.open_rows()


class _UseColumn:
    """A column of uses. It has few different cells, so each of those is interpreted just once."""

    def __init__(self, table: Table, column: int, groups: Groups) -> None:
        self._table = table
        self._column = column
        self._groups = groups
        # Here "none" is not a missing value. It is a use that nobody asks for, and so allows nobody.
        self._cells = blank_missing(table.words(column), but="none")

        #: For each different cell, the uses that it lists.
        self._listed = [split(cell) for cell in self._cells.labels]
        self._has_letters = plain(table.names[column]) == "modes" and _are_letters(table, self._listed)
        if self._has_letters:
            self._listed = [_uses_of_letters(cell) for cell in self._cells.labels]
        #: For each different cell, the uses that it allows: those listed, and the members of any that are groups.
        self._allowed = [_with_members(listed or {ALL}, groups) for listed in self._listed]
        #: The uses that any cell lists, with their members.
        self._known = _with_members(set().union(*self._listed), groups)

    def check_served(self, use: str) -> None:
        """Raises an error if the use seems to be misspelt, or if no row is open to it."""
        word = self._word_for(use)
        found = f"found: {listing(sorted(self._known))}"
        groups_and_members = _with_members(self._groups.keys(), self._groups)
        is_a_use = word in self._known or word in _COMMON_USES or word in groups_and_members
        names_any_use = bool(self._known - {ALL})
        if names_any_use and not is_a_use:
            raise self._table.refuse(f"there is no use {show(use)}{near_match(use, self._known)}; {found}")
        has_rows = bool(self._listed)
        if has_rows and not self._cells_open_to(word).any():
            raise self._table.refuse(f"no link is open to the use {show(use)}; {found}")

    def open_rows(self) -> Flags | None:
        """Returns whether each row is open to the caller's use, or None if all rows are."""
        table = self._table
        use = table.options.use
        if use is None:
            self._doubt_taking_all_rows()
            return None
        is_open = self._cells_open_to(self._word_for(use))[self._cells.codes]
        num_closed = np.count_nonzero(~is_open)
        table.input.decide(f"{table.name(self._column)} closes {num_closed:,} rows to {show(use)}", AS_GIVEN)
        return is_open if num_closed else None

    def _doubt_taking_all_rows(self) -> None:
        """Warns if the rows differ and some are not for cars, which a caller without a use probably has in mind."""
        do_rows_differ = len(set(map(frozenset, self._allowed))) > 1
        if do_rows_differ and not self._cells_open_to("auto").all():
            listed_uses = sorted(set().union(*self._listed) - {ALL})
            self._table.input.doubt(
                f"{self._table.name(self._column)} differs from row to row",
                f"with {listing(listed_uses, most=8)}, and all are taken",
                use=[..., ALL],
            )

    def _word_for(self, use: str) -> str:
        """Returns this network's word for the caller's use, such as "bicycle" for "Bike"."""
        is_letter = self._has_letters and len(use) == 1
        word = _USE_BY_LETTER.get(use, use) if is_letter else use.strip().lower()
        if word in self._known or word in self._groups:
            return word
        for synonyms in _SYNONYMS:
            if word in synonyms:
                return min(synonyms & self._known, default=word)
        return word

    def _cells_open_to(self, use: str) -> Flags:
        """Returns whether each different cell admits a use."""
        return np.array([use == ALL or _admits(allowed, use, self._groups) for allowed in self._allowed], bool)


def _are_letters(table: Table, listed: list[set[str]]) -> bool:
    """Checks whether a column called `modes` has a letter for each use. `listed` has the words of each cell."""
    words = set().union(*listed)
    has_one_word_per_cell = all(len(words_of_cell) <= 1 for words_of_cell in listed)
    if not has_one_word_per_cell or not all(map(str.isalpha, words)) or not words.isdisjoint(_COMMON_USES):
        return False
    # The cells could still be words of their own, such as "boat", so some sign of AequilibraE is needed.
    has_only_usual_letters = set("".join(words)) <= _USE_BY_LETTER.keys()
    has_single_letter = any(len(word) == 1 for word in words)
    return has_only_usual_letters or has_single_letter or "a_node" in table.names


def _uses_of_letters(cell: str) -> set[str]:
    return {_USE_BY_LETTER.get(letter, letter) for letter in cell.strip()}


def _with_members(uses: Iterable[str], groups: Groups) -> set[str]:
    """Returns these uses, the members of those that are groups, the members of those members, and so on."""
    reached = set(uses)
    waiting = list(reached)
    while waiting:
        for member in groups.get(waiting.pop(), ()):
            if member not in reached:
                reached.add(member)
                waiting.append(member)
    return reached


def _admits(allowed: set[str], use: str, groups: Groups) -> bool:
    """Checks whether a row that allows these uses is open to `use`."""
    if ALL in allowed or use in allowed:
        return True
    # Whoever asks for "auto" is content with a road for cars, even if trucks and buses may not take it.
    if use == "auto" and _admits(allowed, "car", groups):
        return True
    # A row admits a group if it allows each single use within that group.
    single_uses = _with_members({use}, groups) - set(groups)
    return bool(single_uses) and single_uses <= allowed
