"""Recognises the usual names of columns and attributes."""

from __future__ import annotations

import functools
import itertools
import re
import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple

#: Of the column that labels a link.
LABEL_NAMES = ("edge_id", "link_id", "id")
#: Pairs of names for the two ends. Each may be followed by one of the suffixes.
_ENDS = """
    source/target from/to tail/head origin/destination orig/dest origin/dest src/dst src/dest src/tgt src/target
    source/destination source/dest source/sink start/end init/term u/v o/d i/j node1/node2 nodea/nodeb anode/bnode
    fnode/tnode origin/destin
"""
_SUFFIXES = (
    "",
    *["node", "nodeid", "id", "nid", "nodeno", "vertex", "zone", "zoneid", "taz", "name", "city", "station", "stop"],
)
_POSITIONS = "x/y xcoord/ycoord lon/lat longitude/latitude lng/lat long/lat"
_UNITS = "m|km|mi|miles|ft|meters|metres|s|secs?|seconds|ms|mins?|minutes|h|hrs?|hours"
_WEIGHTS = re.compile(
    r"(weights?|wt?|costs?|length|len|distance|dist|time|traveltime|tt|freeflowtime|fftt|duration|latency|delay)"
    rf"({_UNITS})?|impedance|km|miles|meters|metres|secs|seconds|mins|minutes|hours"
)
_WEIGHT_WORDS = re.compile(
    r"weight(ed)?|cost|length|distance|dist|(travel)?time|fftt|duration|latency|impedance|minutes"
)
_NOT_WEIGHT_WORDS = {"limit", "max", "restriction", "start", "end", "stamp", "zone", "period", "unit", "units"}
#: What marks the forward and the backward one of two columns, before or after their common name.
_SIDES = "ab/ba ft/tf forward/backward fwd/bwd fwd/rev forward/reverse /reverse /rev /backward /back /ba"
_NOT_WEIGHTS = re.compile(
    r"|unnamed\d*|indexlevel\d+|.*id|(edge|link|arc|row)?(no|nr|index|key|name|label|type)|capacity|lanes"
    r"|oneway|directed|dir|direction|dirflag"
)
_VOLUME_WORDS = re.compile(r"vol(umes?)?|demands?|trips|flows?|passengers|pax|vehicles")
_WORDS = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+")
_SECONDS = {
    ("ms", "milliseconds"): 0.001,
    ("s", "sec", "secs", "second", "seconds"): 1,
    ("min", "mins", "minute", "minutes"): 60,
    ("h", "hr", "hrs", "hour", "hours"): 3600,
}
_TIME_WORDS = re.compile(r".*time|tt|fftt|ff|free|flow|travel|duration|delay|latency|cost|penalty|turn|weight|vdf|in")
#: What may follow "start" and "end" in names that are not those of nodes.
_NOT_NODES = re.compile(r".*(time|date|year|day|x|y|lat|lon|lng|itude|coord)")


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


def likely_ends(names: Sequence[Any]) -> list[tuple[int, int]]:
    """As `usual_ends`, or else pairs such as from_stop_id and to_stop_id, zone_o and zone_d, or A and B."""
    if usual := usual_ends(names):
        return usual
    words = [_WORDS.findall(str(name)) for name in names]
    found = []
    for side in (0, -1):
        stems = [parts[side] if parts else "" for parts in words]
        rests = [plain("".join(parts[1:] if side == 0 else parts[:-1])) for parts in words]
        pairs = _pairs(stems, _ENDS + " a/b", [""])
        found += [(a, b) for a, b in pairs if rests[a] == rests[b] and not _NOT_NODES.fullmatch(rests[a])]
    return list(dict.fromkeys(found))


def is_osmnx(names: Sequence[str]) -> bool:
    keys = set(map(plain, names))
    return keys >= {"u", "v"} and bool(keys & {"key", "osmid"})


def is_folded_osmnx(names: Sequence[str]) -> bool:
    """OSMnx's undirected tables have a row per street. There `u` and `v` are in any order, and `from` and `to` not."""
    return {"u", "v", "key", "from", "to"} <= set(names)


def sided_pairs(names: Sequence[str]) -> dict[str, tuple[int, int]]:
    """Pairs of columns as street data has them, such as F_JNCTID and T_JNCTID, by their common stem."""
    places, found = {plain(name): at for at, name in enumerate(names)}, {}
    for (key, at), (start, end) in itertools.product(places.items(), [("from", "to"), ("f", "t"), ("ref", "nref")]):
        stem = key.removeprefix(start)
        if stem != key and end + stem in places:
            found[stem] = at, places[end + stem]
    return found


