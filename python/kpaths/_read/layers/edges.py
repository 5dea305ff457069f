"""A GIS layer of lines as a table of links."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base.errors import numbered, show
from ..._base.types import Floats, Ids
from ..._network.crs import in_degrees, is_lonlat
from ..._network.lines import Lines
from ..._network.nodes import object_array
from ..edges import Edges
from ..input import Input
from ..meaning import roads
from ..meaning.links import read_links
from ..meaning.weights import WeightRule, means_lengths, name_for_lengths
from ..names import LABEL_NAMES
from ..sources.frames import Frame
from ..sources.layer import Layer
from .junctions import join
from .lengths import Ruler
from .node_columns import find_node_columns
from .parts import Parts, split_parts
from .splitting import share_out, shares_by_length, split_edges


def edges_of_layer(input: Input, layer: Layer, labels: Ids | None = None) -> Edges:
    """Without `labels` for its rows, the layer gives them."""
    table, parts = Frame(input, layer.columns), split_parts(input, layer.shapes)
    crs = _crs(input, layer.crs, parts.lines.points)
    if labels is None and table.find(*LABEL_NAMES) is None:
        labels = _fallback_labels(table, layer)
    ends, ruler = find_node_columns(table, parts.by_row()), Ruler(parts.lines, crs)
    found = _joined(table, parts, ruler, labels) if ends is None else _between_nodes(table, ends, parts, ruler, labels)
    roads.doubt_restrictions(table)
    found.crs = crs
    return found


def _crs(input: Input, stated: str | None, points: Floats) -> str | None:
    given = input.options.keywords.get("crs")
    crs = stated if given is None else str(given)
    if crs is not None and is_lonlat(crs, None) and not in_degrees(crs, points):
        input.doubt(f"its coordinates are not the degrees of {show(crs)}", crs=...)
        return None
    return crs


def _fallback_labels(table: Frame, layer: Layer) -> Ids | None:
    """Where there is no usual id column: OSMnx's key, or the number that a GIS shows for each feature."""
    if {"u", "v", "key"} <= set(table.names):
        return object_array(list(zip(*(layer.columns[name].tolist() for name in ("u", "v", "key")))))
    column = table.find("fid", "objectid")
    return layer.row_ids if column is None else table.labels(column)


def _read(
    table: Frame,
    columns: dict[str, Any],
    middles: Floats | None,
    ends: tuple[int, int],
    length: str | None,
    labels: Ids | None,
) -> Edges:
    """`length` names the column of the lines' lengths, if those are the weight."""
    links = Frame(table.input, columns)
    links.is_layer, links.middles = True, middles
    return read_links(links, WeightRule(first=(length,) if length else ("weight", "length")), ends=ends, labels=labels)


def _between_nodes(table: Frame, ends: tuple[int, int], parts: Parts, ruler: Ruler, labels: Ids | None) -> Edges:
    """Each row is an edge between the nodes that its columns name."""
    input, columns, length = table.input, table.as_dict(), name_for_lengths(table)
    for name in dict.fromkeys(filter(None, [length, *_attributes_of_length(table)])):
        ruler.record(input)
        columns[name] = _row_lengths(input, ruler.lengths(parts.lines), parts)
    if unused := input.options.given(("join", "snap")):
        choice = f"{' and '.join(unused)} changes nothing"
        input.doubt(choice, f"since {table.listing(ends)} give the nodes", ends=("none", "none"))
    lines = parts.by_row()
    if (is_broken := parts.counts > 1).any():
        choice = f"{numbered('row', np.flatnonzero(is_broken))}: the multi-part shape is no single line"
        input.doubt(choice, "so the edge is drawn straight, and its length is that of all parts")
        lines = lines.take(np.where(is_broken, -1, np.arange(len(lines))))
    found = _read(table, columns, None, ends, length, labels)
    found.take_lines(lines)
    return found


def _attributes_of_length(table: Frame) -> list[str]:
    return [name for name in table.options.attributes if means_lengths(table, name)]


def _row_lengths(input: Input, metres: Floats, parts: Parts) -> Floats:
    totals = np.bincount(parts.rows, metres, parts.num_rows).astype(np.float64)
    if len(blank := np.flatnonzero(parts.counts == 0)):
        if input.options.missing_weight is None:
            advice = f"set {input.spell(missing_weight=...)}, where inf closes the edge"
            raise input.refuse(
                f"{numbered('row', blank)}: the shape is empty or no line, so it has no length; {advice}"
            )
        totals[blank] = input.options.missing_weight
    return totals


def _joined(table: Frame, parts: Parts, ruler: Ruler, labels: Ids | None) -> Edges:
    """Each part is an edge between the points where it meets others."""
    input, columns, length = table.input, table.as_dict(), name_for_lengths(table)
    _doubt_odd_rows(input, parts)
    if (parts.counts != 1).any():
        columns = {name: getattr(values, "iloc", values)[parts.rows] for name, values in columns.items()}
        if labels is not None:
            labels = labels[parts.rows]
        elif table.find(*LABEL_NAMES) is None:
            labels = parts.rows
    streets = join(Frame(input, columns), parts, ruler)
    ends = len(columns), len(columns) + 1
    columns["(first point)"], columns["(last point)"] = streets.nodes[streets.end_points].T
    # The weight is the length of each part. An attribute is that of its whole row, until it is shared out.
    measured = _attributes_of_length(table)
    if length is not None or measured:
        ruler.record(input)
        metres = ruler.lengths(parts.lines)
        of_rows = np.bincount(parts.rows, metres)[parts.rows]
        columns |= dict.fromkeys(measured, of_rows) | ({} if length is None else {length: metres})
    found = _read(table, columns, _middles(parts.lines), ends, length, labels)
    if found.directed is None:
        found.directed = False
    found.are_directions_assumed = False
    if (parts.counts > 1).any():
        own = slice(None) if found.rows is None else found.rows
        if length is not None and length in measured:
            found.attributes[length] = np.where(np.isinf(found.attributes[length]), np.inf, of_rows[own])
        share_out(found, shares_by_length(ruler.lengths(parts.lines), parts.rows)[own], with_weights=length is None)
    if len(streets.pieces.lines) > len(parts.lines):
        split_edges(found, streets, ruler)
    else:
        found.take_lines(parts.lines)
    if (parts.counts != 1).any():
        found.rows = parts.rows if found.rows is None else parts.rows[found.rows]
    found.nodes, found.coordinates = streets.node_positions()
    return found


def _middles(lines: Lines) -> Floats:
    """Between each line's one or two middle points, and so the same whichever way it is drawn."""
    starts = lines.offsets[:-1]
    return np.asarray((lines.points[starts + (lines.counts - 1) // 2] + lines.points[starts + lines.counts // 2]) / 2)


def _doubt_odd_rows(input: Input, parts: Parts) -> None:
    if len(blank := np.flatnonzero(parts.counts == 0)):
        evidence = "so it makes no edge, and edge_labels lead back to the rows"
        input.doubt(f"{numbered('row', blank)}: the shape is empty or no line", evidence)
    if len(broken := np.flatnonzero(parts.counts > 1)):
        evidence = "so each part is an edge with its share of the weight, and edge_labels lead back to the rows"
        input.doubt(f"{numbered('row', broken)}: the multi-part shape is no single line", evidence)
