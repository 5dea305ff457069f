"""GMNS, the General Modeling Network Specification. A network is a folder of CSV files, of which one is required:

    link.csv            The links, with from_node_id, to_node_id and length. It is read as any table of links is.
    node.csv            The nodes' positions, names and zones. See `node_table.py`.
    geometry.csv        Shapes, which links name by their geometry_id.
    config.csv          The coordinate system.
    use_group.csv       Names for groups of uses, such as "auto" for cars, trucks and buses.
    use_definition.csv  The names of single uses.
    movement.csv        The allowed turns. `turns/` reads it on request.

The caller may name the folder, or its link.csv.
"""

from __future__ import annotations

import dataclasses
import operator
import re
from pathlib import Path

import numpy as np

from ..._base.errors import FormatError, show
from ..._base.types import Ids
from ..._native import Cells
from ..._network.lines import Lines
from ..._network.nodes import Coded, Nodes, object_array
from ..edges import Edges
from ..meaning import uses
from ..meaning.links import read_links
from ..meaning.shapes import lines_from_text
from ..meaning.weights import WeightRule
from ..meaning.zones import find_zones
from ..missing import is_missing_word
from ..options import LINK_OPTIONS
from ..sources.cells import as_labels, as_words, printed
from ..sources.compression import bare_name
from ..sources.delimited import Grid, TextTable
from ..sources.file import File, find_file
from .format import Format
from .node_table import read_nodes

_WEIGHT_RULE = WeightRule(first=("length",), is_required=True)
#: The tables that belong to a network, and that no output may therefore replace.
_TABLES = ("link", "node", "config", "movement", "use_group", "use_definition", "geometry", "zone")
#: The first cell of each line.
_FIRST_CELL = re.compile(rb"(?m)^[^,;\t\r\n]*")


def read(file: File) -> Edges:
    link_file = _link_file(file)
    table = Grid(link_file).table()
    found = _read_links_and_shapes(link_file, table)
    found.crs = _read_crs(link_file)

    node_path = _find_table(link_file.path, "node")
    if node_path is not None:
        _add_nodes(found, table, link_file.companion(node_path, "delimiter", "decimal"))
    if not file.options.wants_turns:
        turns_path = movements(link_file.path)
        if turns_path is not None:
            link_file.decide(f"the turns in {turns_path.name} are left out", "as they were not asked for", turns=True)
    return found


def movements(path: Path) -> Path | None:
    """The table of turns that goes with a GMNS folder or its link.csv, if there is one."""
    if path.is_dir() or _is_named_link_csv(path):
        return _find_table(path, "movement")
    return None


def use_groups(file: File) -> uses.Groups:
    """The groups of uses that are defined in the folder of `file`.

    A folder without use_group.csv gets the usual groups, except any whose name it defines as a single use.
    """
    group_path = _find_table(file.path, "use_group")
    if group_path is not None:
        return _read_use_groups(file.companion(group_path))
    single_uses = _read_single_uses(file) if file.options.use is not None else set()
    return {name: members for name, members in uses.USUAL_GROUPS.items() if name not in single_uses}


# Finding the tables.


def _find_table(path: Path, name: str) -> Path | None:
    """The table `name` in the folder `path`, or beside the file `path`. Its file may be named in the plural."""
    folder = path if path.is_dir() else path.parent
    return find_file(folder, f"{name}.csv", f"{name}s.csv")


def _is_named_link_csv(path: Path) -> bool:
    return bare_name(path).name.lower() in ("link.csv", "links.csv")


def _link_file(file: File) -> File:
    """The table of links: the file that the caller named, or the link.csv in the folder that they named."""
    if not file.path.is_dir():
        return file
    path = _find_table(file.path, "link")
    if path is None:
        raise file.refuse("this folder has no link.csv, so it is not a GMNS network")
    return File(path, dataclasses.replace(file.options, layer=None), file.reading)


def _read_two_columns(file: File, key_name: str, value_name: str) -> tuple[Cells, Cells]:
    table = Grid(file).table(known=[key_name])
    key_column = table.need(key_name)
    value_column = table.need(value_name)
    table.load([key_column, value_column])
    return table.cells(key_column), table.cells(value_column)


# Links and their shapes.


def _read_links_and_shapes(file: File, table: TextTable) -> Edges:
    """A link's shape is in its own `geometry` cell, or else in the row of geometry.csv that its `geometry_id` names."""
    shape_column = None
    shape_id_column = None
    geometry_path = None
    if file.options.wants_coordinates:
        shape_column = table.find("geometry")
        geometry_path = _find_table(file.path, "geometry")
        if geometry_path is not None:
            shape_id_column = table.find("geometry_id")
    found = read_links(table, _WEIGHT_RULE, groups=use_groups(file), also=[shape_column, shape_id_column])

    lines = None
    if shape_column is not None:
        lines = lines_from_text(file, table.cells(shape_column))
    if geometry_path is not None and shape_id_column is not None:
        named_lines = _look_up_shapes(file.companion(geometry_path), table.cells(shape_id_column))
        if named_lines is not None:
            lines = named_lines if lines is None else lines.or_else(named_lines)
    found.take_lines(lines)
    return found


