"""Sugimoto and Katoh's algorithm in plain Python, for reading and for cross-checks.

Phase I finds each node's distance from the source. An edge's *delay* (the paper's δ) is then what a path loses by
arriving along that edge instead of the best one, and a path costs the target's distance plus its delays. Phase II grows
a tree of loopless *suffixes* backwards from the target, always where the total delay is least. So the suffixes that
reach the source come cheapest first.

It shares nothing with the Rust core. It has no guard, so it can take exponential time.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ._base.errors import GraphError, QueryError

__all__ = ["k_shortest_paths"]

_WeightedEdge = tuple[Hashable, Hashable, float]

#: Like every limit, the one on overlap is inclusive. An overlap may pass it by this factor, which is only rounding.
_ROUNDING_FACTOR = 1 + 1e-15


class _IncomingEdge(NamedTuple):
    """An entry of the paper's list A(v): an edge into the node v."""

    delay: float
    tail: Hashable
    weight: float
    #: The edge's position among those given.
    edge: int


class _LooplessPath(NamedTuple):
    cost: float
    nodes: list[Hashable]
    edges: set[int]


@dataclass
class _Branch:
    """A node of the paper's tree. It stands for a loopless suffix, from `node` through its parents to the target."""

    node: Hashable
    parent: _Branch | None
    #: The edge from `node` to the parent's node (the paper's λ). The root has none.
    edge: int | None
    #: The total delay and the total weight of the suffix.
    delay: float
    cost: float
    #: The edges into `node` that make no loop and have made no child yet, greatest delay first. The last is the
    #: *sprout* (β), which will make the next child.
    unused: list[_IncomingEdge]
    children: list[_Branch] = field(default_factory=list)
    #: The least delay of any branch that could be made next below this one (δd).
    best_below: float = math.inf
    #: The least delay of any branch that could be made next in the rest of the tree (δc).
    best_elsewhere: float = math.inf

    def next_child_delay(self) -> float:
        """The delay of the child that the sprout would make."""
        if not self.unused:
            return math.inf
        sprout = self.unused[-1]
        return self.delay + sprout.delay

    def least_below(self, excluded_child: _Branch | None = None) -> float:
        """The least delay of any branch that could be made next below this one, other than below `excluded_child`."""
        least = self.next_child_delay()
        for child in self.children:
            if child is not excluded_child:
                least = min(least, child.best_below)
        return least


def _distances(edges: list[_WeightedEdge], source: Hashable) -> dict[Hashable, float]:
    """The distance (π) of each node that the source reaches, by Bellman-Ford, so that weights may be negative."""
    distance: dict[Hashable, float] = {source: 0}
    for _ in range(len(edges) + 1):
        improved = False
        for tail, head, weight in edges:
            if tail not in distance or tail == head:
                continue
            arrival = distance[tail] + weight
            if arrival < distance.get(head, math.inf):
                distance[head] = arrival
                improved = True
        if not improved:
            return distance
    raise GraphError("the source leads to a negative cycle")


def _phase_one(edges: list[_WeightedEdge], source: Hashable) -> dict[Hashable, list[_IncomingEdge]]:
    """Each node's incoming edges, greatest delay first. This is the outcome of the paper's section 4.1."""
    distance = _distances(edges, source)
    incoming = defaultdict(list)
    for edge, (tail, head, weight) in enumerate(edges):
        if tail in distance and tail != head and weight != math.inf:
            delay = distance[tail] + weight - distance[head]
            incoming[head].append(_IncomingEdge(delay, tail, weight, edge))
    for entries in incoming.values():
        entries.sort(key=lambda entry: entry.delay, reverse=True)
    return incoming


