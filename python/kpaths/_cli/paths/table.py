"""Prints paths as a table for a person to read. A long route is cut down to the nodes that tell it from the others."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base.types import Ids, Ints
from ..._search.results import PathSet
from ..._write.csv import number
from .columns import ExtraColumns

#: A route with more nodes than this is shortened, so that its row is likely to fit on a line.
_MAX_NODES_IN_FULL = 12
#: A shortened route shows this many nodes after each fork. One that has no forks shows this many next to each end.
_NODES_AFTER_FORK = 2
_NODES_NEXT_TO_END = 3


def print_table(paths: PathSet, extras: ExtraColumns) -> None:
    columns = _number_columns(paths, extras)
    widths = [max(map(len, [name, *cells])) for name, cells in columns.items()]
    print(*map(str.rjust, columns, widths), "nodes", sep="  ")
    rows = zip(*columns.values())
    for cells, path, forks in zip(rows, paths, _find_forks(paths)):
        print(*map(str.rjust, cells, widths), _format_route(path.nodes, forks), sep="  ")


def _number_columns(paths: PathSet, extras: ExtraColumns) -> dict[str, list[str]]:
    """The cells of every column but the nodes, by the column's heading."""
    columns = {
        "rank": [str(rank) for rank in range(1, len(paths) + 1)],
        "cost": list(map(_format_amount, paths.costs.tolist())),
    }
    for name, values in extras.items():
        if name == "lower_bound":
            # A note after the table sums these up.
            continue
        format_value = _format_ratio if name in ("stretch", "overlap") else _format_amount
        columns[_format_name(name)] = list(map(format_value, values))
    columns["hops"] = list(map(str, np.diff(paths.edge_offsets).tolist()))
    return columns


def _format_amount(value: float) -> str:
    """A whole number in full, and any other to 12 digits, which hides the rounding errors of a sum."""
    if value.is_integer():
        return str(number(value))
    return f"{value:.12g}"


def _format_ratio(value: float | None) -> str:
    return "-" if value is None else f"{value:.3f}"


def _format_name(name: Any) -> str:
    """An id or a heading as it prints, or with escapes if it holds a character that does not print."""
    text = str(name)
    return text if text.isprintable() else repr(name)


def _find_forks(paths: PathSet) -> list[list[int]]:
    """For each route, the positions of the nodes at which it leaves an earlier route that it has followed so far.

    The routes from one source form a prefix tree. A route starts out along the first of them. Where it leaves that
    one, it goes on along the first route that left in the same way, and so on until it is the first itself.
    """
    edges = [path.edges for path in paths]
    sources = paths.nodes[paths.offsets[:-1]].tolist()
    first_from_source: dict[Any, int] = {}
    # The keys are the route that is left, the position of the fork, and the edge that is taken there.
    first_to_leave: dict[tuple[int, int, int], int] = {}

    all_forks = []
    for route, source in enumerate(sources):
        forks = []
        followed = first_from_source.setdefault(source, route)
        while followed != route and len(edges[route]) and len(edges[followed]):
            fork = _first_difference(edges[route], edges[followed])
            forks.append(fork)
            followed = first_to_leave.setdefault((followed, fork, int(edges[route][fork])), route)
        all_forks.append(forks)
    return all_forks


def _first_difference(edges: Ints, other_edges: Ints) -> int:
    length = min(len(edges), len(other_edges))
    return int((edges[:length] != other_edges[:length]).argmax())


def _format_route(nodes: Ids, forks: list[int]) -> str:
    """The nodes with ">" between them, and "..." in place of those that are left out."""
    positions = _shown_positions(len(nodes), forks)
    words = []
    previous = 0
    for position, node in zip(positions, nodes[positions].tolist()):
        if position > previous + 1:
            words.append("...")
        words.append(_format_name(node))
        previous = position
    return " > ".join(words)


def _shown_positions(num_nodes: int, forks: list[int]) -> list[int]:
    if num_nodes <= _MAX_NODES_IN_FULL:
        return list(range(num_nodes))
    last = num_nodes - 1
    positions = {0, last}
    for fork in forks:
        positions.update(range(fork, min(fork + _NODES_AFTER_FORK, last) + 1))
    if not forks:
        positions.update(range(1, 1 + _NODES_NEXT_TO_END))
        positions.update(range(last - _NODES_NEXT_TO_END, last))
    return sorted(positions)
