"""An input on disk: its contents, and the files beside it."""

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


class File(Input):
    path: Path

    def __init__(self, path: Path, options: Options, reading: Reading | None = None) -> None:
        super().__init__(options, reading, path)
        self.reading.files.append(path.absolute())

    @property
    def bare_name(self) -> Path:
        return bare_name(self.path)

    @functools.cached_property
    def head(self) -> bytes:
        """Its first bytes as they are on disk. Nothing for a folder, or for a pipe, which can be read only once."""
        if not self.path.is_file():
            return b""
        with open(self.path, "rb") as stream:
            return stream.read(100)

    @functools.cached_property
    def content(self) -> bytes:
        """Decompressed. Parquet and workbooks are as they were saved, and all else is text in UTF-8."""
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
        if not self.is_text:
            raise self.refuse(f"this is {'Parquet' if self.is_parquet else 'a workbook'}, and text is needed")
        return self.content

    def starts_like(self, pattern: bytes) -> bool:
        """Whether it is text, with this pattern near its start."""
        return self.is_text and re.search(pattern, self.content[:100_000]) is not None

    def refuse_options(self, names: tuple[str, ...], kind: str) -> None:
        for name in self.options.given(names):
            raise QueryError(f"{self.spell(**{name: ...})} does not apply to {self.path}, which is {kind}")

    def missing(self) -> MissingFileError:
        return MissingFileError(f"there is no file {self.path}")

    def release(self) -> None:
        """Frees the contents, so that they are not held while the graph is built."""
        vars(self).pop("content", None)

    def companion(self, path: Path, *shared: str, **own: Any) -> File:
        """Another file of the same reading. It has the same encoding, the options `shared`, and its `own`."""
        options = {name: getattr(self.options, name) for name in ("keywords", "encoding", *shared)}
        return File(path, Options(**options, **own), self.reading)

    @contextlib.contextmanager
    def parsing(self) -> Iterator[None]:
        """Words what the core's parsers refuse as a fault of this file."""
        try:
            yield
        except _native.BadText as error:
            raise self.refuse(error.cause, error.line) from None


def find_file(folder: Path, *names: str) -> Path | None:
    """The first of `names` that is in `folder`, in any letter case, compressed or not."""
    try:
        present = {bare_name(entry).name.lower(): entry for entry in sorted(folder.iterdir(), reverse=True)}
    except OSError:
        return None
    return next((present[name.lower()] for name in names if name.lower() in present), None)
