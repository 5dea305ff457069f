"""Reads OpenStreetMap's tags in a layer of streets: which lines a use may take, and which are bridges or tunnels.

A line's *class* is its kind of road, such as "primary" or "footway". A *use* is a kind of traveller, such as "bike".
A layer that lists the uses of each line in a column is read by `uses.py` instead.
"""

from __future__ import annotations

import operator
import re
from typing import NamedTuple

import numpy as np

from ..._base.errors import listing, show
from ..._base.types import Flags, Ints
from ..._native import Cells
from ..._network.nodes import Coded
from ..input import AS_GIVEN
from ..missing import blank_missing
from ..names import is_osmnx, matching
from ..sources.cells import as_words
from ..sources.table import Table
from .uses import ALL

#: The columns that may hold the classes, in order of preference.
_CLASS_COLUMNS = ("highway", "fclass", "class", "type")
_MOTORWAYS = {"motorway", "motorway_link"}
_ORDINARY_ROADS = {
    "trunk",
    "primary",
    "secondary",
    "tertiary",
    "unclassified",
    "residential",
    "service",
    "living_street",
}
_ROADS = _MOTORWAYS | _ORDINARY_ROADS
_FOOTWAYS = {"footway", "steps", "pedestrian", "sidewalk", "crosswalk", "corridor", "platform", "elevator"}
_PATHS = {"path", "cycleway", "bridleway"}
_BUSWAYS = {"busway", "bus_guideway"}
_UNBUILT = {"proposed", "construction"}
_CLOSED_TO_EVERY_USE = _UNBUILT | {"abandoned", "raceway"}


class _AccessRules(NamedTuple):
    """Says which lines one use may take."""

    closed_classes: set[str]
    #: These tags override the class and the tag `access`. Each also overrides the tags before it.
    overriding_tags: tuple[str, ...]


_RULES_BY_USE = {
    "auto": _AccessRules(_FOOTWAYS | _PATHS | _BUSWAYS, overriding_tags=("vehicle", "motor_vehicle", "motorcar")),
    "bike": _AccessRules(_FOOTWAYS | _MOTORWAYS, overriding_tags=("vehicle", "bicycle")),
    "walk": _AccessRules(_MOTORWAYS, overriding_tags=("foot",)),
}
_USE_BY_SYNONYM = {"car": "auto", "drive": "auto", "bicycle": "bike", "cycle": "bike", "foot": "walk"}

# The values with which a tag such as `access` or `bicycle` closes or opens a line.
_BARRED = {"no", "private"}
_ALLOWED = {"yes", "designated", "permissive"}
#: The values with which `bridge` or `tunnel` says no. Any other value, such as "viaduct", says yes.
_FALSE_VALUES = {"", "no", "n", "f", "false", "0", "0.0"}

# A grade adds up these terms. They are powers of two, so that no two mixes have the same sum.
_GRADE_BY_TAG = {"bridge": 1, "tunnel": 2}
_GRADE_PER_LAYER = 4


class _RoadClasses(NamedTuple):
    column_name: str
    #: The class of each row, in lower case.
    values: Coded


def grades_of(table: Table, num_rows: int) -> Ints:
    """Returns each line's *grade*: 0 on the ground, and another number for each mix of `bridge`, `tunnel` and `layer`.

    Two lines that cross on the map meet only if they have the same grade.
    """
    grades = np.zeros(num_rows, np.int64)
    for tag, term in _GRADE_BY_TAG.items():
        values = _read_tag(table, tag)
        if values is not None:
            grades += np.where(_is_among(values, _FALSE_VALUES), 0, term)
    layers = _read_tag(table, "layer")
    if layers is not None:
        layer_numbers = np.array(list(map(_layer_number, layers.labels)), np.int64)
        grades += _GRADE_PER_LAYER * layer_numbers[layers.codes]
    return grades


def _layer_number(word: str) -> int:
    """The tag `layer` counts levels above or below the ground. Anything but a small whole number is taken as 0."""
    return int(float(word)) if re.fullmatch(r"[-+]?[0-9]{1,2}(\.0)?", word) else 0


def closed_lines(table: Table, num_rows: int) -> Flags:
    """Returns whether the tags close each line to the caller's use. Unlike `open_links`, it puts nothing on record."""
    is_open = _open_to_use(table, table.options.use or ALL, _find_classes(table))
    return np.zeros(num_rows, bool) if is_open is None else ~is_open


def open_links(table: Table) -> Flags | None:
    """Returns whether each line is open to the caller's use, or None if all lines are.

    If the caller gave no use, all lines are open, and a warning counts those that cars cannot take.
    """
    input = table.input
    use = table.options.use
    classes = _find_classes(table)
    if use is None:
        # Whoever asked OSMnx for a network has already chosen its classes.
        if not is_osmnx(table.names):
            _doubt_lines_closed_to_cars(table, classes)
        return None
    if use == ALL:
        return None

    is_open = _open_to_use(table, use, classes)
    if is_open is None:
        cause = f"{input.spell(use=use)} needs a column 'allowed_uses' or 'modes'"
        alternative = f"with OpenStreetMap's classes of road, {listing(_RULES_BY_USE)} will do"
        raise table.refuse(f"{cause}; {alternative}; found: {listing(table.names)}")
    if not is_open.any():
        raise table.refuse(f"no link is open to the use {show(use)}")
    input.decide(f"OpenStreetMap's tags close {np.count_nonzero(~is_open):,} rows to {show(use)}", AS_GIVEN)
    return None if is_open.all() else is_open


