"""Which two columns hold the ends of a link or a trip."""

from __future__ import annotations

import re

from ..._base.errors import listing
from ..input import AS_GIVEN
from ..names import is_folded_osmnx, is_no_weight, likely_ends, matching, opposites, plain, usual_weights
from ..sources.table import Header

#: An id of the row itself.
_OWN_ID = re.compile(r"(edge|link|arc|row|way|osm|object|trip|agent|f|g|uu)?id")


def choose_ends(table: Header, rows: str) -> tuple[int, int]:
    """`rows` says what they are, such as "links"."""
    ends, evidence = _find(table)
    choice = f"{rows} go from {table.name(ends[0])} to {table.name(ends[1])}"
    if evidence is None and table.has_header:
        names = table.names[ends[0]], table.names[ends[1]]
        table.input.doubt(choice, "though their names are unusual", ends=names)
    else:
        table.input.decide(choice, evidence or "by their places", ends=...)
    return ends


def _find(table: Header) -> tuple[tuple[int, int], str | None]:
    """With the evidence, if there is any."""
    options = table.options
    source, target = (None if name is None else table.need(name) for name in (options.source, options.target))
    if source is not None and target is not None:
        return (source, target), AS_GIVEN
    if is_folded_osmnx(table.names) and not options.names_ends:
        return (table.need("from"), table.need("to")), "as in OSMnx's undirected tables"
    choices = [pair for pair in likely_ends(table.names) if source in (None, pair[0]) and target in (None, pair[1])]
    if len(choices) == 1:
        return choices[0], "by their names"
    if table.input.path is not None and not likely_ends(table.names):
        pair = _by_place(table)
        if pair is not None and source in (None, pair[0]) and target in (None, pair[1]):
            return pair, "since a list starts with its two ends" if pair == (0, 1) else None
    advice = f"name the source and target columns with {table.input.spell(ends=...)}"
    raise table.refuse(f"{advice}; found: {listing(table.names)}")


def _by_place(table: Header) -> tuple[int, int] | None:
    """Two columns with unusual names, if every other is accounted for. Two ids could well be the ends themselves."""
    named = table.options.weight or table.options.volume
    values = usual_weights(table.names) if named is None else matching(table.names, named)
    values += [at for pair in opposites(table.names) for at in pair.columns]
    rest = [at for at, name in enumerate(table.names) if at not in values and not is_no_weight(name)]
    if list(table.names[:2]) == ["1", "2"] and len(rest) > 1:
        return rest[0], rest[1]
    unknown_ids = [key for key in map(plain, table.names) if key.endswith("id") and not _OWN_ID.fullmatch(key)]
    return (rest[0], rest[1]) if len(rest) == 2 and len(unknown_ids) < 2 else None
