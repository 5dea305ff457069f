"""Which way each link of a table can be used."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import listing, show
from ..._base.types import Flags
from ..names import plain
from ..nodes import Nodes
from .columns import Columns
from .request import Request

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
_ADVICE = "name a column with direction= (--direction), or set directed=True or False (--directed, --undirected)"


def find_columns(table: Columns, request: Request, used: Sequence[int]) -> list[int]:
    """Those that may give the directions, the likeliest first."""
    names = table.header.names
    if request.direction is not None:
        return [table.header.need(request.direction)]
    named = [at for key in _MEANINGS for at, name in enumerate(names) if plain(name) == key and at not in used]
    rest = (at for at in range(len(names)) if at not in used and at not in named)
    return named + [at for at in rest if _says_directed(table.sample(at))]


def _says_directed(cells: Sequence[str]) -> bool:
    words = {cell.lower() for cell in cells}
    return bool(words) and (words <= {"u", "d"} or words <= {"directed", "undirected", "mutual"})


def read_ways(
    table: Columns, columns: Sequence[int], request: Request, ends: tuple[object, object]
) -> NDArray[np.uint8] | None:
    """Each row's bits, or None if the table does not say."""
    found = [(column, ways) for column in columns if (ways := _read(table, column, request, ends)) is not None]
    if not found:
        return None
    (column, ways), header = found[0], table.header
    if others := [other for other, its_ways in found[1:] if not np.array_equal(ways, its_ways)]:
        header.warn(f"directions are from {header.listing([column])}, and {header.listing(others)} differs; {_ADVICE}")
    return ways


def _read(table: Columns, column: int, request: Request, ends: tuple[object, object]) -> NDArray[np.uint8] | None:
    header, cells = table.header, table.words(column)
    key = plain(header.names[column])
    words = [word.removesuffix(".0") if word[:1] in "-0123456789" else plain(word) for word in cells.labels]
    if set(words) <= {""} and request.direction is None:
        return None
    meanings = _MEANINGS.get(key, _MEANINGS["direction"]) | _dialect(words)
    is_osm, keys = key.endswith("oneway"), set(map(plain, header.names))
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
        header.warn(f"{unknown}, which names no direction, so it is not used; {_ADVICE}")
        return None
    ways = np.array([meanings.get(word, FORWARD) for word in words], np.uint8)[cells.codes]
    if is_osm and (mirrored := _has_mirror(ends, ways == BOTH)).mean() > 0.5:
        if not mirrored.all() and not is_osmnx:
            header.warn(f"most two-way links are listed in both directions, so every row is one-way; {_ADVICE}")
        return np.where(ways == BOTH, FORWARD, ways).astype(np.uint8)
    return ways


def _dialect(words: Collection[str]) -> dict[str, int]:
    """Letters mean other things beside Geofabrik's B for both, and beside ArcGIS's FT and TF."""
    if "ft" in words or "tf" in words:
        return {"n": CLOSED, "": BOTH}
    return {"f": FORWARD, "t": BACKWARD} if "b" in words else {}


def _has_mirror(ends: tuple[object, object], two_way: Flags) -> Flags:
    """For each two-way row between two nodes, whether another runs the opposite way. Never empty."""
    tails, heads = (side[two_way].astype(np.int64) for side in Nodes.of(*ends, None).shape.ends())
    mirrored = np.isin(heads << 32 | tails, tails << 32 | heads)[tails != heads]
    return mirrored if len(mirrored) else np.zeros(1, bool)
