"""What is said about nodes: their names and positions, and ids that are nearly the same."""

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

_LABEL_NAMES = ("label", "Label", "name", "Name")
#: What may stand around the numbers of a position that has been printed.
_SCALAR_WRAPPER = re.compile(r"np\.\w+|array|POINT")
_EXPONENT = re.compile(r"(?<![^\0])[1-9]([.,][0-9]+)?E\+[0-9]{2}(?![^\0])")


def labels_of(attributes: Sequence[Mapping[Any, Any]]) -> list[str | None] | None:
    """Each node's label or name; None if no node has one."""
    present = set(itertools.chain.from_iterable(attributes))
    key = next((name for name in _LABEL_NAMES if name in present), None)
    if key is None:
        return None
    return [value if isinstance(value := data.get(key), str) else None for data in attributes]


def positions_of(attributes: Sequence[Mapping[Any, Any]]) -> list[tuple[float, float]] | None:
    """Each node's position from its attributes, NaN where it has none; None if no node has one."""
    names = list(dict.fromkeys(itertools.chain.from_iterable(attributes)))
    axes = usual_position(names)
    if axes is None and "pos" not in names:
        return None

    def position(data: Mapping[Any, Any]) -> tuple[float, float]:
        try:
            point = data["pos"] if axes is None else (data[names[axes[0]]], data[names[axes[1]]])
            if isinstance(point, str):
                point = re.findall(r"[^\s,;()\[\]!]+", _SCALAR_WRAPPER.sub("", point))
            return float(point[0]), float(point[1])
        except (LookupError, TypeError, ValueError, OverflowError):
            return math.nan, math.nan

    found = [position(data) for data in attributes]
    return found if any(math.isfinite(x) for x, _ in found) else None


def doubt_ids(input: Input, nodes: Nodes) -> None:
    ids = nodes.object_ids
    if ids is None or set(map(type, ids)) != {str}:
        return
    joined = "\0".join(ids.tolist())
    if "E+" in joined and (match := _EXPONENT.search(joined)):
        evidence = "though a spreadsheet may have rounded a number to that"
        input.doubt(f"the id {show(match[0])} is taken as text", evidence, repair="save the ids with all their digits")
    _doubt_twins(input, ids, joined)


def _doubt_twins(input: Input, ids: Ids, joined: str) -> None:
    """Ids that differ only in letter case, Unicode form or width."""
    folded = normalize("NFKC", joined).casefold()
    if folded == joined:
        return
    keys = folded.split("\0")
    count = len(keys) - len(set(keys))
    if len(keys) != len(ids) or not count:
        return
    last_place = dict(zip(keys, itertools.count()))
    places = np.fromiter(map(last_place.get, keys), np.int64)
    first = int(np.argmax(places != np.arange(len(keys))))
    one, other = ids[[first, places[first]]]
    quote = ascii if normalize("NFC", one) == normalize("NFC", other) else show
    more = f", as do {count - 1:,} more" if count > 1 else ""
    twins = f"{quote(one)} and {quote(other)} differ only in case or spelling of letters{more}"
    input.doubt(twins, "and stay two nodes", repair="write them alike if they are one")
