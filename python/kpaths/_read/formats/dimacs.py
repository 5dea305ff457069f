"""DIMACS shortest-path files, with coordinates from the `.co` file beside them."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from ... import _native
from ..._base.errors import FormatError
from ..._base.types import Floats, Ints
from ..objects import Edges
from ..options import Request
from ..sources.text import bare_name, blaming, read_text, sibling
from ..sources.words import wants_weights


def read(path: Path, text: bytes, request: Request) -> Edges:
    num_nodes, ends, weights = _parse(path, text, coordinates=False)
    weighted = wants_weights(path, request)
    found = Edges(ends[0::2], ends[1::2], weights if weighted else None, keywords={"nodes": range(1, num_nodes + 1)})
    # The challenge ships one set of coordinates for the distance and the time graph.
    stem = bare_name(path).stem
    beside = (
        sibling(path.parent, f"{stem}.co", re.sub(r"-t\.", "-d.", f"{stem}.co")) if request.with_coordinates else None
    )
    if beside is not None:
        found.keywords |= _coordinates(beside, num_nodes, request)
    return found


def _parse(path: Path, text: bytes, coordinates: bool) -> tuple[int, Ints, Floats]:
    with blaming(path):
        return _native.parse_dimacs(text, coordinates)


def _coordinates(path: Path, num_nodes: int, request: Request) -> dict[str, object]:
    count, nodes, numbers = _parse(path, read_text(path, request.encoding), coordinates=True)
    if count != num_nodes:
        raise FormatError(path, None, f"it places {count:,} nodes, but the graph beside it has {num_nodes:,}")
    positions = np.full((num_nodes, 2), np.nan)
    positions[nodes - 1] = numbers.reshape(-1, 2)
    width, height = (np.abs(numbers[axis::2]).max(initial=0) for axis in (0, 1))
    if 1e6 <= width <= 180e6 and height <= 90e6:
        return {"coordinates": positions / 1e6, "crs": "EPSG:4326"}
    return {"coordinates": positions}
