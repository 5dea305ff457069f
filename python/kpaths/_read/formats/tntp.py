"""TNTP networks and trip tables."""

from __future__ import annotations

import dataclasses
import math
import re
from decimal import Decimal
from pathlib import Path

import numpy as np

from ... import _native
from ..._base.errors import FormatError, show
from ..._base.guess import warn_of_guess
from ..._base.types import Floats, Ints
from ..names import plain, usual_ends
from ..objects import Edges
from ..options import Header, Request
from ..sources.cells import as_labels
from ..sources.text import bare_name, blaming, line_at, sibling
from ..sources.words import MAX_ISOLATED, Words
from .node_table import read_nodes

_STANDARD = [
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
]
_TIME_NAMES = ("free_flow_time", "fftt", "ftime", "free_flow_time_min", "fftt_min")
_TAG = re.compile(rb"(?m)^[ \t]*<([^>\n]*)>(.*)")
_NAMES = re.compile(rb"(?m)^[ \t]*~(.*)")
_FIRST_LINK = re.compile(rb"(?m)^[ \t]*[^\s~]")
_NODE = re.compile(r"[0-9]{1,18}")


class _File:
    """The metadata, and the text with blank lines in its place."""

    def __init__(self, path: Path, text: bytes) -> None:
        self.path = path
        self.tags: dict[str, tuple[int, str]] = {}
        self._text, line, place = text, 1, 0
        for match in _TAG.finditer(text):
            line, place = line + text.count(b"\n", place, match.start()), match.start()
            if (name := plain(match[1].decode())) == "endofmetadata":
                self.body = b"".join([b"\n" * (line - 1), memoryview(text)[match.end() :]])
                return
            self.tags[name] = line, match[2].decode().strip()
        raise self.refuse("there is no <END OF METADATA> line")

    def refuse(self, cause: str) -> FormatError:
        return FormatError(self.path, line_at(self._text, len(self._text.rstrip())), cause)

    def count(self, tag: str) -> int | None:
        if plain(tag) not in self.tags:
            return None
        line, value = self.tags[plain(tag)]
        if not _NODE.fullmatch(value):
            raise FormatError(self.path, line, f"<{tag}> must be a whole number, not {show(value)}")
        return int(value)


def _header(path: Path, body: bytes) -> Header:
    """From the last comment above the links that starts with the names of two ends."""
    header, first_link = Header(path, None, _STANDARD), _FIRST_LINK.search(body)
    for match in _NAMES.finditer(body, 0, first_link.start() if first_link else len(body)):
        line = match[1].decode().rstrip().removesuffix(";")
        names = [name.strip() for name in line.split("\t" if "\t" in line.strip() else None) if name.strip()]
        if (0, 1) in usual_ends(names):
            header = Header(path, line_at(body, match.start()), names)
    return header


def read(path: Path, text: bytes, request: Request) -> Edges:
    file = _File(path, text)
    header = _header(path, file.body)
    words = Words(path, file.body, ["~"], len(header.names))
    rows, width = words.rows, int(words.counts[0]) if len(words.rows) else len(header.names)
    if len(rows) and words.row(0)[0].startswith("Origin"):
        raise words.blame(0, "this is a trip table, not a network")
    words.expect(rows, 2, math.inf, "a link that starts with two node numbers")
    tails, heads = (words.whole(rows, side) for side in (0, 1))
    if len(odd := rows[words.counts != width]):
        raise words.blame(odd[0], f"{words.counts[odd[0]]} cells, where the first link has {width}")
    if (promised := file.count("NUMBER OF LINKS")) not in (None, len(rows)):
        raise file.refuse(f"the file is truncated or altered: it has {len(rows):,} links, and promises {promised:,}")

    found = Edges(tails, heads, keywords=_nodes_and_zones(file, _native.Shape(tails, heads, tails[:0]).ids()))
    if width != len(header.names):
        # Names with spaces in a header without tabs cannot be told apart; the order is standard.
        header = dataclasses.replace(header, names=_STANDARD[:width])
    usual = header.need(*_TIME_NAMES) if request.weight is None else None
    weight, found.passed_over = header.weight(request, (), None, usual)
    if weight is not None:
        found.weight_name = header.names[weight]
        found.weights = words.numbers(rows, weight, f"the {show(found.weight_name)}", request)
    own = bare_name(path).name
    names = [re.sub(r"(?i)(?<![a-z])net(work)?(?![a-z])(?!.*(?<![a-z])net)", word, own) for word in ("node", "nodes")]
    beside = sibling(path.parent, *names) if own not in names and request.with_coordinates else None
    if beside is not None and (nodes := read_nodes(beside, request, delimiter=" ")).positions is not None:
        found.keywords["coordinates"] = dict(zip(as_labels(nodes.ids, loose=True).tolist(), nodes.positions.tolist()))
    return found


def _nodes_and_zones(file: _File, mentioned: Ints) -> dict[str, object]:
    nodes, count = mentioned, file.count("NUMBER OF NODES")
    if count is not None and count > len(mentioned) + MAX_ISOLATED:
        cause = f"the header claims {count:,} nodes, over {MAX_ISOLATED:,} more than the links mention"
        raise FormatError(file.path, file.tags["numberofnodes"][0], cause)
    if count is not None and np.all((mentioned >= 1) & (mentioned <= count)):
        nodes = np.arange(1, count + 1)
    first_through = file.count("FIRST THRU NODE") or 1
    zones = nodes[: file.count("NUMBER OF ZONES") or 0]
    no_through = nodes[nodes < first_through] if first_through > 1 else nodes[:0]
    return {"nodes": nodes, "no_through": no_through, "zones": zones if len(zones) else no_through}


def read_trips(path: Path, text: bytes, zones: int) -> tuple[Ints, Ints, Floats, Ints]:
    """The origin, destination, flow and line of every pair with some demand. The network has `zones`."""
    file = _File(path, text)
    if (
        zones
        and (stated := file.tags.get("numberofzones", (0, ""))[1]).isdecimal()
        and stated.lstrip("0") != str(zones)
    ):
        warn_of_guess(f"{path} is for {stated} zones, and the network has {zones}; check that they belong together")
    with blaming(path):
        (origins, destinations, lines), flows, rounding = _native.read_trips(file.body)
    promised, total = file.tags.get("totalodflow", (0, ""))[1], float(flows.sum())
    if re.fullmatch(r"[0-9]+(\.[0-9]*)?([eE][+-]?[0-9]{1,3})?", promised):
        # The total was rounded for printing. So was each flow, and those errors add like a random walk.
        unit = 10.0 ** min(int(Decimal(promised).as_tuple().exponent), 300)
        least = float(promised) * (1 - 1e-6) - unit / 2 - rounding**0.5 - 0.5
        if total < least:
            cause = f"its flows add up to {total:,.2f}, and <TOTAL OD FLOW> is {promised}"
            raise file.refuse(f"the file is truncated: {cause}")
    return origins, destinations, flows, lines


def is_tntp(text: bytes) -> bool:
    return re.search(rb"(?im)^[ \t]*<(NUMBER OF [A-Z]+|END OF METADATA)>", text[:20_000]) is not None
