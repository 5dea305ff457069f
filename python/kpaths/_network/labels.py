"""The way back from edge ids to the user's own edges."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from .._base.arguments import position
from .._base.errors import listing
from .._base.types import Ids
from .nodes import Nodes


class EdgeLabels(Sequence[Any]):
    """Each edge's name in its source, or `(tail, head)` where the source has no names.

    An edge id gives one label; a slice or an array of ids, such as `path.edges`, gives a list.
    """

    def __init__(self, nodes: Nodes, own: Ids | None) -> None:
        self._nodes = nodes
        self._own = own

    def __len__(self) -> int:
        return self._nodes.shape.num_edges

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
