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

from ..._base import machine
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
    return min(_MAX_BYTES, machine.memory() // 4, max(_ALWAYS_FINE, _MAX_EXPANSION * compressed_size))


def decompress(input: Input, data: bytes) -> bytes:
    """`data` itself, if it is not compressed."""
    opener = next((opener for magic, opener in _OPENERS.items() if re.match(magic, data)), None)
    if opener is None:
        return data
    packed, pieces, size = io.BytesIO(data), [], 0
    try:
        with opener(packed) as stream:
            while piece := stream.read(1 << 24):
                pieces.append(piece)
                size += len(piece)
                if size > (limit := most_bytes(packed.tell())):
                    raise input.refuse(f"it expands to more than {limit:,} bytes; decompress it first if that is meant")
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise input.refuse(f"the compressed data is truncated or damaged: {error}") from None
    return b"".join(pieces)
