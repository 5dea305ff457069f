"""Finds the *pair* of columns in a table that has a cost for each direction of a link.

Examples are pgRouting's `cost` and `reverse_cost`, and `time_ab` and `time_ba`. `orientation.py` makes edges of them.
"""

from __future__ import annotations

from ..names import Opposites, opposites, plain
from ..sources.table import Header


def choose_pair(table: Header, weight: int | None) -> Opposites | None:
    """Returns the pair that the weight belongs to, or else pgRouting's pair, whose signs still give the directions."""
    options = table.options
    if table.means_none(options.reverse_weight):
        return None
    if options.reverse_weight is not None:
        return _given_pair(table, weight, options.reverse_weight)

    pairs = opposites(table.names)
    for pair in pairs:
        # The weight is the second column of a pair, such as `time_ba`, so it is taken by itself.
        if weight == pair.backward:
            table.input.doubt(
                f"{table.name(weight)} weighs each link as it is listed",
                f"though with {table.name(pair.forward)} it would give a weight in each direction",
                weight=table.names[pair.forward],
                reverse_weight="none",
            )
            return None

    pair_of_weight = next((pair for pair in pairs if pair.forward == weight), None)
    if pair_of_weight is None:
        if options.directed is not None:
            return None
        return next((pair for pair in pairs if pair.is_pgrouting and pair.stem == "cost"), None)

    # A pair adds one-way edges. Those suit a caller who makes all edges one-way, but no other setting of `directed`.
    if options.directed is None or options.directed is True:
        return pair_of_weight
    choice = f"{table.name(pair_of_weight.backward)} is not used"
    table.input.doubt(choice, "since the directions are given", reverse_weight="none")
    return None


def _given_pair(table: Header, weight: int | None, reverse_weight: str) -> Opposites:
    if weight is None:
        raise table.refuse(f"{table.input.spell(reverse_weight=...)} needs a weight too")
    backward = table.need(reverse_weight)
    # Columns with usual names keep their conventions, such as pgRouting's negative costs, when the caller names them.
    for pair in opposites(table.names):
        if pair.columns == (weight, backward):
            return pair
    return Opposites(forward=weight, backward=backward, stem="", is_pgrouting=False)


def common_name(table: Header, pair: Opposites) -> str:
    """Returns the name that the two columns share, as the table spells it: `time_min` for `time_min_ab`."""
    name = table.names[pair.forward]
    if not pair.stem:
        return name
    # The stem has lost its letter case and punctuation, so look for the end or the start of the name that matches it.
    for num_cut in range(len(name)):
        for remainder in (name[num_cut:], name[: len(name) - num_cut]):
            if plain(remainder) == pair.stem:
                return remainder.strip(" _-.")
    return name


def doubt_unused_pair(table: Header, weight: int | None) -> None:
    """Warns that a pair such as `toll_ab` and `toll_ba` suggests two-way links, in a table that gives no directions."""
    if table.options.directed is not None or table.options.reverse_weight is not None:
        return
    for pair in opposites(table.names):
        # `choose_pair` has already warned of a pair whose second column is the weight.
        if weight != pair.backward:
            choice = f"{table.listing(pair.columns)} suggest two-way links"
            table.input.doubt(choice, "but are not used", weight=table.names[pair.forward], directed=[True, False])
            return
