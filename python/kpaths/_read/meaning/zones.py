"""Decides which nodes stand for zones, and whether routes may pass through those nodes.

A transport model divides its region into *zones*. The trips of a zone start and end at its *centroid*, a node that
is tied to the streets by made-up links. A route that passes through a centroid uses those links as a short cut, which
is seldom meant.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..._base.types import Flags, Ids, Ints, Numbers, spread
from ..._native import Cells
from ..._network.assembly import Network
from ..._network.layout import Layout, Zones
from ..._search import batch
from ..._search.job import Job
from ..input import AS_GIVEN, BY_RULE, Input
from ..missing import blank_missing
from ..sources.cells import as_labels, as_words, take

#: What holds for this share of the zones or nodes is taken as the network's rule, and the rest as its exceptions.
_NEARLY_ALL = 0.9
#: In a column of zones, these ids often mean that a node is in no zone.
_NO_ZONE_IDS = ("0", "-1")

# To see whether routes pass through zones, they are tried from up to this many zones to up to this many.
_MAX_SAMPLE_SOURCES = 12
_MAX_SAMPLE_TARGETS = 40
#: Each source may cost a search of the whole network. So a large network gets only as many sources as keep the sample
#: within this many arcs, and at least one.
_MAX_SAMPLE_ARCS = 200_000


class FoundZones(NamedTuple):
    #: The ids of the nodes that stand for zones.
    nodes: Ids
    #: The nodes of each zone. None if each zone is just the node that has the zone's id.
    table: Zones | None


def find_zones(input: Input, id_cells: Cells, ids: Ids, is_centroid: Flags, zone_cells: Cells | None) -> FoundZones:
    """Finds the zones in a table of nodes. The arguments have an entry for each node, and `id_cells` is `ids` as text.

    A zone's trips start and end at its centroids, or at any of its nodes if it has no centroid.
    """
    centroids = ids[is_centroid]
    zoned_rows = np.empty(0, np.int64) if zone_cells is None else _filled_rows(zone_cells)
    if zone_cells is None or len(zoned_rows) == 0:
        if len(centroids) > 0:
            input.decide(f"its {len(centroids):,} centroids are the zones", "as they are marked")
        return FoundZones(centroids, table=None)

    # A centroid whose zone is left empty makes a zone with the centroid's own id.
    lone_centroid_rows = np.setdiff1d(np.flatnonzero(is_centroid), zoned_rows)
    zone_texts = take(zone_cells, zoned_rows).strings() + take(id_cells, lone_centroid_rows).strings()

    # A member is a node that is in some zone. These arrays have an entry for each member.
    member_rows = np.append(zoned_rows, lone_centroid_rows)
    member_ids = ids[member_rows]
    member_zones = as_labels(Cells(zone_texts), loose=True)
    is_member_centroid = is_centroid[member_rows]
    has_id_of_its_zone = _are_same_ids(member_ids, member_zones)
    zone_ids, zone_numbers = np.unique(member_zones, return_inverse=True)

    if len(centroids) == 0:
        unmarked_centroids = _guess_centroids(input, ids, zone_ids, zone_numbers[has_id_of_its_zone])
        if unmarked_centroids is not None:
            return FoundZones(unmarked_centroids, table=None)

    has_centroid = np.bincount(zone_numbers, weights=is_member_centroid) > 0
    input.decide(f"{has_centroid.sum():,} of its {len(zone_ids):,} zones have a centroid", "by 'zone_id'")
    is_trip_end = is_member_centroid | ~has_centroid[zone_numbers]
    if has_id_of_its_zone[is_trip_end].all():
        return FoundZones(member_ids[is_trip_end], table=None)
    return FoundZones(centroids, Zones(ids=member_zones[is_trip_end], nodes=member_ids[is_trip_end]))


def _filled_rows(cells: Cells) -> Ints:
    words = blank_missing(as_words(cells))
    is_filled = words.labels != ""
    return np.flatnonzero(is_filled[words.codes])


def _are_same_ids(ids: Ids, other_ids: Ids) -> Flags:
    """Compares ids one by one. If one array has integers and the other text, then 7 and "7" are the same."""
    if ids.dtype != other_ids.dtype:
        return np.asarray(ids.astype(str) == other_ids.astype(str))
    return np.asarray(ids == other_ids)


def _guess_centroids(input: Input, node_ids: Ids, zone_ids: Ids, zones_with_own_node: Ints) -> Ids | None:
    """If nearly every zone holds the node of its own id, then those nodes are its centroids, though none is marked.

    `zones_with_own_node` has the positions in `zone_ids` of the zones that hold such a node.
    """
    is_real_zone = ~np.isin(zone_ids.astype(str), _NO_ZONE_IDS)
    is_real_zone[zones_with_own_node] = True
    real_zone_ids = zone_ids[is_real_zone]
    if len(real_zone_ids) == 0 or len(zones_with_own_node) < _NEARLY_ALL * len(real_zone_ids):
        return None
    centroids: Ids = node_ids[np.isin(node_ids.astype(str), real_zone_ids.astype(str))]
    evidence = "since no node is marked, and nearly all zones hold the node of their own id"
    input.decide(f"{len(centroids):,} zones are the nodes of the same ids", evidence)
    return centroids


def single_nodes(layout: Layout) -> Numbers:
    """Returns each node where all of some zone's trips start and end, whether or not it is marked as a centroid."""
    table = layout.zone_table
    if table is None:
        return layout.zones
    _, zone_numbers, zone_sizes = np.unique(table.ids, return_inverse=True, return_counts=True)
    is_alone_in_zone = zone_sizes[zone_numbers] == 1
    return np.union1d(layout.zones, layout.nodes.numbers(table.nodes[is_alone_in_zone], "zones"))


