"""GMNS folders: link.csv, with node.csv and config.csv if they are there."""

from __future__ import annotations

import itertools
from pathlib import Path

import numpy as np

from .._builders import Edges
from .._errors import FormatError, show, unknown_name
from .cells import compact_ids, unify_ids
from .node_table import read_nodes
from .request import Request
from .table import Table
from .text import read_text, sibling

#: An empty cell is one-way, as in networks that list each direction.
_DIRECTED = dict.fromkeys(("", "1", "1.0", "true", "t", "yes"), True) | dict.fromkeys(
    ("0", "0.0", "false", "f", "no"), False
)


def read_folder(folder: Path, request: Request) -> Edges:
    links = sibling(folder, "link.csv", "links.csv")
    if links is None:
        raise FormatError(folder, None, "this folder has no link.csv, so it is not a GMNS network")
    return read(links, read_text(links, request.encoding), request)


def read(path: Path, text: bytes, request: Request) -> Edges:
    table = Table(path, text, request)
    header = table.header
    ends = header.ends(request)
    length = header.find("length") if request.weight is None else None
    weight = header.weight(request, ends, None) if length is None else length
    if weight is None and request.weight is None:
        raise header.refuse(f"{unknown_name('column', 'length', header.names)}; name a weight, or 'hops'")
    wanted = {"weight": weight, "label": header.find("link_id"), "directed": header.find("directed")}
    present = {name: column for name, column in wanted.items() if column is not None}
    ids, texts = table.read(ends, list(present.values()))
    cells = dict(zip(present, texts))

    found = Edges(*unify_ids(*ids))
    if (node_file := sibling(path.parent, "node.csv", "nodes.csv")) is not None:
        nodes = read_nodes(node_file, request)
        found.tails, found.heads, declared = unify_ids(*ids, nodes.ids)
        known = set(declared.tolist())
        for row, link in enumerate(zip(found.tails.tolist(), found.heads.tolist())):
            for end in itertools.filterfalse(known.__contains__, link):
                raise table.blame(row, f"the link ends at node {show(end)}, which is not in {node_file.name}")
        found.keywords = {"nodes": declared, "coordinates": nodes.positions, "zones": declared[nodes.is_centroid]}
        found.keywords["crs"] = _crs(path.parent, request)
    if weight is not None:
        found.weights = table.numbers(weight, cells["weight"], request.missing_weight)
        found.weight_name = header.names[weight]
    if "label" in cells:
        found.keywords["edge_labels"] = compact_ids(cells["label"])
    if "directed" in cells:
        flags = [_DIRECTED.get(cell.lower()) for cell in cells["directed"]]
        if None in flags:
            row = flags.index(None)
            raise table.blame(row, f"directed must be true, false, 1, 0 or empty, not {show(cells['directed'][row])}")
        found.keywords["directed"] = np.array(flags, dtype=bool)
    return found


def _crs(folder: Path, request: Request) -> str | None:
    path = sibling(folder, "config.csv") if request.with_coordinates else None
    if path is None:
        return None
    table = Table(path, read_text(path, request.encoding), Request(header=True), ["crs"])
    column = table.header.find("crs")
    crs = next(iter(table.read([], [column])[1][0]), "") if column is not None else ""
    return f"EPSG:{crs}" if crs.isdecimal() else crs or None
