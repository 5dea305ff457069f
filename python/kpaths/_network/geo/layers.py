"""A GIS layer of lines as a table of links."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.errors import ArgumentTypeError, listing, show
from ..._base.extras import require
from ..._base.types import Floats, Ids, Ints
from ..builders import Edges
from ..crs import in_degrees, is_lonlat
from ..lines import Lines, number_points
from ..names import likely_ends, likely_weights, opposites, plain, usual_weights
from ..nodes import Nodes, as_ids, is_missing
from ..tables.frames import Frame
from ..tables.links import LABELS, read_links
from ..tables.request import WEIGHT_OPTION, Header, Request
from ..weights import as_weights
from .lengths import lengths
from .shapes import fit, place_nodes

#: As a weight's name, the length of each line, unless there is a column of that name.
METRES = "metres"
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
    lines, rows = _parts(header, shapes)
    crs = crs if request.crs is None else str(request.crs)
    if crs is not None and is_lonlat(crs, None) and not in_degrees(crs, lines.points):
        header.warn(f"its coordinates are not the degrees of {show(crs)}; crs= (--crs) says what they are")
        crs = None
    # A row's parts lie side by side in `lines`.
    whole = Lines(lines.offsets[np.searchsorted(rows, np.arange(count + 1))], lines.points)
    ends = _node_columns(header, columns, whole, request)
    measured = _measured_name(header, request)
    metres = lengths(lines, crs, header) if measured or (ends is None and len(np.unique(rows)) < len(rows)) else None
    table, shares = dict(columns), None
    if ends is not None:
        if measured and metres is not None:
            table[measured] = _row_lengths(header, metres, rows, count, request)
    else:
        _name_odd_rows(header, rows, count)
        if not np.array_equal(rows, np.arange(count)):
            table = {name: getattr(values, "iloc", values)[rows] for name, values in table.items()}
            labels = labels[rows] if labels is not None else rows if header.find(*LABELS) is None else None
            shares = None if metres is None else _shares(metres, rows)
        table |= dict(zip(ends := _ENDS, _join(header, lines)))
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
    if ends == _ENDS:
        found.keywords.setdefault("directed", False)
    found.lines, found.keywords["crs"] = lines if ends == _ENDS else whole, crs
    return found


def _parts(header: Header, shapes: Ids) -> tuple[Lines, Ints]:
    """The unbroken lines, and the row of each. Parts that continue one another are one."""
    shapely = require("shapely", "Reading a GIS layer")
    shapes = np.where(shapely.get_dimensions(shapes) == 1, shapes, np.array(None))
    for directed in (True, False):
        is_multiple = shapely.get_num_geometries(shapes) > 1
        drawn = shapes[is_multiple]
        merged = shapely.line_merge(drawn, directed=directed)
        # Merging must not turn a one-way street round, so the line keeps the direction of its first part.
        is_one, first = shapely.get_type_id(merged) == 1, shapely.get_geometry(drawn, 0)
        merged = np.where(is_one, merged, drawn)
        if not directed and is_one.any():
            along = (shapely.line_locate_point(merged[is_one], shapely.get_point(first[is_one], at)) for at in (0, -1))
            merged[is_one] = np.where(np.greater(*along), shapely.reverse(merged[is_one]), merged[is_one])
        shapes[is_multiple] = merged
    parts, rows = shapely.get_parts(shapes, return_index=True)
    is_line = np.isin(shapely.get_type_id(parts), (1, 2)) & (shapely.get_num_coordinates(parts) > 1)
    parts, rows = parts[is_line], rows[is_line].astype(np.int64)
    if not len(parts):
        raise header.refuse("the layer has no lines; a network is read from lines, and not from points or polygons")
    lines = Lines.of(shapely.get_num_coordinates(parts), shapely.get_coordinates(parts))
    if not (is_finite := np.isfinite(lines.points).all(axis=1)).all():
        raise header.refuse(f"row {rows[lines.owners()[is_finite.argmin()]]}: a coordinate is NaN or infinite")
    return lines, rows


def _node_columns(header: Header, columns: Mapping[str, Any], lines: Lines, request: Request) -> tuple[str, str] | None:
    """Columns such as `from` and `to` may hold streets or dates, so the lines must bear them out."""
    names, is_said = header.names, request.source is not None or request.target is not None
    if request.source == request.target == "none" and header.find("none") is None:
        return None
    likely = likely_ends(names)
    choices = [] if is_said else [pair for pair in likely if _are_nodes([columns[names[at]] for at in pair], lines)]
    if is_said or choices:
        source, target = choices[0] if len(choices) == 1 else header.ends(request)
        return names[source], names[target]
    if likely:
        header.warn(
            f"{header.listing(likely[0])} do not match where the lines meet, so lines are joined at shared end points; "
            "source= and target= (--source-column, --target-column) name the columns of nodes, or 'none'"
        )
    return None


def _are_nodes(columns: list[Any], lines: Lines) -> bool:
    ends, has_line = [as_ids(side, "nodes") for side in columns], lines.counts > 1
    for side in ends:
        if side.dtype == object:
            has_line &= ~np.fromiter(map(is_missing, side), bool, len(side)) & (side != "")
    if has_line.sum() <= 0.5 * np.sum(lines.counts > 1):
        return False
    shape = Nodes.of(ends[0][has_line], ends[1][has_line], None).shape
    (starts, stops), (firsts, lasts) = shape.ends(), (points[has_line] for points in lines.ends())
    points = place_nodes(shape.num_nodes, (starts, stops), (firsts, lasts))
    gaps, spans = fit(points[starts], points[stops], firsts, lasts)[0], np.hypot(*(firsts - lasts).T)
    return bool(np.mean(gaps <= 0.5 * np.maximum(spans, np.median(spans))) >= 0.6)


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


def _join(header: Header, lines: Lines) -> tuple[Ints, Ints]:
    """Numbers the end points, and warns of lines that end in the middle of others."""
    ends = np.stack(lines.ends(), axis=1).reshape(-1, 2)
    inner = np.delete(lines.points, np.append(lines.offsets[:-1], lines.offsets[1:] - 1), axis=0)
    owners = np.repeat(np.arange(len(lines)), lines.counts - 2)
    is_repeat = (inner == ends[2 * owners]).all(axis=1) | (inner == ends[2 * owners + 1]).all(axis=1)
    inner = inner[~is_repeat & np.isin(inner[:, 0], ends[:, 0])]
    numbers, others = np.split(number_points(np.vstack([ends, inner])), [len(ends)])
    if (is_end := others <= numbers.max()).any():
        example = ", ".join(f"{value:.10g}" for value in inner[is_end.argmax()])
        header.warn(
            f"at {len(np.unique(others[is_end])):,} points, such as ({example}), a line ends in the middle of another; "
            "lines are joined only at their ends, so split them there if routes should turn"
        )
    return numbers[0::2], numbers[1::2]
