"""The networks and trip tables of the collection Transportation Networks for Research, known as TNTP:

    <NUMBER OF ZONES> 2
    <NUMBER OF NODES> 3
    <FIRST THRU NODE> 3
    <NUMBER OF LINKS> 2
    <END OF METADATA>
    ~ init_node  term_node  capacity  length  free_flow_time ;
      1          3          900       1.5     2              ;
      3          2          900       0.5     1              ;

Both kinds of file start with *tags* of metadata. In a network, each line of the *body* below them is a one-way link,
and a comment may name the columns. The first nodes are the zones, and no route may pass through a node below the first
through node. Coordinates come from a file beside the network's, which has "node" in place of "net" in its name.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ... import _native
from ..._base.errors import GraphError, show
from ..._base.types import Floats, Ints
from ..edges import Edges
from ..meaning.attributes import find_attributes
from ..meaning.weights import WeightRule, choose_weight
from ..names import plain, usual_ends
from ..sources.cells import as_labels
from ..sources.encoding import line_at
from ..sources.file import File, find_file
from ..sources.table import Header
from ..sources.words import MAX_DIGITS, MAX_ISOLATED, Words
from .format import Format
from .node_table import read_nodes

#: The columns of a network that does not name them.
_STANDARD_COLUMNS = (
    "init_node",
    "term_node",
    "capacity",
    "length",
    "free_flow_time",
    "b",
    "power",
    "speed",
    "toll",
    "link_type",
)
_TAIL_COLUMN = 0
_HEAD_COLUMN = 1
_WEIGHT = WeightRule(first=("free_flow_time", "fftt", "ftime", "free_flow_time_min", "fftt_min"), is_required=True)

_TYPICAL_TAG = rb"(?im)^[ \t]*<(NUMBER OF [A-Z]+|END OF METADATA)>"
_TAG = re.compile(rb"(?m)^[ \t]*<(?P<name>[^>\n]*)>(?P<value>.*)")
_COMMENT = re.compile(rb"(?m)^[ \t]*~(?P<text>.*)")
_START_OF_LINK = re.compile(rb"(?m)^[ \t]*[^\s~]")
_SEMICOLON_AT_LINE_END = re.compile(rb"(?m);[ \t]*$")
#: The last "net" or "network" in a file's name that is a word of its own.
_NET_IN_NAME = re.compile(r"(?i)(?<![a-z])net(work)?(?![a-z])(?!.*(?<![a-z])net)")

_TOTAL_FLOW = re.compile(r"[0-9]+(\.[0-9]*)?([eE][+-]?[0-9]{1,3})?")
#: Beyond all rounding for print, the flows may fall short of their stated total by this share and this many trips.
#: A wider margin would let more truncated files pass, and a narrower one refuse files whose total was summed sloppily.
_TOLERATED_SHARE = 1e-6
_TOLERATED_TRIPS = 0.5
#: A power of ten that a float can still hold.
_MAX_EXPONENT = 300


class _Tag(NamedTuple):
    line: int
    value: str


class _TntpDocument:
    """A file of either kind, taken apart into its tags and its body."""

    def __init__(self, file: File) -> None:
        self.file = file
        #: The tags by their plain names.
        self._tags: dict[str, _Tag] = {}
        #: The text below the tags, after a blank line for each line of theirs, so that its lines keep their numbers.
        self.body = self._read_tags()

    def _read_tags(self) -> bytes:
        """Fills in the tags, and returns the body."""
        text = self.file.text
        line = 1
        counted_up_to = 0
        for match in _TAG.finditer(text):
            line += text.count(b"\n", counted_up_to, match.start())
            counted_up_to = match.start()
            name = plain(match["name"].decode())
            if name == "endofmetadata":
                # The view saves a second copy of the text.
                return b"".join([b"\n" * (line - 1), memoryview(text)[match.end() :]])
            self._tags[name] = _Tag(line, match["value"].decode().strip())
        raise self.refuse("there is no <END OF METADATA> line")

    def value(self, tag: str) -> str:
        """The text after a tag, which is empty if there is no such tag."""
        found = self._tags.get(plain(tag))
        return "" if found is None else found.value

    def count(self, tag: str) -> int | None:
        """The whole number after a tag, or None if there is no such tag."""
        if plain(tag) not in self._tags:
            return None
        value = self.value(tag)
        if not _is_whole_number(value, MAX_DIGITS):
            raise self.refuse(f"<{tag}> must be a whole number, not {show(value)}", tag)
        return int(value)

    def refuse(self, cause: str, tag: str | None = None) -> GraphError:
        """Makes an error that names the line of this tag, or else the file's last line."""
        if tag is not None:
            return self.file.refuse(cause, self._tags[plain(tag)].line)
        text = self.file.text
        return self.file.refuse(cause, line_at(text, len(text.rstrip())))


