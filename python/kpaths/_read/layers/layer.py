"""A GIS layer of lines as a table of links."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.errors import ArgumentTypeError, listing, show
from ..._base.types import Floats, Ids, Ints
from ..._network.crs import in_degrees, is_lonlat
from ..._network.lines import Lines
from ..._network.nodes import as_ids
from ..._network.weights import as_weights
from ..meaning import directions
from ..meaning.links import LABELS, read_links
from ..names import likely_weights, opposites, plain, usual_weights
from ..objects import Edges
from ..options import WEIGHT_OPTION, Header, Request
from ..sources.frames import Frame
from .junctions import join, node_columns
from .lengths import lengths
from .parts import split_parts

#: As a weight's name, the length of each line, unless there is a column of that name.
METRES = "metres"
_MAY_DIRECT = re.compile(r"dir$|direct|oneway|^sens|tags$|^junction$")
_COMPASS = {"n", "s", "e", "w", "ne", "nw", "se", "sw", "north", "south", "east", "west"}
#: Columns that are added to a layer without nodes of its own.
_ENDS = ("(first point)", "(last point)")


def from_geodataframe(frame: Any, request: Request) -> Edges:
    try:
        shapes = frame.geometry
    except AttributeError:
        raise ArgumentTypeError(f"expected a GeoDataFrame with a geometry column, not {type(frame).__name__}") from None
    table = Frame(frame if hasattr(frame, "columns") else {})
    columns = {name: table.column(at) for at, name in enumerate(table.header.names) if name != shapes.name}
    if len(columns) < len(table.header.names) - 1:
        raise table.header.refuse(f"two columns have the same name; found: {listing(table.header.names)}")
    crs = None if shapes.crs is None else shapes.crs.to_string()
    return read_layer(None, columns, np.array(shapes, object), crs, request, as_ids(frame.index, "the index"))


def read_layer(
    path: Path | None, columns: Mapping[str, Any], shapes: Ids, crs: str | None, request: Request, labels: Ids | None
) -> Edges:
    """`shapes` are Shapely's, one for each row. Without `labels`, an id column gives them."""
    header, count = Header(path, None, list(columns), is_layer=True), len(shapes)
    parts, lines, rows = split_parts(header, shapes)
    crs = crs if request.crs is None else str(request.crs)
    if crs is not None and is_lonlat(crs, None) and not in_degrees(crs, lines.points):
        header.warn(f"its coordinates are not the degrees of {show(crs)}; crs= (--crs) says what they are")
        crs = None
    # A row's parts lie side by side in `lines`.
    whole = Lines(lines.offsets[np.searchsorted(rows, np.arange(count + 1))], lines.points)
    ends = node_columns(header, columns, whole, request)
    measured = _measured_name(header, request)
    metres = lengths(lines, crs, header) if measured or (ends is None and len(np.unique(rows)) < len(rows)) else None
    table, shares = dict(columns), None
    if ends is not None:
        if len(broken := np.flatnonzero(np.bincount(rows) > 1)):
            header.warn(
                f"{_rows(broken)}: the multi-part shape is no single line, so the edge is drawn straight, "
                "and its length is that of all parts"
            )
            whole = whole.take(np.where(np.isin(np.arange(count), broken), -1, np.arange(count)))
        if measured and metres is not None:
            table[measured] = _row_lengths(header, metres, rows, count, request)
    else:
        _name_odd_rows(header, rows, count)
        if not np.array_equal(rows, np.arange(count)):
            table = {name: getattr(values, "iloc", values)[rows] for name, values in table.items()}
            labels = labels[rows] if labels is not None else rows if header.find(*LABELS) is None else None
            shares = None if metres is None else _shares(metres, rows)
        table |= dict(zip(ends := _ENDS, join(header, table, parts, lines)))
        table |= {measured: metres} if measured else {}

    frame = Frame(table)
    frame.header = dataclasses.replace(header, names=list(table))
    usual = (
        None if request.weight is not None else frame.header.find(*([measured] if measured else ["weight", "length"]))
    )
    found = read_links(
        frame, dataclasses.replace(request, source=ends[0], target=ends[1]), usual_weight=usual, labels=labels
    )
    if shares is not None and found.weight_name not in (None, measured):
        weights = as_weights(found.weights, len(found.tails), "edge {}".format).copy()
        shares = shares if found.rows is None else shares[found.rows]
        found.weights = np.multiply(weights, shares, out=weights, where=np.isfinite(weights))
    if request.directed is None and request.direction is None:
        _doubt_directions(frame, found)
    if ends == _ENDS:
        found.keywords.setdefault("directed", False)
    found.lines, found.keywords["crs"] = lines if ends == _ENDS else whole, crs
    return found


