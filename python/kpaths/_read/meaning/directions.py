"""Which way each link of a table can be used."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import listing, show
from ..._base.types import Flags, Floats, pair_keys
from ..._network.lines import number_points
from ..._network.nodes import Coded, Nodes
from ..missing import is_missing_word
from ..names import is_folded_osmnx, is_osmnx, plain
from ..sources.table import Ends, Table
from .direction_codes import ALL_WORDS, BOTH, FORWARD, SCHEMES, OwnCodes, are_from_to_codes, scheme_for, word_of

#: The bits of each row.
Ways: TypeAlias = NDArray[np.uint8]

#: Names under which U and D are directions.
_KIND = re.compile(r"(edge|link|arc)?(type|kind|flag|dir|direction)|")
#: Names that suggest directions in any table, and in street data.
_HINT = re.compile(r"^(?!dirflag|directionid)(.*(dir$|direct|oneway|twoway)|dir|rev$)")
_STREET_HINT = re.compile(r"dir$|direct|oneway|^sens|^sentido|richt|retning|riktning|suunta")
_COMPASS = {"n", "s", "e", "w", "ne", "nw", "se", "sw", "north", "south", "east", "west"}
#: Letters for directions in street data, apart from B for both.
_LETTERS = {"f", "t", "h"}


def find_columns(table: Table, used: Sequence[int | None]) -> list[int]:
    """Those that may give the directions, the likeliest first. Others that might are named in a warning."""
    options = table.options
    if options.direction is not None:
        return [] if table.means_none(options.direction) else [table.need(options.direction)]
    keys = {at: plain(name) for at, name in enumerate(table.names) if at not in used}
    found = [at for usual in SCHEMES for at, key in keys.items() if key == usual]
    if options.direction_codes is not None:
        return [_column_with_codes(table, list(keys), found)]
    doubted = {}
    for at, key in keys.items():
        words = set() if at in found else _words_in(table, at, key)
        if not words:
            continue
        if _are_directions(table, key, words):
            found.append(at)
        elif _may_be_directions(table, key, words):
            doubted[at] = words
    if doubted and not found and options.directed is None:
        column, words = next(iter(doubted.items()))
        is_readable = words <= scheme_for(keys[column], words).keys()
        names = [table.names[column], "none"] if is_readable else ["none"]
        evidence = f"by {listing(sorted(map(str.upper, words)), 6)}, and is not used"
        table.input.doubt(
            f"{table.listing(doubted)} may give the directions", evidence, direction_codes=..., direction=names
        )
    return found


def _words_in(table: Table, column: int, key: str) -> set[str]:
    """In a layer, all of a column that looks like one of directions. Otherwise those of its first rows."""
    words = set(map(word_of, table.sample(column))) - {""}
    if table.is_layer and len(words) < 6 and (_STREET_HINT.search(key) or words & {"b", "tw", "ft", "tf", *_LETTERS}):
        return set(map(word_of, table.words(column).labels[:100])) - {""}
    return words


def _are_directions(table: Table, key: str, words: set[str]) -> bool:
    if words <= {"u", "d"}:
        return not table.has_header or _KIND.fullmatch(key) is not None
    return words <= {"directed", "undirected", "mutual"} or (
        table.is_layer and are_from_to_codes(words) and len(words) > 1
    )


def _may_be_directions(table: Table, key: str, words: set[str]) -> bool:
    if words <= {"u", "d"} or (words <= ALL_WORDS and _HINT.search(key)):
        return True
    if not table.is_layer or not 1 < len(words) < 6:
        return False
    are_letters = "b" in words and bool(words & _LETTERS) and words <= {"b", "n", "o", *_LETTERS}
    return are_letters or (_STREET_HINT.search(key) is not None and not words <= _COMPASS)


def _column_with_codes(table: Table, free: list[int], usual: list[int]) -> int:
    """The one that has most of the caller's codes. A name that suggests directions decides among equals."""
    codes, scores = OwnCodes(table.options.direction_codes or {}), {}
    for at in free:
        cells, key = {cell for cell in table.sample(at) if not is_missing_word(cell)}, plain(table.names[at])
        share = np.mean([codes.way_of(cell) is not None for cell in cells] or 0)
        is_hinted = bool(_HINT.search(key) or _STREET_HINT.search(key))
        if share >= 0.5 or at in usual or (is_hinted and share > 0):
            scores[at] = (share > 0, at in usual or is_hinted, share)
    best = [at for at, score in scores.items() if score == max(scores.values())]
    if len(best) != 1:
        cause = f"the codes fit any of {table.listing(best)}" if best else "no column has these codes"
        raise table.refuse(f"{cause}; name it with {table.input.spell(direction=...)}; found: {listing(table.names)}")
    return best[0]


def read_ways(table: Table, columns: Sequence[int], ends: Ends) -> tuple[Ways | None, str]:
    """None if the table does not say. With that comes the evidence."""
    options = table.options
    if options.directed is not None and options.direction is None and options.direction_codes is None:
        return None, ""
    read = _read_usual if options.direction_codes is None else _read_own
    readings = {column: read(table, column, ends) for column in columns}
    found = {column: ways for column, ways in readings.items() if ways is not None}
    if table.is_layer and options.direction is None and options.direction_codes is None:
        _doubt_tags(table, table.names[next(iter(found))] if found else "none")
    if not found:
        return None, "since no column gives directions"
    column, ways = next(iter(found.items()))
    if others := [other for other in found if not np.array_equal(ways, found[other])]:
        names = [table.names[at] for at in (column, others[0])]
        table.input.doubt(
            f"directions are from {table.name(column)}", f"and {table.listing(others)} differs", direction=names
        )
    return ways, f"by {table.name(column)}"


