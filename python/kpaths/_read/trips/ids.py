"""From the ids in a file of trips to a graph's nodes and zones."""

from __future__ import annotations

import dataclasses
import functools
import re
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

#: The line of a pair, or None if the file has no lines.
LineOf: TypeAlias = Callable[[int], int | None]


@dataclasses.dataclass
class Pairs:
    sources: Ids
    targets: Ids
    line: LineOf = lambda pair: None
    #: Whether the file names zones that are the nodes of the same ids.
    are_own_zones: bool = False
    #: The zones that a matrix or a trip table names, with or without trips.
    zones: Ids | None = None

    def numbers(self, nodes: Nodes) -> Numbers:
        """Of each single node among the ends and the zones."""
        found = np.union1d(nodes.find_all(self.sources), nodes.find_all(self.targets))
        if self.zones is not None:
            found = np.union1d(found, nodes.find_all(self.zones))
        return found[found >= 0].astype(np.uint32)


def match_ids(
    input: Input,
    network: Network,
    ends: Sequence[Ids | Coded],
    names: Sequence[str],
    line: LineOf,
    zones: Ids | None = None,
) -> Pairs:
    """`names` are those of the two columns. Ids are matched by how they print, so that `7` finds the node "7".

    A cell that is no node's id may be a node's label, or a list such as `7|8|9`, which means any of those nodes.
    """
    kind, layout = input.options.pairs_are, network.layout
    if kind == "places":
        raise input.refuse("its pairs are ids, and not places")
    are_zones = [kind == "zones" or (kind is None and bool(re.search("zone|taz", plain(name)))) for name in names]
    is_clear = kind is not None or all(is_zone or "node" in plain(name) for is_zone, name in zip(are_zones, names))
    if layout.zone_table is not None and not is_clear:
        input.doubt("its ids are taken as nodes", "and could be zones", pairs_are=["zones", "nodes"])
    if any(are_zones):
        input.decide(describe_zones(layout), "since its ids are zones" if kind is None else AS_GIVEN, pairs_are="nodes")
    matched = []
    for ids, is_zone in zip(ends, are_zones):
        if is_zone and layout.zone_table is not None:
            matched.append(_as_zones(input, ids, layout, line))
        else:
            matched.append(_as_nodes(ids, layout))
    pairs = Pairs(matched[0], matched[1], line, all(are_zones) and layout.zone_table is None)
    if zones is not None and layout.zone_table is None:
        pairs.zones = _as_nodes(zones, layout)
    if layout.zone_table is not None or input.options.through_zones is not None:
        return pairs
    if len(layout.no_through):
        _doubt_other_nodes(input, layout, [ids for ids, is_zone in zip(matched, are_zones) if is_zone])
    elif pairs.are_own_zones and not len(layout.zones):
        _doubt_passing(input, network, pairs.numbers(layout.nodes))
    return pairs


def _doubt_passing(input: Input, network: Network, zones: Numbers) -> None:
    if len(zones) and (evidence := passing_routes(network, zones)):
        input.doubt(f"routes may pass through its {len(zones):,} zones", evidence, no_through=..., pairs_are="nodes")


def describe_zones(layout: Layout) -> str:
    """How trips between zones are routed."""
    if layout.zone_table is None:
        if len(layout.zones):
            return "each zone is routed from and to its centroid, the node of the same id"
        return "the network marks no zones, so they are taken as nodes"
    members, centroids = layout.zone_table.members, set(layout.nodes.ids[layout.zones].tolist())
    with_centroid = sum(nodes.item(0) in centroids for nodes in members.values())
    counts = {"through their centroids": with_centroid, "from and to any of their nodes": len(members) - with_centroid}
    ways = " and ".join(f"{count} {way}" for way, count in counts.items() if count)
    return f"of the {len(members)} zones in the node table, routes take {ways}"


def _doubt_other_nodes(input: Input, layout: Layout, sides: list[Ids]) -> None:
    for ids in sides:
        numbers = layout.nodes.find_all(ids)
        if (is_other := (numbers >= 0) & ~np.isin(numbers, layout.zones)).any():
            input.doubt(f"{show(ids[is_other.argmax()])} is no zone", "and is taken as a node", pairs_are="nodes")
            return


def _as_zones(input: Input, ids: Ids | Coded, layout: Layout, line: LineOf) -> Ids:
    zones = {str(zone): zone_end(layout, zone) for zone in layout.zone_ids().tolist()}
    coded = _coded(ids)
    ends = _translate(coded, zones.get)
    if not (is_known := ends.astype(bool)).all():
        row = int(is_known.argmin())
        advice = f"if these are nodes, say {input.spell(pairs_are='nodes')}"
        raise input.blame(row, line(row), f"there is no zone {show(coded.labels[coded.codes[row]])}; {advice}")
    return ends


def _coded(ids: Ids | Coded) -> Coded:
    """With text for labels."""
    return ids if isinstance(ids, Coded) else printed(ids)


def _translate(ids: Coded, meaning: Callable[[str], Any]) -> Ids:
    return object_array(list(map(meaning, ids.labels)))[ids.codes]


def _as_nodes(ids: Ids | Coded, layout: Layout) -> Ids:
    if isinstance(ids, np.ndarray) and ids.dtype == np.int64 and layout.nodes.labels is None:
        return ids
    return _translate(_coded(ids), functools.partial(_end, layout.nodes, LabelIndex(layout)))


def _end(nodes: Nodes, labels: LabelIndex, cell: str) -> Hashable:
    node = nodes.from_text(cell)
    if nodes.find(node) is not None:
        return node
    if (labelled := labels.find(cell)) is not None:
        return labelled
    if not cell.strip(" |") or "|" not in cell:
        return node
    return AnyOf([_end(nodes, labels, part.strip()) for part in cell.split("|") if part.strip()])
