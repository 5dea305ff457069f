"""Recognises the usual names of columns and attributes.

Most functions take the names of a table's columns, and return positions in that list. Names are compared in two forms:

- The *plain* form has no letter case, spaces or punctuation: "From Node_ID" becomes "fromnodeid".
- The *words* of a name are cut at punctuation, capitals and digits: "travelTime_AB" has travel, time and ab.

A `usual_...` function finds the names that are in common use. A `likely_...` function also accepts looser ones.
"""

from __future__ import annotations

import functools
import itertools
import re
import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple

#: A word is a run of small letters with at most one capital before it, a run of capitals, or a run of digits.
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+")

#: The names of the column that labels a link.
LABEL_NAMES = ("edge_id", "link_id", "id")


@functools.lru_cache(maxsize=4096)  # Every rule asks about the same names, and few tables have more columns than this.
def plain(name: str) -> str:
    """A name without letter case, spaces or punctuation."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return "".join(filter(str.isalnum, folded))


def _lower_words(name: str) -> list[str]:
    return [word.lower() for word in _WORD.findall(name)]


def _columns_by_plain_name(names: Sequence[str]) -> dict[str, int]:
    return {plain(name): column for column, name in enumerate(names)}


def matching(names: Sequence[Any], wanted: Any) -> list[int]:
    """The columns called `wanted`: exactly as written if there are any, and otherwise by their plain names."""
    exact = [column for column, name in enumerate(names) if name == wanted]
    if exact:
        return exact
    plain_wanted = plain(str(wanted))
    if not plain_wanted:
        return []
    return [column for column, name in enumerate(names) if plain(str(name)) == plain_wanted]


# The two ends of a link or a trip.

_END_NAMES = (
    ("source", "target"),
    ("from", "to"),
    ("tail", "head"),
    ("origin", "destination"),
    ("orig", "dest"),
    ("origin", "dest"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("source", "sink"),
    ("start", "end"),
    ("init", "term"),
    ("u", "v"),
    ("o", "d"),
    ("i", "j"),
    ("node1", "node2"),
    ("nodea", "nodeb"),
    ("anode", "bnode"),
    ("fnode", "tnode"),
    ("origin", "destin"),
)
_LIKELY_END_NAMES = (*_END_NAMES, ("a", "b"))
#: What may follow the name of an end, as in from_node_id. An earlier suffix is preferred to a later one.
_END_SUFFIXES = (
    "",
    "node",
    "nodeid",
    "id",
    "nid",
    "nodeno",
    "vertex",
    "zone",
    "zoneid",
    "taz",
    "name",
    "city",
    "station",
    "stop",
)
#: The rest of a name such as start_time or end_lat, which has the word for an end but does not name a node.
_TIME_OR_COORDINATE = re.compile(r".*(time|date|year|day|x|y|lat|lon|lng|itude|coord)")
#: How street data marks a line's start and its end, in front of a common stem.
_END_PREFIXES = (("from", "to"), ("f", "t"), ("ref", "nref"))
#: Level or elevation, written out or cut short, with or without a z in front.
_LEVEL = re.compile(r"z?(lev(el)?|elev(ation)?)")


def _find_pairs(
    names: Sequence[Any], name_pairs: Sequence[tuple[str, str]], suffixes: Sequence[str] = ("",)
) -> list[tuple[int, int]]:
    """Every pair of columns that has one of the `name_pairs`. Each name may be followed by one of the `suffixes`."""
    plain_names = [plain(str(name)) for name in names]

    def columns_called(stem: str) -> list[int]:
        for suffix in suffixes:
            columns = [column for column, name in enumerate(plain_names) if name == stem + suffix]
            if columns:
                return columns
        return []

    pairs: list[tuple[int, int]] = []
    for first_name, second_name in name_pairs:
        first_columns = columns_called(first_name)
        if first_columns:
            pairs += itertools.product(first_columns, columns_called(second_name))
    return _without_repeats(pairs)


def _without_repeats(pairs: list[tuple[int, int]]) -> list[tuple[int, int]]:
    return list(dict.fromkeys(pairs))


def usual_ends(names: Sequence[Any]) -> list[tuple[int, int]]:
    """Every pair of columns that could be the start and the end of an edge or a trip."""
    return _find_pairs(names, _END_NAMES, _END_SUFFIXES)


def likely_ends(names: Sequence[Any]) -> list[tuple[int, int]]:
    """As `usual_ends`, or else pairs such as from_stop_id and to_stop_id, zone_o and zone_d, or A and B."""
    usual = usual_ends(names)
    if usual:
        return usual
    words_of_names = [_WORD.findall(str(name)) for name in names]
    by_first_word = _ends_marked_by_word(words_of_names, position=0)
    by_last_word = _ends_marked_by_word(words_of_names, position=-1)
    return _without_repeats(by_first_word + by_last_word)


def _ends_marked_by_word(words_of_names: list[list[str]], position: int) -> list[tuple[int, int]]:
    """The pairs of columns whose words at `position` name a start and an end, and whose other words are the same."""
    marks = []
    rests = []
    for words in words_of_names:
        other_words = list(words)
        mark = other_words.pop(position) if words else ""
        marks.append(mark)
        rests.append(plain("".join(other_words)))
    return [
        (start, end)
        for start, end in _find_pairs(marks, _LIKELY_END_NAMES)
        if rests[start] == rests[end] and not _TIME_OR_COORDINATE.fullmatch(rests[start])
    ]


def is_osmnx(names: Sequence[str]) -> bool:
    """Whether these are the columns of a table of edges from OSMnx."""
    plain_names = set(map(plain, names))
    has_ends = "u" in plain_names and "v" in plain_names
    return has_ends and ("key" in plain_names or "osmid" in plain_names)


def is_folded_osmnx(names: Sequence[str]) -> bool:
    """Whether this is one of OSMnx's undirected tables, which have one row for both directions of a street.

    In such a table `u` and `v` are in any order, and only `from` and `to` give the street's direction.
    """
    return {"u", "v", "key", "from", "to"} <= set(names)


def sided_pairs(names: Sequence[str]) -> dict[str, tuple[int, int]]:
    """The pairs of columns that describe a line's start and its end in street data, by their common stem.

    F_JNCTID and T_JNCTID, for example, have the stem "jnctid".
    """
    columns = _columns_by_plain_name(names)
    pairs = {}
    for name, column in columns.items():
        for start_prefix, end_prefix in _END_PREFIXES:
            stem = name.removeprefix(start_prefix)
            partner = end_prefix + stem
            if name.startswith(start_prefix) and partner in columns:
                pairs[stem] = (column, columns[partner])
    return pairs


def is_level(stem: str) -> bool:
    """Whether a pair from `sided_pairs` with this stem gives the level of each end of a line.

    Levels keep a bridge from being joined to the road beneath it.
    """
    return _LEVEL.fullmatch(stem) is not None


# Coordinates.

_POSITION_NAMES = (
    ("x", "y"),
    ("xcoord", "ycoord"),
    ("lon", "lat"),
    ("longitude", "latitude"),
    ("lng", "lat"),
    ("long", "lat"),
)
_X_WORDS = "longitude|long|lon|lng|easting|x"
_Y_WORDS = "latitude|lat|northing|y"
_PLACE_NAMES = (*_LIKELY_END_NAMES, ("1", "2"), ("0", "1"), ("pickup", "dropoff"), ("home", "work"))
_PLACE_SUFFIXES = (*_END_SUFFIXES, "point", "location")


def usual_position(names: Sequence[Any]) -> tuple[int, int] | None:
    """The columns of a node's x and y, if there are any."""
    pairs = _find_pairs(names, _POSITION_NAMES)
    return pairs[0] if pairs else None


