"""Where a layer's lines meet: at the nodes that its columns name, or else at shared end points."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._base.errors import show
from ..._base.extras import require
from ..._base.types import Flags, Floats, Ids, Ints
from ..._network.lines import Lines, number_points
from ..._network.nodes import Nodes, as_ids, is_missing
from ..._network.shapes import fit, place_nodes
from ..names import likely_ends, plain
from ..options import Header, Request
from ..sources.cells import printed

#: The stems of columns that say at which level each end of a line lies, so that bridges join no road beneath.
_LEVEL = re.compile(r"z?(lev(el)?|elev(ation)?)")
#: A loose end nearly touches a line within this part of the usual line's length.
_NEAR = 1e-3
_NAMING = "source= and target= (--source-column, --target-column) name the columns of nodes, or 'none'"


def _sided(header: Header) -> dict[str, tuple[int, int]]:
    """Pairs of columns as street data has them, such as F_JNCTID and T_JNCTID, by their common stem."""
    keys = {plain(name): at for at, name in enumerate(header.names)}
    sides = [("from", "to"), ("f", "t"), ("ref", "nref")]
    stems = [
        (key.removeprefix(start), at, end) for key, at in keys.items() for start, end in sides if key.startswith(start)
    ]
    return {stem: (at, keys[end + stem]) for stem, at, end in stems if end + stem in keys}


def node_columns(header: Header, columns: Mapping[str, Any], lines: Lines, request: Request) -> tuple[str, str] | None:
    """Columns such as `from` and `to` may hold streets or house numbers, so the lines must bear them out."""
    names, is_said = header.names, request.source is not None or request.target is not None
    if request.source == request.target == "none" and header.find("none") is None:
        return None
    likely = likely_ends(names) or [pair for stem, pair in _sided(header).items() if re.search("(id|node)$", stem)]
    likely = [pair for pair in likely if not _LEVEL.fullmatch(plain(names[pair[0]]).removeprefix("from"))]
    choices = [] if is_said else [pair for pair in likely if _are_nodes([columns[names[at]] for at in pair], lines)]
    if not (is_said or choices):
        if likely:
            doubt = f"{header.listing(likely[0])} do not match where the lines meet"
            header.warn(f"{doubt}, so lines are joined at shared end points; {_NAMING}")
        return None
    source, target = (names[at] for at in (choices[0] if len(choices) == 1 else header.ends(request)))
    ends = [as_ids(columns[name], "nodes") for name in (source, target)]
    for name, ids in zip((source, target), ends):
        if (is_blank := _blank(ids)).any():
            raise header.refuse(f"row {is_blank.argmax()}: the node in {show(name)} is empty; {_NAMING}")
    rows = np.flatnonzero(lines.counts > 1)
    if not is_said and len(strays := rows[_misfit(*_numbered(ends, lines, rows)) > 4]):
        nodes = " and ".join(show(ids[strays[0]]) for ids in ends)
        header.warn(
            f"{len(strays):,} lines end far from where others put the same node, such as row {strays[0]} between "
            f"{nodes}; routes follow the ids, and may jump there; {_NAMING}"
        )
    return source, target


def _blank(ids: Ids) -> Flags:
    if ids.dtype != object:
        return np.zeros(len(ids), bool)
    is_blank = np.fromiter(map(is_missing, ids), bool, len(ids))
    is_blank[~is_blank] = ids[~is_blank] == ""
    return is_blank


def _numbered(ends: list[Ids], lines: Lines, rows: Ints) -> tuple[Nodes, tuple[Floats, Floats]]:
    firsts, lasts = lines.ends()
    return Nodes.of(ends[0][rows], ends[1][rows], None), (firsts[rows], lasts[rows])


def _misfit(nodes: Nodes, points: tuple[Floats, Floats]) -> Floats:
    """How far each line's ends are from its nodes, in its own spans, or the usual line's if that is longer."""
    tails, heads = nodes.shape.ends()
    places, spans = place_nodes(nodes.shape.num_nodes, (tails, heads), points), np.hypot(*(points[0] - points[1]).T)
    return np.asarray(fit(places[tails], places[heads], *points)[0] / np.maximum(spans, np.median(spans) or 1e-300))


def _are_nodes(columns: list[Any], lines: Lines) -> bool:
    """Whether most equal ids lie together, and most ends that lie together have equal ids."""
    ends, has_line = [as_ids(side, "nodes") for side in columns], lines.counts > 1
    if len(rows := np.flatnonzero(has_line & ~_blank(ends[0]) & ~_blank(ends[1]))) <= 0.5 * has_line.sum():
        return False
    nodes, points = _numbered(ends, lines, rows)
    spots = number_points(np.vstack(points))
    # A line may be drawn either way round, so both its nodes count at both its ends.
    keys = np.concatenate([np.tile(side.astype(np.int64), 2) << 32 | spots for side in nodes.shape.ends()])
    agreeing, meeting = len(keys) - len(np.unique(keys)), len(spots) - spots.max() - 1
    return bool(np.mean(_misfit(nodes, points) <= 0.5) >= 0.6 and agreeing >= 0.5 * meeting)


def join(header: Header, columns: Mapping[str, Any], parts: Ids, lines: Lines) -> tuple[Ints, Ints]:
    """Numbers the lines' end points. `parts` are the same lines as Shapely's."""
    ends = np.stack(lines.ends(), axis=1).reshape(-1, 2)
    numbers = number_points(ends)
    _doubt_near_misses(header, parts, lines, ends, numbers)
    if (levels := _levels(header, columns)) is not None:
        numbers = number_points(np.column_stack([numbers, levels]))
    else:
        _doubt_heights(header, parts, lines, ends, numbers)
    return numbers[0::2], numbers[1::2]


def _levels(header: Header, columns: Mapping[str, Any]) -> Floats | None:
    """Of each line's two ends in turn. Heights above the sea are no levels, since they may differ by rounding."""
    for pair in (pair for stem, pair in _sided(header).items() if _LEVEL.fullmatch(stem)):
        cells = printed(np.column_stack([np.asarray(columns[header.names[at]]) for at in pair]).ravel())
        words = ["0" if word in ("", "nan", "None", "<NA>") else word for word in cells.labels]
        if all(re.fullmatch(r"-?[0-9](\.0)?", word) for word in words):
            return np.array(words, np.float64)[cells.codes]
    return None


