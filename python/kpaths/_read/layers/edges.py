"""Makes edges of a GIS layer, by completing its table from its lines and then reading that as any table of links.

The lines supply what the columns lack: the nodes, if no columns name them, and lengths as the weight or an attribute.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base.errors import numbered, show
from ..._base.types import Floats, Ids, Ints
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
from .junctions import join_lines
from .lengths import Ruler
from .node_columns import NO_COLUMNS, find_node_columns
from .parts import Parts, split_parts
from .splitting import share_out_weights, shares_by_length, split_edges

#: Together, these columns identify an edge in OSMnx's layers.
_OSMNX_KEY_COLUMNS = ("u", "v", "key")


def edges_of_layer(input: Input, layer: Layer, labels: Ids | None = None) -> Edges:
    """`labels` has a label for each row. Without it, the edges are labelled by the layer's own ids, if it has any."""
    table = Frame(input, layer.columns)
    parts = split_parts(input, layer.shapes)
    crs = _choose_crs(input, layer.crs, parts.lines.points)
    if labels is None and table.find(*LABEL_NAMES) is None:
        labels = _fallback_labels(table, layer)
    node_columns = find_node_columns(table, parts.by_row())
    ruler = Ruler(parts.lines, crs)

    if node_columns is None:
        edges = _edges_where_lines_meet(table, parts, ruler, labels)
    else:
        edges = _edges_between_named_nodes(table, node_columns, parts, ruler, labels)
    roads.doubt_restrictions(table)
    edges.crs = crs
    return edges


def _choose_crs(input: Input, layer_crs: str | None, points: Floats) -> str | None:
    """Returns the caller's coordinate system or else the layer's, unless the points plainly are not in it."""
    given_crs = input.options.keywords.get("crs")
    crs = layer_crs if given_crs is None else str(given_crs)
    if crs is not None and is_lonlat(crs, None) and not in_degrees(crs, points):
        input.doubt(f"its coordinates are not the degrees of {show(crs)}", crs=...)
        return None
    return crs


def _fallback_labels(table: Frame, layer: Layer) -> Ids | None:
    """Labels the rows of a layer without a usual id column: by OSMnx's key, or by the numbers that a GIS shows."""
    if all(name in table.names for name in _OSMNX_KEY_COLUMNS):
        key_columns = [layer.columns[name].tolist() for name in _OSMNX_KEY_COLUMNS]
        return object_array(list(zip(*key_columns)))
    column = table.find("fid", "objectid")
    return layer.row_ids if column is None else table.labels(column)


def _length_attributes(table: Frame) -> list[str]:
    """Returns the attributes that the caller asked for by a name that means the lines' lengths."""
    return [name for name in table.options.attributes if means_lengths(table, name)]


def _read_links(links: Frame, ends: tuple[int, int], length_weight: str | None, labels: Ids | None) -> Edges:
    """Reads the completed table. `length_weight` is the name of the column of lengths, if those are the weight."""
    links.is_layer = True
    rule = WeightRule(first=(length_weight,) if length_weight else ("weight", "length"))
    return read_links(links, rule, ends=ends, labels=labels)


# A layer with columns of nodes.


def _edges_between_named_nodes(
    table: Frame, ends: tuple[int, int], parts: Parts, ruler: Ruler, labels: Ids | None
) -> Edges:
    """Each row is a link between the nodes in the columns `ends`, whatever its shape."""
    input = table.input
    columns = table.as_dict()
    length_weight = name_for_lengths(table)
    length_names = _length_attributes(table)
    if length_weight is not None:
        length_names.insert(0, length_weight)
    for name in dict.fromkeys(length_names):
        ruler.record(input)
        columns[name] = _row_lengths(input, parts, ruler)

    idle_options = input.options.given(("join", "snap"))
    if idle_options:
        choice = f"{' and '.join(idle_options)} changes nothing"
        input.doubt(choice, f"since {table.listing(ends)} give the nodes", ends=NO_COLUMNS)

    lines = _row_shapes(input, parts)
    edges = _read_links(Frame(input, columns), ends, length_weight, labels)
    edges.take_lines(lines)
    return edges


def _row_lengths(input: Input, parts: Parts, ruler: Ruler) -> Floats:
    """Returns the length of all the parts of each row. A row without any gets the caller's `missing_weight`."""
    lengths = np.bincount(parts.rows, weights=ruler.lengths(parts.lines), minlength=parts.num_rows).astype(np.float64)
    empty_rows = np.flatnonzero(parts.counts == 0)
    if len(empty_rows) > 0:
        if input.options.missing_weight is None:
            cause = f"{numbered('row', empty_rows)}: the shape is empty or no line, so it has no length"
            raise input.refuse(f"{cause}; set {input.spell(missing_weight=...)}, where inf closes the edge")
        lengths[empty_rows] = input.options.missing_weight
    return lengths


def _row_shapes(input: Input, parts: Parts) -> Lines:
    """Returns the line to draw for each row. A row of several parts gets an empty line, and a warning."""
    lines = parts.by_row()
    has_several_parts = parts.counts > 1
    if not has_several_parts.any():
        return lines
    choice = f"{numbered('row', np.flatnonzero(has_several_parts))}: the multi-part shape is no single line"
    input.doubt(choice, "so the edge is drawn straight, and its length is that of all parts")
    # `take` gives an empty line for -1.
    return lines.take(np.where(has_several_parts, -1, np.arange(len(lines))))


