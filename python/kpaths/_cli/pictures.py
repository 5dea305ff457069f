"""Writes the picture that --plot asks for."""

from __future__ import annotations

from pathlib import Path

from .._base.atomic import atomic_write, check_place
from .._base.errors import QueryError, show
from .._base.extras import require
from .._graph.graph import Graph
from .._maps.plot import plot
from .._maps.positions import check_drawable
from .._search.loads import Loads
from .._search.results import PathSet

_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
#: The most room that a picture takes, as a width and a height. What stays empty is cut off.
_SIZE_IN_INCHES = (10, 11)
_DOTS_PER_INCH = 150


def check_picture(g: Graph, file: Path) -> None:
    """Raises any error that `save_picture` would, so that no search is run in vain."""
    require("matplotlib.figure", "--plot")
    if file.suffix.lower() not in _SUFFIXES:
        raise QueryError(f"--plot needs a name that ends in .png, .svg, .pdf or .jpg, not {show(file.name)}")
    check_place(file)
    check_drawable(g)


def save_picture(g: Graph, result: PathSet | Loads, file: Path) -> None:
    # A figure that is made without pyplot needs no display.
    figure = require("matplotlib.figure", "--plot").Figure(figsize=_SIZE_IN_INCHES)
    plot(g, result, ax=figure.subplots())
    image_format = file.suffix.lower().removeprefix(".")
    with atomic_write(file) as stream:
        figure.savefig(stream, format=image_format, dpi=_DOTS_PER_INCH, bbox_inches="tight")