def _is_whole_number(text: str, max_digits: int) -> bool:
    return text.isascii() and text.isdecimal() and len(text) <= max_digits


def is_tntp(file: File) -> bool:
    return file.starts_like(_TYPICAL_TAG)


# Networks.


def read(file: File) -> Edges:
    document = _TntpDocument(file)
    names, header_line = _column_names(document.body)
    links = Words(file, document.body, comments=["~"], separator="tntp", width=len(names))
    edges = _read_ends(links)
    width = int(links.counts[0]) if len(links.rows) > 0 else len(names)
    _check_sizes(links, width, document)
    _add_nodes_and_zones(edges, document)

    # In a header without tabs, names with spaces cannot be told apart. The standard order of columns must do then.
    if width != len(names):
        names = _STANDARD_COLUMNS[:width]
    _add_weights_and_attributes(edges, links, Header(file, names, header_line))
    if file.options.wants_coordinates:
        paths = _node_files(file)
        if paths:
            edges.coordinates = _read_positions(file.companion(paths[0], "decimal", delimiter=" "))
    return edges


def _column_names(body: bytes) -> tuple[Sequence[str], int | None]:
    """The names of the columns, and their line if they come from the file.

    They are in the last comment above the links that starts with the names of two ends.
    """
    first_link = _START_OF_LINK.search(body)
    end_of_comments = first_link.start() if first_link else len(body)
    comments = list(_COMMENT.finditer(body, 0, end_of_comments))
    for comment in reversed(comments):
        text = comment["text"].decode().rstrip().removesuffix(";")
        cells = text.split("\t") if "\t" in text.strip() else text.split()
        names = [cell.strip() for cell in cells if cell.strip()]
        if (_TAIL_COLUMN, _HEAD_COLUMN) in usual_ends(names):
            return names, line_at(body, comment.start())
    return _STANDARD_COLUMNS, None


def _read_ends(links: Words) -> Edges:
    if len(links.rows) > 0 and links.row(0)[0].startswith("Origin"):
        raise links.blame(0, "this is a trip table, not a network")
    links.expect(links.rows, least=2, most=math.inf, what="a link that starts with two node numbers")
    return Edges(links.whole(links.rows, _TAIL_COLUMN), links.whole(links.rows, _HEAD_COLUMN))


def _check_sizes(links: Words, width: int, document: _TntpDocument) -> None:
    """Checks that every link has `width` cells, and that there are as many links as the metadata promise."""
    bad_rows = links.rows[links.counts != width]
    if len(bad_rows) > 0:
        row = bad_rows[0]
        raise links.blame(row, f"{links.counts[row]} cells, where the first link has {width}")
    num_links = len(links.rows)
    promised = document.count("NUMBER OF LINKS")
    if promised is not None and promised != num_links:
        raise document.refuse(
            f"the file is truncated or altered: it has {num_links:,} links, and promises {promised:,}"
        )


def _add_nodes_and_zones(edges: Edges, document: _TntpDocument) -> None:
    nodes = _all_nodes(edges, document)
    first_through_node = document.count("FIRST THRU NODE") or 1
    no_through = nodes[nodes < first_through_node] if first_through_node > 1 else nodes[:0]
    num_zones = document.count("NUMBER OF ZONES")
    zones = nodes[:num_zones] if num_zones else no_through
    if len(zones) > 0:
        document.file.decide(f"the first {len(zones):,} nodes are the zones", "as its metadata say")
    edges.nodes = nodes
    edges.no_through = no_through
    edges.zones = zones


