"""What OpenStreetMap's tags, and Overture's columns, say about the lines of a street layer."""

from __future__ import annotations

import operator
import re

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

_CLASS_COLUMNS = ("highway", "fclass", "class", "type")
_MOTORWAYS = {"motorway", "motorway_link"}
_ROADS = {
    *_MOTORWAYS,
    *["trunk", "primary", "secondary", "tertiary", "unclassified", "residential", "service", "living_street"],
}
_FOOTWAYS = {"footway", "steps", "pedestrian", "sidewalk", "crosswalk", "corridor", "platform", "elevator"}
_PATHS = {"path", "cycleway", "bridleway"}
_UNBUILT = {"proposed", "construction"}
_NO_WAYS = {*_UNBUILT, "abandoned", "raceway"}
#: For each use, the classes that are closed to it, and the tags that override `access`, the most telling last.
_USES = {
    "auto": (_FOOTWAYS | _PATHS | {"busway", "bus_guideway"}, ("vehicle", "motor_vehicle", "motorcar")),
    "bike": (_FOOTWAYS | _MOTORWAYS, ("vehicle", "bicycle")),
    "walk": (_MOTORWAYS, ("foot",)),
}
_OTHER_NAMES = {"car": "auto", "drive": "auto", "bicycle": "bike", "cycle": "bike", "foot": "walk"}
_BARRED, _ALLOWED = {"no", "private"}, {"yes", "designated", "permissive"}
_NOT_SO = {"", "no", "n", "f", "false", "0", "0.0"}


def tag(table: Table, key: str) -> Coded | None:
    """In lower case, from its column, or else from `other_tags`, where GDAL puts those without a column."""
    if columns := matching(table.names, key):
        words = blank_missing(table.words(columns[0]))
        texts = list(words.labels)
    elif columns := matching(table.names, "other_tags"):
        words = table.words(columns[0])
        pattern = re.compile(rf'(?s)(?:.*?"{key}"=>"([^"]*)")?')
        texts = list(map(operator.methodcaller("expand", r"\1"), map(pattern.match, words.labels)))
    else:
        return None
    values = as_words(Cells(list(map(str.lower, texts))))
    return Coded(values.codes[words.codes], values.labels)


def _is_among(values: Coded, words: set[str]) -> Flags:
    return np.fromiter(map(words.__contains__, values.labels), bool, len(values.labels))[values.codes]


def grades_of(table: Table, num_rows: int) -> Ints:
    """0 for a line on the ground, and another number for each mix of bridge, tunnel and layer."""
    grades = np.zeros(num_rows, np.int64)
    for bit, key in ((1, "bridge"), (2, "tunnel")):
        if (values := tag(table, key)) is not None:
            grades += bit * ~_is_among(values, _NOT_SO)
    if (values := tag(table, "layer")) is not None:
        layers = [int(float(word)) if re.fullmatch(r"[-+]?[0-9]{1,2}(\.0)?", word) else 0 for word in values.labels]
        grades += 4 * np.array(layers, np.int64)[values.codes]
    return grades


def closed_lines(table: Table, num_rows: int) -> Flags:
    """Those that the tags close to the caller's use. It records nothing."""
    is_open = _open_to(table, table.options.use or ALL, *_classes(table))
    return np.zeros(num_rows, bool) if is_open is None else ~is_open


def open_links(table: Table) -> Flags | None:
    """For the caller's use; None if all are. Without a use, it names the lines that cars cannot take."""
    input, use, (name, classes) = table.input, table.options.use, _classes(table)
    if use is None:
        # Whoever asked OSMnx for a network has chosen its kinds of way.
        if not is_osmnx(table.names):
            _doubt_mixture(table, name, classes)
        return None
    if use == ALL:
        return None
    is_open = _open_to(table, use, name, classes)
    if is_open is None:
        known = f"with OpenStreetMap's classes of road, {listing(_USES)} will do"
        cause = f"{input.spell(use=use)} needs a column 'allowed_uses' or 'modes'; {known}"
        raise table.refuse(f"{cause}; found: {listing(table.names)}")
    if not is_open.any():
        raise table.refuse(f"no link is open to the use {show(use)}")
    input.decide(f"OpenStreetMap's tags close {np.count_nonzero(~is_open):,} rows to {show(use)}", AS_GIVEN)
    return None if is_open.all() else is_open


def _classes(table: Table) -> tuple[str, Coded | None]:
    """The column that has OpenStreetMap's classes of road, and those."""
    for name in _CLASS_COLUMNS:
        values = tag(table, name) if matching(table.names, name) else None
        if values is not None:
            share = _is_among(values, _ROADS | _FOOTWAYS | _PATHS).mean()
            if share > (0 if name == "highway" else 0.5):
                return name, values
    return "", None


def _closed_by_class(use: str, name: str, classes: Coded) -> Flags:
    # In an export of all lines, one without a `highway` is a stream, a fence or a railway.
    return _is_among(classes, _USES[use][0] | _NO_WAYS | ({""} if name == "highway" else set()))


def _open_to(table: Table, use: str, name: str, classes: Coded | None) -> Flags | None:
    """None if no tag speaks of this use, or if the layer has neither classes nor `access`."""
    use = _OTHER_NAMES.get(use.lower(), use.lower())
    if use not in _USES:
        return None
    is_open = None if classes is None else ~_closed_by_class(use, name, classes)
    if (access := tag(table, "access")) is not None:
        is_open = ~_is_among(access, _BARRED) & (True if is_open is None else is_open)
    for key in _USES[use][1] if is_open is not None else ():
        if (own := tag(table, key)) is not None and is_open is not None:
            is_open = (is_open | _is_among(own, _ALLOWED)) & ~_is_among(own, _BARRED)
    # No tag opens a road that is not built.
    return is_open if is_open is None or classes is None else is_open & ~_is_among(classes, _UNBUILT)


def _doubt_mixture(table: Table, name: str, classes: Coded | None) -> None:
    kinds = []
    if classes is not None and _is_among(classes, _ROADS).any():
        is_closed = _closed_by_class("auto", name, classes)
        if is_closed.any():
            commonest = np.argsort(-np.bincount(classes.codes[is_closed]), kind="stable")[
                : len(set(classes.codes[is_closed]))
            ]
            kinds.append(
                f"{is_closed.sum():,} whose {show(name)} is {listing(classes.labels[commonest[:3]])} or the like"
            )
    if (access := tag(table, "access")) is not None and (is_barred := _is_among(access, _BARRED)).any():
        kinds.append(f"{is_barred.sum():,} with access=no or private")
    if kinds:
        table.input.doubt("every line is open", f"even {' and '.join(kinds)}", use=["auto", "walk", ALL])


def doubt_restrictions(table: Table) -> None:
    """Overture nests its one-way streets, its closures and its banned turns."""
    columns = [at for name in ("access_restrictions", "prohibited_transitions") for at in matching(table.names, name)]
    if columns and table.options.directed is None and table.options.direction is None:
        evidence = "so routes may go the wrong way along one-way streets, and take closed roads and banned turns"
        table.input.doubt(
            f"the restrictions in {table.listing(columns)} are not used", evidence, direction=[..., "none"]
        )
