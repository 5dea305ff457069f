"""The cost from each of many sources to each of many targets."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _native
from .._base import machine
from .._base.errors import QueryError
from .._base.progress import progress_bar
from .._base.types import Floats, aligned
from .._network.assembly import Network
from .ends import Sets, number_ends
from .options import Limits
from .results import LimitError


def cost_matrix(
    network: Network, sources: Any, targets: Any, along: Any, limits: Limits, threads: int, progress: bool
) -> Floats:
    sets: Sets = {}
    starts = number_ends(network.layout.nodes, sources, "sources", sets)
    ends = number_ends(network.layout.nodes, targets, "targets", sets)
    values = None if along is None else _check_along(network, along)
    if (size := 8 * len(starts) * len(ends)) > machine.memory() // 2:
        raise LimitError(
            f"a matrix of {len(starts):,} × {len(ends):,} takes {size:,} bytes, over half the machine's memory; "
            "ask for some of its rows at a time"
        )
    cells, members = np.empty(len(starts) * len(ends)), list(map(aligned, sets.values()))
    with progress_bar(progress, cells.size, "pairs") as report:
        try:
            sides, closures = (aligned(starts), aligned(ends)), limits.native()
            by_target = _native.fill_matrix(network.core, cells, sides, members, values, closures, threads, report)
        except _native.Refusal as refusal:
            raise LimitError(str(refusal)) from None
        if report is not None:
            report(cells.size)
    return cells.reshape((len(starts), len(ends)), order="F" if by_target else "C")


def _check_along(network: Network, along: Any) -> Floats:
    layout = network.layout
    values = layout.edge_data.values("along", along)
    if (is_missing := np.isnan(values) & np.isfinite(network.core.weights())).any():
        raise QueryError(f"along has NaN for {layout.name_edge(int(is_missing.argmax()))}, which is open")
    return values
