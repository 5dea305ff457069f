"""Recognises the usual names of columns and attributes."""

from __future__ import annotations

import functools
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

#: Pairs of names for the two ends. Each may be followed by one of the suffixes.
_ENDS = """
    source/target from/to tail/head origin/destination orig/dest origin/dest src/dst src/dest src/tgt src/target
    source/destination source/dest source/sink start/end init/term u/v o/d i/j node1/node2 nodea/nodeb anode/bnode
    fnode/tnode
"""
_SUFFIXES = ("", "node", "nodeid", "id", "nodeno", "vertex", "zone", "zoneid", "taz", "name", "city", "station", "stop")
_POSITIONS = "x/y xcoord/ycoord lon/lat longitude/latitude lng/lat long/lat"
_WEIGHTS = re.compile(
    r"weights?|wt?|costs?|length|len|distance|dist|time|traveltime|freeflowtime|fftt|duration|minutes|seconds|hours"
    r"|km|miles|meters|metres|latency|delay|impedance"
)
_NOT_WEIGHTS = re.compile(
    r"|unnamed\d*|(edge|link|arc|row|osm|f)?(id|no|index|key|name|label|type)|capacity|lanes|oneway"
)


@functools.lru_cache(4096)
def plain(name: str) -> str:
    """A name without letter case, spaces or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))


def matching(names: Sequence[Any], wanted: Any) -> list[int]:
    """The positions of `wanted`: exactly as written if possible, and otherwise loosely."""
    exact = [at for at, name in enumerate(names) if name == wanted]
    return exact or [at for at, name in enumerate(names) if plain(str(name)) == plain(str(wanted)) != ""]


def _pairs(names: Sequence[Any], choices: str, suffixes: Sequence[str]) -> list[tuple[int, int]]:
    keys = [plain(str(name)) for name in names]

    def places(stem: str) -> list[int]:
        return next(
            (found for end in suffixes if (found := [i for i, key in enumerate(keys) if key == stem + end])), []
        )

    stems = (choice.split("/") for choice in choices.split())
    return list(dict.fromkeys((a, b) for first, second in stems for a in places(first) for b in places(second)))


def usual_ends(names: Sequence[Any]) -> list[tuple[int, int]]:
    """Every pair of columns that could be the two ends of an edge or a trip."""
    return _pairs(names, _ENDS, _SUFFIXES)


def usual_position(names: Sequence[Any]) -> tuple[int, int] | None:
    return next(iter(_pairs(names, _POSITIONS, [""])), None)


def usual_weights(names: Sequence[str]) -> list[int]:
    """Those called "weight" if there are any, and otherwise all that sound like one, with or without a unit."""
    stems = [{plain(name), plain(re.split(r"[(\[]|[ _][^ _]{1,7}$", name)[0])} for name in names]
    return matching(names, "weight") or [at for at, stem in enumerate(stems) if any(map(_WEIGHTS.fullmatch, stem))]


def is_no_weight(name: str) -> bool:
    return bool(_NOT_WEIGHTS.fullmatch(plain(name)))
