"""The NetworkX backend."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterator
from typing import Any

from ._networkx import shortest_simple_paths


class _LiveGraph:
    """Refers to the NetworkX graph and copies nothing.

    NetworkX caches converted graphs, and `G[u][v]["w"] = x` does not clear that cache, so a copy could go stale.
    """

    __networkx_backend__ = "kpaths"

    def __init__(self, graph: Any) -> None:
        self.graph = graph

    def __reduce__(self) -> tuple[Any, ...]:
        """It sits in the graph's cache, and a pickle of that graph must load without kpaths."""
        return operator.getitem, ((self.graph,), 0)

    def is_directed(self) -> bool:
        return bool(self.graph.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.graph.is_multigraph())


class Backend:
    @staticmethod
    def convert_from_nx(G: Any, *_: Any, **__: Any) -> _LiveGraph:
        return _LiveGraph(G)

    @staticmethod
    def convert_to_nx(result: Any, **_: Any) -> Any:
        return result.graph if isinstance(result, _LiveGraph) else result

    @staticmethod
    def shortest_simple_paths(G: Any, source: Hashable, target: Hashable, weight: Any = None) -> Iterator[list[Any]]:
        return shortest_simple_paths(Backend.convert_to_nx(G), source, target, weight)
