"""Node-link JSON, as NetworkX and D3 write it. The links are a table like any other."""

from __future__ import annotations

import dataclasses
import itertools
import json
import operator
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.errors import FormatError, show
from ..._network.nodes import as_ids, object_array
from ..meaning.links import read_links
from ..objects import Edges, labels_of, positions_of
from ..options import Header, Request
from ..sources.frames import Frame


def read(path: Path, text: bytes, request: Request) -> Edges:
    document = _parse(path, text)
    nodes, links = document.get("nodes", []), document.get("edges", document.get("links"))
    if not all(isinstance(items, list) and set(map(type, items)) <= {dict} for items in (nodes, links)):
        raise FormatError(path, None, "expected node-link JSON: an object with lists 'nodes' and 'edges' or 'links'")
    names = dict.fromkeys(itertools.chain(("source", "target"), itertools.chain.from_iterable(links)))
    columns = {name: _values(links, name) for name in names}
    key = request.node_id or next((name for name in ("id", "name") if nodes and name in nodes[0]), None)
    ids = np.arange(len(nodes)) if key is None else as_ids(_as_hashable(_values(nodes, key)), "nodes")
    own = ids if request.node_id is None or not nodes or "id" not in nodes[0] else _as_hashable(_values(nodes, "id"))
    for side in ("source", "target"):
        columns[side] = _resolve(path, _as_hashable(columns[side]), own, ids)
    if document.get("directed") and request.direction is None:
        # OSMnx keeps this attribute, though its graphs list each direction.
        columns.pop("oneway", None)
    table = Frame(columns)
    table.header = Header(path, None, table.header.names, "edge attribute")
    fixed = dataclasses.replace(request, source="source", target="target")
    found = read_links(table, fixed, usual_weight=table.header.find("weight", "length", "value"))
    found.keywords |= {"nodes": ids, "coordinates": positions_of(nodes) if request.with_coordinates else None}
    found.keywords["node_labels"] = None if key == "name" else labels_of(nodes)
    if "directed" not in found.keywords:
        found.keywords["directed"] = bool(document.get("directed", False))
        if "directed" not in document and request.directed is None:
            table.header.warn(
                "it has no 'directed', so edges are two-way; directed= (--directed, --undirected) sets it"
            )
    if isinstance(graph := document.get("graph"), dict):
        found.keywords["crs"] = graph.get("crs")
    return found


def _parse(path: Path, text: bytes) -> Any:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        cause = f"the JSON is truncated or malformed: {getattr(error, 'msg', 'it is nested too deeply or too long')}"
        raise FormatError(path, getattr(error, "lineno", None), cause) from None
    if isinstance(document, dict) and "features" in document:
        raise FormatError(path, None, "this looks like GeoJSON; read it with format='geojson' (--graph-format)")
    return document if isinstance(document, dict) else {}


def _values(items: list[dict[str, Any]], name: str) -> list[Any]:
    return list(map(operator.methodcaller("get", name), items))


def _as_hashable(values: list[Any]) -> list[Any]:
    """JSON has made lists of tuples."""
    return [_as_tuple(value) for value in values] if list in set(map(type, values)) else values


def _as_tuple(value: Any) -> Any:
    return tuple(map(_as_tuple, value)) if isinstance(value, list) else value


def _resolve(path: Path, ends: list[Any], own: Any, ids: Any) -> Any:
    """Links name their ends by `own` id, or in old files by position. Returns the `ids` that the user will see."""
    if not len(ids):
        return object_array(ends)
    try:
        index = dict(zip(own.tolist() if isinstance(own, np.ndarray) else own, itertools.count()))
        places = np.fromiter(map(index.get, ends, itertools.repeat(-1)), np.int64, len(ends))
    except TypeError:
        raise FormatError(path, None, "a node's id cannot be a JSON object") from None
    if len(index) < len(ids):
        raise FormatError(path, None, "two nodes have the same id, or none")
    if set(map(type, ends)) == {int} and int not in set(map(type, index)) and 0 <= min(ends) <= max(ends) < len(ids):
        places = np.array(ends)
    if places.min(initial=0) < 0:
        link = int(places.argmin())
        raise FormatError(path, None, f"link {link} ends at {show(ends[link])}, which is not a declared node")
    return ids[places]
