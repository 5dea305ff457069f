"""Matches the ids in a file of trips with a graph's nodes and zones.

A network can have zones in two ways. With a zone table, zones have ids of their own, and each stands for some nodes.
Without one, a zone is the node of the same id, which is called its centroid.
"""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeAlias

import numpy as np

from ..._base.errors import show
from ..._base.types import Ids, Numbers
from ..._network.assembly import Network
from ..._network.layout import Layout
from ..._network.nodes import Coded, Nodes, object_array
from ..._search.ends import AnyOf, zone_end
from ..input import AS_GIVEN, Input
from ..meaning.zones import passing_routes
from ..names import plain
from ..sources.cells import printed
from .labels import LabelIndex

#: Gives the line of the file on which a pair stands, or None if the file has no lines.
LineOf: TypeAlias = Callable[[int], int | None]


@dataclasses.dataclass
class Pairs:
    """The two ends of each trip, as a batch takes them: each is a node's id or an `AnyOf`."""

    sources: Ids
    targets: Ids
    line: LineOf = lambda pair: None
    #: Whether both ends name zones, and each zone is the node of the same id.
    zones_are_nodes: bool = False
    #: The nodes of all the zones that a matrix or a trip table names, even those without trips.
    zones: Ids | None = None

    def node_numbers(self, nodes: Nodes) -> Numbers:
        """The distinct numbers of the nodes that are ends or zones. Sets of nodes and unknown ids are left out."""
        numbers = np.union1d(nodes.find_all(self.sources), nodes.find_all(self.targets))
        if self.zones is not None:
            numbers = np.union1d(numbers, nodes.find_all(self.zones))
        return numbers[numbers >= 0].astype(np.uint32)


def match_ids(
    input: Input,
    network: Network,
    columns: Sequence[Ids | Coded],
    column_names: Sequence[str],
    line: LineOf,
    zones: Ids | None = None,
) -> Pairs:
    """Turns a column of origins and a column of destinations into the ends of a batch.

    Ids are matched by how they print, so that `7` finds the node "7". A cell that is no node's id may be a node's
    label, or a list such as `7|8|9`, which means any of those nodes. An unknown node is left for the batch to refuse.

    Args:
        column_names: They say whether each column holds zones or nodes, unless the user has said so.
        zones: All the zones that the file names, if it lists them apart from its trips.
    """
    layout = network.layout
    has_zone_table = layout.zone_table is not None
    holds_zones = _find_zone_columns(input, layout, column_names)

    ends = []
    for ids, is_zone_column in zip(columns, holds_zones):
        if is_zone_column and has_zone_table:
            ends.append(_match_zones(input, ids, layout, line))
        else:
            ends.append(_match_nodes(ids, layout))
    sources, targets = ends
    pairs = Pairs(sources, targets, line)
    if has_zone_table:
        return pairs

    pairs.zones_are_nodes = all(holds_zones)
    if zones is not None:
        pairs.zones = _match_nodes(zones, layout)
    if input.options.through_zones is None:
        if len(layout.no_through):
            zone_columns = [ids for ids, is_zone_column in zip(ends, holds_zones) if is_zone_column]
            _doubt_nodes_that_are_no_zones(input, layout, zone_columns)
        elif pairs.zones_are_nodes and not len(layout.zones):
            _doubt_routes_through_zones(input, network, pairs.node_numbers(layout.nodes))
    return pairs


def _find_zone_columns(input: Input, layout: Layout, column_names: Sequence[str]) -> list[bool]:
    """Decides for each of the two columns whether it holds zones, and records the decision."""
    pairs_are = input.options.pairs_are
    if pairs_are == "places":
        raise input.refuse("its pairs are ids, and not places")

    if pairs_are is not None:
        holds_zones = [pairs_are == "zones"] * len(column_names)
        evidence = AS_GIVEN
    else:
        names = [plain(name) for name in column_names]
        holds_zones = [_is_name_of_zones(name) for name in names]
        evidence = "since its ids are zones"
        are_names_clear = all(_is_name_of_zones(name) or "node" in name for name in names)
        if layout.zone_table is not None and not are_names_clear:
            input.doubt("its ids are taken as nodes", "and could be zones", pairs_are=["zones", "nodes"])

    if any(holds_zones):
        input.decide(describe_zones(layout), evidence, pairs_are="nodes")
    return holds_zones


