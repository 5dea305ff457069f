"""Phase I as a result of its own."""

from collections.abc import Hashable

import numpy as np

from .._base.errors import QueryError
from .._base.types import Floats, Numbers
from .._network.assembly import Network
from .results import Delays


def find_delays(network: Network, source: Hashable) -> Delays:
    layout = network.layout
    if layout.turns is not None:
        raise QueryError("delays are undefined with turns, since an edge's delay then depends on the edge before it")
    start = layout.nodes.number(source, "source")
    distances = network.core.distances(start)
    departures = distances.copy()
    departures[layout.no_through] = np.inf
    departures[start] = distances[start]
    tails, heads = layout.nodes.topology.ends()
    weights = network.core.weights()

    def one_way(tails: Numbers, heads: Numbers, weights: Floats) -> Floats:
        arrivals = departures[tails] + weights
        usable = np.isfinite(arrivals)
        arrivals[usable] = np.maximum(arrivals[usable] - distances[heads[usable]], 0.0)
        return arrivals

    delays = one_way(tails, heads, weights)
    both = slice(None) if layout.two_way is None else layout.two_way
    delays[both] = np.minimum(delays[both], one_way(heads[both], tails[both], weights[both]))
    return Delays(distances, delays)
