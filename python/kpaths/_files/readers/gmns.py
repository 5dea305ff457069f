"""GMNS folders: link.csv, with node.csv and config.csv if they are there."""

from __future__ import annotations

import dataclasses
import itertools
from pathlib import Path

from ..._base.errors import FormatError, show
from ..._network.builders import Edges
from .cells import unify_ids
from .edge_list import read_links
from .node_table import read_nodes
from .request import Request
from .table import Table
from .text import bare_name, read_text, sibling


def read_folder(folder: Path, request: Request) -> Edges:
    links = sibling(folder, "link.csv", "links.csv")
    if links is None:
        raise FormatError(folder, None, "this folder has no link.csv, so it is not a GMNS network")
    return read(links, read_text(links, request.encoding), request)


def read(path: Path, text: bytes, request: Request) -> Edges:
    table = Table(path, text, request)
    if request.weight is None:
        request = dataclasses.replace(request, weight=table.header.names[table.header.need("length")])
    found = read_links(table, request)
    if (node_file := sibling(path.parent, "node.csv", "nodes.csv")) is not None:
        nodes = read_nodes(node_file, request)
        found.tails, found.heads, declared = unify_ids(found.tails, found.heads, nodes.ids)
        known = set(declared.tolist())
        for row, link in enumerate(zip(found.tails.tolist(), found.heads.tolist())):
            for end in itertools.filterfalse(known.__contains__, link):
                raise table.blame(row, f"the link ends at node {show(end)}, which is not in {node_file.name}")
        found.keywords |= {"nodes": declared, "coordinates": nodes.positions, "zones": declared[nodes.is_centroid]}
        found.keywords["crs"] = _crs(path.parent, request)
    return found


def _crs(folder: Path, request: Request) -> str | None:
    path = sibling(folder, "config.csv") if request.with_coordinates else None
    if path is None:
        return None
    table = Table(path, read_text(path, request.encoding), Request(header=True), ["crs"])
    column = table.header.find("crs")
    crs = next(iter(table.read([], [column])[1][0]), "") if column is not None else ""
    return f"EPSG:{crs}" if crs.isdecimal() else crs or None


def movements(path: Path) -> Path | None:
    """The table of turns that goes with a GMNS folder or its link.csv, if there is one."""
    if not path.is_dir() and bare_name(path).name.lower() not in ("link.csv", "links.csv"):
        return None
    return sibling(path if path.is_dir() else path.parent, "movement.csv", "movements.csv")
