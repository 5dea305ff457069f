"""Turns a network into plain fields and arrays and back, for pickles and for saved files.

The names of the fields and arrays are part of the saved format, and must not change.
"""

from __future__ import annotations

import dataclasses
import json
from typing import Any, TypeAlias

import numpy as np

from .. import _native
from .._base.arguments import as_path
from .._base.errors import FormatError, GraphError
from .._base.types import FilePath, Floats, Ids, Numbers, aligned
from . import container
from .assembly import Network, weigh
from .attributes import as_attributes
from .container import StoredArrays, StoredFields
from .layout import Layout, Turns, Zones
from .lines import Lines
from .nodes import Nodes, object_array
from .turns import check_turns

State: TypeAlias = tuple[StoredFields, StoredArrays]

#: The stored names of `Turns.columns`.
TURN_ARRAYS = ("turn_at", "turn_from", "turn_to", "turn_costs")
_HIERARCHY_ARRAYS = ("up_first", "up_nodes", "up_weights", "down_first", "down_nodes", "down_weights")
#: Only these arrays may hold Python objects. A file then has them as the bytes of a JSON list.
_OBJECT_ARRAYS = ("nodes", "edge_labels", "zone_ids", "node_labels")
#: The version of the format that brought each of these arrays. A graph is saved in the earliest version that can hold
#: it, so that older releases can open it.
_FIRST_VERSION_WITH = {"turn_at": 2, "zone_ids": 2, "shape_points": 2, "node_labels": 2, "attribute_0": 3}


def to_state(network: Network) -> State:
    """What the network lacks, such as turns or coordinates, is left out."""
    layout = network.layout
    core = network.core
    tails, heads = layout.nodes.topology.ends()
    fields: StoredFields = {
        "cheapest_only": layout.cheapest_only,
        "crs": layout.crs,
        "weight_name": network.weight_name,
        "prepared": network.prepared,
    }
    arrays: StoredArrays = {
        "nodes": layout.nodes.ids,
        "tails": tails,
        "heads": heads,
        "weights": core.weights(),
        "no_through": layout.no_through,
        "zones": layout.zones,
        "two_way": layout.two_way,
        "edge_labels": layout.edge_labels,
        "coordinates": None if layout.coordinates is None else layout.coordinates.ravel(),
        "potential": core.potential(),
        "node_labels": layout.node_labels,
    }
    if layout.attributes:
        fields["attributes"] = list(layout.attributes)
        for index, values in enumerate(layout.attributes.values()):
            arrays[f"attribute_{index}"] = values
    if layout.shapes is not None:
        arrays["shape_offsets"] = layout.shapes.offsets
        arrays["shape_points"] = layout.shapes.points.ravel()
    if layout.turns is not None:
        unlisted = "banned" if layout.turns.ban_unlisted else "allowed"
        fields["turns"] = {"unlisted": unlisted, "u_turns": layout.turns.u_turns}
        arrays.update(zip(TURN_ARRAYS, layout.turns.columns()))
    if layout.zone_table is not None:
        arrays["zone_ids"] = layout.zone_table.ids
        arrays["zone_nodes"] = layout.nodes.numbers(layout.zone_table.nodes, "zones")
    hierarchy = core.hierarchy()
    if hierarchy is not None:
        fields["core_arcs"] = hierarchy.core_arcs
        for name in _HIERARCHY_ARRAYS:
            arrays[name] = getattr(hierarchy, name)
    return fields, {name: array for name, array in arrays.items() if array is not None}


def from_state(state: State) -> Network:
    """Rebuilds a network. The state may come from a damaged file, so nothing in it is trusted.

    A file's arrays are views of one large buffer. Those that the network keeps are copied, so that it can be freed.
    """
    fields, given_arrays = state
    arrays = {name: aligned(array) for name, array in given_arrays.items()}
    layout = _restore_layout(fields, arrays)
    if "turns" in fields:
        layout = dataclasses.replace(layout, turns=_restore_turns(layout, fields["turns"], arrays))
    core = weigh(layout, arrays["weights"], arrays.get("potential"))
    if "core_arcs" in fields:
        hierarchy = {name: arrays[name] for name in _HIERARCHY_ARRAYS}
        core = core.with_hierarchy(**hierarchy, core_arcs=fields["core_arcs"])
    return Network(layout, core, weight_name=_text_or_none(fields["weight_name"]), prepared=bool(fields["prepared"]))


def _restore_layout(fields: StoredFields, arrays: StoredArrays) -> Layout:
    """Restores all but the turns, which are checked against the rest."""
    nodes = _restore_nodes(arrays)
    num_nodes = nodes.topology.num_nodes
    num_edges = nodes.topology.num_edges
    attribute_names = fields.get("attributes", ())
    attributes = {name: arrays[f"attribute_{index}"] for index, name in enumerate(attribute_names)}
    return Layout(
        nodes=nodes,
        edge_labels=_restore_edge_labels(arrays, num_edges),
        coordinates=_restore_coordinates(arrays, num_nodes),
        crs=_text_or_none(fields["crs"]),
        two_way=_indices(arrays, "two_way", below=num_edges).copy() if "two_way" in arrays else None,
        cheapest_only=bool(fields["cheapest_only"]),
        no_through=_indices(arrays, "no_through", below=num_nodes).copy(),
        zones=_indices(arrays, "zones", below=num_nodes).copy(),
        shapes=_restore_shapes(arrays, num_edges),
        attributes=as_attributes(attributes, num_edges),
        node_labels=_restore_node_labels(arrays, num_nodes),
        zone_table=_restore_zone_table(arrays),
    )


def _text_or_none(value: Any) -> str | None:
    return None if value is None else str(value)