def _is_name_of_zones(plain_name: str) -> bool:
    # A TAZ is a traffic analysis zone.
    return "zone" in plain_name or "taz" in plain_name


def describe_zones(layout: Layout) -> str:
    """A sentence for the user on how trips between zones are routed."""
    if layout.zone_table is None:
        if len(layout.zones):
            return "each zone is routed from and to its centroid, the node of the same id"
        return "the network marks no zones, so they are taken as nodes"

    members = layout.zone_table.members
    centroids = set(layout.nodes.ids[layout.zones].tolist())
    num_with_centroid = sum(1 for nodes in members.values() if nodes.item(0) in centroids)
    num_without = len(members) - num_with_centroid
    clauses = []
    if num_with_centroid:
        clauses.append(f"{num_with_centroid} through their centroids")
    if num_without:
        clauses.append(f"{num_without} from and to any of their nodes")
    return f"of the {len(members)} zones in the node table, routes take {' and '.join(clauses)}"


def _doubt_routes_through_zones(input: Input, network: Network, zones: Numbers) -> None:
    """Warns if routes take short cuts through zones that only the trips name, and that the network leaves open."""
    if not len(zones):
        return
    evidence = passing_routes(network, zones)
    if evidence:
        input.doubt(f"routes may pass through its {len(zones):,} zones", evidence, no_through=..., pairs_are="nodes")


def _doubt_nodes_that_are_no_zones(input: Input, layout: Layout, zone_columns: list[Ids]) -> None:
    """Warns of the first id in a column of zones that the network knows only as an ordinary node."""
    for ids in zone_columns:
        numbers = layout.nodes.find_all(ids)
        is_ordinary_node = (numbers >= 0) & ~np.isin(numbers, layout.zones)
        if is_ordinary_node.any():
            node = ids[is_ordinary_node.argmax()]
            input.doubt(f"{show(node)} is no zone", "and is taken as a node", pairs_are="nodes")
            return


def _match_zones(input: Input, ids: Ids | Coded, layout: Layout, line: LineOf) -> Ids:
    """The end that each id stands for in the network's zone table. An unknown zone is an error."""
    end_of_zone = {str(zone): zone_end(layout, zone) for zone in layout.zone_ids().tolist()}
    cells = _as_text(ids)
    ends = _translate(cells, end_of_zone.get)
    # An unknown zone has become None, and every `AnyOf` is true.
    is_known = ends.astype(bool)
    if not is_known.all():
        row = int(is_known.argmin())
        zone = cells.labels[cells.codes[row]]
        advice = f"if these are nodes, say {input.spell(pairs_are='nodes')}"
        raise input.blame(row, line(row), f"there is no zone {show(zone)}; {advice}")
    return ends


def _match_nodes(ids: Ids | Coded, layout: Layout) -> Ids:
    """The node, or the set of nodes, that each id stands for."""
    graph_has_integer_ids = layout.nodes.object_ids is None
    if graph_has_integer_ids and isinstance(ids, np.ndarray) and ids.dtype == np.int64:
        return ids
    end_of_cell = functools.partial(_end_of_cell, layout.nodes, LabelIndex(layout))
    return _translate(_as_text(ids), end_of_cell)


def _end_of_cell(nodes: Nodes, labels: LabelIndex, cell: str) -> Hashable:
    """Tries the cell as an id, then as a label, and then as a list with bars. If all fail, it is an unknown id."""
    node = nodes.from_text(cell)
    if nodes.find(node) is not None:
        return node
    labelled_node = labels.find(cell)
    if labelled_node is not None:
        return labelled_node
    is_list = "|" in cell and cell.strip(" |") != ""
    if not is_list:
        return node
    parts = [part.strip() for part in cell.split("|")]
    return AnyOf([_end_of_cell(nodes, labels, part) for part in parts if part])


def _as_text(ids: Ids | Coded) -> Coded:
    return ids if isinstance(ids, Coded) else printed(ids)


def _translate(cells: Coded, meaning_of: Callable[[str], Any]) -> Ids:
    """The meaning of each cell. It calls `meaning_of` only once for each distinct text."""
    meanings = object_array(list(map(meaning_of, cells.labels)))
    return meanings[cells.codes]
