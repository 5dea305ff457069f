"""Checks a guess about directions by its outcome: a misread network usually connects few of its pairs of nodes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._base.types import Ints, pair_keys
from ..._network.assembly import Network
from ..input import Input


class _Strictness(NamedTuple):
    """When the rows of an input connect suspiciously few pairs."""

    #: A smaller network says nothing either way.
    min_edges: int
    min_nodes: int
    #: One-way rows should connect at least this fraction of the pairs that two-way rows would connect.
    min_fraction_connected: float


# A table may be any kind of graph. The lines of a layer are most often streets, and so are judged more strictly.
_FOR_TABLES = _Strictness(min_edges=10, min_nodes=8, min_fraction_connected=0.6)
_FOR_LAYERS = _Strictness(min_edges=4, min_nodes=4, min_fraction_connected=0.8)

# The check takes about as long as reading does. So a network of many edges is checked only if it is as sparse as
# streets are.
_MANY_EDGES = 100_000
_MAX_EDGES_PER_NODE_OF_STREETS = 3

#: About this many edges are sampled to see whether a table lists both directions of its links.
_SAMPLE_EDGES = 500
#: If more than this share of the edges have an opposite edge, then the table's author meant each row to be one-way.
_SHARE_WITH_OPPOSITE = 0.25


def doubt_one_way(input: Input, network: Network, is_layer: bool) -> None:
    """Warns if the rows were probably meant to be two-way. They were read as one-way because nothing said otherwise."""
    strictness = _FOR_LAYERS if is_layer else _FOR_TABLES
    topology = network.layout.nodes.topology
    is_too_small = topology.num_edges < strictness.min_edges or topology.num_nodes < strictness.min_nodes
    is_too_large = topology.num_edges > max(_MANY_EDGES, _MAX_EDGES_PER_NODE_OF_STREETS * topology.num_nodes)
    if is_too_small or is_too_large:
        return
    # A two-way edge of negative weight would be a negative cycle.
    if network.core.has_negative_weights or _lists_both_directions(network):
        return

    one_way_share = network.core.connected_share()
    if one_way_share >= strictness.min_fraction_connected:
        return
    # Two-way edges would connect all the nodes within each piece. As in `connected_share`, lone nodes do not count.
    piece_sizes = np.bincount(network.core.pieces())
    two_way_share = share_of_pairs_within(piece_sizes[piece_sizes > 1])
    is_much_worse_one_way = one_way_share < strictness.min_fraction_connected * two_way_share
    would_connect_most_pairs = two_way_share > 0.5
    if is_much_worse_one_way and would_connect_most_pairs:
        input.doubt(
            f"with every row one-way, only {one_way_share:.0%} of the pairs of nodes are connected",
            f"and {two_way_share:.0%} would be if they were two-way",
            directed=[False, True],
        )


def share_of_pairs_within(group_sizes: Ints) -> float:
    """For nodes in groups of these sizes, returns the share of all pairs of nodes that lie within one group."""
    sizes = group_sizes.astype(np.float64)
    num_nodes = sizes.sum()
    pairs_within = (sizes * (sizes - 1)).sum()
    all_pairs = num_nodes * (num_nodes - 1)
    return float(pairs_within / max(all_pairs, 1))


def _lists_both_directions(network: Network) -> bool:
    """Checks whether many edges in a sample have an opposite edge. A loop is its own opposite, and is not sampled."""
    topology = network.layout.nodes.topology
    tails, heads = topology.ends()
    stride = 1 + len(tails) // _SAMPLE_EDGES
    sample = np.flatnonzero(tails != heads)[::stride]
    if not len(sample):
        return True

    # An opposite edge starts at the head of a sampled edge, so no other edges need to be searched.
    is_sampled_head = np.zeros(topology.num_nodes, bool)
    is_sampled_head[heads[sample]] = True
    candidates = np.flatnonzero(is_sampled_head[tails])
    has_opposite = np.isin(pair_keys(heads[sample], tails[sample]), pair_keys(tails[candidates], heads[candidates]))
    return bool(has_opposite.mean() > _SHARE_WITH_OPPOSITE)
