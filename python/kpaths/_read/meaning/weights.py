"""Finds the column that holds the weights. Where a function here returns None for a column, hops are counted."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..input import AS_GIVEN, BY_RULE, Input
from ..names import is_no_weight, likely_weights, matching, opposites, plain, usual_weights
from ..sources.table import Header

#: `weight="hops"` gives every edge the weight 1, unless there is a column of that name.
HOPS = "hops"
#: `weight="metres"` weighs each line of a layer by its length, unless there is a column of that name.
METRES = "metres"


@dataclasses.dataclass(frozen=True)
class WeightRule:
    """Says how a format chooses the weight if the caller names none. The first step that finds something decides:

    1. A column that is named in `first`.
    2. A column with a usual name, such as `cost` or `time_min`. Several such columns are an error.
    3. A column of numbers that is named in `last`.
    4. Any other column of numbers, usually with a warning. Several such columns are an error.
    5. Hops.
    """

    first: tuple[str, ...] = ()
    #: The format promises one of the columns in `first`, so it is an error if there is none.
    is_required: bool = False
    last: tuple[str, ...] = ()
    #: Whether step 4 applies.
    takes_any_numbers: bool = True
    #: Hops are counted in any case, and a column that the steps find is only named in a warning.
    counts_hops: bool = False


def choose_weight(table: Header, rule: WeightRule, used: Sequence[int] = ()) -> int | None:
    """Returns the weight's column, and puts it on record. The columns in `used` mean something else."""
    if table.options.weight is not None:
        column = named_column(table, table.options.weight)
        choice = "hops are counted" if column is None else f"the weight is {table.name(column)}"
        table.input.decide(choice, AS_GIVEN)
        return column

    # A pair such as `cost` and `reverse_cost` is one candidate, and its first column stands for it.
    backward_columns = [pair.backward for pair in opposites(table.names)]
    free = [column for column in range(len(table.names)) if column not in used and column not in backward_columns]
    candidates, evidence = _find_candidates(table, rule, free)
    # The rivals are the columns that the rule passes over, but which the user may have had in mind.
    rivals = [
        column
        for column in likely_weights(table.names)
        if column in free and column not in candidates and table.is_numeric(column)
    ]

    if rule.counts_hops or not candidates:
        if evidence is None and len(candidates) > 1:
            # Of several columns that merely hold numbers, only those that sound like a weight are worth a warning.
            candidates = [column for column in candidates if likely_weights([table.names[column]])]
        _record_hops(table, passed_over=candidates + rivals)
        return None
    if len(candidates) > 1:
        advice = f"name one with {table.input.spell(weight=...)}, or {HOPS!r} to count hops"
        raise table.refuse(f"the weight could be any of {table.listing(candidates)}; {advice}")
    _record_weight(table, candidates[0], evidence, rivals)
    return candidates[0]


def named_column(table: Header, name: str) -> int | None:
    """Returns the column that the caller means by the name of a weight or an attribute.

    If no column is called "time", that name also means the pair `time_ab` and `time_ba`, and gives the first of them.
    """
    if name == HOPS:
        return table.find(HOPS)
    for pair in opposites(table.names):
        if matching([pair.stem], name) and table.find(name) is None:
            return pair.forward
    return table.need(name)


def _find_candidates(table: Header, rule: WeightRule, free: list[int]) -> tuple[list[int], str | None]:
    """Follows the steps of a `WeightRule`, and returns the columns of the first step that finds any, with the evidence.

    The evidence is None if nothing speaks for the columns but that they hold numbers.
    """
    first = table.need(*rule.first) if rule.is_required else table.find(*rule.first)
    if first is not None:
        return [first], BY_RULE

    with_usual_names = [column for column in usual_weights(table.names) if column in free]
    if not with_usual_names:
        with_usual_names = [pair.forward for pair in opposites(table.names) if usual_weights([pair.stem])]
    if with_usual_names:
        return with_usual_names, "by its name"

    last = table.find(*rule.last)
    if last is not None and table.is_numeric(last):
        return [last], BY_RULE

    if not rule.takes_any_numbers:
        return [], None
    return [column for column in free if not is_no_weight(table.names[column]) and table.is_numeric(column)], None


