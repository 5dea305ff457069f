"""Which nodes stand for zones."""

from __future__ import annotations

import numpy as np

from ..._base.types import Flags, Ids, Ints
from ..._native import Cells
from ..._network.layout import Zones
from ..input import Input
from ..missing import blank_missing
from ..sources.cells import as_labels, as_words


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
    zones = as_labels(Cells(zone_cells.take(zoned).strings() + id_cells.take(unzoned).strings()), loose=True)
    distinct, codes = np.unique(zones, return_inverse=True)
    is_own = ids[rows] == zones if zones.dtype == ids.dtype else ids[rows].astype(str) == zones.astype(str)
    if not len(centroids) and is_own.sum() >= 0.9 * len(distinct):
        own = ids[np.isin(ids.astype(str), distinct.astype(str))]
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
