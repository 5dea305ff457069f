"""Lets NetworkX hand its work to kpaths, as in `nx.shortest_simple_paths(G, s, t, backend="kpaths")`.

NetworkX finds `Backend` through an entry point in pyproject.toml. It first asks the backend to convert the graph, and
then calls the backend's function of the same name with the converted graph.
"""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterator
from typing import Any

from ._networkx import shortest_simple_paths


class _LiveGraph:
    """A "converted" graph that only refers to the NetworkX graph, and copies nothing.

    NetworkX caches converted graphs, and `G[u][v]["w"] = x` does not clear that cache, so a copy could go stale.
    """

    __networkx_backend__ = "kpaths"

    def __init__(self, graph: Any) -> None:
        self.graph = graph

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickles this wrapper as the bare NetworkX graph.

        The wrapper sits in that graph's cache, so it is pickled with the graph, and such a pickle must open where
        kpaths is not installed. Unpickling evaluates `(graph,)[0]`, which needs only the standard library.
        """
        return operator.getitem, ((self.graph,), 0)

    def is_directed(self) -> bool:
        return bool(self.graph.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.graph.is_multigraph())


class Backend:
    """The interface that NetworkX expects of a backend."""

    @staticmethod
    def convert_from_nx(G: Any, *_: Any, **__: Any) -> _LiveGraph:
        return _LiveGraph(G)

    @staticmethod
    def convert_to_nx(result: Any, **_: Any) -> Any:
        return result.graph if isinstance(result, _LiveGraph) else result

    @staticmethod
    def shortest_simple_paths(G: Any, source: Hashable, target: Hashable, weight: Any = None) -> Iterator[list[Any]]:
        return shortest_simple_paths(Backend.convert_to_nx(G), source, target, weight)