def _record_hops(table: Header, passed_over: list[int]) -> None:
    """Puts on record that hops are counted. That is a warning if some columns could have been the weight."""
    if passed_over:
        evidence = f"though the weight could be {table.listing(passed_over)}"
        table.input.doubt("hops are counted", evidence, weight=[table.names[passed_over[0]], HOPS])
    else:
        table.input.decide("hops are counted", f"since no {table.kind} looks like a weight", weight=...)


def _record_weight(table: Header, column: int, evidence: str | None, rivals: list[int]) -> None:
    """Puts a guessed weight on record: as a warning if it may be wrong, and as a note if it is right but has rivals."""
    input = table.input
    name = table.names[column]
    beats_any_rival = evidence == BY_RULE or bool(matching([name], "weight"))
    # A table without a header has numbers for names, and there it is usual for the weight just to follow the ends.
    has_unknown_name = evidence is None and not name.isdecimal()

    if has_unknown_name or (rivals and not beats_any_rival):
        if rivals:
            reason = f"rather than {table.listing(rivals)}"
            alternative = table.names[rivals[0]]
        else:
            reason = "as the only other column of numbers"
            alternative = HOPS
        input.doubt(f"{table.name(column)} is taken as the weight", reason, weight=[name, alternative])
    elif rivals:
        input.remark(f"the weight is {table.name(column)}", f"and not {table.listing(rivals[:4])}", weight=...)
    else:
        input.decide(f"the weight is {table.name(column)}", evidence or "by its place", weight=...)


def wants_own_weights(input: Input, has_weights: bool = True) -> bool:
    """Decides between the file's weights and hops, in a format such as DIMACS, whose one weight has no name."""
    wanted = input.options.weight
    wants_hops = False
    if wanted is not None:
        # The file counts as a table whose only column is "weight", so that an unknown name gets the usual error.
        wants_hops = named_column(Header(input, ["weight"]), wanted) is None

    if not has_weights:
        input.decide("hops are counted", "since the file has no weights")
        return False
    if wants_hops:
        input.decide("hops are counted", AS_GIVEN)
        return False
    input.decide("the weights are the file's own", weight=HOPS)
    return True


def means_lengths(layer: Header, name: str) -> bool:
    """Checks whether the name of a weight or an attribute asks for the lines' lengths, rather than for a column."""
    key = plain(name)
    names_columns = layer.find(name) is not None or any(pair.stem == key for pair in opposites(layer.names))
    return key in (METRES, "meters", "length") and not names_columns


def name_for_lengths(layer: Header) -> str | None:
    """Returns the weight's name if a layer's lines are to be weighed by their lengths, and otherwise None.

    They are if the caller asks for that, or if the caller names no weight and no column has a weight's usual name.
    """
    wanted = layer.options.weight
    if wanted is not None:
        return wanted if means_lengths(layer, wanted) else None
    stems_of_pairs = [pair.stem for pair in opposites(layer.names)]
    if usual_weights([*layer.names, *stems_of_pairs]):
        return None

    # A column such as Shape_Length is no rival. There a GIS keeps the same lengths, in the layer's own units.
    rivals = [column for column in likely_weights(layer.names) if "shape" not in plain(layer.names[column])]
    if rivals:
        layer.input.doubt(
            "the length of each line is taken as the weight",
            f"rather than {layer.listing(rivals)}",
            weight=[METRES, layer.names[rivals[0]]],
        )
    return METRES


def doubt_negative_costs(table: Header, column: int, weights: ArrayLike) -> None:
    """Warns of negative numbers in a column with "cost" in its name, unless the caller said what they mean."""
    if table.options.negative is not None or "cost" not in plain(table.names[column]):
        return
    values = np.asarray(weights)
    has_signed_type = values.dtype.kind in "if"
    if has_signed_type and (values < 0).any():
        choice = f"a negative {table.name(column)} is taken as a weight"
        table.input.doubt(choice, "though pgRouting means no edge by it", negative=["weight", "closed"])
