"""Decompresses gzip, bzip2 and xz files, and refuses one that would expand to more than memory can bear."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

from ..._base import machine
from ..input import Input

SUFFIXES = (".gz", ".bz2", ".xz")

#: No file may expand to more than this.
_MAX_BYTES = 4 << 30
#: A file may expand to this much, however small it is.
_ALWAYS_ALLOWED_BYTES = 64 << 20
#: Beyond that, it may expand this many times. Real networks expand 3 to 30 times.
_MAX_EXPANSION = 250
#: The limit is checked after each chunk of this size, so it is never overshot by more.
_CHUNK_BYTES = 16 << 20

_Opener: TypeAlias = Callable[[io.BytesIO], Any]
#: The function that opens each kind of file, by the pattern of its first bytes.
_OPENERS: dict[bytes, _Opener] = {
    rb"\x1f\x8b": gzip.open,
    # A text could start with "BZh" too, so this includes the mark of the first block, or that of an empty file's end.
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}


def bare_name(path: Path) -> Path:
    """The path without a compression suffix."""
    return path.with_suffix("") if path.suffix.lower() in SUFFIXES else path


def most_bytes(compressed_size: int) -> int:
    """The most that this many compressed bytes may expand to."""
    allowed_by_size = max(_ALWAYS_ALLOWED_BYTES, _MAX_EXPANSION * compressed_size)
    quarter_of_memory = machine.memory() // 4
    return min(_MAX_BYTES, quarter_of_memory, allowed_by_size)


def decompress(input: Input, data: bytes) -> bytes:
    """Returns `data` itself if it is not compressed. Its first bytes decide that, and not the file's name."""
    for pattern, opener in _OPENERS.items():
        if re.match(pattern, data):
            try:
                return _expand(input, data, opener)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise input.refuse(f"the compressed data is truncated or damaged: {error}") from None
    return data


def _expand(input: Input, data: bytes, opener: _Opener) -> bytes:
    compressed = io.BytesIO(data)
    chunks = []
    size = 0
    with opener(compressed) as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            chunks.append(chunk)
            size += len(chunk)
            # Only the bytes read so far count, so that padding at the end of a file cannot raise its limit.
            limit = most_bytes(compressed.tell())
            if size > limit:
                raise input.refuse(f"it expands to more than {limit:,} bytes; decompress it first if that is meant")
    return b"".join(chunks)