def _look_up_shapes(geometry_file: File, wanted_ids: Cells) -> Lines | None:
    """The shape in geometry.csv for each of `wanted_ids`, or an empty one where an id is not there.

    Routes do not depend on shapes, so a faulty file only gives a warning, and None.
    """
    try:
        listed_ids, shapes = _read_two_columns(geometry_file, "geometry_id", "geometry")
    except FormatError as error:
        where = "" if error.line is None else f" at line {error.line}"
        geometry_file.doubt("its shapes are not used", f"for a fault{where}: {error.cause}", coordinates=None)
        return None
    lines = lines_from_text(geometry_file, shapes)
    if lines is None:
        return None

    # Number the ids of both tables together, so that equal ids get equal codes. pandas writes 7 as 7.0 in a column with
    # gaps, so those two count as equal.
    without_point_zero = operator.methodcaller("removesuffix", ".0")
    all_ids = Cells(list(map(without_point_zero, listed_ids.strings() + wanted_ids.strings())))
    codes = as_words(all_ids).codes
    listed_codes = codes[: len(listed_ids)]
    wanted_codes = codes[len(listed_ids) :]

    row_of_code = np.full(len(codes), -1)  # `Lines.take` gives an empty line for -1.
    row_of_code[listed_codes] = np.arange(len(listed_codes))
    return lines.take(row_of_code[wanted_codes])


def _read_crs(link_file: File) -> str | None:
    """The coordinate system in config.csv, if there is one and coordinates are wanted."""
    path = _find_table(link_file.path, "config")
    if path is None or not link_file.options.wants_coordinates:
        return None
    table = Grid(link_file.companion(path, header=True)).table(known=["crs"])
    column = table.find("crs")
    if column is None:
        return None
    cells = table.sample(column)
    if not cells or is_missing_word(cells[0]):
        return None
    crs = cells[0]
    return f"EPSG:{crs}" if crs.isdecimal() else crs


# Nodes.


def _add_nodes(found: Edges, links: TextTable, node_file: File) -> None:
    """Adds what node.csv says to the edges that were `found` in the table `links`."""
    nodes = read_nodes(node_file)
    ids = _unify_ids(found, nodes.ids)
    _check_ends_are_listed(found, ids, links, node_file)
    zone_nodes, zone_table = find_zones(node_file, nodes.ids, ids, nodes.is_centroid, nodes.zones)
    found.nodes = ids
    found.coordinates = nodes.positions
    found.node_labels = nodes.names
    found.zones = zone_nodes
    found.zone_table = zone_table
    found.no_through = ids[nodes.is_centroid]


def _unify_ids(found: Edges, id_cells: Cells) -> Ids:
    """Returns the nodes' ids, as integers only if they and the links' ends all are integers.

    Otherwise all become text, the ends in `found` too, so that a node has the same id in both tables.
    """
    are_ends_text = isinstance(found.tails, Coded)
    if are_ends_text:
        return object_array(id_cells.strings())
    ids = as_labels(id_cells, loose=True)
    are_ids_text = ids.dtype == object
    if are_ids_text:
        ends = printed(np.concatenate([found.tails, found.heads]))
        tail_codes, head_codes = np.split(ends.codes, 2)
        found.tails = Coded(tail_codes, ends.labels)
        found.heads = Coded(head_codes, ends.labels)
    return ids


def _check_ends_are_listed(found: Edges, ids: Ids, links: TextTable, node_file: File) -> None:
    """Refuses a link that ends at a node which is not among the `ids` of node.csv."""
    listed = Nodes.of(tails=ids[:0], heads=ids[:0], declared=ids)
    for ends in (found.tails, found.heads):
        # Each end's node number, or -1. Ends that are text are looked up once for each distinct id.
        numbers = listed.find_all(ends.labels)[ends.codes] if isinstance(ends, Coded) else listed.find_all(ends)
        if numbers.min(initial=0) < 0:
            row = int(numbers.argmin())
            node = ends.labels[ends.codes[row]] if isinstance(ends, Coded) else ends[row]
            raise links.blame(row, f"the link ends at node {show(node)}, which is not in {node_file.path.name}")


# Uses.


def _read_use_groups(group_file: File) -> uses.Groups:
    groups: dict[str, set[str]] = {}
    names, members = _read_two_columns(group_file, "use_group", "uses")
    for name, cell in zip(names.strings(), members.strings()):
        groups.setdefault(name.lower(), set()).update(uses.split(cell))
    return groups


def _read_single_uses(file: File) -> set[str]:
    """The words in the first column of the use_definition.csv beside `file`, if there is one."""
    path = _find_table(file.path, "use_definition")
    if path is None:
        return set()
    # This file may have just one column, or be empty, and the reader of tables would refuse both.
    first_cells = _FIRST_CELL.findall(file.companion(path).text)
    return uses.split(b",".join(first_cells).decode())


def _detect(file: File) -> bool:
    if file.path.is_dir():
        return True
    return _is_named_link_csv(file.path) and file.starts_like(rb"(?i)from_node_")


def _companions(file: File) -> list[Path]:
    paths = (_find_table(file.path, name) for name in _TABLES)
    return [path for path in paths if path is not None]


FORMAT = Format(
    name="gmns", title="GMNS", read=read, detect=_detect, options=(*LINK_OPTIONS, "layer"), companions=_companions
)
