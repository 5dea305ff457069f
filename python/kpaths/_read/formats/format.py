"""`Format`, the record by which each file format tells `read_edges` how to recognise it and how to read it."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from pathlib import Path

from ..edges import Edges
from ..sources.file import File


@dataclasses.dataclass(frozen=True)
class Format:
    #: The value of `format=` that chooses this format.
    name: str
    #: The format's name in a message, such as "a shapefile".
    title: str
    read: Callable[[File], Edges]
    #: Tells whether a file's contents show this format.
    detect: Callable[[File], bool] = lambda file: False
    #: A file with this suffix has this format, unless its contents show another.
    suffix: str | None = None
    #: The options that this format takes, out of `LAYER_OPTIONS` and "layer". The others of those are refused.
    options: tuple[str, ...] = ()
    #: Lists the files that belong with a file, whether or not they are read, so that no output replaces one.
    companions: Callable[[File], list[Path]] = lambda file: []
