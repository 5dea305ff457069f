"""Node-link JSON, as NetworkX and D3 write it:

    {"directed": true,
     "nodes": [{"id": "a"}, {"id": "b"}],
     "links": [{"source": "a", "target": "b", "weight": 4}]}

The list of links may also be called "edges". It is read as a table, with a column for each key. Nodes are known by
their "id", or else by their "name", or else by their position in the list.
"""

from __future__ import annotations

import itertools
from typing import Any, TypeAlias

import numpy as np

from ..._base.errors import show
from ..._base.types import Ids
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

_JsonObject: TypeAlias = dict[str, Any]

_WEIGHT_RULE = WeightRule(first=("weight", "length", "value"))
#: The start of any JSON object, or of a list of lists or objects. JSON of another kind then gets a fitting error.
_JSON_START = rb'\A\s*(\{\s*"|\[\s*[\[{])'


def read(file: File) -> Edges:
    document = _parse(file)
    nodes = document.get("nodes", [])
    links = document.get("edges", document.get("links"))
    if not _is_list_of_objects(nodes) or not _is_list_of_objects(links):
        raise file.refuse("expected node-link JSON: an object with lists 'nodes' and 'edges' or 'links'")

    id_key = file.options.node_id or _usual_id_key(nodes)
    user_ids = np.arange(len(nodes)) if id_key is None else as_ids(_ids_under(nodes, id_key), "nodes")
    # Links name their ends by "id", even if the caller wants to know the nodes by something else.
    is_renamed = file.options.node_id is not None and len(nodes) > 0 and "id" in nodes[0]
    file_ids = _ids_under(nodes, "id") if is_renamed else user_ids
    file.detail(f"nodes are known by their {'position' if id_key is None else show(id_key)}", node_id=...)

    # The ends are put in first, so that they are the table's columns 0 and 1.
    columns: dict[str, Any] = {"source": [], "target": [], **columns_of(links)}
    for end in ("source", "target"):
        columns[end] = _translate_ends(file, _ids_under(links, end), file_ids, user_ids)
    if document.get("directed") and file.options.direction is None:
        # OSMnx keeps "oneway", though it lists each direction of a street. Reading that would double the edges.
        columns.pop("oneway", None)
    found = read_links(Frame(file, columns, "edge attribute"), _WEIGHT_RULE, ends=(0, 1))

    found.nodes = user_ids
    if file.options.wants_coordinates:
        found.coordinates = positions_of(nodes)
    if id_key != "name":
        found.node_labels = labels_of(nodes)
    if found.directed is None:
        _set_directions_from_document(file, found, document)
    graph_attributes = document.get("graph")
    if isinstance(graph_attributes, dict):
        found.crs = graph_attributes.get("crs")
    return found


def _parse(file: File) -> Any:
    """The file's JSON object, or an empty one if it holds any other JSON."""
    document = parse_json(file, file.text)
    if not isinstance(document, dict):
        return {}
    if "features" in document:
        raise file.refuse(f"this looks like GeoJSON; read it with {file.spell(format='geojson')}")
    return document


def _is_list_of_objects(value: Any) -> bool:
    return isinstance(value, list) and set(map(type, value)) <= {dict}


def _usual_id_key(nodes: list[_JsonObject]) -> str | None:
    """The key that holds the nodes' ids, as the first node shows. None means that they have none."""
    for key in ("id", "name"):
        if nodes and key in nodes[0]:
            return key
    return None


def _ids_under(objects: list[_JsonObject], key: str) -> list[Any]:
    """The node id that each object has under `key`. JSON writes a tuple as a list, and this turns it back."""
    values = values_of(objects, key)
    if list not in set(map(type, values)):
        return values
    return [_as_tuple(value) for value in values]


def _as_tuple(value: Any) -> Any:
    return tuple(map(_as_tuple, value)) if isinstance(value, list) else value


def _translate_ends(file: File, ends: list[Any], file_ids: Ids | list[Any], user_ids: Ids) -> Any:
    """Turns one end of each link into the id that the user will see.

    `file_ids` and `user_ids` have an entry for each declared node. If there are none, the ends stay as they are.
    """
    num_nodes = len(user_ids)
    if num_nodes == 0:
        return object_array(ends)
    id_list = file_ids.tolist() if isinstance(file_ids, np.ndarray) else file_ids
    try:
        position_of = dict(zip(id_list, itertools.count()))
        # Each end's position among the nodes, or -1. This is `position_of.get(end, -1)` without a Python loop.
        positions = np.fromiter(map(position_of.get, ends, itertools.repeat(-1)), np.int64, len(ends))
    except TypeError:
        raise file.refuse("a node's id cannot be a JSON object") from None
    if len(position_of) < num_nodes:
        raise file.refuse("two nodes have the same id, or none")

    if _are_positions(ends, id_list):
        positions = np.array(ends)
    if positions.min(initial=0) < 0:
        link = int(positions.argmin())
        raise file.refuse(f"link {link} ends at {show(ends[link])}, which is not a declared node")
    return user_ids[positions]


def _are_positions(ends: list[Any], ids: list[Any]) -> bool:
    """Whether the ends are positions in the list of nodes, as in old files. They are integers then, and no id is."""
    if set(map(type, ends)) != {int} or int in set(map(type, ids)):
        return False
    return bool(min(ends) >= 0 and max(ends) < len(ids))


def _set_directions_from_document(file: File, found: Edges, document: _JsonObject) -> None:
    """Where the links give no directions of their own, the document's "directed" holds for all."""
    found.directed = bool(document.get("directed"))
    found.direction_evidence = "by its 'directed'"
    found.are_directions_assumed = False
    if "directed" not in document and file.options.directed is None:
        file.doubt("edges are two-way", "since it has no 'directed'", directed=[True, False])


def _detect(file: File) -> bool:
    return file.starts_like(_JSON_START)


FORMAT = Format(name="json", title="node-link JSON", read=read, detect=_detect, suffix=".json", options=LINK_OPTIONS)
