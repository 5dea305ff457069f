"""Which two columns hold the ends of a link or a trip."""

from __future__ import annotations

from ..._base.errors import listing
from ..input import AS_GIVEN
from ..names import is_folded_osmnx, is_no_weight, likely_ends, matching, opposites, usual_weights
from ..sources.table import Header


def choose_ends(table: Header, rows: str) -> tuple[int, int]:
    """`rows` says what they are, such as "links"."""
    ends, evidence = _find(table)
    table.input.decide(f"{rows} go from {table.name(ends[0])} to {table.name(ends[1])}", evidence, ends=...)
    return ends


def _find(table: Header) -> tuple[tuple[int, int], str]:
    options = table.options
    source, target = (None if name is None else table.need(name) for name in (options.source, options.target))
    if source is not None and target is not None:
        return (source, target), AS_GIVEN
    if is_folded_osmnx(table.names) and not options.names_ends:
        return (table.need("from"), table.need("to")), "as in OSMnx's undirected tables"
    choices, evidence = likely_ends(table.names), "by their names"
    if not choices and table.input.path is not None:
        choices, evidence = _by_place(table), "by their places"
    choices = [(first, second) for first, second in choices if source in (None, first) and target in (None, second)]
    if len(choices) != 1:
        advice = f"name the source and target columns with {table.input.spell(ends=...)}"
        raise table.refuse(f"{advice}; found: {listing(table.names)}")
    return choices[0], evidence


def _by_place(table: Header) -> list[tuple[int, int]]:
    """Unusual names will do if there are no others, and so will bare column numbers."""
    named = table.options.weight or table.options.volume
    values = usual_weights(table.names) if named is None else matching(table.names, named)
    values += [at for pair in opposites(table.names) for at in (pair.forward, pair.backward)]
    rest = [at for at, name in enumerate(table.names) if at not in values and not is_no_weight(name)]
    is_bare = list(table.names[:2]) == ["1", "2"]
    return [(rest[0], rest[1])] if len(rest) == 2 or (is_bare and len(rest) > 2) else []
