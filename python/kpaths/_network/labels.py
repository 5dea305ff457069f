"""The way back from edge ids to the user's own edges."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from .._base.arguments import position
from .._base.errors import ArgumentTypeError, QueryError, listing, near_match
from .._base.types import Flags, Ids, Ints
from .layout import Layout
from .nodes import Nodes, as_ids, object_array


class EdgeLabels(Sequence[Any]):
    """Each edge's name in its source, or `(tail, head)` where the source has no names.

    An edge id gives one label; a slice or an array of ids, such as `path.edges`, gives a list.
    """

    def __init__(self, nodes: Nodes, own: Ids | None) -> None:
        self._nodes = nodes
        self._own = own

    def __len__(self) -> int:
        return self._nodes.topology.num_edges

    def __getitem__(self, edge: Any) -> Any:
        if isinstance(edge, slice):
            edge = range(len(self))[edge]
        if isinstance(edge, Iterable):
            return [self[one] for one in edge]
        at = position(edge, len(self), "edge")
        return self._nodes.ends(at) if self._own is None else self._own.item(at)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"<EdgeLabels of {len(self):,} edges: {listing(self[:3])}{', ...' if len(self) > 3 else ''}>"


def edges_of(layout: Layout, labels: Any) -> Ints:
    """The edges that have any of these labels. Where there are no labels, an edge's id serves as one too."""
    is_one = isinstance(labels, (str, bytes)) or not (isinstance(labels, Iterable) or hasattr(labels, "__array__"))
    wanted, own = as_ids([labels] if is_one else labels, "link_labels"), layout.edge_labels
    if own is None and wanted.dtype == np.int64:
        own = np.arange(layout.nodes.topology.num_edges)
    elif own is None:
        own = object_array(list(zip(*(layout.nodes.ids[ends].tolist() for ends in layout.nodes.topology.ends()))))
    try:
        is_wanted = _is_in(own, wanted)
        unknown = wanted[~_is_in(wanted, own[is_wanted])]
    except TypeError as error:
        raise ArgumentTypeError(f"link_labels must be hashable: {error}") from None
    if len(unknown):
        hint = near_match(unknown[0], own[:50_000]) or f" (the first labels are {listing(own[:3]) or 'none'})"
        raise QueryError(f"no edge has the label {listing(unknown, 5)}{hint}")
    return np.flatnonzero(is_wanted)


def _is_in(values: Ids, others: Ids) -> Flags:
    if values.dtype == others.dtype == np.int64:
        return np.isin(values, others)
    return np.fromiter(map(set(others.tolist()).__contains__, values.tolist()), bool, len(values))
