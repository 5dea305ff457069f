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

_BYTES_PER_CELL = np.dtype(np.float64).itemsize


def cost_matrix(
    network: Network, sources: Any, targets: Any, along: Any, limits: Limits, threads: int, progress: bool
) -> Floats:
    sets: Sets = {}
    source_numbers = number_ends(network.layout.nodes, sources, "sources", sets)
    target_numbers = number_ends(network.layout.nodes, targets, "targets", sets)
    values = None if along is None else _check_along(network, along)
    num_rows = len(source_numbers)
    num_columns = len(target_numbers)
    _check_size(num_rows, num_columns)

    cells = np.empty(num_rows * num_columns)
    with progress_bar(progress, cells.size, "pairs") as report:
        try:
            order = _native.fill_matrix(
                network.core,
                cells=cells,
                sources=aligned(source_numbers),
                targets=aligned(target_numbers),
                sets=[aligned(members) for members in sets.values()],
                along=values,
                options=limits.native(),
                threads=threads,
                progress=report,
            )
        except _native.Refusal as refusal:
            raise LimitError(str(refusal)) from None
        if report is not None:
            report(cells.size)
    return cells.reshape((num_rows, num_columns), order="C" if order == "by_source" else "F")


def _check_size(num_rows: int, num_columns: int) -> None:
    size = _BYTES_PER_CELL * num_rows * num_columns
    if size > machine.memory() // 2:
        raise LimitError(
            f"a matrix of {num_rows:,} × {num_columns:,} takes {size:,} bytes, over half the machine's memory; "
            "ask for some of its rows at a time"
        )


def _check_along(network: Network, along: Any) -> Floats:
    """A value for each edge. Only a closed edge may lack one, since NaN in the matrix means that there is no path."""
    values = network.layout.edge_data.values("along", along)
    is_missing = np.isnan(values) & np.isfinite(network.core.weights())
    if is_missing.any():
        edge = network.layout.name_edge(int(is_missing.argmax()))
        raise QueryError(f"along has NaN for {edge}, which is open")
    return values