def _indices(arrays: StoredArrays, name: str, below: int) -> Numbers:
    """Returns an array of node numbers or edge ids, after checking that they are in range."""
    array: Numbers = arrays[name]
    if array.dtype != np.uint32 or (len(array) and array.max() >= below):
        raise ValueError(f"{name} are out of range")
    return array


def _ids_at(arrays: StoredArrays, name: str) -> Ids:
    """Returns the node ids for an array of node numbers."""
    ids: Ids = arrays["nodes"]
    return ids[_indices(arrays, name, below=len(ids))]


def _restore_nodes(arrays: StoredArrays) -> Nodes:
    ids = arrays["nodes"]
    tails = _indices(arrays, "tails", below=len(ids))
    heads = _indices(arrays, "heads", below=len(ids))
    # The core numbers integer ids in rising order, so they must have been stored in that order.
    if ids.dtype == np.int64 and np.all(ids[1:] > ids[:-1]):
        return Nodes(_native.Topology(ids[tails], ids[heads], isolated=ids), object_ids=None)
    if ids.dtype == object and len(set(ids.tolist())) == len(ids):
        return Nodes.from_numbers(tails.astype(np.int64), heads.astype(np.int64), ids)
    raise ValueError("the node ids are not distinct")


def _restore_edge_labels(arrays: StoredArrays, num_edges: int) -> Ids | None:
    labels: Ids | None = arrays.get("edge_labels")
    if labels is None:
        return None
    if len(labels) != num_edges:
        raise ValueError("the edge labels do not match the edges")
    return labels.copy()


def _restore_node_labels(arrays: StoredArrays, num_nodes: int) -> Ids | None:
    labels: Ids | None = arrays.get("node_labels")
    if labels is None:
        return None
    if len(labels) != num_nodes or set(map(type, labels)) != {str}:
        raise ValueError("the node labels do not match the nodes")
    return labels


def _restore_coordinates(arrays: StoredArrays, num_nodes: int) -> Floats | None:
    if "coordinates" not in arrays:
        return None
    coordinates: Floats = arrays["coordinates"].reshape(num_nodes, 2).astype(np.float64)
    coordinates.flags.writeable = False
    return coordinates


def _restore_shapes(arrays: StoredArrays, num_edges: int) -> Lines | None:
    if "shape_points" not in arrays:
        return None
    offsets = arrays["shape_offsets"].copy()
    points = arrays["shape_points"].reshape(-1, 2).astype(np.float64)
    shapes = Lines(offsets, points)
    is_valid = (
        "coordinates" in arrays
        and offsets.dtype == np.int64
        and len(shapes) == num_edges
        and offsets[0] == 0
        and offsets[-1] == len(points)
        and np.all(offsets[1:] >= offsets[:-1])
        and np.all(shapes.counts != 1)  # A single point is no line.
    )
    if not is_valid:
        raise ValueError("the shapes do not match the edges")
    return shapes


def _restore_zone_table(arrays: StoredArrays) -> Zones | None:
    if "zone_ids" not in arrays:
        return None
    zones = Zones(ids=arrays["zone_ids"].copy(), nodes=_ids_at(arrays, "zone_nodes"))
    if len(zones.ids) != len(zones.nodes) or not zones.members:
        raise ValueError("the zones do not match their nodes")
    return zones


def _restore_turns(layout: Layout, rules: StoredFields, arrays: StoredArrays) -> Turns:
    return check_turns(
        layout,
        from_edges=arrays["turn_from"],
        to_edges=arrays["turn_to"],
        at=_ids_at(arrays, "turn_at"),
        unlisted=rules["unlisted"],
        u_turns=rules["u_turns"],
        costs=arrays["turn_costs"],
    )


def save(network: Network, path: FilePath) -> None:
    fields, arrays = to_state(network)
    for name in _OBJECT_ARRAYS:
        if name in arrays and arrays[name].dtype == object:
            text = json.dumps([_to_json(value) for value in arrays[name].tolist()])
            arrays[name] = np.frombuffer(text.encode(), np.uint8)
    version = max(_FIRST_VERSION_WITH.get(name, 1) for name in arrays)
    container.write(as_path(path), version, fields, arrays)


def load(path: FilePath) -> Network:
    fields, arrays = container.read(as_path(path))
    try:
        for name in _OBJECT_ARRAYS:
            if name in arrays and arrays[name].dtype == np.uint8:
                values = json.loads(arrays[name].tobytes())
                arrays[name] = object_array([_from_json(value) for value in values])
        return from_state((fields, arrays))
    except (LookupError, TypeError, ValueError, OverflowError, RecursionError, _native.Refusal) as error:
        raise FormatError(path, None, f"the saved graph is inconsistent: {error}") from None


def _to_json(value: Any) -> Any:
    """Returns an id or a label in a form that JSON can hold. `_from_json` undoes it."""
    if isinstance(value, (np.number, np.bool_)):
        value = value.item()
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, tuple):
        return [_to_json(item) for item in value]
    if isinstance(value, frozenset):
        # A set's own order differs from run to run, and the file should not.
        return {"frozenset": sorted(map(_to_json, value), key=repr)}
    if isinstance(value, bytes):
        return {"bytes": value.hex()}
    raise GraphError(
        f"cannot save an id or label of type {type(value).__name__}: "
        "only int, float, str, bytes, and tuples or frozensets of those; build it with other ids or edge_labels=None"
    )


def _from_json(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_from_json, value))
    if not isinstance(value, dict):
        return value
    if "bytes" in value:
        return bytes.fromhex(value["bytes"])
    return frozenset(map(_from_json, value["frozenset"]))
