"""Finds a node by its label, so that a user may write "Leeds" for node 17."""

from __future__ import annotations

import functools
from collections.abc import Hashable
from unicodedata import normalize

import numpy as np

from ..._base.errors import NodeNotFoundError, listing, near_match, show
from ..._base.types import Ids, Ints
from ..._network.layout import Layout

#: A misspelt label is compared with at most this many labels, so that an error comes quickly on a large network.
_MAX_COMPARED = 50_000


class LabelIndex:
    """Looks up the labels of a graph's nodes. In a graph without labels it finds nothing."""

    def __init__(self, layout: Layout) -> None:
        self._ids = layout.nodes.ids
        self._labels = layout.node_labels

    def find(self, text: str) -> Hashable | None:
        """The id of the node with this label, or None. A label that is written exactly so wins over other spellings."""
        # A number that is no id is a mistake, even where labels are numbers too.
        if self._labels is None or not text or text.isdecimal():
            return None
        numbers = self._find_in_any_case(text)
        is_exact = self._labels[numbers] == text
        if is_exact.any():
            numbers = numbers[is_exact]
        ids = self._ids[numbers].tolist()
        if len(ids) > 1:
            raise NodeNotFoundError(
                f"{len(ids):,} nodes have the label {show(text)}; name one by its id: {listing(ids, most=12)}"
            )
        return ids[0] if ids else None

    def hint(self, text: str) -> str:
        """A clause for an error's message that suggests the label most like `text`. It is empty if none is close."""
        if self._labels is None:
            return ""
        return near_match(text, self._labels[:_MAX_COMPARED])

    def _find_in_any_case(self, text: str) -> Ints:
        """The numbers of the nodes whose label is `text`, whatever the letter case and however accents are composed."""
        keys, numbers = self._sorted_keys
        key = normalize("NFKC", text).casefold()
        start = np.searchsorted(keys, key, side="left")
        stop = np.searchsorted(keys, key, side="right")
        return numbers[start:stop]

    @functools.cached_property
    def _sorted_keys(self) -> tuple[Ids, Ints]:
        """The labels without letter case, sorted for a binary search, and the number of each one's node."""
        assert self._labels is not None
        normalized = map(functools.partial(normalize, "NFKC"), self._labels)
        keys = np.array(list(map(str.casefold, normalized)), object)
        order = np.argsort(keys, kind="stable")
        return keys[order], order
