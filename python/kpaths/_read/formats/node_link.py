"""Node-link JSON, as NetworkX and D3 write it. The links are a table like any other."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np

from ..._base.errors import show
from ..._network.nodes import as_ids, object_array
from ..edges import Edges
from ..meaning.links import read_links
from ..meaning.nodes import labels_of, positions_of
from ..meaning.weights import WeightRule
from ..options import LINK_OPTIONS
from ..sources.file import File
from ..sources.frames import Frame
from ..sources.records import columns_of, parse_json, values_of
from .format import Format

_WEIGHT = WeightRule(first=("weight", "length", "value"))


def read(file: File) -> Edges:
    options, document = file.options, _parse(file)
    nodes, links = document.get("nodes", []), document.get("edges", document.get("links"))
    if not all(isinstance(items, list) and set(map(type, items)) <= {dict} for items in (nodes, links)):
        raise file.refuse("expected node-link JSON: an object with lists 'nodes' and 'edges' or 'links'")
    key = options.node_id or next((name for name in ("id", "name") if nodes and name in nodes[0]), None)
    ids = np.arange(len(nodes)) if key is None else as_ids(_as_hashable(values_of(nodes, key)), "nodes")
    is_renamed = options.node_id is not None and nodes and "id" in nodes[0]
    own_ids = _as_hashable(values_of(nodes, "id")) if is_renamed else ids
    file.detail(f"nodes are known by their {'position' if key is None else show(key)}", node_id=...)

    columns: dict[str, Any] = {"source": [], "target": [], **columns_of(links)}
    for side in ("source", "target"):
        columns[side] = _resolve(file, _as_hashable(values_of(links, side)), own_ids, ids)
    if document.get("directed") and options.direction is None:
        # OSMnx keeps this attribute, though its graphs list each direction.
        columns.pop("oneway", None)
    found = read_links(Frame(file, columns, "edge attribute"), _WEIGHT, ends=(0, 1))
    found.nodes = ids
    found.coordinates = positions_of(nodes) if options.wants_coordinates else None
    found.node_labels = None if key == "name" else labels_of(nodes)
    if found.directed is None:
        found.directed, found.direction_evidence = bool(document.get("directed")), "by its 'directed'"
        found.are_directions_assumed = False
        if "directed" not in document and options.directed is None:
            file.doubt("edges are two-way", "since it has no 'directed'", directed=[True, False])
    if isinstance(graph := document.get("graph"), dict):
        found.crs = graph.get("crs")
    return found


def _parse(file: File) -> Any:
    document = parse_json(file, file.text)
    if isinstance(document, dict) and "features" in document:
        raise file.refuse(f"this looks like GeoJSON; read it with {file.spell(format='geojson')}")
    return document if isinstance(document, dict) else {}


def _as_hashable(values: list[Any]) -> list[Any]:
    """JSON has made lists of tuples."""
    return [_as_tuple(value) for value in values] if list in set(map(type, values)) else values


def _as_tuple(value: Any) -> Any:
    return tuple(map(_as_tuple, value)) if isinstance(value, list) else value


def _resolve(file: File, ends: list[Any], own: Any, ids: Any) -> Any:
    """Links name their ends by `own` id, or in old files by position. Returns the `ids` that the user will see."""
    if not len(ids):
        return object_array(ends)
    try:
        index = dict(zip(own.tolist() if isinstance(own, np.ndarray) else own, itertools.count()))
        places = np.fromiter(map(index.get, ends, itertools.repeat(-1)), np.int64, len(ends))
    except TypeError:
        raise file.refuse("a node's id cannot be a JSON object") from None
    if len(index) < len(ids):
        raise file.refuse("two nodes have the same id, or none")
    if set(map(type, ends)) == {int} and int not in set(map(type, index)) and 0 <= min(ends) <= max(ends) < len(ids):
        places = np.array(ends)
    if places.min(initial=0) < 0:
        link = int(places.argmin())
        raise file.refuse(f"link {link} ends at {show(ends[link])}, which is not a declared node")
    return ids[places]


def _detect(file: File) -> bool:
    return file.starts_like(rb'\A\s*(\{\s*"|\[\s*[\[{])')


FORMAT = Format("json", "node-link JSON", read, _detect, ".json", LINK_OPTIONS)
