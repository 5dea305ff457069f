"""Finds the two columns that hold the ends of each link or trip."""

from __future__ import annotations

import re

from ..._base.errors import listing
from ..input import AS_GIVEN
from ..names import is_folded_osmnx, is_no_weight, likely_ends, matching, opposites, plain, usual_weights
from ..sources.table import Header

#: A column with such a key identifies the row itself, and so holds no nodes.
_KEY_OF_ROW_ID = re.compile(r"(edge|link|arc|row|way|osm|object|trip|agent|f|g|uu)?id")


def choose_ends(table: Header, rows: str) -> tuple[int, int]:
    """Returns the source and target columns, and puts them on record. `rows` is "links" or "trips", for the message."""
    (source, target), evidence = _find_ends(table)
    choice = f"{rows} go from {table.name(source)} to {table.name(target)}"
    if evidence is None and table.has_header:
        table.input.doubt(choice, "though their names are unusual", ends=(table.names[source], table.names[target]))
    else:
        table.input.decide(choice, evidence or "by their places", ends=...)
    return source, target


def _find_ends(table: Header) -> tuple[tuple[int, int], str | None]:
    """Returns the two columns, and the evidence for them. The evidence is None if they were merely left over."""
    options = table.options
    given_source = None if options.source is None else table.need(options.source)
    given_target = None if options.target is None else table.need(options.target)
    if given_source is not None and given_target is not None:
        return (given_source, given_target), AS_GIVEN
    if is_folded_osmnx(table.names) and not options.names_ends:
        return (table.need("from"), table.need("to")), "as in OSMnx's undirected tables"

    def agrees_with_caller(ends: tuple[int, int]) -> bool:
        """The caller may have named just one of the two columns."""
        source, target = ends
        return given_source in (None, source) and given_target in (None, target)

    with_likely_names = likely_ends(table.names)
    candidates = [ends for ends in with_likely_names if agrees_with_caller(ends)]
    if len(candidates) == 1:
        return candidates[0], "by their names"

    # In a file, though not in a data frame, the ends may have any names.
    if table.input.path is not None and not with_likely_names:
        ends = _left_over_columns(table)
        if ends is not None and agrees_with_caller(ends):
            evidence = "since a list starts with its two ends" if ends == (0, 1) else None
            return ends, evidence

    advice = f"name the source and target columns with {table.input.spell(ends=...)}"
    raise table.refuse(f"{advice}; found: {listing(table.names)}")


def _left_over_columns(table: Header) -> tuple[int, int] | None:
    """Sets aside the columns that have a known meaning, and returns the rest if those are exactly two.

    For example, of `id, here, there, length`, the first is an id and the last a weight, which leaves the ends.
    """
    value_name = table.options.weight or table.options.volume
    value_columns = usual_weights(table.names) if value_name is None else matching(table.names, value_name)
    for pair in opposites(table.names):
        value_columns += pair.columns
    left_over = [
        column for column, name in enumerate(table.names) if column not in value_columns and not is_no_weight(name)
    ]
    if len(left_over) < 2:
        return None

    # A table without a header has columns called "1", "2" and so on, and its ends come before any other columns.
    if list(table.names[:2]) == ["1", "2"]:
        return left_over[0], left_over[1]

    # Two columns such as `buyer_id` and `seller_id` have been set aside as ids, but could well be the ends themselves.
    unknown_ids = [key for key in map(plain, table.names) if key.endswith("id") and not _KEY_OF_ROW_ID.fullmatch(key)]
    if len(left_over) > 2 or len(unknown_ids) >= 2:
        return None
    return left_over[0], left_over[1]
