"""Phase I as a result of its own: each node's distance from a source, and each edge's delay."""

from collections.abc import Hashable

import numpy as np

from .._base.errors import QueryError
from .._base.types import Floats, Numbers
from .._network.assembly import Network
from .results import Delays


def find_delays(network: Network, source: Hashable) -> Delays:
    """An edge's delay is the distance of its tail, plus its weight, less the distance of its head."""
    layout = network.layout
    if layout.turns is not None:
        raise QueryError("delays are undefined with turns, since an edge's delay then depends on the edge before it")
    start = layout.nodes.number(source, "source")
    distances = network.core.distances(start)
    # A path can reach a node that allows no through traffic, but can leave it only if it is the source.
    departures = distances.copy()
    departures[layout.no_through] = np.inf
    departures[start] = distances[start]

    def delays_one_way(tails: Numbers, heads: Numbers, weights: Floats) -> Floats:
        arrivals = departures[tails] + weights
        is_usable = np.isfinite(arrivals)
        delays = np.full(len(arrivals), np.inf)
        # Rounding must not make a delay negative.
        delays[is_usable] = np.maximum(arrivals[is_usable] - distances[heads[is_usable]], 0.0)
        return delays

    tails, heads = layout.nodes.topology.ends()
    weights = network.core.weights()
    delays = delays_one_way(tails, heads, weights)
    # A two-way edge has the lesser delay of its two directions. A layout without a list has only such edges.
    two_way = slice(None) if layout.two_way is None else layout.two_way
    backward = delays_one_way(heads[two_way], tails[two_way], weights[two_way])
    delays[two_way] = np.minimum(delays[two_way], backward)
    return Delays(distances, delays)
