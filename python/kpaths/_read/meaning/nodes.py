"""Reads the labels and positions of nodes from their attributes, and warns of node ids that look damaged."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any
from unicodedata import normalize

import numpy as np

from ..._base.errors import show
from ..._base.types import Ids
from ..._network.nodes import Nodes
from ..input import Input
from ..names import usual_position

#: The attributes that may label a node, in order of preference.
_LABEL_NAMES = ("label", "Label", "name", "Name")
#: A position that was saved as text may have these words around its numbers, as in "(np.float64(1.5), ...)".
_WRAPPER_WORD = re.compile(r"np\.\w+|array|POINT")
#: A number in such a text is whatever stands between spaces and punctuation. Graphviz ends a fixed position with "!".
_NUMBER_IN_POSITION = re.compile(r"[^\s,;()\[\]!]+")
#: Matches a whole id such as 1.23E+11, in a text that has NUL between its ids.
_ID_WITH_EXPONENT = re.compile(r"(?<![^\0])[1-9]([.,][0-9]+)?E\+[0-9]{2}(?![^\0])")


def labels_of(attributes: Sequence[Mapping[Any, Any]]) -> list[str | None] | None:
    """Takes the attributes of each node, and returns each node's label. Returns None if no node has a label."""
    present = set(itertools.chain.from_iterable(attributes))
    for name in _LABEL_NAMES:
        if name in present:
            values = [of_node.get(name) for of_node in attributes]
            return [value if isinstance(value, str) else None for value in values]
    return None


def positions_of(attributes: Sequence[Mapping[Any, Any]]) -> list[tuple[float, float]] | None:
    """Takes the attributes of each node, and returns each node's x and y. Returns None if no node has a position.

    A position is in two attributes such as `lon` and `lat`, or else in `pos`. It is NaN where it cannot be read.
    """
    names = list(dict.fromkeys(itertools.chain.from_iterable(attributes)))
    axes = usual_position(names)
    if axes is not None:
        x_name, y_name = (names[axis] for axis in axes)
    elif "pos" not in names:
        return None

    def position(of_node: Mapping[Any, Any]) -> tuple[float, float]:
        try:
            if axes is not None:
                return float(of_node[x_name]), float(of_node[y_name])
            point = of_node["pos"]
            if isinstance(point, str):
                point = _NUMBER_IN_POSITION.findall(_WRAPPER_WORD.sub("", point))
            return float(point[0]), float(point[1])
        except (LookupError, TypeError, ValueError, OverflowError):
            return math.nan, math.nan

    positions = [position(of_node) for of_node in attributes]
    return positions if any(math.isfinite(x) for x, _ in positions) else None


def doubt_ids(input: Input, nodes: Nodes) -> None:
    """If all ids are text, warns of any that a spreadsheet may have rounded, and of any that are nearly the same."""
    ids = nodes.object_ids
    if ids is None or set(map(type, ids)) != {str}:
        return
    # The checks run on one long text, which is much faster than a Python call for each id.
    joined_ids = "\0".join(ids.tolist())
    _doubt_rounded_ids(input, joined_ids)
    _doubt_lookalike_ids(input, ids, joined_ids)


def _doubt_rounded_ids(input: Input, joined_ids: str) -> None:
    # The plain search is quicker than the pattern, and nearly always settles the matter.
    if "E+" not in joined_ids:
        return
    match = _ID_WITH_EXPONENT.search(joined_ids)
    if match:
        input.doubt(
            f"the id {show(match[0])} is taken as text",
            "though a spreadsheet may have rounded a number to that",
            repair="save the ids with all their digits",
        )


def _doubt_lookalike_ids(input: Input, ids: Ids, joined_ids: str) -> None:
    """Warns of ids that differ only in letter case, Unicode form or width, such as "Paris" and "PARIS"."""
    joined_folded_ids = normalize("NFKC", joined_ids).casefold()
    if joined_folded_ids == joined_ids:
        return
    folded_ids = joined_folded_ids.split("\0")
    if len(folded_ids) != len(ids):
        # Some id has a NUL of its own, so the two lists do not line up.
        return
    num_repeats = len(folded_ids) - len(set(folded_ids))
    if num_repeats == 0:
        return

    # The example is the first id whose folded form occurs again later, with the last id of that form.
    last_node_by_form = dict(zip(folded_ids, itertools.count()))
    last_alike = np.fromiter(map(last_node_by_form.get, folded_ids), np.int64)
    first_node = int(np.argmax(last_alike != np.arange(len(ids))))
    first_id = ids[first_node]
    second_id = ids[last_alike[first_node]]

    # Two Unicode forms of one letter look the same in print, so only their escapes show the difference.
    look_the_same = normalize("NFC", first_id) == normalize("NFC", second_id)
    quote = ascii if look_the_same else show
    choice = f"{quote(first_id)} and {quote(second_id)} differ only in case or spelling of letters"
    if num_repeats > 1:
        choice += f", as do {num_repeats - 1:,} more"
    input.doubt(choice, "and stay two nodes", repair="write them alike if they are one")
