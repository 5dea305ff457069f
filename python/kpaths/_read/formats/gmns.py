"""GMNS folders: link.csv, with node.csv, geometry.csv and config.csv if they are there."""

from __future__ import annotations

import operator
from pathlib import Path

import numpy as np

from ..._base.errors import FormatError, show
from ..._base.guess import warn_of_guess
from ..._base.types import Ids, Ints
from ..._native import Cells
from ..._network.layout import Zones
from ..._network.lines import Lines
from ..._network.nodes import Coded, Nodes, object_array
from ..meaning import uses
from ..meaning.links import read_links
from ..objects import Edges
from ..options import Request
from ..sources.cells import as_labels, as_words, printed
from ..sources.delimited import Table
from ..sources.text import bare_name, read_text, sibling
from .node_table import NodeTable, read_nodes


def read_folder(folder: Path, request: Request) -> Edges:
    links = sibling(folder, "link.csv", "links.csv")
    if links is None:
        raise FormatError(folder, None, "this folder has no link.csv, so it is not a GMNS network")
    return read(links, read_text(links, request.encoding), request)


def read(path: Path, text: bytes, request: Request) -> Edges:
    table = Table(path, text, request)
    length = table.header.need("length") if request.weight is None else None
    own = table.header.find("geometry") if request.with_coordinates else None
    shape_file = sibling(path.parent, "geometry.csv") if request.with_coordinates else None
    key = None if shape_file is None else table.header.find("geometry_id")
    also = [column for column in (own, key) if column is not None]
    found = read_links(table, request, usual_weight=length, groups=use_groups(path.parent, request), also=also)
    found.lines = None if own is None else Lines.from_text(table.cells(own), path)
    if shape_file is not None and key is not None:
        found.lines = _shared_shapes(shape_file, table.cells(key), found.lines, request)
    found.keywords["crs"] = _crs(path.parent, request)
    if (node_file := sibling(path.parent, "node.csv", "nodes.csv")) is not None:
        nodes = read_nodes(node_file, request)
        declared = _declare(found, nodes)
        index = Nodes.of(declared[:0], declared[:0], declared)
        for ends in (found.tails, found.heads):
            is_coded = isinstance(ends, Coded)
            if (is_unknown := index.find_all(ends.labels if is_coded else ends) < 0).any():
                if is_coded and not (is_unknown := is_unknown[ends.codes]).any():
                    continue
                row = int(is_unknown.argmax())
                node = ends.labels[ends.codes[row]] if is_coded else ends[row]
                raise table.blame(row, f"the link ends at node {show(node)}, which is not in {node_file.name}")
        zones, found.zones = _zones(nodes, declared)
        found.keywords |= {"nodes": declared, "coordinates": nodes.positions, "node_labels": nodes.names}
        found.keywords |= {"zones": zones, "no_through": declared[nodes.is_centroid]}
    return found


def _shared_shapes(path: Path, keys: Cells, own: Lines | None, request: Request) -> Lines | None:
    """For each link without a shape of its own, the one in geometry.csv that it names."""
    try:
        table = Table(path, read_text(path, request.encoding), Request(), ["geometry_id"])
        table.load(columns := [table.header.need("geometry_id"), table.header.need("geometry")])
    except FormatError as error:
        warn_of_guess(f"{error}; its shapes are not used, and coordinates=None (--no-coordinates) skips them")
        return own
    if (shared := Lines.from_text(table.cells(columns[1]), path)) is None:
        return own
    # pandas writes 7 as 7.0 in a column with gaps.
    ids = map(operator.methodcaller("removesuffix", ".0"), table.cells(columns[0]).strings() + keys.strings())
    known, wanted = np.split(as_words(Cells(list(ids))).codes, [table.num_rows])
    places = np.full(len(known) + len(wanted), -1)
    places[known] = np.arange(len(known))
    lines = shared.take(places[wanted])
    return lines if own is None else own.or_else(lines)


def _declare(found: Edges, nodes: NodeTable) -> Ids:
    """The nodes' ids. They and the links' ends are all integers or all text."""
    if isinstance(found.tails, Coded):
        return object_array(nodes.ids.strings())
    declared = as_labels(nodes.ids, loose=True)
    if declared.dtype == object:
        ends = printed(np.concatenate([found.tails, found.heads]))
        found.tails, found.heads = (Coded(side, ends.labels) for side in ends.codes.reshape(2, -1))
    return declared


def _zones(nodes: NodeTable, ids: Ids) -> tuple[Ids, Zones | None]:
    """The nodes that stand for zones, and a table of the zones unless their ids are those of these nodes."""
    centroids = ids[nodes.is_centroid]
    rows = np.empty(0, np.int64) if nodes.zones is None else _filled(as_words(nodes.zones))
    if nodes.zones is None or not len(rows):
        return centroids, None
    # A centroid without a zone is the zone of its own id.
    unzoned = np.setdiff1d(np.flatnonzero(nodes.is_centroid), rows)
    zones = as_labels(Cells(nodes.zones.take(rows).strings() + nodes.ids.take(unzoned).strings()), loose=True)
    rows = np.append(rows, unzoned)
    distinct, codes = np.unique(zones, return_inverse=True)
    is_own = ids[rows] == zones if zones.dtype == ids.dtype else ids[rows].astype(str) == zones.astype(str)
    if not len(centroids) and is_own.sum() >= 0.9 * len(distinct):
        # Nearly all zones hold the node of their own id, so that is how this network marks its centroids.
        return ids[np.isin(ids.astype(str), distinct.astype(str))], None
    has_centroid = np.bincount(codes, nodes.is_centroid[rows]) > 0
    kept = nodes.is_centroid[rows] | ~has_centroid[codes]
    if is_own[kept].all():
        return ids[rows[kept]], None
    return centroids, Zones(zones[kept], ids[rows[kept]])


def _filled(cells: Coded) -> Ints:
    is_filled = np.array([word not in ("", "NA", "NaN", "nan", "NULL", "null", "None") for word in cells.labels], bool)
    return np.flatnonzero(is_filled[cells.codes])


def use_groups(folder: Path, request: Request) -> uses.Groups:
    if (path := sibling(folder, "use_group.csv", "use_groups.csv")) is None:
        return {}
    table = Table(path, read_text(path, request.encoding), Request(), ["use_group"])
    table.load(columns := [table.header.need("use_group"), table.header.need("uses")])
    groups: dict[str, set[str]] = {}
    for name, members in zip(*(table.cells(column).strings() for column in columns)):
        groups.setdefault(name.lower(), set()).update(uses.split(members))
    return groups


def _crs(folder: Path, request: Request) -> str | None:
    path = sibling(folder, "config.csv") if request.with_coordinates else None
    if path is None:
        return None
    table = Table(path, read_text(path, request.encoding), Request(header=True), ["crs"])
    column = table.header.find("crs")
    crs = next(iter(table.sample(column)), "") if column is not None else ""
    return f"EPSG:{crs}" if crs.isdecimal() else crs or None


def files(path: Path) -> list[Path]:
    """The tables of the GMNS network that this folder or link.csv is, if it is one."""
    if not path.is_dir() and bare_name(path).name.lower() not in ("link.csv", "links.csv"):
        return []
    stems = ("link", "node", "config", "movement", "use_group", "geometry", "zone")
    found = (sibling(path if path.is_dir() else path.parent, f"{stem}.csv", f"{stem}s.csv") for stem in stems)
    return [file for file in found if file is not None]


def movements(path: Path) -> Path | None:
    """The table of turns that goes with a GMNS folder or its link.csv, if there is one."""
    return next((file for file in files(path) if file.name.lower().startswith("movement")), None)