class PlaceColumns(NamedTuple):
    """The columns that give the positions where a trip starts and ends."""

    start_x: int
    start_y: int
    end_x: int
    end_y: int


def place_columns(names: Sequence[str]) -> PlaceColumns | None:
    """Finds columns such as from_lon, from_lat, to_lon and to_lat.

    Returns None unless there is exactly one such set of columns.
    """
    x_columns = _axis_columns(names, _X_WORDS)
    y_columns = _axis_columns(names, _Y_WORDS)
    stems = [stem for stem in x_columns if stem in y_columns]
    pairs = _find_pairs(stems, _PLACE_NAMES, _PLACE_SUFFIXES)
    if len(pairs) != 1:
        return None
    start_index, end_index = pairs[0]
    start = stems[start_index]
    end = stems[end_index]
    return PlaceColumns(x_columns[start], y_columns[start], x_columns[end], y_columns[end])


def _axis_columns(names: Sequence[str], axis_words: str) -> dict[str, int]:
    """The columns whose name ends or starts with a word for one axis, by the rest of the name: "from" in from_lon."""
    axis = f"(?:{axis_words})(?:coord)?"
    pattern = f"(?P<before>.+?){axis}|{axis}(?P<after>.+)"
    columns = {}
    for column, name in enumerate(names):
        match = re.fullmatch(pattern, plain(name))
        if match:
            stem = match["before"] or match["after"]
            columns[stem] = column
    return columns


