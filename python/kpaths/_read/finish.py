"""Completes a graph with what else its reader found, and puts the result on record."""

from __future__ import annotations

import dataclasses
import re

from .._base.errors import listing, show
from .._network.assembly import Network
from .._network.layout import Layout
from .edges import Edges
from .input import AS_GIVEN, BY_RULE, Input
from .meaning.nodes import doubt_ids
from .meaning.outcome import doubt_one_way
from .meaning.shapes import with_shapes


def check_attributes(input: Input, found: Edges) -> None:
    if absent := [name for name in input.options.attributes if name not in found.attributes]:
        advice = "in Python, attributes= also takes a mapping from each name to its numbers"
        raise input.refuse(f"this input has no columns to take the attribute {show(absent[0])} from; {advice}")
    if found.shares is not None and (given := input.options.keywords.get("attributes")) is not None:
        names = input.options.attributes or list(map(str, given))
        input.remark("attributes are shared out by length where a line is cut", "as weights are")
        if rates := [name for name in names if re.search("speed|capacit|lanes|width", name.lower())]:
            input.doubt(
                f"{listing(rates)} is shared out too", "though it looks like a rate, which every piece has whole"
            )


def complete(input: Input, found: Edges, network: Network) -> Network:
    """`network` is what `Graph` made of the arguments in `found`."""
    layout = network.layout
    if found.one_sided and layout.is_two_way().any():
        cause = f"the attribute {show(found.one_sided[0])} differs by direction, and a two-way edge has one value"
        is_forced = input.options.directed is not None
        advice = f"leave out {input.spell(directed=False)}" if is_forced else "read a table with a column of directions"
        raise input.refuse(f"{cause}; {advice}")
    if "zones" not in input.options.keywords:
        layout = dataclasses.replace(layout, zone_table=found.zone_table)
    if input.options.wants_coordinates and found.lines is not None:
        layout = with_shapes(input, layout, found.lines)
    return Network(layout, network.core, found.weight_name)


def review(input: Input, found: Edges, network: Network) -> None:
    """For a file or a table, whose reading took guesses."""
    _record_directions(input, found, network.layout)
    if found.are_directions_assumed and input.options.directed is None:
        doubt_one_way(input, network, found.is_layer)
    if network.layout.crs is not None:
        evidence = AS_GIVEN if "crs" in input.options.keywords else "as the input says"
        input.detail(f"coordinates are in {show(network.layout.crs)}", evidence, crs=...)
    doubt_ids(input, network.layout.nodes)


def _record_directions(input: Input, found: Edges, layout: Layout) -> None:
    if layout.two_way is None:
        choice = "every edge is two-way"
    elif len(layout.two_way) == 0:
        choice = "every edge is one-way"
    else:
        choice = f"{len(layout.two_way):,} of {layout.nodes.topology.num_edges:,} edges are two-way"
    evidence = AS_GIVEN if input.options.directed is not None else found.direction_evidence or BY_RULE
    input.decide(choice, evidence, directed=layout.two_way is None)