def _all_nodes(edges: Edges, document: _TntpDocument) -> Ints:
    """The nodes in ascending order: from 1 to the stated number, or only the links' own if they do not fit that."""
    mentioned = _native.Topology(edges.tails, edges.heads, isolated=edges.tails[:0]).ids()
    stated = document.count("NUMBER OF NODES")
    if stated is None:
        return mentioned
    if stated > len(mentioned) + MAX_ISOLATED:
        cause = f"the header claims {stated:,} nodes, over {MAX_ISOLATED:,} more than the links mention"
        raise document.refuse(cause, "NUMBER OF NODES")
    if np.all((mentioned >= 1) & (mentioned <= stated)):
        return np.arange(1, stated + 1)
    return mentioned


def _add_weights_and_attributes(edges: Edges, links: Words, header: Header) -> None:
    def numbers(column: int) -> Floats:
        return links.numbers(links.rows, column, f"the {header.name(column)}")

    weight_column = choose_weight(header, _WEIGHT)
    if weight_column is not None:
        edges.weight_name = header.names[weight_column]
        edges.weights = numbers(weight_column)
    # Every link is one-way, so only the forward column is needed. An attribute without a column counts hops.
    for name, (forward_column, _backward_column) in find_attributes(header).items():
        edges.attributes[name] = None if forward_column is None else numbers(forward_column)


def _node_files(file: File) -> list[Path]:
    """The network's file of nodes, if there is one: SiouxFalls_node.tntp for SiouxFalls_net.tntp."""
    own_name = file.bare_name.name
    if not _NET_IN_NAME.search(own_name):
        return []
    path = find_file(file.path.parent, _NET_IN_NAME.sub("node", own_name), _NET_IN_NAME.sub("nodes", own_name))
    return [] if path is None else [path]


def _read_positions(file: File) -> dict[object, list[float]] | None:
    # Without the semicolons that end its lines, the file is an ordinary table.
    file.content = _SEMICOLON_AT_LINE_END.sub(b"", file.text)
    nodes = read_nodes(file)
    if nodes.positions is None:
        return None
    ids = as_labels(nodes.ids, loose=True)
    return dict(zip(ids.tolist(), nodes.positions.tolist()))


FORMAT = Format(name="tntp", title="TNTP", read=read, detect=is_tntp, companions=_node_files)


# Trip tables.


class TripTable(NamedTuple):
    """The pairs of zones whose flow is above zero. Each array has an item for each pair."""

    origins: Ints
    destinations: Ints
    flows: Floats
    lines: Ints
    #: The number of zones that the file states, or 0.
    num_zones: int


def read_trips(file: File, num_zones: int) -> TripTable:
    """Reads a trip table, and warns if it is not for the `num_zones` that the network has. That is 0 if unknown."""
    document = _TntpDocument(file)
    stated = document.value("NUMBER OF ZONES")
    # The two are compared as text, since `int` refuses a number of thousands of digits.
    if num_zones and stated.isdecimal() and stated.lstrip("0") != str(num_zones):
        evidence = f"and the network has {num_zones}"
        file.doubt(f"it is for {stated} zones", evidence, repair="check that they belong together")
    with file.parsing():
        entries = _native.read_trips(document.body)
    _check_total_flow(entries, document)
    # A number of ten digits cannot be meant, and is ignored.
    stated_zones = int(stated) if _is_whole_number(stated, max_digits=9) else 0
    return TripTable(entries.origins, entries.destinations, entries.flows, entries.lines, stated_zones)


def _check_total_flow(entries: _native.TripEntries, document: _TntpDocument) -> None:
    """Refuses a table whose flows fall short of its stated total by more than rounding explains."""
    stated = document.value("TOTAL OD FLOW")
    if not _TOTAL_FLOW.fullmatch(stated):
        return
    # The total was rounded to the unit of its last digit.
    last_digit_exponent = int(Decimal(stated).as_tuple().exponent)
    rounding_of_total = 10.0 ** min(last_digit_exponent, _MAX_EXPONENT) / 2
    # Each flow was rounded too. Those errors are independent, so it is their squares that add up.
    rounding_of_flows = entries.squared_rounding**0.5
    least_total = float(stated) * (1 - _TOLERATED_SHARE) - rounding_of_total - rounding_of_flows - _TOLERATED_TRIPS
    total = float(entries.flows.sum())
    if total < least_total:
        cause = f"its flows add up to {total:,.2f}, and <TOTAL OD FLOW> is {stated}"
        raise document.refuse(f"the file is truncated: {cause}")
