"""DIMACS shortest-path files, with coordinates from the `.co` file beside them."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ... import _native
from ..._base.types import Floats, Ints
from ..edges import Edges
from ..meaning.weights import wants_own_weights
from ..sources.file import File, find_file
from .format import Format

_PROBLEM_LINE = rb"(?im)^[ \t]*p[ \t]+(sp[ \t]+\d+[ \t]+\d+|aux[ \t]+sp[ \t].*)[ \t]*$"


def read(file: File) -> Edges:
    num_nodes, ends, weights = _parse(file, coordinates=False)
    found = Edges(ends[0::2], ends[1::2], weights if wants_own_weights(file) else None)
    found.nodes = range(1, num_nodes + 1)
    if file.options.wants_coordinates and (beside := _coordinate_files(file)):
        _add_coordinates(found, file.companion(beside[0]), num_nodes)
    return found


def _parse(file: File, coordinates: bool) -> tuple[int, Ints, Floats]:
    text = file.text
    with file.parsing():
        return _native.parse_dimacs(text, coordinates)


def _coordinate_files(file: File) -> list[Path]:
    """The challenge ships one set of coordinates for the distance and the time graph."""
    name = f"{file.bare_name.stem}.co"
    found = find_file(file.path.parent, name, name.replace("-t.", "-d."))
    return [] if found is None else [found]


def _add_coordinates(found: Edges, file: File, num_nodes: int) -> None:
    count, nodes, numbers = _parse(file, coordinates=True)
    if count != num_nodes:
        raise file.refuse(f"it places {count:,} nodes, but the graph beside it has {num_nodes:,}")
    positions = np.full((num_nodes, 2), np.nan)
    positions[nodes - 1] = numbers.reshape(-1, 2)
    width, height = (np.abs(numbers[axis::2]).max(initial=0) for axis in (0, 1))
    if 1e6 <= width <= 180e6 and height <= 90e6:
        file.detail("it places the nodes in millionths of a degree", "by the size of its numbers", coordinates=None)
        found.coordinates = positions / 1e6
        found.crs = "EPSG:4326"
    else:
        file.detail("it places the nodes", coordinates=None)
        found.coordinates = positions


FORMAT = Format(
    "dimacs", "DIMACS", read, lambda file: file.starts_like(_PROBLEM_LINE), ".gr", companions=_coordinate_files
)