# A layer whose nodes are where its lines meet.


def _edges_where_lines_meet(table: Frame, parts: Parts, ruler: Ruler, labels: Ids | None) -> Edges:
    """Each part is first read as a link between its two ends, and then cut where other lines meet it."""
    input = table.input
    columns = table.as_dict()
    length_weight = name_for_lengths(table)
    _doubt_rows_without_one_part(input, parts)

    # From here on, the table has a row for each part.
    are_parts_rows = bool((parts.counts == 1).all())
    if not are_parts_rows:
        columns = {name: _take_rows(values, parts.rows) for name, values in columns.items()}
        labels = _labels_of_parts(table, parts, labels)
    streets = join_lines(Frame(input, columns), parts, ruler)

    ends = (len(columns), len(columns) + 1)
    first_nodes, last_nodes = streets.nodes[streets.end_points].T
    columns["(first point)"] = first_nodes
    columns["(last point)"] = last_nodes
    columns |= _length_columns(table, parts, ruler, length_weight)
    links = Frame(input, columns)
    links.middles = _middles(parts.lines)
    edges = _read_links(links, ends, length_weight, labels)
    # Such lines are two-way unless a column says otherwise.
    if edges.directed is None:
        edges.directed = False
    edges.are_directions_assumed = False

    if (parts.counts > 1).any():
        _share_among_parts(edges, parts, ruler, length_weight)
    is_any_line_cut = len(streets.pieces.lines) > len(parts.lines)
    if is_any_line_cut:
        split_edges(edges, streets, ruler)
    else:
        edges.take_lines(parts.lines)
    if not are_parts_rows:
        # So far `edges.rows` has led to parts, and now it leads to the layer's own rows.
        edges.rows = parts.rows if edges.rows is None else parts.rows[edges.rows]
    edges.nodes, edges.coordinates = streets.node_positions()
    return edges


def _doubt_rows_without_one_part(input: Input, parts: Parts) -> None:
    """Such rows deserve a warning, since the edge ids after them no longer match the rows."""
    empty_rows = np.flatnonzero(parts.counts == 0)
    if len(empty_rows) > 0:
        evidence = "so it makes no edge, and edge_labels lead back to the rows"
        input.doubt(f"{numbered('row', empty_rows)}: the shape is empty or no line", evidence)
    multi_part_rows = np.flatnonzero(parts.counts > 1)
    if len(multi_part_rows) > 0:
        evidence = "so each part is an edge with its share of the weight, and edge_labels lead back to the rows"
        input.doubt(f"{numbered('row', multi_part_rows)}: the multi-part shape is no single line", evidence)


def _take_rows(column: Any, rows: Ints) -> Any:
    """Takes rows by their positions, from a pandas series or from an array."""
    return column.iloc[rows] if hasattr(column, "iloc") else column[rows]


def _labels_of_parts(table: Frame, parts: Parts, row_labels: Ids | None) -> Ids | None:
    """Returns labels that lead from each part back to its row, or None if a column of ids will do that."""
    if row_labels is not None:
        return row_labels[parts.rows]
    if table.find(*LABEL_NAMES) is None:
        return parts.rows
    return None


def _length_columns(table: Frame, parts: Parts, ruler: Ruler, length_weight: str | None) -> dict[str, Floats]:
    """Returns the columns of lengths that the weight and the attributes need, with a row for each part.

    The weight is the part's own length. An attribute is that of the whole row, since `Edges` shares it out later.
    """
    attributes = _length_attributes(table)
    if length_weight is None and not attributes:
        return {}
    ruler.record(table.input)
    part_lengths = ruler.lengths(parts.lines)
    columns = dict.fromkeys(attributes, _lengths_of_whole_rows(parts, part_lengths))
    if length_weight is not None:
        columns[length_weight] = part_lengths
    return columns


def _lengths_of_whole_rows(parts: Parts, part_lengths: Floats) -> Floats:
    """Returns, for each part, the length of all the parts of its row."""
    return np.asarray(np.bincount(parts.rows, weights=part_lengths)[parts.rows])


def _share_among_parts(edges: Edges, parts: Parts, ruler: Ruler, length_weight: str | None) -> None:
    """Gives the edges of each part their share of their row's weight and attributes, by length."""
    part_of_edge = np.arange(len(parts.lines)) if edges.rows is None else edges.rows
    part_lengths = ruler.lengths(parts.lines)
    edges.shares = shares_by_length(part_lengths, wholes=parts.rows)[part_of_edge]
    if length_weight is None:
        share_out_weights(edges, edges.shares)
    elif length_weight in edges.attributes:
        # This attribute was read from the weight's column, which has the length of each part and not of its row.
        is_closed = np.isinf(edges.attributes[length_weight])
        row_lengths = _lengths_of_whole_rows(parts, part_lengths)[part_of_edge]
        edges.attributes[length_weight] = np.where(is_closed, np.inf, row_lengths)


def _middles(lines: Lines) -> Floats:
    """Returns each line's middle point, or the mean of its middle two. It is the same whichever way a line is drawn."""
    starts = lines.offsets[:-1]
    lower_middles = lines.points[starts + (lines.counts - 1) // 2]
    upper_middles = lines.points[starts + lines.counts // 2]
    return np.asarray((lower_middles + upper_middles) / 2)
