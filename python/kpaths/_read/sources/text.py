"""The one place where a file's bytes become text: compression, encoding and line ends."""

from __future__ import annotations

import bz2
import codecs
import contextlib
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from ... import _native
from ..._base.errors import FormatError, MissingFileError, QueryError
from ..._base.guess import warn_of_guess
from . import workbook
from .foreign import refuse_by_content

#: The most text that a compressed file may hold...
MAX_BYTES = 4 << 30
#: ...and, past `_ALWAYS_FINE`, the most it may expand. Real networks expand 3 to 30 times.
MAX_EXPANSION = 250
_ALWAYS_FINE = 64 << 20

COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz")
_OPENERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]+)""")


def bare_name(path: Path) -> Path:
    """The path without a compression suffix."""
    return path.with_suffix("") if path.suffix.lower() in COMPRESSED_SUFFIXES else path


def sibling(folder: Path, *names: str) -> Path | None:
    """The first of `names` that is in `folder`, in any letter case, compressed or not."""
    try:
        present = {bare_name(entry).name.lower(): entry for entry in sorted(folder.iterdir(), reverse=True)}
    except OSError:
        return None
    return next((present[name.lower()] for name in names if name.lower() in present), None)


def read_bytes(path: Path) -> bytes:
    """The file's contents, decompressed."""
    if not path.exists():
        raise MissingFileError(f"there is no file {path}")
    if path.is_dir():
        raise FormatError(path, None, "this is a folder, and a file is needed")
    data = path.read_bytes()
    opener = next((opener for magic, opener in _OPENERS.items() if re.match(magic, data)), None)
    if opener is None:
        return data
    limit = _most_text(data)
    pieces, size = [], 0
    try:
        with opener(io.BytesIO(data)) as stream:
            while size <= limit and (piece := stream.read(1 << 24)):
                pieces.append(piece)
                size += len(piece)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise FormatError(path, None, f"the compressed data is truncated or damaged: {error}") from None
    if size > limit:
        raise FormatError(path, None, f"it expands to more than {limit:,} bytes; decompress it first if that is meant")
    return b"".join(pieces)


def _most_text(compressed: bytes) -> int:
    return min(MAX_BYTES, max(_ALWAYS_FINE, MAX_EXPANSION * len(compressed)))


@contextlib.contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Words what the core's parsers refuse as a fault of this file."""
    try:
        yield
    except _native.Refusal as refusal:
        line, cause = refusal.args[1]
        raise FormatError(path, line or None, cause) from None


def to_utf8(path: Path, data: bytes, encoding: str | None, layer: str | None = None) -> bytes:
    """UTF-8 without a byte-order mark, with `\\n` ending every line. A workbook's sheet `layer` becomes CSV."""
    if workbook.is_workbook(data):
        data, encoding = workbook.to_csv(path, data, layer, _most_text(data)), None
    refuse_by_content(path, data)
    guessed = False
    if encoding is not None or not data.isascii() or b"\0" in data[:200]:
        text, guessed = _decode(path, data, encoding)
        data = text.lstrip("\ufeff").replace("\n\ufeff", "\n").encode(errors="replace")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if (place := data.find(b"\0")) >= 0:
        raise FormatError(path, line_at(data, place), "a NUL byte: this is a binary or damaged file")
    if guessed:
        message = f"{path} is not UTF-8, and was read as Windows-1252; set encoding= (--encoding) if names look wrong"
        warn_of_guess(message)
    return data.removesuffix(b"\x1a")


def read_text(path: Path, encoding: str | None) -> bytes:
    return to_utf8(path, read_bytes(path), encoding)


def line_at(data: bytes, place: int) -> int:
    return data.count(b"\n", 0, place) + 1


def _decode(path: Path, data: bytes, encoding: str | None) -> tuple[str, bool]:
    """The text, and whether its code page was a guess."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    name = marked or encoding or _evident_encoding(data)
    try:
        return data.decode(name or "utf-8"), False
    except LookupError:
        if encoding is not None:
            raise QueryError(f"there is no text encoding {encoding!r}") from None
        raise FormatError(path, 1, f"it declares the unknown encoding {name!r}") from None
    except UnicodeError as error:
        start = getattr(error, "start", 0)
    # Text that was UTF-8 up to here is damaged, not legacy.
    if name is None and data[:start].isascii():
        try:
            return data.decode("cp1252"), True
        except UnicodeDecodeError as error:
            start = error.start
    if name is None and b"\0" in data[:10_000]:
        raise FormatError(path, None, "this is a binary file of no format that is read; export its links as CSV")
    cause = f"the bytes here are not valid {name or 'UTF-8'}; set encoding= (--encoding)"
    raise FormatError(path, line_at(data, start), cause)


def _evident_encoding(data: bytes) -> str | None:
    start = data[:200]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) // 4 and min(even, odd) <= len(start) // 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    declared = _XML_ENCODING.match(start)
    name = declared[1].decode() if declared else None
    return None if name is None or name.lower().startswith(("utf-16", "utf-32")) else name
