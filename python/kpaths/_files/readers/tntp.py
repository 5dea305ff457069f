"""TNTP networks and trip tables."""

from __future__ import annotations

import dataclasses
import io
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..._base.errors import FormatError, show
from ..._base.types import Ints
from ..._network.builders import Edges
from ..._network.names import plain, usual_ends
from .cells import parse_numbers
from .node_table import read_nodes
from .request import Header, Request
from .text import bare_name, sibling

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
#: Nodes that the metadata may claim beyond those that the links mention.
_MAX_ISOLATED = 10_000_000
_TAG = re.compile(r"<([^>]*)>(.*)")
_NODE = re.compile(r"[0-9]{1,18}")
_TRIP = re.compile(r"\s*([0-9]{1,18})\s*:\s*([0-9]+\.?[0-9]*(?:[eE][+-]?[0-9]+)?|\.[0-9]+)\s*")


class _File:
    """The metadata, and the lines after it."""

    def __init__(self, path: Path, text: bytes) -> None:
        self.path = path
        self.tags: dict[str, tuple[int, str]] = {}
        self.last_line = 1
        self._lines = enumerate(io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", newline="\n"), 1)
        for number, line in self:
            if match := _TAG.match(line.strip()):
                if plain(match[1]) == "endofmetadata":
                    return
                self.tags[plain(match[1])] = number, match[2].strip()
        raise self.refuse("there is no <END OF METADATA> line")

    def __iter__(self) -> Iterator[tuple[int, str]]:
        for number, line in self._lines:
            if line.strip():
                self.last_line = number
                yield number, line

    def refuse(self, cause: str) -> FormatError:
        return FormatError(self.path, self.last_line, cause)

    def count(self, tag: str) -> int | None:
        if plain(tag) not in self.tags:
            return None
        line, value = self.tags[plain(tag)]
        if not _NODE.fullmatch(value):
            raise FormatError(self.path, line, f"<{tag}> must be a whole number, not {show(value)}")
        return int(value)


def _cells(line: str) -> list[str]:
    """Split on tabs where they are used, so that an empty cell does not shift the columns."""
    line = line.rstrip().removesuffix(";").strip()
    if "\t" not in line:
        return line.split()
    return [cell.strip() for cell in line.split("\t")]


def read(path: Path, text: bytes, request: Request) -> Edges:
    file = _File(path, text)
    header = Header(path, None, _STANDARD)
    rows: list[list[str]] = []
    lines: list[int] = []
    for number, line in file:
        if line.lstrip().startswith("~"):
            names = _cells(line.lstrip()[1:])
            if not rows and (0, 1) in usual_ends(names):
                header = Header(path, number, [name for name in names if name])
            continue
        cells = _cells(line)
        if len(cells) != len(header.names) and len(words := line.replace(";", " ").split()) == len(header.names):
            cells = words
        if len(cells) < 2 or not (_NODE.fullmatch(cells[0]) and _NODE.fullmatch(cells[1])):
            what = "this is a trip table, not a network" if line.lstrip().startswith("Origin") else None
            raise file.refuse(what or f"expected a link that starts with two node numbers, found {show(line.strip())}")
        if rows and len(cells) != len(rows[0]):
            raise file.refuse(f"{len(cells)} cells, where the first link has {len(rows[0])}")
        rows.append(cells)
        lines.append(number)
    if (promised := file.count("NUMBER OF LINKS")) not in (None, len(rows)):
        raise file.refuse(f"the file is truncated or altered: it has {len(rows):,} links, and promises {promised:,}")

    tails, heads = (np.array([int(row[side]) for row in rows], dtype=np.int64) for side in (0, 1))
    found = Edges(tails, heads, keywords=_nodes_and_zones(file, np.union1d(tails, heads)))
    if rows and len(rows[0]) != len(header.names):
        # Names with spaces in a header without tabs cannot be told apart; the order is standard.
        header = dataclasses.replace(header, names=_STANDARD[: len(rows[0])])
    default = header.need(*_TIME_NAMES) if request.weight is None else None
    weight = header.weight(request, (), None) if default is None else default
    if weight is not None:
        found.weight_name = header.names[weight]
        found.weights = parse_numbers(
            [row[weight] for row in rows],
            f"the {show(found.weight_name)}",
            lambda row, cause: FormatError(path, lines[row], cause),
            decimal=request.decimal,
            missing=request.missing_weight,
        )
    name = re.sub(r"(?i)_net(?=\.|$)", "_node", bare_name(path).name)
    beside = sibling(path.parent, name, name.replace("_node", "_nodes")) if name != bare_name(path).name else None
    if beside is not None and request.with_coordinates:
        nodes = read_nodes(beside, request, delimiter=" ")
        if nodes.positions is not None:
            found.keywords["coordinates"] = dict(zip(nodes.ids.tolist(), nodes.positions.tolist()))
    return found


def _nodes_and_zones(file: _File, mentioned: Ints) -> dict[str, object]:
    nodes, count = mentioned, file.count("NUMBER OF NODES")
    if count is not None and count > len(mentioned) + _MAX_ISOLATED:
        cause = f"the header claims {count:,} nodes, over {_MAX_ISOLATED:,} more than the links mention"
        raise FormatError(file.path, file.tags["numberofnodes"][0], cause)
    if count is not None and np.all((mentioned >= 1) & (mentioned <= count)):
        nodes = np.arange(1, count + 1)
    first_through = file.count("FIRST THRU NODE") or 1
    zones = nodes[: file.count("NUMBER OF ZONES") or 0]
    no_through = nodes[nodes < first_through] if first_through > 1 else nodes[:0]
    return {"nodes": nodes, "no_through": no_through, "zones": zones if len(zones) else no_through}


def read_trips(path: Path, text: bytes) -> tuple[Ints, Ints, list[int]]:
    """The origin, destination and line of every pair with some demand."""
    file = _File(path, text)
    trips: list[tuple[int, int, int]] = []
    origin, total, rounding = None, 0.0, 0.0
    for number, line in file:
        words = line.split()
        if words[0].startswith("~"):
            continue
        if words[0].lower() == "origin" and len(words) == 2 and _NODE.fullmatch(words[1]):
            origin = int(words[1])
            continue
        for entry in filter(str.strip, line.split(";")):
            if origin is None or not (match := _TRIP.fullmatch(entry)):
                raise file.refuse(f"expected 'Origin N' or 'DESTINATION : FLOW;', found {show(entry.strip())}")
            if (flow := float(match[2])) > 0:
                trips.append((origin, int(match[1]), number))
                total += flow
                rounding += 100.0 ** -len(match[2].partition(".")[2])
    promised = file.tags.get("totalodflow", (0, ""))[1]
    # Each flow was rounded for printing, and those errors add like a random walk.
    if promised.replace(".", "", 1).isdecimal() and total < float(promised) * (1 - 1e-6) - rounding**0.5 - 0.5:
        raise file.refuse(f"the file is truncated: its flows add up to {total:,.2f}, and <TOTAL OD FLOW> is {promised}")
    table = np.array(trips, dtype=np.int64).reshape(-1, 3)
    return table[:, 0], table[:, 1], table[:, 2].tolist()


def is_tntp(text: bytes) -> bool:
    return re.search(rb"(?im)^[ \t]*<(NUMBER OF [A-Z]+|END OF METADATA)>", text[:20_000]) is not None
