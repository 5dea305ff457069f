"""Paths that share no edge, or no inner node."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

from .._base.arguments import UNLIMITED, whole
from .._base.errors import QueryError, show
from .._network.assembly import Network
from .ends import number_end
from .options import Limits, check_limits
from .results import LimitError, PathSet

KINDS = ("edges", "nodes")
_HONOURED = ("avoid_nodes", "avoid_edges", "timeout")
_REFUSED = set(Limits._fields) - set(_HONOURED)


def disjoint_paths(
    network: Network, ends: tuple[Hashable, Hashable], k: int | None, kind: str, options: Mapping[str, Any]
) -> PathSet:
    nodes, count = network.layout.nodes, UNLIMITED if k is None else whole("k", k)
    if not isinstance(kind, str) or kind not in KINDS:
        raise QueryError(f"disjoint must be 'edges' or 'nodes', not {show(kind)}")
    if network.layout.turns is not None:
        raise QueryError("disjoint paths cannot honour turns; use the graph without them")
    if refused := [
        name
        for name, value in options.items()
        if name in _REFUSED and value is not None and (name, str(value)) != ("routes", "cheapest")
    ]:
        raise QueryError(f"disjoint paths cannot honour {refused[0]}; their limits are {', '.join(_HONOURED)}")
    limits = check_limits(network, options)
    sources, targets = number_end(nodes, ends[0], "source"), number_end(nodes, ends[1], "target")
    if (both := set(sources) & set(targets)) and len({*sources, *targets}) > 1:
        raise QueryError(
            f"disjoint paths need sets with no node in common, and {show(nodes.ids[min(both)])} is in both"
        )
    arrays, stats, is_late = network.core.disjoint((sources, targets), count, kind == "nodes", limits.native())
    costs, offsets, core_ids, edges, _ = arrays
    paths = PathSet(costs, offsets, nodes.translate(core_ids), edges, stats, proven=not is_late)
    if is_late:
        raise LimitError(f"the search reached its timeout of {limits.timeout:g} s after {len(paths):,} paths", paths)
    return paths