def _spots(points: Floats) -> str:
    count, (x, y) = len(np.unique(points, axis=0)), points[0]
    return f"at {f'{count:,} points, such as ' * (count > 1)}({x:.10g}, {y:.10g})"


def _doubt_near_misses(header: Header, parts: Ids, lines: Lines, ends: Floats, numbers: Ints) -> None:
    shapely = require("shapely", "Reading a GIS layer")
    loose = np.flatnonzero(np.bincount(numbers)[numbers] == 1)
    reach = _NEAR * np.median(shapely.length(parts))
    points, others = shapely.STRtree(parts).query(shapely.points(ends[loose]), "dwithin", reach)
    # A short stub is near the lines that its other end joins.
    joined = numbers[loose[points] ^ 1]
    misses = ends[loose[points[(numbers[2 * others] != joined) & (numbers[2 * others + 1] != joined)]]]

    inner = np.delete(lines.points, np.append(lines.offsets[:-1], lines.offsets[1:] - 1), axis=0)
    owners = np.repeat(np.arange(len(lines)), lines.counts - 2)
    is_repeat = (inner == ends[2 * owners]).all(axis=1) | (inner == ends[2 * owners + 1]).all(axis=1)
    inner = inner[~is_repeat & np.isin(inner[:, 0], ends[:, 0])]
    if len(found := np.vstack([inner[number_points(np.vstack([ends, inner]))[len(ends) :] <= numbers.max()], misses])):
        header.warn(
            f"{_spots(found)}, a line ends in the middle of another or just beside it; lines are joined only where "
            "their end points are equal, so snap and split them there if routes should turn"
        )


def _doubt_heights(header: Header, parts: Ids, lines: Lines, ends: Floats, numbers: Ints) -> None:
    shapely = require("shapely", "Reading a GIS layer")
    if shapely.has_z(parts).any():
        places = np.column_stack([lines.offsets[:-1], lines.offsets[1:] - 1]).ravel()
        heights, some = shapely.get_coordinates(parts, include_z=True)[places, 2], np.empty(numbers.max() + 1)
        some[numbers] = heights
        if (differs := np.abs(heights - some[numbers]) > 2).any():
            header.warn(
                f"{_spots(ends[differs])}, lines end at different heights and are joined all the same; the columns "
                "from_level and to_level keep a bridge apart from the road beneath"
            )
