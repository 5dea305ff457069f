"""A network that was misread usually shows it: few of its pairs are connected."""

from __future__ import annotations

import numpy as np

from ..._base.types import pair_keys
from ..._network.assembly import Network
from ..input import Input

#: Judging takes about as long as reading, so past this many edges it is kept for tables as sparse as streets are.
_MANY_EDGES, _EDGES_PER_NODE = 100_000, 3
#: The least edges and nodes that say anything, and the part of the two-way share that is too few. A table may be any
#: kind of graph, but the lines of a layer are most often streets.
_OF_TABLE, _OF_LAYER = (10, 8, 0.6), (4, 4, 0.8)


def doubt_one_way(input: Input, network: Network, is_layer: bool) -> None:
    """For rows that are one-way only because nothing says otherwise."""
    topology, (least_edges, least_nodes, too_few) = network.layout.nodes.topology, _OF_LAYER if is_layer else _OF_TABLE
    if topology.num_edges < least_edges or topology.num_nodes < least_nodes or network.core.has_negative_weights:
        return
    if topology.num_edges > max(_MANY_EDGES, _EDGES_PER_NODE * topology.num_nodes) or _lists_both_ways(network):
        return
    one_way = network.core.connected_share()
    if one_way >= too_few:
        return
    sizes = np.bincount(network.core.pieces()).astype(np.float64)
    sizes = sizes[sizes > 1]
    two_way = (sizes * (sizes - 1)).sum() / max(sizes.sum() * (sizes.sum() - 1), 1)
    if one_way < too_few * two_way and two_way > 0.5:
        choice = f"with every row one-way, only {one_way:.0%} of the pairs of nodes are connected"
        input.doubt(choice, f"and {two_way:.0%} would be if they were two-way", directed=[False, True])


def _lists_both_ways(network: Network) -> bool:
    """Whether many in a sample of the rows have an opposite one."""
    tails, heads = network.layout.nodes.topology.ends()
    sample = np.flatnonzero(tails != heads)[:: 1 + len(tails) // 500]
    is_sampled_head = np.zeros(network.layout.nodes.topology.num_nodes, bool)
    is_sampled_head[heads[sample]] = True
    onward = np.flatnonzero(is_sampled_head[tails])
    opposites = pair_keys(heads[sample], tails[sample])
    return not len(sample) or bool(np.isin(opposites, pair_keys(tails[onward], heads[onward])).mean() > 0.25)
