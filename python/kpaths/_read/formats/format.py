"""The record that each format gives of itself."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from pathlib import Path

from ..edges import Edges
from ..sources.file import File


@dataclasses.dataclass(frozen=True)
class Format:
    #: What `format=` calls it.
    name: str
    #: What a message calls it.
    title: str
    read: Callable[[File], Edges]
    #: Whether the contents show this format.
    detect: Callable[[File], bool] = lambda file: False
    #: What tells it where the contents show no format.
    suffix: str | None = None
    #: Which it takes, of the options that not all formats do.
    options: tuple[str, ...] = ()
    #: The files that belong with this one, whether or not they are needed.
    companions: Callable[[File], list[Path]] = lambda file: []
