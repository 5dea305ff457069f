"""Translates between edge ids and edge labels, which are the user's own names for the edges."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from .._base.arguments import position
from .._base.errors import ArgumentTypeError, QueryError, listing, near_match
from .._base.types import Flags, Ids, Ints
from .layout import Layout
from .nodes import MAX_SUGGESTIONS, Nodes, as_ids, is_column, object_array

#: How many labels are shown as examples.
_NUM_EXAMPLES = 3


class EdgeLabels(Sequence[Any]):
    """Each edge's name in its source, or `(tail, head)` where the source has no names.

    An edge id gives one label; a slice or an array of ids, such as `path.edges`, gives a list.
    """

    def __init__(self, nodes: Nodes, labels: Ids | None) -> None:
        self._nodes = nodes
        self._labels = labels

    def __len__(self) -> int:
        return self._nodes.topology.num_edges

    def __getitem__(self, edge: Any) -> Any:
        if isinstance(edge, slice):
            edge = range(len(self))[edge]
        if isinstance(edge, Iterable):
            return [self[one] for one in edge]
        edge_id = position(edge, len(self), "edge")
        if self._labels is None:
            return self._nodes.ends(edge_id)
        return self._labels.item(edge_id)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        examples = listing(self[:_NUM_EXAMPLES])
        if len(self) > _NUM_EXAMPLES:
            examples += ", ..."
        return f"<EdgeLabels of {len(self):,} edges: {examples}>"


def edges_of(layout: Layout, labels: Any) -> Ints:
    """Returns the ids of the edges that have this label, or any of these labels."""
    wanted = as_ids(labels if is_column(labels) else [labels], "link_labels")
    edge_labels = _labels_to_search(layout, wanted)
    try:
        is_wanted = _is_in(edge_labels, wanted)
        is_found = _is_in(wanted, edge_labels[is_wanted])
    except TypeError as error:
        raise ArgumentTypeError(f"link_labels must be hashable: {error}") from None

    unknown = wanted[~is_found]
    if len(unknown):
        hint = near_match(unknown[0], edge_labels[:MAX_SUGGESTIONS])
        if not hint:
            examples = listing(edge_labels[:_NUM_EXAMPLES]) or "none"
            hint = f" (the first labels are {examples})"
        raise QueryError(f"no edge has the label {listing(unknown, 5)}{hint}")
    return np.flatnonzero(is_wanted)


def _labels_to_search(layout: Layout, wanted: Ids) -> Ids:
    """Returns a label per edge. In a graph without labels, an edge goes by its id or by `(tail, head)`."""
    if layout.edge_labels is not None:
        return layout.edge_labels
    nodes = layout.nodes
    if wanted.dtype == np.int64:
        return np.arange(nodes.topology.num_edges)
    tails, heads = nodes.topology.ends()
    pairs = zip(nodes.ids[tails].tolist(), nodes.ids[heads].tolist())
    return object_array(list(pairs))


def _is_in(values: Ids, others: Ids) -> Flags:
    """As `np.isin`, but also for objects that cannot be sorted."""
    if values.dtype == others.dtype == np.int64:
        return np.isin(values, others)
    known = set(others.tolist())
    return np.fromiter(map(known.__contains__, values.tolist()), bool, len(values))
