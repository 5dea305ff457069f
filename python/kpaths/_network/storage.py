"""A graph as plain fields and arrays, for pickles and for saved files."""

from __future__ import annotations

import dataclasses
import json
from typing import Any, TypeAlias

import numpy as np

from .. import _native
from .._base.arguments import as_path
from .._base.errors import FormatError, GraphError
from .._base.types import FilePath, Ids, aligned
from . import container
from .assembly import Network, weigh
from .attributes import as_attributes
from .layout import Layout, Zones
from .lines import Lines
from .nodes import Nodes, object_array
from .turns import check_turns

#: Fields that JSON can hold, and one-dimensional arrays, of objects only for ids and labels.
State: TypeAlias = tuple[dict[str, Any], dict[str, Any]]

_HIERARCHY_ARRAYS = ("up_first", "up_nodes", "up_weights", "down_first", "down_nodes", "down_weights")
TURN_ARRAYS = ("turn_at", "turn_from", "turn_to", "turn_costs")
_OBJECT_ARRAYS = ("nodes", "edge_labels", "zone_ids", "node_labels")
#: The version that brought each of these. A graph is saved in the earliest that it can be, for older releases.
_VERSIONS = {"turn_at": 2, "zone_ids": 2, "shape_points": 2, "node_labels": 2, "attribute_0": 3}


