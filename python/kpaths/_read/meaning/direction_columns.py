"""Finds the columns that say in which directions each link can be used. `directions.py` then reads them.

A column is taken if the caller names it, if it has a usual name such as `oneway`, or if its words can only be
directions. A column that merely looks like one of directions is not used, but is named in a warning.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..._base.errors import listing
from ..missing import is_missing_word
from ..names import plain
from ..sources.table import Table
from .direction_codes import ALL_WORDS, SCHEMES, GivenCodes, are_from_to_codes, scheme_for, word_of

#: Under these keys, the empty one included, U and D mean undirected and directed. Elsewhere they may be up and down.
_KEY_OF_KIND = re.compile(r"(edge|link|arc)?(type|kind|flag|dir|direction)|")
#: These keys suggest directions in any table. GMNS's `dir_flag` and a timetable's `direction_id` mean other things.
_SUGGESTIVE_KEY = re.compile(r"^(?!dirflag|directionid)(.*(dir$|direct|oneway|twoway)|dir|rev$)")
#: These keys suggest directions in a layer of streets. They have the word for a direction in several languages.
_SUGGESTIVE_STREET_KEY = re.compile(r"dir$|direct|oneway|^sens|^sentido|richt|retning|riktning|suunta")
_COMPASS_POINTS = {"n", "s", "e", "w", "ne", "nw", "se", "sw", "north", "south", "east", "west"}
#: Layers of streets mark a one-way street with one of these letters, and a two-way street with B.
_ONE_WAY_LETTERS = {"f", "t", "h"}

#: A layer's column with more different words than this is not suspected of giving directions. There are only four
#: directions, with "closed", and one more word may stand for "unknown".
_MAX_CODES = 5
#: Only this many of a column's different cells are looked at, which is plenty to tell that they are no codes.
_MAX_CELLS_JUDGED = 100
#: A column is a candidate, whatever its name, if the caller's codes cover this share of its different cells.
_MIN_SHARE_OF_CODES = 0.5


def find_direction_columns(table: Table, used: Sequence[int | None]) -> list[int]:
    """Returns the columns that give directions, the likeliest first. The columns in `used` mean something else."""
    options = table.options
    if options.direction is not None:
        if table.means_none(options.direction):
            return []
        return [table.need(options.direction)]

    keys = {column: plain(name) for column, name in enumerate(table.names) if column not in used}
    columns = []
    for usual_key in SCHEMES:
        columns += [column for column, key in keys.items() if key == usual_key]
    if options.direction_codes is not None:
        return [_column_with_given_codes(table, keys, with_usual_names=columns)]

    # The columns without a usual name are judged by their words.
    suspects: dict[int, set[str]] = {}
    for column, key in keys.items():
        if column in columns:
            continue
        words = _words_in(table, column, key)
        if not words:
            continue
        if _are_directions(table, key, words):
            columns.append(column)
        elif _may_be_directions(table, key, words):
            suspects[column] = words
    if suspects and not columns and options.directed is None:
        _doubt_suspects(table, suspects)
    return columns


def _words_in(table: Table, column: int, key: str) -> set[str]:
    """Returns the words in a column's first rows, without the empty word.

    The first rows of a layer may all be two-way streets. So a layer's column is read to its end if its name or its
    first words suggest directions.
    """
    words = set(map(word_of, table.sample(column))) - {""}
    if not table.is_layer or len(words) > _MAX_CODES:
        return words
    has_street_code = not words.isdisjoint({"b", "tw", "ft", "tf", *_ONE_WAY_LETTERS})
    if has_street_code or _SUGGESTIVE_STREET_KEY.search(key):
        different_cells = table.words(column).labels
        return set(map(word_of, different_cells[:_MAX_CELLS_JUDGED])) - {""}
    return words


def _are_directions(table: Table, key: str, words: set[str]) -> bool:
    """Checks whether a column's words leave no doubt that they are directions, although its name is not usual."""
    if words <= {"u", "d"}:
        return not table.has_header or _KEY_OF_KIND.fullmatch(key) is not None
    if words <= {"directed", "undirected", "mutual"}:
        return True
    # A column that has FT and nothing else could be a unit of length.
    return table.is_layer and are_from_to_codes(words) and len(words) > 1


def _may_be_directions(table: Table, key: str, words: set[str]) -> bool:
    """Checks whether a column looks enough like one of directions to deserve a warning."""
    if words <= {"u", "d"}:
        return True
    if words <= ALL_WORDS and _SUGGESTIVE_KEY.search(key):
        return True

    # Layers of streets have codes of their own, which no scheme knows.
    if not table.is_layer or not 2 <= len(words) <= _MAX_CODES:
        return False
    has_both_kinds_of_street = "b" in words and not words.isdisjoint(_ONE_WAY_LETTERS)
    if has_both_kinds_of_street and words <= {"b", "n", "o", *_ONE_WAY_LETTERS}:
        return True
    # A column such as `street_dir` with N, S, E and W is a part of the address.
    return _SUGGESTIVE_STREET_KEY.search(key) is not None and not words <= _COMPASS_POINTS


def _doubt_suspects(table: Table, suspects: dict[int, set[str]]) -> None:
    """Warns of unused columns that may give the directions. `suspects` has the words of each such column."""
    column, words = next(iter(suspects.items()))
    name = table.names[column]
    # Naming the column is good advice only if its words can then be read.
    is_readable = words <= scheme_for(plain(name), words).keys()
    table.input.doubt(
        f"{table.listing(suspects)} may give the directions",
        f"by {listing(sorted(map(str.upper, words)), most=6)}, and is not used",
        direction_codes=...,
        direction=[name, "none"] if is_readable else ["none"],
    )


class _CodeScore(NamedTuple):
    """How well a column fits the caller's codes. Scores are compared field by field, in this order."""

    has_any_code: bool
    has_suggestive_name: bool
    #: The share of the different cells in its first rows that are among the codes.
    share_of_codes: float


def _column_with_given_codes(table: Table, keys: dict[int, str], with_usual_names: list[int]) -> int:
    """Returns the column that the caller's `direction_codes` are meant for. `keys` has the columns to choose from."""
    codes = GivenCodes(table.options.direction_codes or {})
    scores = {}
    for column, key in keys.items():
        share = _share_of_codes(table, column, codes)
        has_usual_name = column in with_usual_names
        has_suggestive_name = has_usual_name or bool(_SUGGESTIVE_KEY.search(key) or _SUGGESTIVE_STREET_KEY.search(key))
        has_any_code = share > 0
        if has_usual_name or share >= _MIN_SHARE_OF_CODES or (has_suggestive_name and has_any_code):
            scores[column] = _CodeScore(has_any_code, has_suggestive_name, share)

    best_score = max(scores.values(), default=None)
    best_columns = [column for column, score in scores.items() if score == best_score]
    if len(best_columns) == 1:
        return best_columns[0]
    cause = f"the codes fit any of {table.listing(best_columns)}" if best_columns else "no column has these codes"
    raise table.refuse(f"{cause}; name it with {table.input.spell(direction=...)}; found: {listing(table.names)}")


def _share_of_codes(table: Table, column: int, codes: GivenCodes) -> float:
    cells = {cell for cell in table.sample(column) if not is_missing_word(cell)}
    if not cells:
        return 0.0
    known_cells = [cell for cell in cells if codes.direction_of(cell) is not None]
    return len(known_cells) / len(cells)
