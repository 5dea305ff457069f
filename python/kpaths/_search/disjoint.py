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
    network: Network, source: Hashable, target: Hashable, k: int | None, kind: str, options: Mapping[str, Any]
) -> PathSet:
    # Among the options, None means that a keyword is not given. As text, it is refused like any other unknown kind.
    all_options = {**options, "disjoint": "None" if kind is None else kind}
    limits = check_limits(network, all_options, takes_disjoint=True)
    count = check_k(k, all_options)

    nodes = network.layout.nodes
    sources = set(number_end(nodes, source, "source"))
    targets = set(number_end(nodes, target, "target"))
    # From a single node to itself there is one path, without edges, as in any other query.
    is_single_node = len(sources | targets) == 1
    if sources & targets and not is_single_node:
        common = nodes.ids[min(sources & targets)]
        raise QueryError(f"disjoint paths need sets with no node in common, and {show(common)} is in both")
    return PathIterator(network, source, target, limits).take(count)
