"""Sugimoto and Katoh's algorithm in plain Python, for reading and for cross-checks.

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


class _Link(NamedTuple):
    delay: float
    tail: Hashable
    weight: float
    edge: int


@dataclass
class _Branch:
    """A loopless suffix, which runs from `node` through its parents to the target."""

    node: Hashable
    parent: _Branch | None
    delay: float
    cost: float
    #: Unused incoming links that make no loop, with the least delay (the sprout) last.
    sprouts: list[_Link]
    edge: int = -1
    children: list[_Branch] = field(default_factory=list)
    best_below: float = math.inf
    best_elsewhere: float = math.inf

    def sprout_delay(self) -> float:
        return self.delay + self.sprouts[-1].delay if self.sprouts else math.inf

    def least_except(self, excluded: _Branch | None) -> float:
        return min([self.sprout_delay(), *(child.best_below for child in self.children if child is not excluded)])


def _phase_one(edges: list[tuple[Hashable, Hashable, float]], source: Hashable) -> dict[Hashable, list[_Link]]:
    """Each node's incoming links, largest delay first. Bellman-Ford, so that weights may be negative."""
    distance: dict[Hashable, float] = {source: 0}
    for _ in range(len(edges) + 1):
        improved = False
        for tail, head, weight in edges:
            if tail in distance and tail != head and distance[tail] + weight < distance.get(head, math.inf):
                distance[head], improved = distance[tail] + weight, True
        if not improved:
            break
    else:
        raise GraphError("the source leads to a negative cycle")
    links = defaultdict(list)
    for edge, (tail, head, weight) in enumerate(edges):
        if tail in distance and tail != head and weight != math.inf:
            links[head].append(_Link(distance[tail] + weight - distance[head], tail, weight, edge))
    for incoming in links.values():
        incoming.sort(key=lambda link: link.delay, reverse=True)
    return links


def _phase_two(
    links: dict[Hashable, list[_Link]], source: Hashable, target: Hashable
) -> Iterator[tuple[float, list[Hashable], set[int]]]:
    """Every loopless path, cheapest first, as its cost, its nodes and its edges."""
    cursor = _Branch(target, None, 0, 0, list(links[target]))
    suffix = {target: -1}  # The paper's flags, in order from the target, each with the edge that leads on.
    while True:
        cursor.best_below = cursor.least_except(None)
        if min(cursor.best_below, cursor.best_elsewhere) == math.inf:
            return
        if cursor.parent is not None and cursor.best_elsewhere < cursor.best_below:
            del suffix[cursor.node]
            cursor = cursor.parent
            continue
        if cursor.best_below < cursor.sprout_delay():
            child = min(cursor.children, key=lambda child: child.best_below)
        else:
            link = cursor.sprouts.pop()
            if link.tail == source:
                edges = {link.edge, *suffix.values()} - {-1}
                yield float(cursor.cost + link.weight), [source, *reversed(suffix)], edges
                continue
            sprouts = [onward for onward in links[link.tail] if onward.tail not in suffix]
            child = _Branch(link.tail, cursor, cursor.delay + link.delay, cursor.cost + link.weight, sprouts, link.edge)
            cursor.children.append(child)
        child.best_elsewhere = min(cursor.best_elsewhere, cursor.least_except(child))
        suffix[child.node] = child.edge
        cursor = child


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
    listed = list(edges)
    if max_overlap is not None and (not 0 <= max_overlap <= 1 or any(weight < 0 for *_, weight in listed)):
        raise QueryError("max_overlap must be from 0 to 1, and needs weights that are not negative")
    if source == target:
        return [(0.0, [source])][:k]
    stream = _phase_two(_phase_one(listed, source), source, target)
    taken: list[tuple[float, list[Hashable], set[int]]] = []
    while len(taken) < k and (path := next(stream, None)):
        overlaps = (math.fsum(listed[edge][2] for edge in path[2] & used) / cost for cost, _, used in taken if cost)
        # Like every limit, it is inclusive in spite of rounding.
        if max_overlap is None or all(overlap <= max_overlap * (1 + 1e-15) for overlap in overlaps):
            taken.append(path)
    return [(cost, nodes) for cost, nodes, _ in taken]