def settle_passing(input: Input, network: Network) -> Network:
    """Opens or closes the zones to passing routes as the caller's `through_zones` says, and puts that on record."""
    zones = single_nodes(network.layout)
    through_zones = input.options.through_zones
    if through_zones is not None:
        closed_before = network.layout.no_through
        closed = closed_before[:0] if through_zones else np.union1d(closed_before, zones)
        if not np.array_equal(closed, closed_before):
            network = network.with_no_through(closed)
    if len(zones) > 0:
        _record_passing(input, network, zones)
    return network


def _record_passing(input: Input, network: Network, zones: Numbers) -> None:
    """The record is a warning if the caller said nothing about passing, and some routes do pass through zones."""
    is_given = input.options.through_zones is not None or "no_through" in input.options.keywords
    open_zones = np.setdiff1d(zones, network.layout.no_through)
    if len(open_zones) == 0:
        input.decide("no route passes through a zone", AS_GIVEN if is_given else BY_RULE, through_zones=True)
        return

    choice = f"routes may pass through {len(open_zones):,} zones"
    if is_given:
        input.decide(choice, AS_GIVEN, through_zones=False)
        return
    # Where most zones have many nodes, a few may happen to have just one. Such a node is a junction like any other.
    are_centroids = len(zones) >= _NEARLY_ALL * len(network.layout.zone_ids())
    evidence = passing_routes(network, zones) if are_centroids else None
    if evidence is None:
        input.decide(choice, "since they are not marked as centroids", through_zones=False)
    else:
        input.doubt(choice, evidence, through_zones=[False, True])


def passing_routes(network: Network, zones: Numbers) -> str | None:
    """Tries a sample of the best routes between these nodes, and counts those that pass through another of the nodes.

    Returns the count as evidence for a warning, or None if there is nothing to warn of.
    """
    nodes = network.layout.nodes
    # If nearly every node is a zone, then routes have nothing else to pass through.
    if len(zones) > _NEARLY_ALL * nodes.topology.num_nodes:
        return None

    affordable_sources = _MAX_SAMPLE_ARCS // max(network.core.num_searched_arcs, 1)
    num_sources = int(np.clip(affordable_sources, 1, _MAX_SAMPLE_SOURCES))
    sources = nodes.ids[_even_sample(zones, num_sources)]
    targets = nodes.ids[_even_sample(zones, _MAX_SAMPLE_TARGETS)]
    job = Job.check(network, np.repeat(sources, len(targets)), np.tile(targets, len(sources)), k=1, options={})
    routes = batch.run(network, job, threads=1, report=None)

    # `routes.nodes` has the nodes of all the routes, end to end. A route's first and last node are not passed through.
    route_sizes = np.diff(routes.offsets)
    route_of_node, _ = spread(route_sizes)
    is_passed_zone = np.isin(nodes.find_all(routes.nodes), zones)
    is_passed_zone[routes.offsets[:-1]] = False
    is_passed_zone[routes.offsets[1:] - 1] = False
    num_passing = len(np.unique(route_of_node[is_passed_zone]))
    if num_passing == 0:
        return None
    # A route of one node leads from a zone to itself.
    num_tried = np.count_nonzero(route_sizes > 1)
    return f"as {num_passing:,} of {num_tried:,} best routes tried between them do"


def _even_sample(zones: Numbers, max_size: int) -> Numbers:
    return zones[:: math.ceil(len(zones) / max_size)]