def _read_own(table: Table, column: int, ends: Ends) -> Ways:
    cells, codes = table.words(column), OwnCodes(table.options.direction_codes or {})
    ways = [codes.way_of(cell) for cell in cells.labels]
    if (empty := SCHEMES.get(plain(table.names[column]), {}).get("")) is not None:
        ways = [empty if way is None and is_missing_word(cell) else way for cell, way in zip(cells.labels, ways)]
    if None in ways:
        raise _unknown_code(table, column, cells, np.array([way is not None for way in ways]), "one of the codes given")
    return np.array(ways, np.uint8)[cells.codes]


def _read_usual(table: Table, column: int, ends: Ends) -> Ways | None:
    cells, key, name = table.words(column), plain(table.names[column]), table.name(column)
    words, is_given = list(map(word_of, cells.labels)), table.options.direction is not None
    if set(words) <= {""} and not is_given:
        return None
    scheme, is_of_osmnx = scheme_for(key, words), "oneway" in key and is_osmnx(table.names)
    # OSMnx joins the values of the ways that it merges into a list.
    is_known = np.array([word in scheme or is_of_osmnx for word in words], bool)
    if not is_known.all():
        # A `direction` may be a bearing or a line's name, but the other usual names leave no doubt.
        is_sure = key not in ("direction", "dir") and (is_known & np.array(words, object).astype(bool)).any()
        if is_given or is_sure or (key == "directed" and table.input.path is not None):
            expected = "true, false, 1, 0 or empty" if key == "directed" else "1, 0, -1 or words for those"
            raise _unknown_code(table, column, cells, is_known, expected)
        choice = f"{name} has {listing(cells.labels[~is_known], 3)}"
        table.input.doubt(
            choice, "which names no direction, so it is not used", direction_codes=..., direction=[..., "none"]
        )
        return None
    ways: Ways = np.array([scheme.get(word, FORWARD) for word in words], np.uint8)[cells.codes]
    if table.is_layer and key == "oneway" and set(words) <= {"t", "f", ""} and not is_given:
        choice, evidence = f"{name} is taken as true and false", "though in Geofabrik's files T is against the line"
        table.input.doubt(choice, evidence, direction=table.names[column], direction_codes={"F": 1, "T": -1})
    # In timetables, 0 and 1 are the two directions of a line.
    is_timetable = key in ("direction", "dir") and set(words) == {"0", "1"} and not is_given
    if ("oneway" in key or is_timetable) and not is_folded_osmnx(table.names):
        has_mirror = _has_mirror(ends, ways == BOTH, table.middles)
        if has_mirror.mean() > 0.5:
            if (is_timetable or not (has_mirror.all() or is_of_osmnx)) and table.options.directed is None:
                evidence = "since most two-way links are listed in both directions"
                table.input.doubt("every row is one-way", evidence, directed=True, direction_codes=...)
            ways[ways == BOTH] = FORWARD
    return ways


def _unknown_code(table: Table, column: int, cells: Coded, is_known: Flags, expected: str) -> Exception:
    row = int(is_known[cells.codes].argmin())
    cause = f"{table.names[column]} must be {expected}, not {show(cells.labels[cells.codes[row]])}"
    advice = f"give each a meaning with {table.input.spell(direction_codes=...)}: 1, -1, or 0 for both ways"
    return table.blame(row, f"{cause}; its codes are {listing(sorted(cells.labels), 12)}; {advice}")


def _has_mirror(ends: Ends, is_two_way: Flags, middles: Floats | None) -> Flags:
    """For each two-way row between two nodes, whether another runs the opposite way. Never empty."""
    tails, heads = (side.astype(np.int64) for side in Nodes.of(ends[0], ends[1], None).topology.ends())
    along, against = pair_keys(tails, heads), pair_keys(heads, tails)
    if middles is not None:
        # A crescent joins the same nodes as its street, but runs elsewhere.
        pairs = np.unique(np.append(along, against), return_inverse=True)[1].reshape(2, -1)
        along, against = pair_keys(pairs, number_points(middles))
    mirrored = np.isin(against[is_two_way & (tails != heads)], along)
    return mirrored if len(mirrored) else np.zeros(1, bool)


def _doubt_tags(table: Table, taken: str) -> None:
    """OpenStreetMap has more ways to say "one-way" than are read. `taken` is the column of directions."""
    for at, key in enumerate(map(plain, table.names)):
        if key == "junction" and not {"u", "v"} <= set(table.names) and "roundabout" in table.words(at).labels:
            evidence = "which are one-way only where a column of directions says so"
            table.input.doubt(f"{table.name(at)} has roundabouts", evidence, direction=taken)
        elif key.endswith("tags") and "oneway" in " ".join(table.words(at).labels):
            table.input.doubt(f"{table.name(at)} mentions oneway", "which is not used", direction=taken)
