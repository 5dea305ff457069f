"""TNTP networks and trip tables."""

from __future__ import annotations

import math
import re
from decimal import Decimal
from pathlib import Path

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
from ..sources.words import MAX_ISOLATED, Words
from .format import Format
from .node_table import read_nodes

_STANDARD = (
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
_WEIGHT = WeightRule(first=("free_flow_time", "fftt", "ftime", "free_flow_time_min", "fftt_min"), is_required=True)
_TAG = re.compile(rb"(?m)^[ \t]*<([^>\n]*)>(.*)")
_NAMES = re.compile(rb"(?m)^[ \t]*~(.*)")
_FIRST_LINK = re.compile(rb"(?m)^[ \t]*[^\s~]")
#: The last "net" or "network" that is a word of its own.
_NET = re.compile(r"(?i)(?<![a-z])net(work)?(?![a-z])(?!.*(?<![a-z])net)")


class _Document:
    """The metadata, and the text with blank lines in its place."""

    def __init__(self, file: File) -> None:
        self.file = file
        #: The line and the value of each.
        self._tags: dict[str, tuple[int, str]] = {}
        text, line, place = file.text, 1, 0
        for match in _TAG.finditer(text):
            line, place = line + text.count(b"\n", place, match.start()), match.start()
            if (name := plain(match[1].decode())) == "endofmetadata":
                self.body = b"".join([b"\n" * (line - 1), memoryview(text)[match.end() :]])
                return
            self._tags[name] = line, match[2].decode().strip()
        raise self.refuse("there is no <END OF METADATA> line")

    def refuse(self, cause: str, tag: str | None = None) -> GraphError:
        """Blames the line of this tag, or else the last line."""
        text = self.file.text
        return self.file.refuse(cause, self._tags[plain(tag)][0] if tag else line_at(text, len(text.rstrip())))

    def value(self, tag: str) -> str:
        return self._tags.get(plain(tag), (0, ""))[1]

    def count(self, tag: str) -> int | None:
        if plain(tag) not in self._tags:
            return None
        if not re.fullmatch(r"[0-9]{1,18}", self.value(tag)):
            raise self.refuse(f"<{tag}> must be a whole number, not {show(self.value(tag))}", tag)
        return int(self.value(tag))

    def header(self) -> tuple[list[str], int | None]:
        """The names and the line of the last comment above the links that starts with the names of two ends."""
        found: tuple[list[str], int | None] = list(_STANDARD), None
        first_link = _FIRST_LINK.search(self.body)
        for match in _NAMES.finditer(self.body, 0, first_link.start() if first_link else len(self.body)):
            line = match[1].decode().rstrip().removesuffix(";")
            names = [name.strip() for name in line.split("\t" if "\t" in line.strip() else None) if name.strip()]
            if (0, 1) in usual_ends(names):
                found = names, line_at(self.body, match.start())
        return found


def read(file: File) -> Edges:
    document = _Document(file)
    names, header_line = document.header()
    words = Words(file, document.body, comments=["~"], separator="tntp", width=len(names))
    rows, width = words.rows, int(words.counts[0]) if len(words.rows) else len(names)
    if len(rows) and words.row(0)[0].startswith("Origin"):
        raise words.blame(0, "this is a trip table, not a network")
    words.expect(rows, 2, math.inf, "a link that starts with two node numbers")
    tails, heads = (words.whole(rows, side) for side in (0, 1))
    if len(odd := rows[words.counts != width]):
        raise words.blame(odd[0], f"{words.counts[odd[0]]} cells, where the first link has {width}")
    if (promised := document.count("NUMBER OF LINKS")) not in (None, len(rows)):
        raise document.refuse(
            f"the file is truncated or altered: it has {len(rows):,} links, and promises {promised:,}"
        )

    found = Edges(tails, heads)
    _add_nodes_and_zones(found, document)
    # Names with spaces in a header without tabs cannot be told apart; the order is standard.
    header = Header(file, names if width == len(names) else _STANDARD[:width], header_line)

    def numbers(column: int | None) -> Floats | None:
        return None if column is None else words.numbers(rows, column, f"the {header.name(column)}")

    if (weight := choose_weight(header, _WEIGHT)) is not None:
        found.weight_name, found.weights = header.names[weight], numbers(weight)
    found.attributes = {name: numbers(column) for name, (column, _) in find_attributes(header).items()}
    if file.options.wants_coordinates and (beside := _node_files(file)):
        found.coordinates = _positions(file.companion(beside[0], "decimal", delimiter=" "))
    return found


def _node_files(file: File) -> list[Path]:
    own = file.bare_name.name
    found = find_file(file.path.parent, _NET.sub("node", own), _NET.sub("nodes", own)) if _NET.search(own) else None
    return [] if found is None else [found]


def _positions(file: File) -> dict[object, list[float]] | None:
    file.content = re.sub(rb"(?m);[ \t]*$", b"", file.text)
    nodes = read_nodes(file)
    if nodes.positions is None:
        return None
    return dict(zip(as_labels(nodes.ids, loose=True).tolist(), nodes.positions.tolist()))


def _add_nodes_and_zones(found: Edges, document: _Document) -> None:
    mentioned = _native.Topology(found.tails, found.heads, isolated=found.tails[:0]).ids()
    nodes, count = mentioned, document.count("NUMBER OF NODES")
    if count is not None and count > len(mentioned) + MAX_ISOLATED:
        cause = f"the header claims {count:,} nodes, over {MAX_ISOLATED:,} more than the links mention"
        raise document.refuse(cause, "NUMBER OF NODES")
    if count is not None and np.all((mentioned >= 1) & (mentioned <= count)):
        nodes = np.arange(1, count + 1)
    first_through = document.count("FIRST THRU NODE") or 1
    no_through = nodes[nodes < first_through] if first_through > 1 else nodes[:0]
    zones = nodes[: document.count("NUMBER OF ZONES") or 0]
    if len(zones := zones if len(zones) else no_through):
        document.file.decide(f"the first {len(zones):,} nodes are the zones", "as its metadata say")
    found.nodes = nodes
    found.no_through = no_through
    found.zones = zones


def read_trips(file: File, num_zones: int) -> tuple[Ints, Ints, Floats, Ints, int]:
    """The origin, destination, flow and line of every pair with some demand, and the number of zones that the file
    states, or 0. The network has `num_zones`.
    """
    document = _Document(file)
    stated = document.value("NUMBER OF ZONES")
    if num_zones and stated.isdecimal() and stated.lstrip("0") != str(num_zones):
        evidence = f"and the network has {num_zones}"
        file.doubt(f"it is for {stated} zones", evidence, repair="check that they belong together")
    with file.parsing():
        entries = _native.read_trips(document.body)
    promised, total = document.value("TOTAL OD FLOW"), float(entries.flows.sum())
    if re.fullmatch(r"[0-9]+(\.[0-9]*)?([eE][+-]?[0-9]{1,3})?", promised):
        # The total was rounded for printing. So was each flow, and those errors add like a random walk.
        unit = 10.0 ** min(int(Decimal(promised).as_tuple().exponent), 300)
        if total < float(promised) * (1 - 1e-6) - unit / 2 - entries.squared_rounding**0.5 - 0.5:
            cause = f"its flows add up to {total:,.2f}, and <TOTAL OD FLOW> is {promised}"
            raise document.refuse(f"the file is truncated: {cause}")
    stated_zones = int(stated) if re.fullmatch(r"[0-9]{1,9}", stated) else 0
    return entries.origins, entries.destinations, entries.flows, entries.lines, stated_zones


def is_tntp(file: File) -> bool:
    return file.starts_like(rb"(?im)^[ \t]*<(NUMBER OF [A-Z]+|END OF METADATA)>")


FORMAT = Format("tntp", "TNTP", read, is_tntp, companions=_node_files)
