"""Which way each link of a table can be used."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import listing, show
from ..._base.types import Flags
from ..._network.nodes import Nodes
from ..names import is_folded_osmnx, plain
from ..options import Request
from ..sources.table import Columns

#: Bits.
CLOSED, FORWARD, BACKWARD, BOTH = 0, 1, 2, 3
_YES, _NO = "1 true t yes y", "0 false f no n"
_NAMED_WAYS = {FORWARD: "d directed oneway forward ab ft", BACKWARD: "-1 backward reverse reversed ba tf"}
_NAMED_WAYS[BOTH] = "u undirected mutual b both twoway bidirectional"


def _meanings(forward: str, both: str, empty: int | None) -> dict[str, int]:
    words = [*_NAMED_WAYS.items(), (FORWARD, forward), (BOTH, both)]
    return {word: way for way, text in words for word in text.split()} | ({} if empty is None else {"": empty})


#: By the column's name, in order of precedence. An empty `directed` is one-way, as in networks that list each
#: direction, and an empty `oneway` is two-way, as in OpenStreetMap.
_MEANINGS = {
    **dict.fromkeys(("directed", "isdirected"), _meanings(_YES, _NO, FORWARD)),
    **dict.fromkeys(("direction", "dir"), _meanings("1 f", "0", None)),
    **dict.fromkeys(("oneway", "isoneway"), _meanings(_YES, _NO + " 2 unknown", BOTH)),
    **dict.fromkeys(("twoway", "istwoway", "bidirectional", "undirected"), _meanings(_NO, _YES, FORWARD)),
}
_ALL_WORDS = set().union(*_MEANINGS.values())
#: Names under which U and D are directions, and names that suggest directions.
_KIND = re.compile(r"(edge|link|arc)?(type|kind|flag|dir|direction)|")
_HINT = re.compile(r"^(?!dirflag|directionid)(.*(dir$|direct|oneway|twoway)|dir|rev$)")
ADVICE = "name a column with direction= (--direction), or set directed=True or False (--directed, --undirected)"


def find_columns(table: Columns, request: Request, used: Sequence[int]) -> list[int]:
    """Those that may give the directions, the likeliest first."""
    names = table.header.names
    if request.direction is not None:
        is_none = request.direction == "none" and table.header.find("none") is None
        return [] if is_none else [table.header.need(request.direction)]
    named = [at for key in _MEANINGS for at, name in enumerate(names) if plain(name) == key and at not in used]
    doubted = []
    for at in (at for at in range(len(names)) if at not in used and at not in named):
        words, key = set(map(_word, table.sample(at))) - {""}, plain(names[at])
        by_letters = bool(words) and words <= {"u", "d"}
        if (words and words <= {"directed", "undirected", "mutual"}) or (
            by_letters and (not table.has_header or _KIND.fullmatch(key))
        ):
            named.append(at)
        elif by_letters or (words and words <= _ALL_WORDS and _HINT.search(key)):
            doubted.append(at)
    if doubted and not named and request.directed is None:
        table.header.warn(f"{table.header.listing(doubted)} may give the directions, and is not used; {ADVICE}")
    return named


def is_judged(key: str, words: Collection[str]) -> bool:
    """Whether a column of this plain name is either used or named in a warning."""
    return key in _MEANINGS or (set(map(_word, words)) <= _ALL_WORDS and _HINT.search(key) is not None)


def _word(cell: str) -> str:
    return cell.removesuffix(".0") if cell[:1] in "-0123456789" else plain(cell)


def read_ways(
    table: Columns, columns: Sequence[int], request: Request, ends: tuple[object, object]
) -> NDArray[np.uint8] | None:
    """Each row's bits, or None if the table does not say."""
    found = [(column, ways) for column in columns if (ways := _read(table, column, request, ends)) is not None]
    if not found:
        return None
    (column, ways), header = found[0], table.header
    if others := [other for other, its_ways in found[1:] if not np.array_equal(ways, its_ways)]:
        header.warn(f"directions are from {header.listing([column])}, and {header.listing(others)} differs; {ADVICE}")
    return ways


def _read(table: Columns, column: int, request: Request, ends: tuple[object, object]) -> NDArray[np.uint8] | None:
    header, cells = table.header, table.words(column)
    key = plain(header.names[column])
    words = list(map(_word, cells.labels))
    if set(words) <= {""} and request.direction is None:
        return None
    kind = (
        key if key in _MEANINGS else next((kind for kind in ("oneway", "twoway", "bidirectional") if kind in key), "")
    )
    meanings = _MEANINGS.get(kind, _MEANINGS["direction"] | {"": FORWARD}) | _dialect(words)
    is_osm, keys = "oneway" in key, set(map(plain, header.names))
    is_osmnx = is_osm and keys >= {"u", "v"} and bool(keys & {"key", "osmid"})
    # OSMnx joins the values of the ways that it merges into a list.
    known = np.array([word in meanings or is_osmnx for word in words], bool)
    if not known.all():
        unknown = f"{show(header.names[column])} has {listing(cells.labels[~known], 3)}"
        if request.direction is not None or (key == "directed" and header.path is not None):
            expected = "true, false, 1, 0 or empty" if key == "directed" else "1, 0, -1 or words for those"
            raise table.blame(
                int(known[cells.codes].argmin()),
                f"{header.names[column]} must be {expected}, not {show(cells.labels[known.argmin()])}",
            )
        header.warn(f"{unknown}, which names no direction, so it is not used; {ADVICE}")
        return None
    ways = np.array([meanings.get(word, FORWARD) for word in words], np.uint8)[cells.codes]
    # In timetables, 0 and 1 are the two directions of a line.
    is_binary = key in ("direction", "dir") and set(words) == {"0", "1"} and request.direction is None
    may_repeat = (is_osm or is_binary) and not is_folded_osmnx(header.names)
    if may_repeat and (mirrored := _has_mirror(ends, ways == BOTH)).mean() > 0.5:
        if is_binary or not (mirrored.all() or is_osmnx):
            header.warn(f"most two-way links are listed in both directions, so every row is one-way; {ADVICE}")
        return np.where(ways == BOTH, FORWARD, ways).astype(np.uint8)
    return ways


def _dialect(words: Collection[str]) -> dict[str, int]:
    """Letters mean other things beside Geofabrik's B for both, and beside ArcGIS's FT and TF."""
    if "ft" in words or "tf" in words:
        return {"n": CLOSED, "": BOTH}
    return {"f": FORWARD, "t": BACKWARD} if "b" in words else {}


def _has_mirror(ends: tuple[object, object], two_way: Flags) -> Flags:
    """For each two-way row between two nodes, whether another runs the opposite way. Never empty."""
    tails, heads = (side.astype(np.int64) for side in Nodes.of(*ends, None).shape.ends())
    mirrored = np.isin((heads << 32 | tails)[two_way & (tails != heads)], tails << 32 | heads)
    return mirrored if len(mirrored) else np.zeros(1, bool)