def _phase_two(
    incoming: dict[Hashable, list[_IncomingEdge]], source: Hashable, target: Hashable
) -> Iterator[_LooplessPath]:
    """Every loopless path, cheapest first. S1 to S12 are the steps of the paper's section 4.2."""
    # S1: the cursor starts at the root. The suffix holds the cursor's branches by their nodes, from the target on, and
    # serves as the paper's flags f.
    cursor = _Branch(node=target, parent=None, edge=None, delay=0, cost=0, unused=list(incoming[target]))
    suffix = {target: cursor}
    while True:
        # S7 and S2: compare the best that can grow below the cursor with the best elsewhere.
        cursor.best_below = cursor.least_below()
        if min(cursor.best_below, cursor.best_elsewhere) == math.inf:
            return

        if cursor.parent is not None and cursor.best_elsewhere < cursor.best_below:
            # S6: go up.
            del suffix[cursor.node]
            cursor = cursor.parent
            continue

        if cursor.best_below < cursor.next_child_delay():
            # S8: the best lies below a child that exists already.
            child = min(cursor.children, key=lambda child: child.best_below)
        else:
            # S4: the cursor's own sprout is the best, and is used up.
            sprout = cursor.unused.pop()
            if sprout.tail == source:
                # S5: the suffix has reached the source.
                yield _completed_path(source, sprout, suffix, cursor)
                continue
            # S3 and S10 to S12: the sprout makes a new child, which takes those of its node's edges that make no loop.
            child = _Branch(
                node=sprout.tail,
                parent=cursor,
                edge=sprout.edge,
                delay=cursor.delay + sprout.delay,
                cost=cursor.cost + sprout.weight,
                unused=[entry for entry in incoming[sprout.tail] if entry.tail not in suffix],
            )
            cursor.children.append(child)

        # S9: go down to that child.
        child.best_elsewhere = min(cursor.best_elsewhere, cursor.least_below(excluded_child=child))
        suffix[child.node] = child
        cursor = child


def _completed_path(
    source: Hashable, first: _IncomingEdge, suffix: dict[Hashable, _Branch], cursor: _Branch
) -> _LooplessPath:
    """The path that leaves the source by the edge `first`, and goes on along the cursor's suffix."""
    nodes = [source, *reversed(suffix)]
    edges = {branch.edge for branch in suffix.values() if branch.edge is not None}
    edges.add(first.edge)
    return _LooplessPath(float(cursor.cost + first.weight), nodes, edges)


def _overlaps_too_much(
    path: _LooplessPath, earlier: _LooplessPath, edges: list[_WeightedEdge], max_overlap: float
) -> bool:
    """Whether the two paths share more than `max_overlap` of the earlier one's cost."""
    if earlier.cost == 0:
        return False
    shared_edges = [edges[edge] for edge in path.edges & earlier.edges]
    shared_cost = math.fsum(weight for _, _, weight in shared_edges)
    is_within_limit = shared_cost / earlier.cost <= max_overlap * _ROUNDING_FACTOR
    return not is_within_limit


def k_shortest_paths(
    edges: Iterable[tuple[Hashable, Hashable, float]],
    source: Hashable,
    target: Hashable,
    k: int,
    *,
    max_overlap: float | None = None,
) -> list[tuple[float, list[Hashable]]]:
    """The `k` cheapest loopless paths over directed `(tail, head, weight)` edges, each as `(cost, nodes)`.

    With `max_overlap`, it goes through all paths in order of cost, and takes each one that shares no more than
    that part of any earlier one's cost. That is the definition of the exact effort, and only for small graphs.

    >>> kpaths.reference.k_shortest_paths([("a", "b", 1.0), ("b", "c", 1.0), ("a", "c", 5.0)], "a", "c", 2)
    [(2.0, ['a', 'b', 'c']), (5.0, ['a', 'c'])]
    """
    edge_list = list(edges)
    if max_overlap is not None:
        has_negative_weight = any(weight < 0 for *_, weight in edge_list)
        if not 0 <= max_overlap <= 1 or has_negative_weight:
            raise QueryError("max_overlap must be from 0 to 1, and needs weights that are not negative")
    if source == target:
        return [(0.0, [source])][:k]

    all_paths = _phase_two(_phase_one(edge_list, source), source, target)
    taken: list[_LooplessPath] = []
    while len(taken) < k:
        path = next(all_paths, None)
        if path is None:
            break
        if max_overlap is None or not any(_overlaps_too_much(path, other, edge_list, max_overlap) for other in taken):
            taken.append(path)
    return [(path.cost, path.nodes) for path in taken]