def _doubt_directions(frame: Frame, found: Edges) -> None:
    """Street data has more ways to say "one-way" than are read."""
    header, is_read = frame.header, "directed" in found.keywords
    for at, key in enumerate(map(plain, header.names)):
        if not _MAY_DIRECT.search(key) or key == "dirflag":
            continue
        words = {word.lower() for word in frame.words(at).labels} - {""}
        if key == "oneway" and words and words <= {"t", "f"}:
            doubt = "is taken as true and false, though in Geofabrik's files T means against the line"
        elif key == "junction" and "roundabout" in words and not {"u", "v"} <= set(header.names):
            doubt = "has roundabouts, which are one-way only where a column of directions says so"
        elif key.endswith("tags") and any("oneway" in word for word in words):
            doubt = "mentions oneway, which is not used"
        elif not is_read and 1 < len(words) < 6 and not (words <= _COMPASS or key.endswith(("tags", "junction"))):
            doubt = "may give the directions, and is not used" if not directions.is_judged(key, words) else ""
        else:
            continue
        if doubt:
            header.warn(f"{header.listing([at])} {doubt}; {directions.ADVICE}")


def _measured_name(header: Header, request: Request) -> str | None:
    """What to call the lengths of the lines, if they are to be the weight."""
    names, stems = header.names, [pair.stem for pair in opposites(header.names)]
    if request.weight is not None:
        is_own = header.find(request.weight) is not None or plain(request.weight) in stems
        return request.weight if plain(request.weight) in (METRES, "meters", "length") and not is_own else None
    if usual_weights([*names, *stems]):
        return None
    # A GIS keeps the length of each shape, in the layer's own units, in a column such as Shape_Length.
    if others := [at for at in likely_weights(names) if "shape" not in plain(names[at])]:
        advice = f"to be sure, name one with {WEIGHT_OPTION}, or {METRES!r}"
        header.warn(f"the length of each line is taken as the weight, rather than {header.listing(others)}; {advice}")
    return METRES


def _row_lengths(header: Header, metres: Floats, rows: Ints, count: int, request: Request) -> Floats:
    totals = np.bincount(rows, metres, count).astype(np.float64)
    if len(blank := np.setdiff1d(np.arange(count), rows)):
        if request.missing_weight is None:
            advice = "set missing_weight= (--missing-weight), where inf closes the edge"
            raise header.refuse(f"{_rows(blank)}: the shape is empty or no line, so it has no length; {advice}")
        totals[blank] = request.missing_weight
    return totals


def _rows(rows: Any) -> str:
    return f"row{'s' * (len(rows) > 1)} {listing(rows, 5)}"


def _name_odd_rows(header: Header, rows: Ints, count: int) -> None:
    parts, labels = np.bincount(rows, minlength=count), "edge_labels lead back to the rows"
    if len(blank := np.flatnonzero(parts == 0)):
        header.warn(f"{_rows(blank)}: the shape is empty or no line, so it makes no edge; {labels}")
    if len(broken := np.flatnonzero(parts > 1)):
        header.warn(
            f"{_rows(broken)}: the multi-part shape is no single line, so each part is an edge, with its share of the "
            f"weight by length; {labels}"
        )


def _shares(metres: Floats, rows: Ints) -> Floats:
    """Each part's share of its row."""
    totals = np.bincount(rows, metres)[rows]
    return np.divide(metres, totals, out=1 / np.bincount(rows)[rows], where=totals > 0)
