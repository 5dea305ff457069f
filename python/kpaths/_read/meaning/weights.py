"""Which column holds the weights."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..input import AS_GIVEN, BY_RULE, Input
from ..names import is_no_weight, likely_weights, matching, opposites, plain, usual_weights
from ..sources.table import Header

#: As a weight's name, counts hops, unless there is a column of that name.
HOPS = "hops"
#: The same for the length of each line of a layer.
METRES = "metres"


@dataclasses.dataclass(frozen=True)
class WeightRule:
    """A format's default. It is the first of these that is there: a column in `first`; the one column with a usual
    name; a column of numbers in `last`; with a warning, the one other column of numbers; hops.
    """

    first: tuple[str, ...] = ()
    #: The format promises one of `first`.
    is_required: bool = False
    last: tuple[str, ...] = ()
    takes_any_numbers: bool = True
    #: No column is taken, and one that could be is named in a warning.
    counts_hops: bool = False


def choose_weight(table: Header, rule: WeightRule, used: Sequence[int] = ()) -> int | None:
    """None counts hops. The columns `used` mean something else."""
    if table.options.weight is not None:
        column = named_column(table, table.options.weight)
        table.input.decide("hops are counted" if column is None else f"the weight is {table.name(column)}", AS_GIVEN)
        return column
    backward = [pair.backward for pair in opposites(table.names)]
    free = [at for at in range(len(table.names)) if at not in used and at not in backward]
    choices, evidence = _candidates(table, rule, free)
    others = [at for at in likely_weights(table.names) if at in free and at not in choices and table.is_numeric(at)]
    if rule.counts_hops or not choices:
        if evidence is None and len(choices) > 1:
            choices = [at for at in choices if likely_weights([table.names[at]])]
        _count_hops(table, choices + others)
        return None
    if len(choices) > 1:
        advice = f"name one with {table.input.spell(weight=...)}, or {HOPS!r} to count hops"
        raise table.refuse(f"the weight could be any of {table.listing(choices)}; {advice}")
    _record(table, choices[0], evidence, others)
    return choices[0]


def named_column(table: Header, name: str) -> int | None:
    """Of two for the directions, the first. None counts hops."""
    if name == HOPS:
        return table.find(HOPS)
    by_stem = [pair.forward for pair in opposites(table.names) if matching([pair.stem], name)]
    return by_stem[0] if by_stem and table.find(name) is None else table.need(name)


def _candidates(table: Header, rule: WeightRule, free: list[int]) -> tuple[list[int], str | None]:
    """The columns that the rule's earliest step finds, and its evidence. None means that there is none."""
    first = table.need(*rule.first) if rule.is_required else table.find(*rule.first)
    if first is not None:
        return [first], BY_RULE
    named = [at for at in usual_weights(table.names) if at in free]
    named = named or [pair.forward for pair in opposites(table.names) if usual_weights([pair.stem])]
    if named:
        return named, "by its name"
    last = table.find(*rule.last)
    if last is not None and table.is_numeric(last):
        return [last], BY_RULE
    if not rule.takes_any_numbers:
        return [], None
    return [at for at in free if not is_no_weight(table.names[at]) and table.is_numeric(at)], None


def _count_hops(table: Header, likely: list[int]) -> None:
    if likely:
        evidence = f"though the weight could be {table.listing(likely)}"
        table.input.doubt("hops are counted", evidence, weight=[table.names[likely[0]], HOPS])
    else:
        table.input.decide("hops are counted", f"since no {table.kind} looks like a weight", weight=...)


def _record(table: Header, column: int, evidence: str | None, others: list[int]) -> None:
    input, name = table.input, table.names[column]
    is_sure = evidence == BY_RULE or bool(matching([name], "weight"))
    is_unfounded = evidence is None and not name.isdecimal()
    if is_unfounded or (others and not is_sure):
        reason = f"rather than {table.listing(others)}" if others else "as the only other column of numbers"
        alternative = table.names[others[0]] if others else HOPS
        input.doubt(f"{table.name(column)} is taken as the weight", reason, weight=[name, alternative])
    elif others:
        input.remark(f"the weight is {table.name(column)}", f"and not {table.listing(others[:4])}", weight=...)
    else:
        input.decide(f"the weight is {table.name(column)}", evidence or "by its place", weight=...)


def wants_own_weights(input: Input, has_weights: bool = True) -> bool:
    """For a format with at most one weight, which has no name."""
    wanted = input.options.weight
    is_weighted = (wanted is None or named_column(Header(input, ["weight"]), wanted) is not None) and has_weights
    if is_weighted:
        input.decide("the weights are the file's own", weight=HOPS)
    else:
        input.decide("hops are counted", AS_GIVEN if has_weights else "since the file has no weights")
    return is_weighted


def means_lengths(layer: Header, name: str) -> bool:
    """Whether this name asks for the lengths of a layer's lines."""
    is_column = layer.find(name) is not None or plain(name) in [pair.stem for pair in opposites(layer.names)]
    return plain(name) in (METRES, "meters", "length") and not is_column


def name_for_lengths(layer: Header) -> str | None:
    """What to call the lengths of a layer's lines, if they are to be the weight."""
    wanted, stems = layer.options.weight, [pair.stem for pair in opposites(layer.names)]
    if wanted is not None:
        return wanted if means_lengths(layer, wanted) else None
    if usual_weights([*layer.names, *stems]):
        return None
    # A GIS keeps the length of each shape, in the layer's own units, in a column such as Shape_Length.
    others = [at for at in likely_weights(layer.names) if "shape" not in plain(layer.names[at])]
    if others:
        choice, evidence = "the length of each line is taken as the weight", f"rather than {layer.listing(others)}"
        layer.input.doubt(choice, evidence, weight=[METRES, layer.names[others[0]]])
    return METRES


def doubt_negative_costs(table: Header, column: int, weights: ArrayLike) -> None:
    if table.options.negative is not None or "cost" not in plain(table.names[column]):
        return
    values = np.asarray(weights)
    if values.dtype.kind in "if" and (values < 0).any():
        choice = f"a negative {table.name(column)} is taken as a weight"
        table.input.doubt(choice, "though pgRouting means no edge by it", negative=["weight", "closed"])
