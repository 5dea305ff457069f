"""Reads the direction of each link, from the columns that `direction_columns.py` has found."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import GraphError, listing, show
from ..._base.types import Flags, Floats, pair_keys
from ..._network.lines import number_points
from ..._network.nodes import Coded, Nodes
from ..missing import is_missing_word
from ..names import is_folded_osmnx, is_osmnx, plain
from ..sources.table import Ends, Table
from .direction_codes import BOTH, FORWARD, SCHEMES, GivenCodes, scheme_for, word_of

#: For each row: CLOSED, FORWARD, BACKWARD or BOTH.
Directions: TypeAlias = NDArray[np.uint8]

#: A column with one of these keys may hold a compass bearing or the destination of a bus line instead.
_AMBIGUOUS_KEYS = ("direction", "dir")


def read_directions(table: Table, columns: Sequence[int], ends: Ends) -> tuple[Directions | None, str]:
    """Returns the directions in the first of `columns` that can be read, and the evidence to put on record.

    The directions are None if no column gives any, or if the caller's `directed` overrides the columns.
    """
    options = table.options
    is_column_guessed = options.direction is None and options.direction_codes is None
    if is_column_guessed and options.directed is not None:
        return None, ""

    by_column: dict[int, Directions] = {}
    for column in columns:
        if options.direction_codes is not None:
            by_column[column] = _read_by_given_codes(table, column)
        else:
            directions = _read_by_scheme(table, column, ends)
            if directions is not None:
                by_column[column] = directions

    chosen = next(iter(by_column), None)
    if table.is_layer and is_column_guessed:
        _doubt_unread_tags(table, chosen)
    if chosen is None:
        return None, "since no column gives directions"
    _doubt_disagreement(table, chosen, by_column)
    return by_column[chosen], f"by {table.name(chosen)}"


def _read_by_given_codes(table: Table, column: int) -> Directions:
    cells = table.words(column)
    codes = GivenCodes(table.options.direction_codes or {})
    # If the codes leave out the empty cell, it means what it usually does in a column of this name.
    usual_scheme = SCHEMES.get(plain(table.names[column]), {})

    # These lists have an entry for each different cell, and not for each row.
    directions = []
    for cell in cells.labels:
        direction = codes.direction_of(cell)
        if direction is None and is_missing_word(cell):
            direction = usual_scheme.get("")
        directions.append(direction)
    if None in directions:
        is_known = np.array([direction is not None for direction in directions])
        raise _unknown_code_error(table, column, cells, is_known, expected="one of the codes given")
    return np.array(directions, np.uint8)[cells.codes]


def _read_by_scheme(table: Table, column: int, ends: Ends) -> Directions | None:
    """Returns None if the column was only guessed, and turns out to be empty or to hold something else."""
    cells = table.words(column)
    key = plain(table.names[column])
    is_named_by_caller = table.options.direction is not None
    # There is a word for each different cell, and not for each row.
    words = list(map(word_of, cells.labels))
    different_words = set(words)
    if different_words <= {""} and not is_named_by_caller:
        return None

    scheme = scheme_for(key, words)
    # Where OSMnx merges streets, it joins their values into a list. Such a cell is no error, and counts as one-way.
    is_osmnx_oneway = "oneway" in key and is_osmnx(table.names)
    if not is_osmnx_oneway and not different_words <= scheme.keys():
        _reject_unknown_words(table, column, cells, words, scheme)
        return None
    direction_of_cell: Directions = np.array([scheme.get(word, FORWARD) for word in words], np.uint8)
    directions = direction_of_cell[cells.codes]

    if table.is_layer and key == "oneway" and different_words <= {"t", "f", ""} and not is_named_by_caller:
        table.input.doubt(
            f"{table.name(column)} is taken as true and false",
            "though in Geofabrik's files T is against the line",
            direction=table.names[column],
            direction_codes={"F": 1, "T": -1},
        )

    # Two kinds of table have a row for each direction of a two-way link. One is like OSMnx's, where both rows say that
    # `oneway` is false. The other is a timetable, where 0 and 1 are the two directions of a line. In both, a row that
    # reads as two-way stands for one direction only.
    may_be_timetable = key in _AMBIGUOUS_KEYS and different_words == {"0", "1"} and not is_named_by_caller
    if ("oneway" in key or may_be_timetable) and not is_folded_osmnx(table.names):
        is_two_way = directions == BOTH
        share = _share_with_opposite_row(ends, is_two_way, table.middles)
        are_most_listed_twice = share > 0.5
        if are_most_listed_twice:
            directions[is_two_way] = FORWARD
            is_certain = not may_be_timetable and (share == 1 or is_osmnx_oneway)
            if not is_certain and table.options.directed is None:
                evidence = "since most two-way links are listed in both directions"
                table.input.doubt("every row is one-way", evidence, directed=True, direction_codes=...)
    return directions


def _reject_unknown_words(table: Table, column: int, cells: Coded, words: list[str], scheme: dict[str, int]) -> None:
    """Raises an error if the column is surely meant to give directions. Otherwise warns that it is not used."""
    key = plain(table.names[column])
    is_known = np.array([word in scheme for word in words], bool)

    is_named_by_caller = table.options.direction is not None
    has_some_directions = not (scheme.keys() - {""}).isdisjoint(words)
    is_clear_from_name = key not in _AMBIGUOUS_KEYS and has_some_directions
    is_directed_in_file = key == "directed" and table.input.path is not None
    if is_named_by_caller or is_clear_from_name or is_directed_in_file:
        expected = "true, false, 1, 0 or empty" if key == "directed" else "1, 0, -1 or words for those"
        raise _unknown_code_error(table, column, cells, is_known, expected)
    table.input.doubt(
        f"{table.name(column)} has {listing(cells.labels[~is_known], most=3)}",
        "which names no direction, so it is not used",
        direction_codes=...,
        direction=[..., "none"],
    )


def _unknown_code_error(table: Table, column: int, cells: Coded, is_known: Flags, expected: str) -> GraphError:
    """Blames the first row with an unknown code. `is_known` has an entry for each different cell."""
    row = int(is_known[cells.codes].argmin())
    cell = cells.labels[cells.codes[row]]
    cause = f"{table.names[column]} must be {expected}, not {show(cell)}"
    advice = f"give each a meaning with {table.input.spell(direction_codes=...)}: 1, -1, or 0 for both ways"
    return table.blame(row, f"{cause}; its codes are {listing(sorted(cells.labels), most=12)}; {advice}")


def _share_with_opposite_row(ends: Ends, is_two_way: Flags, middles: Floats | None) -> float:
    """Returns the share of the two-way rows, loops aside, for which some row runs the opposite way."""
    tail_ids, head_ids = ends
    tails, heads = Nodes.of(tail_ids, head_ids, declared=None).topology.ends()
    # Each row gets a number for its link, and the number that the opposite link would have.
    link_keys = pair_keys(tails, heads)
    opposite_keys = pair_keys(heads, tails)
    if middles is not None:
        # A crescent joins the same nodes as its street, but runs elsewhere. So opposite lines must share their middle
        # too. The keys are first numbered from 0, which makes them small enough to be paired again.
        _, small_keys = np.unique(np.append(link_keys, opposite_keys), return_inverse=True)
        link_keys, opposite_keys = pair_keys(small_keys.reshape(2, -1), number_points(middles))

    has_opposite = np.isin(opposite_keys[is_two_way & (tails != heads)], link_keys)
    return float(has_opposite.mean()) if len(has_opposite) else 0.0


def _doubt_disagreement(table: Table, chosen: int, by_column: dict[int, Directions]) -> None:
    """Warns if another column gives different directions than the chosen column."""
    differing = [column for column in by_column if not np.array_equal(by_column[column], by_column[chosen])]
    if differing:
        table.input.doubt(
            f"directions are from {table.name(chosen)}",
            f"and {table.listing(differing)} differs",
            direction=[table.names[chosen], table.names[differing[0]]],
        )


def _doubt_unread_tags(table: Table, chosen: int | None) -> None:
    """Warns of OpenStreetMap's other ways to mark a one-way street. `chosen` is the column of directions, if any."""
    chosen_name = "none" if chosen is None else table.names[chosen]
    # OSMnx, whose tables have `u` and `v`, has already made its roundabouts one-way.
    is_from_osmnx = {"u", "v"} <= set(table.names)
    for column, key in enumerate(map(plain, table.names)):
        if key == "junction" and not is_from_osmnx and "roundabout" in table.words(column).labels:
            evidence = "which are one-way only where a column of directions says so"
            table.input.doubt(f"{table.name(column)} has roundabouts", evidence, direction=chosen_name)
        elif key.endswith("tags") and "oneway" in " ".join(table.words(column).labels):
            table.input.doubt(f"{table.name(column)} mentions oneway", "which is not used", direction=chosen_name)
