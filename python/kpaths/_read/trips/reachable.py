"""Tells which trips have a path, and which of their ends to move where they have none.

`places.py` needs this because the node nearest to a place may lie on an island or a one-way stub. Every array of
ends here holds the start and the end of the first trip, then those of the second trip, and so on.
"""

from __future__ import annotations

import numpy as np

from ..._base.types import Flags, Floats, Ids, Ints
from ..._network.assembly import Network
from ..._network.nodes import blocks
from ..._search import batch
from ..._search.job import Job

#: The ways to mend a trip, each as whether its start moves and whether its end moves. The earlier wins a tie.
_MOVES = ([True, False], [False, True], [True, True])


def have_paths(network: Network, ends: Ids) -> Flags:
    """Whether each trip has a path.

    Most trips need no search. A path exists if the source leads into the largest strongly connected component, and
    that component leads on to the target.
    """
    sources = ends[0::2].copy()
    targets = ends[1::2].copy()
    source_numbers = network.layout.nodes.find_all(sources)
    target_numbers = network.layout.nodes.find_all(targets)
    # An end that is a set of nodes has the number -1, and only a search can judge its trip.
    are_single_nodes = (source_numbers >= 0) & (target_numbers >= 0)

    is_via_component = network.reach.leads_in[source_numbers] & network.reach.is_reached[target_numbers]
    has_path = are_single_nodes & (is_via_component | (source_numbers == target_numbers))
    is_decided = has_path
    if network.layout.turns is None:
        is_decided = has_path | (are_single_nodes & _are_cut_off(network, source_numbers, target_numbers))

    undecided = np.flatnonzero(~is_decided)
    for block in blocks(len(undecided)):
        trips = undecided[block]
        has_path[trips] = _search_for_paths(network, sources[trips], targets[trips])
    return np.asarray(has_path)


def _are_cut_off(network: Network, sources: Ints, targets: Ints) -> Flags:
    """Whether each trip surely has no path, in a network without a table of turns.

    If the largest component reaches the source but not the target, no path leads from the source to the target, or
    the component would reach the target by way of the source. The same holds in reverse. The argument fails at a node
    that routes may not pass through.
    """
    is_reached = network.reach.is_reached
    leads_in = network.reach.leads_in
    no_through = network.layout.no_through
    target_is_out_of_reach = is_reached[sources] & ~is_reached[targets] & ~np.isin(sources, no_through)
    source_is_trapped = leads_in[targets] & ~leads_in[sources] & ~np.isin(targets, no_through)
    return np.asarray(target_is_out_of_reach | source_is_trapped)


def _search_for_paths(network: Network, sources: Ids, targets: Ids) -> Flags:
    job = Job.check(network, sources, targets, 1, {})
    result = batch.run(network, job, batch.check_threads(None), None)
    return np.asarray(result.status == "ok")


def ends_to_move(network: Network, ends: Ids, substitutes: Ids, extra_distances: Floats) -> Flags:
    """Which ends to replace with their substitutes, so that each trip gets a path at the least extra distance.

    A trip that no move helps keeps both its ends.
    """
    num_trips = len(ends) // 2
    best_moves = np.zeros((num_trips, 2), bool)
    least_extra = np.full(num_trips, np.inf)
    for move in _MOVES:
        is_moved = np.tile(move, num_trips)
        extra = np.where(is_moved, extra_distances, 0).reshape(-1, 2).sum(axis=1)
        has_path = have_paths(network, np.where(is_moved, substitutes, ends))
        is_better = has_path & (extra < least_extra)
        best_moves[is_better] = move
        least_extra[is_better] = extra[is_better]
    return best_moves.ravel()
