"""Which way each link of a table can be used."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import listing, show
from ..._base.types import Flags
from ..._network.nodes import Nodes
from ..missing import blank_missing, is_missing_word
from ..names import is_folded_osmnx, plain
from ..sources.table import Ends, Table

#: Bits.
CLOSED, FORWARD, BACKWARD, BOTH = 0, 1, 2, 3
#: Those of each row.
Ways: TypeAlias = NDArray[np.uint8]

_YES, _NO = "1 true t yes y", "0 false f no n"
#: Words that mean the same in any column.
_NAMED_WAYS = {
    FORWARD: "d directed oneway forward ab ft",
    BACKWARD: "-1 backward reverse reversed ba tf",
    BOTH: "u undirected mutual b both twoway bidirectional",
}


def _scheme(forward: str, both: str, empty: int | None) -> dict[str, int]:
    words = [*_NAMED_WAYS.items(), (FORWARD, forward), (BOTH, both)]
    return {word: way for way, text in words for word in text.split()} | ({} if empty is None else {"": empty})


#: By the column's name, in order of precedence. An empty `directed` is one-way, as in networks that list each
#: direction, and an empty `oneway` is two-way, as in OpenStreetMap.
_SCHEMES = {
    **dict.fromkeys(("directed", "isdirected"), _scheme(_YES, _NO, FORWARD)),
    **dict.fromkeys(("direction", "dir"), _scheme("1 f", "0", None)),
    **dict.fromkeys(("oneway", "isoneway"), _scheme(_YES, _NO + " 2 unknown", BOTH)),
    **dict.fromkeys(("twoway", "istwoway", "bidirectional", "undirected"), _scheme(_NO, _YES, FORWARD)),
}
_ALL_WORDS = set().union(*_SCHEMES.values())
#: Names under which U and D are directions.
_KIND = re.compile(r"(edge|link|arc)?(type|kind|flag|dir|direction)|")
#: Names that suggest directions in any table, and in street data.
_HINT = re.compile(r"^(?!dirflag|directionid)(.*(dir$|direct|oneway|twoway)|dir|rev$)")
_STREET_HINT = re.compile(r"dir$|direct|oneway|^sens|tags$|^junction$")
_COMPASS = {"n", "s", "e", "w", "ne", "nw", "se", "sw", "north", "south", "east", "west"}


def find_columns(table: Table, used: Sequence[int | None]) -> list[int]:
    """Those that may give the directions, the likeliest first."""
    wanted = table.options.direction
    if wanted is not None:
        return [] if table.means_none(wanted) else [table.need(wanted)]
    keys = {at: plain(name) for at, name in enumerate(table.names) if at not in used}
    found = [at for usual in _SCHEMES for at, key in keys.items() if key == usual]
    doubted = []
    for at, key in keys.items():
        if at in found:
            continue
        words = set(map(_word, table.sample(at))) - {""}
        if not words:
            continue
        are_letters = words <= {"u", "d"}
        if words <= {"directed", "undirected", "mutual"} or (
            are_letters and (not table.has_header or _KIND.fullmatch(key))
        ):
            found.append(at)
        elif are_letters or (words <= _ALL_WORDS and _HINT.search(key)):
            doubted.append(at)
    if doubted and not found and table.options.directed is None:
        _doubt(table, doubted[0], f"{table.listing(doubted)} may give the directions", "and is not used")
    return found


def read_ways(table: Table, columns: Sequence[int], ends: Ends) -> tuple[Ways | None, str]:
    """None if the table does not say. With that comes the evidence."""
    are_given = table.options.directed is not None and table.options.direction is None
    readings = {column: _read(table, column, ends) for column in ([] if are_given else columns)}
    found = {column: ways for column, ways in readings.items() if ways is not None}
    if not found:
        return None, "since no column gives directions"
    column, ways = next(iter(found.items()))
    if others := [other for other in found if not np.array_equal(ways, found[other])]:
        _doubt(table, column, f"directions are from {table.name(column)}", f"and {table.listing(others)} differs")
    return ways, f"by {table.name(column)}"


def _doubt(table: Table, column: int, choice: str, evidence: str) -> None:
    table.input.doubt(choice, evidence, direction=..., directed=[True, False])


def _word(cell: str) -> str:
    if is_missing_word(cell):
        return ""
    return cell.removesuffix(".0") if cell[:1] in "-0123456789" else plain(cell)


def _read(table: Table, column: int, ends: Ends) -> Ways | None:
    cells, key = blank_missing(table.words(column)), plain(table.names[column])
    words, is_given = list(map(_word, cells.labels)), table.options.direction is not None
    if set(words) <= {""} and not is_given:
        return None
    scheme = _scheme_for(key, words)
    keys = set(map(plain, table.names))
    is_osmnx = "oneway" in key and keys >= {"u", "v"} and bool(keys & {"key", "osmid"})
    # OSMnx joins the values of the ways that it merges into a list.
    is_known = np.array([word in scheme or is_osmnx for word in words], bool)
    if not is_known.all():
        unknown = cells.labels[~is_known]
        if is_given or (key == "directed" and table.input.path is not None):
            expected = "true, false, 1, 0 or empty" if key == "directed" else "1, 0, -1 or words for those"
            row = int(is_known[cells.codes].argmin())
            raise table.blame(row, f"{table.names[column]} must be {expected}, not {show(unknown[0])}")
        _doubt(table, column, f"{table.name(column)} has {listing(unknown, 3)}", "which names no direction")
        return None
    ways: Ways = np.array([scheme.get(word, FORWARD) for word in words], np.uint8)[cells.codes]
    # In timetables, 0 and 1 are the two directions of a line.
    is_timetable = key in ("direction", "dir") and set(words) == {"0", "1"} and not is_given
    if ("oneway" in key or is_timetable) and not is_folded_osmnx(table.names):
        has_mirror = _has_mirror(ends, ways == BOTH)
        if has_mirror.mean() > 0.5:
            if is_timetable or not (has_mirror.all() or is_osmnx):
                _doubt(table, column, "every row is one-way", "since most two-way links are listed in both directions")
            ways[ways == BOTH] = FORWARD
    return ways


def _scheme_for(key: str, words: Collection[str]) -> dict[str, int]:
    kind = key if key in _SCHEMES else next((kind for kind in ("oneway", "twoway", "bidirectional") if kind in key), "")
    scheme = _SCHEMES.get(kind, _SCHEMES["direction"] | {"": FORWARD})
    # Letters mean other things beside ArcGIS's FT and TF, and beside Geofabrik's B for both.
    if "ft" in words or "tf" in words:
        return scheme | {"n": CLOSED, "": BOTH}
    return scheme | {"f": FORWARD, "t": BACKWARD} if "b" in words else scheme


def _has_mirror(ends: Ends, is_two_way: Flags) -> Flags:
    """For each two-way row between two nodes, whether another runs the opposite way. Never empty."""
    tails, heads = (side.astype(np.int64) for side in Nodes.of(ends[0], ends[1], None).shape.ends())
    mirrored = np.isin((heads << 32 | tails)[is_two_way & (tails != heads)], tails << 32 | heads)
    return mirrored if len(mirrored) else np.zeros(1, bool)


def doubt_street_columns(table: Table, has_directions: bool) -> None:
    """Street data has more ways to say "one-way" than are read."""
    if table.options.directed is not None or table.options.direction is not None:
        return
    for at, key in enumerate(map(plain, table.names)):
        if not _STREET_HINT.search(key):
            continue
        name, words = table.name(at), {word.lower() for word in blank_missing(table.words(at)).labels} - {""}
        is_judged = key in _SCHEMES or (set(map(_word, words)) <= _ALL_WORDS and _HINT.search(key))
        if key == "oneway" and words and words <= {"t", "f"}:
            evidence = "though in Geofabrik's files T means against the line"
            _doubt(table, at, f"{name} is taken as true and false", evidence)
        elif key == "junction":
            if "roundabout" in words and not {"u", "v"} <= set(table.names):
                evidence = "which are one-way only where a column of directions says so"
                _doubt(table, at, f"{name} has roundabouts", evidence)
        elif key.endswith("tags"):
            if any("oneway" in word for word in words):
                _doubt(table, at, f"{name} mentions oneway", "which is not used")
        elif not (has_directions or is_judged or words <= _COMPASS) and 1 < len(words) < 6:
            _doubt(table, at, f"{name} may give the directions", "and is not used")
