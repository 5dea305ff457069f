"""Paths that share no edge, or no inner node."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

from .._base.errors import QueryError, show
from .._network.assembly import Network
from .ends import number_end
from .iterator import PathIterator
from .options import check_k, check_limits
from .results import PathSet


def disjoint_paths(
    network: Network, ends: tuple[Hashable, Hashable], k: int | None, kind: str, options: Mapping[str, Any]
) -> PathSet:
    options, nodes = {**options, "disjoint": str(kind) if kind is None else kind}, network.layout.nodes
    limits, count = check_limits(network, options, takes_disjoint=True), check_k(k, options)
    sources, targets = number_end(nodes, ends[0], "source"), number_end(nodes, ends[1], "target")
    if (both := set(sources) & set(targets)) and len({*sources, *targets}) > 1:
        raise QueryError(
            f"disjoint paths need sets with no node in common, and {show(nodes.ids[min(both)])} is in both"
        )
    return PathIterator(network, *ends, limits).take(count)
