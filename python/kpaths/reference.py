"""Sugimoto and Katoh's algorithm in plain Python, for reading and for cross-checks.

It shares nothing with the Rust core. It has no guard, so it can take exponential time.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ._base.errors import GraphError

__all__ = ["k_shortest_paths"]


class _Link(NamedTuple):
    delay: float
    tail: Hashable
    weight: float


@dataclass
class _Branch:
    """A loopless suffix, which runs from `node` through its parents to the target."""

    node: Hashable
    parent: _Branch | None
    delay: float
    cost: float
    #: Unused incoming links that make no loop, with the least delay (the sprout) last.
    sprouts: list[_Link]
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
            if tail in distance and distance[tail] + weight < distance.get(head, math.inf):
                distance[head], improved = distance[tail] + weight, True
        if not improved:
            break
    else:
        raise GraphError("the source leads to a negative cycle")
    links = defaultdict(list)
    for tail, head, weight in edges:
        if tail in distance:
            links[head].append(_Link(distance[tail] + weight - distance[head], tail, weight))
    for incoming in links.values():
        incoming.sort(key=lambda link: link.delay, reverse=True)
    return links


def k_shortest_paths(
    edges: Iterable[tuple[Hashable, Hashable, float]], source: Hashable, target: Hashable, k: int
) -> list[tuple[float, list[Hashable]]]:
    """The `k` cheapest loopless paths over directed `(tail, head, weight)` edges, each as `(cost, nodes)`."""
    if source == target:
        return [(0.0, [source])][:k]
    links = _phase_one([edge for edge in edges if edge[0] != edge[1] and edge[2] != math.inf], source)
    paths: list[tuple[float, list[Hashable]]] = []
    cursor = _Branch(target, None, 0, 0, list(links[target]))
    suffix = {target: None}  # The paper's flags, in order from the target.
    while len(paths) < k:
        cursor.best_below = cursor.least_except(None)
        if min(cursor.best_below, cursor.best_elsewhere) == math.inf:
            break
        if cursor.parent is not None and cursor.best_elsewhere < cursor.best_below:
            del suffix[cursor.node]
            cursor = cursor.parent
            continue
        if cursor.best_below < cursor.sprout_delay():
            child = min(cursor.children, key=lambda child: child.best_below)
        else:
            link = cursor.sprouts.pop()
            if link.tail == source:
                paths.append((float(cursor.cost + link.weight), [source, *reversed(suffix)]))
                continue
            sprouts = [onward for onward in links[link.tail] if onward.tail not in suffix]
            child = _Branch(link.tail, cursor, cursor.delay + link.delay, cursor.cost + link.weight, sprouts)
            cursor.children.append(child)
        child.best_elsewhere = min(cursor.best_elsewhere, cursor.least_except(child))
        suffix[child.node] = None
        cursor = child
    return paths
