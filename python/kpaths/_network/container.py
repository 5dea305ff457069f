"""The bytes of a saved graph: a prelude, a JSON header, raw arrays and a checksum. See docs/graphs.md."""

from __future__ import annotations

import json
import struct
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from .._base.atomic import atomic_write
from .._base.errors import FormatError, MissingFileError

MAGIC = b"\x89KPATHS\n"
#: The latest.
VERSION = 3
#: The magic, the version, the header's length and the file's length.
_PRELUDE = struct.Struct("<8sIIQ")
_CHECKSUM = struct.Struct("<I")
_TYPES = ("<u4", "<i8", "<f8", "|u1")


def _padding(size: int) -> int:
    return -size % 8


def write(path: Path, version: int, fields: dict[str, Any], arrays: dict[str, Any]) -> None:
    stored = {name: np.ascontiguousarray(array, array.dtype.newbyteorder("<")) for name, array in arrays.items()}
    contents = [[name, array.dtype.str, len(array)] for name, array in stored.items()]
    header = json.dumps({"fields": fields, "arrays": contents}).encode()
    header += b" " * _padding(len(header))
    body: list[Any] = [header]
    for array in stored.values():
        body += [array.view(np.uint8), bytes(_padding(array.nbytes))]
    size = _PRELUDE.size + sum(map(len, body)) + _CHECKSUM.size
    checksum = 0
    with atomic_write(path) as file:
        for piece in (_PRELUDE.pack(MAGIC, version, len(header), size), *body):
            file.write(piece)
            checksum = zlib.crc32(piece, checksum)
        file.write(_CHECKSUM.pack(checksum))


def read(path: Path) -> tuple[dict[str, Any], dict[str, Any]]:
    def refuse(cause: str) -> FormatError:
        return FormatError(path, None, cause)

    if not path.exists():
        raise MissingFileError(f"there is no file {path}")
    if not path.is_file():
        raise refuse("this is not a saved kpaths graph, nor an ordinary file")
    with open(path, "rb") as file:
        prelude = file.read(_PRELUDE.size)
        if not prelude or not MAGIC.startswith(prelude[: len(MAGIC)]):
            raise refuse("this is not a saved kpaths graph; read_graph opens other formats")
        if len(prelude) < _PRELUDE.size:
            raise refuse("the file is truncated")
        _, version, header_size, size = _PRELUDE.unpack(prelude)
        if version > VERSION:
            raise refuse(f"its format version {version} is newer than {VERSION}, the latest known here; upgrade kpaths")
        if (actual := path.stat().st_size) != size or size < _PRELUDE.size + _CHECKSUM.size:
            raise refuse(f"the file is truncated or damaged: it has {actual:,} bytes and should have {size:,}")
        file.seek(0)
        data = np.fromfile(file, np.uint8, size)
    body = data[: -_CHECKSUM.size]
    if version == 0 or _CHECKSUM.pack(zlib.crc32(body.data)) != data[-_CHECKSUM.size :].tobytes():
        raise refuse("the file is damaged: its checksum does not match")
    try:
        return _unpack(body[_PRELUDE.size :], header_size)
    except (LookupError, TypeError, ValueError, RecursionError) as error:
        raise refuse(f"the file's header is damaged: {error}") from None


def _unpack(body: Any, header_size: int) -> tuple[dict[str, Any], dict[str, Any]]:
    header = json.loads(body[:header_size].tobytes())
    arrays, start = {}, header_size
    if _padding(header_size):
        raise ValueError("it is not aligned")
    for name, kind, length in header["arrays"]:
        if kind not in _TYPES or type(length) is not int or length < 0:
            raise ValueError(f"array {name!r} has no valid type and length")
        end = start + length * np.dtype(kind).itemsize
        if end > len(body):
            raise ValueError(f"array {name!r} runs past the end")
        arrays[name] = body[start:end].view(kind).astype(np.dtype(kind).newbyteorder("="), copy=False)
        start = end + _padding(end)
    return dict(header["fields"]), arrays