def is_level(stem: str) -> bool:
    """Whether such a pair says at which level each end of a line lies, so that bridges join no road beneath."""
    return re.fullmatch(r"z?(lev(el)?|elev(ation)?)", stem) is not None


def usual_position(names: Sequence[Any]) -> tuple[int, int] | None:
    return next(iter(_pairs(names, _POSITIONS, [""])), None)


def place_columns(names: Sequence[str]) -> tuple[int, int, int, int] | None:
    """The x and y of a trip's start and then of its end, such as from_lon, from_lat, to_lon and to_lat."""
    axes: list[dict[str, int]] = [{}, {}]
    for at, key in enumerate(map(plain, names)):
        for found, words in zip(axes, ("longitude|long|lon|lng|easting|x", "latitude|lat|northing|y")):
            if match := re.fullmatch(rf"(.+?)(?:{words})(?:coord)?|(?:{words})(?:coord)?(.+)", key):
                found[match[1] or match[2]] = at
    stems = [stem for stem in axes[0] if stem in axes[1]]
    suffixes = (*_SUFFIXES, "point", "location")
    if len(pairs := _pairs(stems, _ENDS + " a/b 1/2 0/1 pickup/dropoff home/work", suffixes)) != 1:
        return None
    start, end = (stems[at] for at in pairs[0])
    return axes[0][start], axes[1][start], axes[0][end], axes[1][end]


def usual_weights(names: Sequence[str]) -> list[int]:
    """Those called "weight" if there are any, and otherwise all that sound like one, with or without a unit."""
    stems = [{plain(name), plain(re.split(r"[(\[]", name)[0])} for name in names]
    return matching(names, "weight") or [at for at, stem in enumerate(stems) if any(map(_WEIGHTS.fullmatch, stem))]


def is_no_weight(name: str) -> bool:
    return bool(_NOT_WEIGHTS.fullmatch(plain(name)))


def seconds_per_unit(name: str) -> float | None:
    """For a column whose name ends in a unit of time, such as `time_min` or "Delay (s)"."""
    words = [word.lower() for word in _WORDS.findall(name)]
    unit = next((seconds for names, seconds in _SECONDS.items() if words and words[-1] in names), None)
    # `km_h` and `vehicles per hour` are no times, and `length_min` is a least length.
    return unit if all(map(_TIME_WORDS.fullmatch, words[:-1])) else None


def likely_weights(names: Sequence[str]) -> list[int]:
    """All that have a weight's name among their words, such as `time_weighted`."""
    words = [[word.lower() for word in _WORDS.findall(name)] for name in names]
    return [
        at
        for at, own in enumerate(words)
        if (own == ["d"] or any(map(_WEIGHT_WORDS.fullmatch, own)) or usual_weights([names[at]]))
        and not (_NOT_WEIGHT_WORDS.intersection(own) or is_no_weight(names[at]))
    ]


def usual_volumes(names: Sequence[str]) -> list[int]:
    """Those called so, or with a word for trips in their name, such as `am_trips`. `flow_time` and `trip` are none."""
    others = likely_weights(names) + [at for at, name in enumerate(names) if is_no_weight(name)]
    words = [[word.lower() for word in _WORDS.findall(name)] for name in names]
    named = [
        at for at, own in enumerate(words) if any(map(_VOLUME_WORDS.fullmatch, own)) or own in (["total"], ["count"])
    ]
    return [at for at in named if at not in others]


class Opposites(NamedTuple):
    """Two columns that give a value for each direction of a link."""

    forward: int
    backward: int
    stem: str
    #: As in `cost` and `reverse_cost`, where a negative value means that there is no edge.
    is_reverse: bool

    @property
    def columns(self) -> tuple[int, int]:
        return self.forward, self.backward


def opposites(names: Sequence[str]) -> list[Opposites]:
    places = {plain(name): at for at, name in enumerate(names)}
    found = []
    for (key, at), (ahead, back) in itertools.product(places.items(), (pair.split("/") for pair in _SIDES.split())):
        for stem, partner in ((key.removeprefix(ahead), back + "{}"), (key.removesuffix(ahead), "{}" + back)):
            if stem and len(stem) + len(ahead) == len(key) and partner.format(stem) in places:
                found.append(Opposites(at, places[partner.format(stem)], stem, back in ("reverse", "rev")))
    for at, words in enumerate([word.lower() for word in _WORDS.findall(name)] for name in names):
        if "ab" in words[1:-1] and (partner := "".join("ba" if word == "ab" else word for word in words)) in places:
            found.append(Opposites(at, places[partner], "".join(word for word in words if word != "ab"), False))
    found += [Opposites(places["cost"], places["rcost"], "cost", True)] if places.keys() >= {"cost", "rcost"} else []
    return found
