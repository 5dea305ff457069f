"""Which nodes stand for zones, and whether routes may pass through them."""

from __future__ import annotations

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

#: Routes are tried from this many zones to this many, and from fewer if that would search more edges than this.
_SAMPLE_SOURCES, _SAMPLE_TARGETS, _SAMPLE_WORK = 12, 40, 200_000


def find_zones(
    input: Input, id_cells: Cells, ids: Ids, is_centroid: Flags, zone_cells: Cells | None
) -> tuple[Ids, Zones | None]:
    """From a table of nodes: those that stand for zones, and a table of zones unless their ids are those nodes'."""
    centroids = ids[is_centroid]
    zoned = np.empty(0, np.int64) if zone_cells is None else _filled(zone_cells)
    if zone_cells is None or not len(zoned):
        if len(centroids):
            input.decide(f"its {len(centroids):,} centroids are the zones", "as they are marked")
        return centroids, None
    # A centroid without a zone is the zone of its own id.
    unzoned = np.setdiff1d(np.flatnonzero(is_centroid), zoned)
    rows = np.append(zoned, unzoned)
    zones = as_labels(Cells(take(zone_cells, zoned).strings() + take(id_cells, unzoned).strings()), loose=True)
    distinct, codes = np.unique(zones, return_inverse=True)
    is_own = ids[rows] == zones if zones.dtype == ids.dtype else ids[rows].astype(str) == zones.astype(str)
    # These often stand for no zone.
    real = distinct[~np.isin(distinct.astype(str), ("0", "-1")) | (np.bincount(codes, is_own) > 0)]
    if not len(centroids) and is_own.sum() >= 0.9 * len(real) > 0:
        own = ids[np.isin(ids.astype(str), real.astype(str))]
        evidence = "since no node is marked, and nearly all zones hold the node of their own id"
        input.decide(f"{len(own):,} zones are the nodes of the same ids", evidence)
        return own, None
    has_centroid = np.bincount(codes, is_centroid[rows]) > 0
    input.decide(f"{has_centroid.sum():,} of its {len(distinct):,} zones have a centroid", "by 'zone_id'")
    is_kept = is_centroid[rows] | ~has_centroid[codes]
    if is_own[is_kept].all():
        return ids[rows[is_kept]], None
    return centroids, Zones(zones[is_kept], ids[rows[is_kept]])


def _filled(cells: Cells) -> Ints:
    words = blank_missing(as_words(cells))
    return np.flatnonzero((words.labels != "")[words.codes])


def single_nodes(layout: Layout) -> Numbers:
    """Each node where all of a zone's trips start and end, whether or not it is marked as a centroid."""
    if (table := layout.zone_table) is None:
        return layout.zones
    _, codes, counts = np.unique(table.ids, return_inverse=True, return_counts=True)
    return np.union1d(layout.zones, layout.nodes.numbers(table.nodes[counts[codes] == 1], "zones"))


def settle_passing(input: Input, network: Network) -> Network:
    """Opens or closes the zones to other routes as the caller said. Otherwise it warns if that matters."""
    layout, wanted = network.layout, input.options.through_zones
    zones = single_nodes(layout)
    if wanted is not None:
        closed = layout.no_through[:0] if wanted else np.union1d(layout.no_through, zones)
        network = network if np.array_equal(closed, layout.no_through) else network.with_no_through(closed)
    if not len(zones):
        return network
    open_zones = np.setdiff1d(zones, network.layout.no_through)
    is_said = wanted is not None or "no_through" in input.options.keywords
    if not len(open_zones):
        input.decide("no route passes through a zone", AS_GIVEN if is_said else BY_RULE, through_zones=True)
        return network
    choice = f"routes may pass through {len(open_zones):,} zones"
    # Among zones of many nodes, a few may have just one, which is no centroid.
    are_centroids = len(zones) >= 0.9 * len(layout.zone_ids())
    if are_centroids and not is_said and (evidence := passing_routes(network, zones)):
        input.doubt(choice, evidence, through_zones=[False, True])
    else:
        input.decide(choice, AS_GIVEN if is_said else "since they are not marked as centroids", through_zones=False)
    return network


def passing_routes(network: Network, zones: Numbers) -> str | None:
    """Says how many routes in a sample between these nodes pass through another of them, if any do."""
    nodes = network.layout.nodes
    if len(zones) > 0.9 * nodes.topology.num_nodes:
        return None
    num_sources = int(np.clip(_SAMPLE_WORK // max(network.core.num_searched_arcs, 1), 1, _SAMPLE_SOURCES))
    sources, targets = (zones[:: -(-len(zones) // count)] for count in (num_sources, _SAMPLE_TARGETS))
    pairs = np.repeat(nodes.ids[sources], len(targets)), np.tile(nodes.ids[targets], len(sources))
    result = batch.run(network, Job.check(network, *pairs, 1, {}), 1, None)
    is_inner = np.isin(nodes.find_all(result.nodes), zones)
    is_inner[result.offsets[:-1]] = is_inner[result.offsets[1:] - 1] = False
    count = len(np.unique(spread(np.diff(result.offsets))[0][is_inner]))
    total = np.count_nonzero(np.diff(result.offsets) > 1)
    return f"as {count:,} of {total:,} best routes tried between them do" if count else None