def to_state(network: Network) -> State:
    layout, core = network.layout, network.core
    tails, heads = layout.nodes.topology.ends()
    fields: dict[str, Any] = {
        "cheapest_only": layout.cheapest_only,
        "crs": layout.crs,
        "weight_name": network.weight_name,
        "prepared": network.prepared,
    }
    arrays: dict[str, Any] = {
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
        arrays |= {f"attribute_{place}": values for place, values in enumerate(layout.attributes.values())}
    if (shapes := layout.shapes) is not None:
        arrays |= {"shape_offsets": shapes.offsets, "shape_points": shapes.points.ravel()}
    if (turns := layout.turns) is not None:
        fields["turns"] = {"unlisted": "banned" if turns.ban_unlisted else "allowed", "u_turns": turns.u_turns}
        arrays.update(zip(TURN_ARRAYS, turns.columns()))
    if (zones := layout.zone_table) is not None:
        arrays |= {"zone_ids": zones.ids, "zone_nodes": layout.nodes.numbers(zones.nodes, "zones")}
    if (hierarchy := core.hierarchy()) is not None:
        fields["core_arcs"] = hierarchy.core_arcs
        arrays |= {name: getattr(hierarchy, name) for name in _HIERARCHY_ARRAYS}
    return fields, {name: array for name, array in arrays.items() if array is not None}


def from_state(state: State) -> Network:
    fields = state[0]
    arrays: dict[str, Any] = {name: aligned(array) for name, array in state[1].items()}
    ids, num_edges = arrays["nodes"], len(arrays["tails"])

    def positions(name: str, below: int) -> Any:
        array = arrays[name]
        if array.dtype != np.uint32 or (len(array) and array.max() >= below):
            raise ValueError(f"{name} are out of range")
        return array

    tails, heads = positions("tails", len(ids)), positions("heads", len(ids))
    if ids.dtype == np.int64 and np.all(ids[1:] > ids[:-1]):
        nodes = Nodes(_native.Topology(ids[tails], ids[heads], isolated=ids), None)
    elif ids.dtype == object and len(set(ids.tolist())) == len(ids):
        nodes = Nodes.from_numbers(tails.astype(np.int64), heads.astype(np.int64), ids)
    else:
        raise ValueError("the node ids are not distinct")
    labels, coordinates = arrays.get("edge_labels"), arrays.get("coordinates")
    if labels is not None and len(labels) != num_edges:
        raise ValueError("the edge labels do not match the edges")
    if coordinates is not None:
        coordinates = coordinates.reshape(len(ids), 2).astype(np.float64)
        coordinates.flags.writeable = False
    crs, weight_name = (None if fields[name] is None else str(fields[name]) for name in ("crs", "weight_name"))
    attributes = {name: arrays[f"attribute_{place}"] for place, name in enumerate(fields.get("attributes", ()))}
    layout = Layout(
        nodes=nodes,
        two_way=positions("two_way", num_edges).copy() if "two_way" in arrays else None,
        cheapest_only=bool(fields["cheapest_only"]),
        no_through=positions("no_through", len(ids)).copy(),
        zones=positions("zones", len(ids)).copy(),
        edge_labels=None if labels is None else labels.copy(),
        coordinates=coordinates,
        crs=crs,
        shapes=_shapes(arrays, num_edges) if "shape_points" in arrays else None,
        node_labels=arrays.get("node_labels"),
        attributes=as_attributes(attributes, num_edges, "edge {}".format),
    )
    if (names := layout.node_labels) is not None and (len(names) != len(ids) or set(map(type, names)) != {str}):
        raise ValueError("the node labels do not match the nodes")
    if "zone_ids" in arrays:
        zones = Zones(arrays["zone_ids"].copy(), ids[positions("zone_nodes", len(ids))])
        if len(zones.ids) != len(zones.nodes) or not zones.members:
            raise ValueError("the zones do not match their nodes")
        layout = dataclasses.replace(layout, zone_table=zones)
    if "turns" in fields:
        edges, at = (arrays["turn_from"], arrays["turn_to"]), ids[positions("turn_at", len(ids))]
        rules = {name: fields["turns"][name] for name in ("unlisted", "u_turns")}
        layout = dataclasses.replace(layout, turns=check_turns(layout, *edges, arrays["turn_costs"], at=at, **rules))
    core = weigh(layout, arrays["weights"], arrays.get("potential"))
    if "core_arcs" in fields:
        hierarchy = {name: arrays[name] for name in _HIERARCHY_ARRAYS}
        core = core.with_hierarchy(**hierarchy, core_arcs=fields["core_arcs"])
    return Network(layout, core, weight_name, bool(fields["prepared"]))


def _shapes(arrays: dict[str, Any], num_edges: int) -> Lines:
    shapes = Lines(arrays["shape_offsets"].copy(), arrays["shape_points"].reshape(-1, 2).astype(np.float64))
    offsets = shapes.offsets
    fits = (
        offsets.dtype == np.int64 and len(shapes) == num_edges and (offsets[0], offsets[-1]) == (0, len(shapes.points))
    )
    if not fits or (offsets[1:] < offsets[:-1]).any() or (shapes.counts == 1).any() or "coordinates" not in arrays:
        raise ValueError("the shapes do not match the edges")
    return shapes


def save(network: Network, path: FilePath) -> None:
    fields, arrays = to_state(network)
    for name in _OBJECT_ARRAYS:
        if name in arrays and arrays[name].dtype == object:
            arrays[name] = np.frombuffer(json.dumps(list(map(_encode, arrays[name].tolist()))).encode(), np.uint8)
    container.write(as_path(path), max(_VERSIONS.get(name, 1) for name in arrays), fields, arrays)


def load(path: FilePath) -> Network:
    fields, arrays = container.read(as_path(path))
    try:
        for name in _OBJECT_ARRAYS:
            if name in arrays and arrays[name].dtype == np.uint8:
                arrays[name] = _decode_all(json.loads(arrays[name].tobytes()))
        return from_state((fields, arrays))
    except (LookupError, TypeError, ValueError, OverflowError, RecursionError, _native.Refusal) as error:
        raise FormatError(path, None, f"the saved graph is inconsistent: {error}") from None


def _encode(value: Any) -> Any:
    if isinstance(value, (np.number, np.bool_)):
        value = value.item()
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, tuple):
        return [_encode(item) for item in value]
    if isinstance(value, frozenset):
        return {"frozenset": sorted(map(_encode, value), key=repr)}
    if isinstance(value, bytes):
        return {"bytes": value.hex()}
    raise GraphError(
        f"cannot save an id or label of type {type(value).__name__}: "
        "only int, float, str, bytes, and tuples or frozensets of those; build it with other ids or edge_labels=None"
    )


def _decode(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_decode, value))
    if isinstance(value, dict):
        return bytes.fromhex(value["bytes"]) if "bytes" in value else frozenset(map(_decode, value["frozenset"]))
    return value


def _decode_all(values: list[Any]) -> Ids:
    return object_array(list(map(_decode, values)))