# Weights and volumes.

_QUANTITIES = "weights?|wt?|costs?|length|len|distance|dist|time|traveltime|tt|freeflowtime|fftt|duration|latency|delay"
_UNITS = "m|km|mi|miles|ft|meters|metres|s|secs?|seconds|ms|mins?|minutes|h|hrs?|hours"
#: The whole plain name of a weight.
_WEIGHT_NAME = re.compile(
    f"({_QUANTITIES})({_UNITS})?"  # A quantity, with or without a unit: cost, length_km.
    "|impedance"
    "|km|miles|meters|metres|secs|seconds|mins|minutes|hours"  # A unit alone, if it can mean nothing else.
)
#: Starts the note at the end of a name such as "Length (feet)" or "time [s]".
_OPENING_BRACKET = re.compile(r"[(\[]")
#: One word that suggests a weight, in a longer name.
_WEIGHT_WORD = re.compile("weight(ed)?|cost|length|distance|dist|(travel)?time|fftt|duration|latency|impedance|minutes")
#: Words that undo that suggestion, as in weight_limit or start_time.
_NOT_WEIGHT_WORDS = {"limit", "max", "restriction", "start", "end", "stamp", "zone", "period", "unit", "units"}
#: The whole plain name of a column that is no weight, even if it holds numbers.
_NOT_WEIGHT_NAME = re.compile(
    r"|unnamed\d*|indexlevel\d+"  # No name at all, or the one that pandas or Arrow gives to an index.
    "|.*id|(edge|link|arc|row)?(no|nr|index|key|name|label|type)"  # What identifies or classifies a link.
    "|capacity|lanes"
    "|oneway|directed|dir|direction|dirflag"
)
#: One word that suggests a number of trips.
_VOLUME_WORD = re.compile("vol(umes?)?|demands?|trips|flows?|passengers|pax|vehicles")
_SECONDS_PER_UNIT: dict[str, float] = {
    **dict.fromkeys(("ms", "milliseconds"), 0.001),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600),
}
#: One word that may stand before the unit in the name of a time.
_TIME_WORD = re.compile(".*time|tt|fftt|ff|free|flow|travel|duration|delay|latency|cost|penalty|turn|weight|vdf|in")


def usual_weights(names: Sequence[str]) -> list[int]:
    """The columns called "weight" if there are any, and otherwise all with a weight's name, with or without a unit."""
    called_weight = matching(names, "weight")
    if called_weight:
        return called_weight
    return [column for column, name in enumerate(names) if _is_usual_weight(name)]


def _is_usual_weight(name: str) -> bool:
    before_brackets = _OPENING_BRACKET.split(name)[0]
    return any(_WEIGHT_NAME.fullmatch(plain(text)) for text in (name, before_brackets))


def likely_weights(names: Sequence[str]) -> list[int]:
    """The columns that have a weight's name among their words, such as `time_weighted`."""
    return [column for column, name in enumerate(names) if _is_likely_weight(name)]


def _is_likely_weight(name: str) -> bool:
    words = _lower_words(name)
    if _NOT_WEIGHT_WORDS.intersection(words) or is_no_weight(name):
        return False
    has_weight_word = any(map(_WEIGHT_WORD.fullmatch, words))
    return has_weight_word or words == ["d"] or _is_usual_weight(name)


