"""Tables with a cost for each direction of a link."""

from __future__ import annotations

from ..names import Opposites, opposites, plain
from ..sources.table import Header


def choose_pair(table: Header, weight: int | None) -> Opposites | None:
    """The weight's two columns, or else two whose signs give the directions."""
    input, options = table.input, table.options
    if table.means_none(options.reverse_weight):
        return None
    pairs = opposites(table.names)
    if options.reverse_weight is not None:
        if weight is None:
            raise table.refuse(f"{input.spell(reverse_weight=...)} needs a weight too")
        backward = table.need(options.reverse_weight)
        named = (pair for pair in pairs if (pair.forward, pair.backward) == (weight, backward))
        return next(named, Opposites(weight, backward, "", False))
    for pair in pairs:
        if weight == pair.backward:
            choice = f"{table.name(weight)} weighs each link as it is listed"
            evidence = f"though with {table.name(pair.forward)} it would give a weight in each direction"
            input.doubt(choice, evidence, weight=table.names[pair.forward], reverse_weight="none")
            return None
    own = next((pair for pair in pairs if weight == pair.forward), None)
    if options.directed is None:
        return own or next((pair for pair in pairs if pair.is_reverse and pair.stem == "cost"), None)
    # A caller who gives the directions has no use for more edges, unless all are to be one-way.
    if own is not None and options.directed is not True:
        input.doubt(f"{table.name(own.backward)} is not used", "since the directions are given", reverse_weight="none")
        return None
    return own


def common_name(table: Header, pair: Opposites) -> str:
    """`time_min` for `time_min_ab`."""
    name = table.names[pair.forward]
    for cut in range(len(name)):
        for piece in (name[cut:], name[: len(name) - cut]):
            if pair.stem and plain(piece) == pair.stem:
                return piece.strip(" _-.")
    return name


def doubt_unused_pair(table: Header, weight: int | None) -> None:
    """Where nothing else gives the directions."""
    options = table.options
    unused = [pair for pair in opposites(table.names) if weight != pair.backward]
    if unused and options.directed is None and options.reverse_weight is None:
        forward, backward = unused[0].forward, unused[0].backward
        choice = f"{table.listing([forward, backward])} suggest two-way links"
        table.input.doubt(choice, "but are not used", weight=table.names[forward], directed=[True, False])
