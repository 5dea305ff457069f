"""GMNS folders: link.csv, with the other tables that are there."""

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

_WEIGHT = WeightRule(first=("length",), is_required=True)
_TABLES = ("link", "node", "config", "movement", "use_group", "use_definition", "geometry", "zone")


def find_table(place: Path, name: str) -> Path | None:
    """One of the tables in this folder, or beside this file."""
    return find_file(place if place.is_dir() else place.parent, f"{name}.csv", f"{name}s.csv")


def _is_folder_or_links(path: Path) -> bool:
    return path.is_dir() or bare_name(path).name.lower() in ("link.csv", "links.csv")


def movements(path: Path) -> Path | None:
    """The table of turns that goes with a GMNS folder or its link.csv, if there is one."""
    return find_table(path, "movement") if _is_folder_or_links(path) else None


def read(file: File) -> Edges:
    if file.path.is_dir():
        if (path := find_table(file.path, "link")) is None:
            raise file.refuse("this folder has no link.csv, so it is not a GMNS network")
        file = File(path, dataclasses.replace(file.options, layer=None), file.reading)
    table, own_shapes, shape_keys = Grid(file).table(), None, None
    if file.options.wants_coordinates:
        own_shapes = table.find("geometry")
        shape_keys = table.find("geometry_id") if find_table(file.path, "geometry") else None
    found = read_links(table, _WEIGHT, groups=use_groups(file), also=[own_shapes, shape_keys])
    lines = None if own_shapes is None else lines_from_text(file, table.cells(own_shapes))
    if shape_keys is not None and (shared := _shared_shapes(file, table.cells(shape_keys))) is not None:
        lines = shared if lines is None else lines.or_else(shared)
    found.take_lines(lines)
    found.crs = _crs(file)
    if (path := find_table(file.path, "node")) is not None:
        _add_nodes(found, table, file.companion(path, "delimiter", "decimal"))
    if not file.options.wants_turns and (path := movements(file.path)) is not None:
        file.decide(f"the turns in {path.name} are left out", "as they were not asked for", turns=True)
    return found


def _add_nodes(found: Edges, links: TextTable, file: File) -> None:
    nodes = read_nodes(file)
    ids = _unify_ids(found, nodes.ids)
    index = Nodes.of(ids[:0], ids[:0], ids)
    for ends in (found.tails, found.heads):
        numbers = index.find_all(ends.labels)[ends.codes] if isinstance(ends, Coded) else index.find_all(ends)
        if numbers.min(initial=0) < 0:
            row = int(numbers.argmin())
            node = ends.labels[ends.codes[row]] if isinstance(ends, Coded) else ends[row]
            raise links.blame(row, f"the link ends at node {show(node)}, which is not in {file.path.name}")
    zones, found.zone_table = find_zones(file, nodes.ids, ids, nodes.is_centroid, nodes.zones)
    found.nodes = ids
    found.coordinates = nodes.positions
    found.node_labels = nodes.names
    found.zones = zones
    found.no_through = ids[nodes.is_centroid]


def _unify_ids(found: Edges, id_cells: Cells) -> Ids:
    """The nodes' ids. They and the links' ends become all integers or all text."""
    if isinstance(found.tails, Coded):
        return object_array(id_cells.strings())
    ids = as_labels(id_cells, loose=True)
    if ids.dtype == object:
        ends = printed(np.concatenate([found.tails, found.heads]))
        found.tails, found.heads = (Coded(side, ends.labels) for side in ends.codes.reshape(2, -1))
    return ids


def _columns(file: File, *names: str) -> list[Cells]:
    table = Grid(file).table(names[:1])
    columns = list(map(table.need, names))
    table.load(columns)
    return list(map(table.cells, columns))


def _shared_shapes(links: File, keys: Cells) -> Lines | None:
    """For each link, the shape in geometry.csv that it names."""
    file = links.companion(find_table(links.path, "geometry") or links.path)
    try:
        ids, shapes = _columns(file, "geometry_id", "geometry")
    except FormatError as error:
        where = "" if error.line is None else f" at line {error.line}"
        file.doubt("its shapes are not used", f"for a fault{where}: {error.cause}", coordinates=None)
        return None
    if (lines := lines_from_text(file, shapes)) is None:
        return None
    # pandas writes 7 as 7.0 in a column with gaps.
    texts = map(operator.methodcaller("removesuffix", ".0"), ids.strings() + keys.strings())
    known, wanted = np.split(as_words(Cells(list(texts))).codes, [len(ids)])
    rows = np.full(len(known) + len(wanted), -1)
    rows[known] = np.arange(len(known))
    return lines.take(rows[wanted])


def use_groups(file: File) -> uses.Groups:
    """Those of the folder that this file is in. Without any, the usual ones whose names are no uses of its own."""
    if (path := find_table(file.path, "use_group")) is not None:
        groups: dict[str, set[str]] = {}
        names, members = _columns(file.companion(path), "use_group", "uses")
        for name, cell in zip(names.strings(), members.strings()):
            groups.setdefault(name.lower(), set()).update(uses.split(cell))
        return groups
    own = set()
    if file.options.use is not None and (path := find_table(file.path, "use_definition")) is not None:
        # It may have one column, or none.
        own = uses.split(b",".join(re.findall(rb"(?m)^[^,;\t\r\n]*", file.companion(path).text)).decode())
    return {name: members for name, members in uses.USUAL_GROUPS.items() if name not in own}


def _crs(links: File) -> str | None:
    path = find_table(links.path, "config")
    if path is None or not links.options.wants_coordinates:
        return None
    table = Grid(links.companion(path, header=True)).table(["crs"])
    column = table.find("crs")
    crs = "" if column is None else next(iter(table.sample(column)), "")
    if is_missing_word(crs):
        return None
    return f"EPSG:{crs}" if crs.isdecimal() else crs


def _detect(file: File) -> bool:
    return file.path.is_dir() or (_is_folder_or_links(file.path) and file.starts_like(rb"(?i)from_node_"))


def _tables(file: File) -> list[Path]:
    return [path for name in _TABLES if (path := find_table(file.path, name)) is not None]


FORMAT = Format("gmns", "GMNS", read, _detect, options=(*LINK_OPTIONS, "layer"), companions=_tables)