def is_no_weight(name: str) -> bool:
    """Whether the name shows that a column is not a weight, as that of an id or a capacity does."""
    return _NOT_WEIGHT_NAME.fullmatch(plain(name)) is not None


def seconds_per_unit(name: str) -> float | None:
    """The seconds in the unit of a column such as `time_min` or "Delay (s)". None if it ends in no unit of time."""
    words = _lower_words(name)
    if not words:
        return None
    unit = words.pop()
    # The unit alone does not make a time: `km_h` and `vehicles per hour` are rates, and `length_min` is a minimum.
    if not all(map(_TIME_WORD.fullmatch, words)):
        return None
    return _SECONDS_PER_UNIT.get(unit)


def usual_volumes(names: Sequence[str]) -> list[int]:
    """The columns that hold numbers of trips by their name, such as `volume` or `am_trips`.

    `flow_time` does not count, since it sounds like a weight, and nor does `trip`.
    """
    return [column for column, name in enumerate(names) if _is_usual_volume(name)]


def _is_usual_volume(name: str) -> bool:
    if _is_likely_weight(name) or is_no_weight(name):
        return False
    words = _lower_words(name)
    has_volume_word = any(map(_VOLUME_WORD.fullmatch, words))
    return has_volume_word or words in (["total"], ["count"])


# Two columns, one for each direction of a link.

#: What marks the forward and the backward column, before or after their common stem. The forward one may be unmarked.
_DIRECTION_MARKS = (
    ("ab", "ba"),
    ("ft", "tf"),
    ("forward", "backward"),
    ("fwd", "bwd"),
    ("fwd", "rev"),
    ("forward", "reverse"),
    ("", "reverse"),
    ("", "rev"),
    ("", "backward"),
    ("", "back"),
    ("", "ba"),
)


class Opposites(NamedTuple):
    """Two columns that give a value for each direction of a link."""

    forward: int
    backward: int
    #: The plain name that they have in common: "time" for `time_ab` and `time_ba`.
    stem: str
    #: Whether they are named like pgRouting's `cost` and `reverse_cost`, where a negative value means no edge.
    is_pgrouting: bool

    @property
    def columns(self) -> tuple[int, int]:
        return self.forward, self.backward


def opposites(names: Sequence[str]) -> list[Opposites]:
    """Every pair of columns whose names differ only in a mark for the direction."""
    columns = _columns_by_plain_name(names)
    found = _opposites_marked_at_either_end(columns) + _opposites_marked_in_the_middle(names, columns)
    if "cost" in columns and "rcost" in columns:
        found.append(Opposites(columns["cost"], columns["rcost"], "cost", is_pgrouting=True))
    return found


def _opposites_marked_at_either_end(columns: dict[str, int]) -> list[Opposites]:
    """Pairs such as `ab_time` and `ba_time`, or `cost` and `cost_rev`."""
    found = []
    for name, column in columns.items():
        for forward_mark, backward_mark in _DIRECTION_MARKS:
            if name == forward_mark:
                continue  # A mark alone leaves no stem.
            is_pgrouting = backward_mark in ("reverse", "rev")
            if name.startswith(forward_mark):
                stem = name.removeprefix(forward_mark)
                partner = backward_mark + stem
                if partner in columns:
                    found.append(Opposites(column, columns[partner], stem, is_pgrouting))
            if name.endswith(forward_mark):
                stem = name.removesuffix(forward_mark)
                partner = stem + backward_mark
                if partner in columns:
                    found.append(Opposites(column, columns[partner], stem, is_pgrouting))
    return found


def _opposites_marked_in_the_middle(names: Sequence[str], columns: dict[str, int]) -> list[Opposites]:
    """Pairs such as `time_ab_peak` and `time_ba_peak`."""
    found = []
    for column, name in enumerate(names):
        words = _lower_words(name)
        if "ab" not in words[1:-1]:
            continue
        partner = "".join("ba" if word == "ab" else word for word in words)
        if partner in columns:
            stem = "".join(word for word in words if word != "ab")
            found.append(Opposites(column, columns[partner], stem, is_pgrouting=False))
    return found