def _read_tag(table: Table, tag: str) -> Coded | None:
    """Returns each row's value of a tag, in lower case, or None if no column could hold the tag.

    A tag has a column of its own, or else stands in `other_tags`, which GDAL writes as `"bridge"=>"yes","layer"=>"1"`.
    """
    tag_columns = matching(table.names, tag)
    if tag_columns:
        cells = blank_missing(table.words(tag_columns[0]))
        texts = list(cells.labels)
    else:
        other_tags_columns = matching(table.names, "other_tags")
        if not other_tags_columns:
            return None
        cells = table.words(other_tags_columns[0])
        # The pattern matches any cell. Its group is the tag's value, and is empty if the cell lacks the tag.
        pattern = re.compile(rf'(?s)(?:.*?"{tag}"=>"([^"]*)")?')
        group_of = operator.methodcaller("expand", r"\1")
        texts = list(map(group_of, map(pattern.match, cells.labels)))
    # There is a text for each different cell. Many of the texts are equal, so they are numbered afresh.
    values = as_words(Cells(list(map(str.lower, texts))))
    return Coded(values.codes[cells.codes], values.labels)


def _is_among(values: Coded, words: set[str]) -> Flags:
    """Returns whether each row's value is one of these words."""
    is_label_among = np.fromiter(map(words.__contains__, values.labels), bool, len(values.labels))
    return is_label_among[values.codes]


def _find_classes(table: Table) -> _RoadClasses | None:
    for name in _CLASS_COLUMNS:
        if not matching(table.names, name):
            continue
        values = _read_tag(table, name)
        assert values is not None
        # One known class is enough under OpenStreetMap's own name. A column such as `type` could hold anything, so
        # most of its rows must have a known class.
        share_to_exceed = 0 if name == "highway" else 0.5
        if _is_among(values, _ROADS | _FOOTWAYS | _PATHS).mean() > share_to_exceed:
            return _RoadClasses(name, values)
    return None


def _closed_by_class(rules: _AccessRules, classes: _RoadClasses) -> Flags:
    closed_classes = rules.closed_classes | _CLOSED_TO_EVERY_USE
    if classes.column_name == "highway":
        # In an export of all lines, a line without a `highway` is a stream, a fence or a railway.
        closed_classes.add("")
    return _is_among(classes.values, closed_classes)


def _open_to_use(table: Table, use: str, classes: _RoadClasses | None) -> Flags | None:
    """Returns whether each line is open to a use.

    Returns None if the tags cannot say: there are no rules for this use, or the layer has neither classes nor `access`.
    """
    use = use.lower()
    rules = _RULES_BY_USE.get(_USE_BY_SYNONYM.get(use, use))
    if rules is None:
        return None

    access = _read_tag(table, "access")
    if classes is not None:
        is_open = ~_closed_by_class(rules, classes)
        if access is not None:
            is_open &= ~_is_among(access, _BARRED)
    elif access is not None:
        is_open = ~_is_among(access, _BARRED)
    else:
        return None

    for tag in rules.overriding_tags:
        values = _read_tag(table, tag)
        if values is not None:
            is_open |= _is_among(values, _ALLOWED)
            is_open &= ~_is_among(values, _BARRED)
    if classes is not None:
        # No tag opens a road that is not built.
        is_open &= ~_is_among(classes.values, _UNBUILT)
    return is_open


def _doubt_lines_closed_to_cars(table: Table, classes: _RoadClasses | None) -> None:
    """Warns that routes may take footways among the roads, or private roads, since the caller gave no use."""
    descriptions = []
    # A layer without any roads is not meant for cars, so its footways are no surprise.
    if classes is not None and _is_among(classes.values, _ROADS).any():
        is_closed = _closed_by_class(_RULES_BY_USE["auto"], classes)
        if is_closed.any():
            examples = listing(_commonest_values(classes.values, is_closed)[:3])
            descriptions.append(f"{is_closed.sum():,} whose {show(classes.column_name)} is {examples} or the like")

    access = _read_tag(table, "access")
    if access is not None:
        is_barred = _is_among(access, _BARRED)
        if is_barred.any():
            descriptions.append(f"{is_barred.sum():,} with access=no or private")
    if descriptions:
        table.input.doubt("every line is open", f"even {' and '.join(descriptions)}", use=["auto", "walk", ALL])


def _commonest_values(values: Coded, is_counted: Flags) -> list[str]:
    """Returns the different values in the counted rows, the commonest first."""
    counts = np.bincount(values.codes[is_counted])
    commonest_first = np.argsort(-counts, kind="stable")
    return list(values.labels[commonest_first[: np.count_nonzero(counts)]])


def doubt_restrictions(table: Table) -> None:
    """Warns of Overture's columns for one-way streets, closures and banned turns, whose nested values are not read."""
    columns = matching(table.names, "access_restrictions") + matching(table.names, "prohibited_transitions")
    if columns and table.options.directed is None and table.options.direction is None:
        table.input.doubt(
            f"the restrictions in {table.listing(columns)} are not used",
            "so routes may go the wrong way along one-way streets, and take closed roads and banned turns",
            direction=[..., "none"],
        )
