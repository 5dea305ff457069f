"""Compressed files, and how far they may expand."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..input import Input

SUFFIXES = (".gz", ".bz2", ".xz")
#: The most that a compressed file may hold...
_MAX_BYTES = 4 << 30
#: ...and, past `_ALWAYS_FINE`, the most it may expand. Real networks expand 3 to 30 times.
_MAX_EXPANSION = 250
_ALWAYS_FINE = 64 << 20
_OPENERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}


def bare_name(path: Path) -> Path:
    """The path without a compression suffix."""
    return path.with_suffix("") if path.suffix.lower() in SUFFIXES else path


def most_bytes(compressed_size: int) -> int:
    return min(_MAX_BYTES, max(_ALWAYS_FINE, _MAX_EXPANSION * compressed_size))


def decompress(input: Input, data: bytes) -> bytes:
    """`data` itself, if it is not compressed."""
    opener = next((opener for magic, opener in _OPENERS.items() if re.match(magic, data)), None)
    if opener is None:
        return data
    limit = most_bytes(len(data))
    pieces, size = [], 0
    try:
        with opener(io.BytesIO(data)) as stream:
            while size <= limit and (piece := stream.read(1 << 24)):
                pieces.append(piece)
                size += len(piece)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise input.refuse(f"the compressed data is truncated or damaged: {error}") from None
    if size > limit:
        raise input.refuse(f"it expands to more than {limit:,} bytes; decompress it first if that is meant")
    return b"".join(pieces)
