"""The arrays of a batch's result, from which its tables are made."""

from __future__ import annotations

import functools
import types
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from .. import _native
from .._base.types import Flags, Floats, Ids, Ints
from .results import PathSet

#: What can become of a pair. Its status code is a place here.
STATUSES = _native.STATUSES


class FlatBatch:
    """The data of a `BatchResult`, which describes them."""

    # These defaults also serve pickles from releases that lacked the attribute.

    #: A size factor per path, if the batch was asked for them.
    path_sizes: Floats | None = None
    #: The totals that `sums` asked for, by the names of their columns.
    _sums: Mapping[str, Floats] = types.MappingProxyType({})
    #: Whether its tables show the lower bounds and the proofs.
    _shows_bounds = False
    #: In a job with sets, which ends are sets: a row for the sources, and a row for the targets.
    _is_set: Flags | None = None
    #: In a job with zones, their ids, and each end's place among those, in the same two rows. Other ends are `BLANK`.
    _zones: tuple[Ids, Ints] | None = None

    def __init__(
        self,
        paths: PathSet,
        pair_offsets: Ints,
        ends: tuple[Ints, Ids, Ids],
        codes: NDArray[np.uint8],
        proven: Flags,
        stats: NDArray[np.record],
        shows_bounds: bool,
    ) -> None:
        """`ends` are each pair's row in the input, its source and its target."""
        self._paths = paths
        self.costs = paths.costs
        self.offsets = paths.offsets
        self.nodes = paths.nodes
        self.edges = paths.edges
        self.pair_offsets = pair_offsets
        self.pairs, self.sources, self.targets = ends
        self.proven = proven
        self._codes = codes
        self._stats = stats
        self._shows_bounds = shows_bounds

    @property
    def edge_offsets(self) -> Ints:
        """Where each path's edges start in `edges`, and where the last one's end."""
        return self._paths.edge_offsets

    @property
    def lower_bounds(self) -> Floats:
        """Per path, as in `PathSet`."""
        return self._paths.lower_bounds

    @functools.cached_property
    def proven(self) -> Flags:
        """Per pair, as in `PathSet`."""
        # Only a pickle from a release without proofs gets here. Its queries were plain, and exact unless stopped.
        return np.isin(self.status, ["ok", "unreachable"])

    @functools.cached_property
    def status(self) -> NDArray[np.str_]:
        """Per pair: "ok"; "unreachable" (no path within the bounds); "limit" (stopped by `timeout` or
        `max_memory`, with its paths so far); or "error" (`max_stretch` with a negative best cost, or
        `disjoint` between sets with a node in common)."""
        return np.array(STATUSES)[self._codes]
