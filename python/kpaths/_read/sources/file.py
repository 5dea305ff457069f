"""`File`, an input on disk. It gives the file's contents decompressed and decoded, and finds the files beside it."""

from __future__ import annotations

import contextlib
import functools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ... import _native
from ..._base.errors import MissingFileError, QueryError
from ..input import Input
from ..options import Options
from ..reading import Reading
from . import signatures
from .compression import bare_name, decompress
from .encoding import to_utf8

#: The length of `File.head`. It covers every mark in `signatures.py`, of which a GeoPackage's lies furthest in.
_HEAD_BYTES = 100
#: A format is recognised from this many bytes of text. That reaches past long comments, yet spares a large file.
_DETECTION_BYTES = 100_000


class File(Input):
    """Nothing is read until it is needed, and the contents are read only once."""

    path: Path

    def __init__(self, path: Path, options: Options, reading: Reading | None = None) -> None:
        super().__init__(options, reading, path)
        self.reading.files.append(path.absolute())

    @property
    def bare_name(self) -> Path:
        """The path without a compression suffix."""
        return bare_name(self.path)

    @functools.cached_property
    def head(self) -> bytes:
        """The first bytes as they are on disk. A folder has none, and nor has a pipe, which can be read only once."""
        if not self.path.is_file():
            return b""
        with open(self.path, "rb") as stream:
            return stream.read(_HEAD_BYTES)

    @functools.cached_property
    def content(self) -> bytes:
        """The whole file, decompressed. Parquet and workbooks stay binary, and anything else becomes text in UTF-8."""
        if not self.path.exists():
            raise self.missing()
        if self.path.is_dir():
            raise self.refuse("this is a folder, and a file is needed")
        data = decompress(self, self.path.read_bytes())
        if signatures.is_parquet(data) or signatures.is_workbook(data):
            return data
        signatures.refuse_foreign(self, data)
        return to_utf8(self, data)

    @property
    def is_parquet(self) -> bool:
        return signatures.is_parquet(self.content)

    @property
    def is_workbook(self) -> bool:
        return signatures.is_workbook(self.content)

    @property
    def is_text(self) -> bool:
        return not (self.is_parquet or self.is_workbook)

    @property
    def text(self) -> bytes:
        """The `content`, for a reader that can take only text."""
        if not self.is_text:
            kind = "Parquet" if self.is_parquet else "a workbook"
            raise self.refuse(f"this is {kind}, and text is needed")
        return self.content

    def starts_like(self, pattern: bytes) -> bool:
        """Whether the file is text, and has this pattern somewhere near its start."""
        return self.is_text and re.search(pattern, self.content[:_DETECTION_BYTES]) is not None

    def refuse_options(self, names: tuple[str, ...], kind: str) -> None:
        """Raises an error if the user gave any of these options, which mean nothing for this `kind` of file."""
        for name in self.options.given(names):
            option = self.spell(**{name: ...})
            raise QueryError(f"{option} does not apply to {self.path}, which is {kind}")

    def missing(self) -> MissingFileError:
        """Makes the error for a file that does not exist."""
        return MissingFileError(f"there is no file {self.path}")

    def release(self) -> None:
        """Frees the contents, so that they are not held while the graph is built."""
        # This is where `cached_property` keeps them.
        vars(self).pop("content", None)

    def companion(self, path: Path, *shared: str, **own: Any) -> File:
        """A file that belongs with this one, such as its table of nodes. Decisions about both go on one record.

        It inherits the encoding, the keywords for `Graph`, and the options named in `shared`. `own` sets others.
        """
        inherited = {name: getattr(self.options, name) for name in ("keywords", "encoding", *shared)}
        return File(path, Options(**inherited, **own), self.reading)

    @contextlib.contextmanager
    def parsing(self) -> Iterator[None]:
        """Turns an error from one of the core's parsers into a `FormatError` that names this file."""
        try:
            yield
        except _native.BadText as error:
            raise self.refuse(error.cause, error.line) from None


def find_file(folder: Path, *names: str) -> Path | None:
    """The first of `names` that is in `folder`, in any letter case, compressed or not."""
    try:
        entries = sorted(folder.iterdir())
    except OSError:
        return None
    # Where several entries match a name, as a.co and a.co.gz do, the first in sorted order wins.
    entry_by_name: dict[str, Path] = {}
    for entry in entries:
        entry_by_name.setdefault(bare_name(entry).name.lower(), entry)
    for name in names:
        if name.lower() in entry_by_name:
            return entry_by_name[name.lower()]
    return None
