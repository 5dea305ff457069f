"""The last steps of reading a network, around the call that builds its `Graph`.

1. `check_attributes` comes before the build, and makes sure that the attributes asked for were found.
2. `complete` adds to the built network what `Graph` has no argument for, such as the shapes of its edges.
3. `review` puts the outcome on record, and warns if it looks like a misreading.
"""

from __future__ import annotations

import dataclasses
import re

from .._base.errors import GraphError, listing, show
from .._network.assembly import Network
from .._network.layout import Layout
from .edges import Edges
from .input import AS_GIVEN, BY_RULE, Input
from .meaning.nodes import doubt_ids
from .meaning.outcome import doubt_one_way
from .meaning.shapes import with_shapes

#: Part of the name of an attribute that holds all along a line, and so does not add up over the line's pieces.
_RATE_NAME = re.compile("speed|capacit|lanes|width")


def check_attributes(input: Input, found: Edges) -> None:
    """Refuses an attribute that the reader did not find, and says so if attributes are divided among cut lines."""
    for name in input.options.attributes:
        if name not in found.attributes:
            advice = "in Python, attributes= also takes a mapping from each name to its numbers"
            raise input.refuse(f"this input has no columns to take the attribute {show(name)} from; {advice}")
    were_lines_cut = found.shares is not None
    if were_lines_cut:
        _record_shared_attributes(input)


def _record_shared_attributes(input: Input) -> None:
    given = input.options.keywords.get("attributes")
    if given is None:
        return
    # The caller gave either a list of names, or a mapping from names to numbers.
    names = input.options.attributes or list(map(str, given))
    input.remark("attributes are shared out by length where a line is cut", "as weights are")
    rates = [name for name in names if _RATE_NAME.search(name.lower())]
    if rates:
        input.doubt(f"{listing(rates)} is shared out too", "though it looks like a rate, which every piece has whole")


def complete(input: Input, found: Edges, network: Network) -> Network:
    """Adds the zones' table, the shapes and the weight's name to `network`, which `Graph` built from `found`."""
    layout = network.layout
    if found.asymmetric_attributes and layout.is_two_way().any():
        raise _asymmetry_error(input, found.asymmetric_attributes[0])
    if "zones" not in input.options.keywords:
        layout = dataclasses.replace(layout, zone_table=found.zone_table)
    if input.options.wants_coordinates and found.lines is not None:
        layout = with_shapes(input, layout, found.lines)
    return Network(layout, network.core, found.weight_name)


def _asymmetry_error(input: Input, attribute: str) -> GraphError:
    cause = f"the attribute {show(attribute)} differs by direction, and a two-way edge has one value"
    if input.options.directed is None:
        advice = "read a table with a column of directions"
    else:
        advice = f"leave out {input.spell(directed=False)}"
    return input.refuse(f"{cause}; {advice}")


def review(input: Input, found: Edges, network: Network) -> None:
    """Records the outcome and warns of doubtful ones. This is for files and tables, whose reading takes guesses."""
    layout = network.layout
    _record_directions(input, found, layout)
    if found.are_directions_assumed and input.options.directed is None:
        doubt_one_way(input, network, found.is_layer)
    if layout.crs is not None:
        evidence = AS_GIVEN if "crs" in input.options.keywords else "as the input says"
        input.detail(f"coordinates are in {show(layout.crs)}", evidence, crs=...)
    doubt_ids(input, layout.nodes)


def _record_directions(input: Input, found: Edges, layout: Layout) -> None:
    if layout.two_way is None:
        choice = "every edge is two-way"
    elif len(layout.two_way) == 0:
        choice = "every edge is one-way"
    else:
        choice = f"{len(layout.two_way):,} of {layout.nodes.topology.num_edges:,} edges are two-way"

    evidence = found.direction_evidence or BY_RULE
    if input.options.directed is not None:
        evidence = AS_GIVEN

    # The advice names the setting that would change the outcome.
    are_all_two_way = layout.two_way is None
    input.decide(choice, evidence, directed=are_all_two_way)
