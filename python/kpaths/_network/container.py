"""Writes and reads the file that holds a saved graph. What its fields and arrays mean is up to `storage.py`.

The file has four parts, which docs/graphs.md describes:

1. A prelude of fixed size.
2. A JSON header, with the fields and with each array's name, type and length.
3. The arrays' raw bytes.
4. A CRC-32 checksum of all that comes before it.
"""

from __future__ import annotations

import json
import struct
import zlib
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._base.atomic import atomic_write
from .._base.errors import FormatError, MissingFileError

#: Values that JSON can hold, by name.
StoredFields: TypeAlias = dict[str, Any]
#: One-dimensional arrays, by name.
StoredArrays: TypeAlias = dict[str, Any]

#: The bytes that every saved graph starts with.
MAGIC = b"\x89KPATHS\n"
#: The latest version of the format.
VERSION = 3
#: The types that an array may have: little-endian uint32, int64 and float64, and bytes.
_ARRAY_TYPES = ("<u4", "<i8", "<f8", "|u1")
#: Each array starts at a multiple of this many bytes, so that it can be used where it lies.
_ALIGNMENT = 8


class _Prelude(NamedTuple):
    magic: bytes
    version: int
    header_size: int
    file_size: int


_PRELUDE_FORMAT = struct.Struct("<8sIIQ")
_CHECKSUM_FORMAT = struct.Struct("<I")


def _padding(size: int) -> int:
    """The bytes that must follow `size` bytes, for the next part to be aligned."""
    return -size % _ALIGNMENT


def write(path: Path, version: int, fields: StoredFields, arrays: StoredArrays) -> None:
    descriptions = []
    array_parts: list[Any] = []
    for name, array in arrays.items():
        little_endian = np.ascontiguousarray(array, array.dtype.newbyteorder("<"))
        descriptions.append([name, little_endian.dtype.str, len(little_endian)])
        array_parts.append(little_endian.view(np.uint8))
        array_parts.append(bytes(_padding(little_endian.nbytes)))

    header = json.dumps({"fields": fields, "arrays": descriptions}).encode()
    header += b" " * _padding(len(header))
    file_size = _PRELUDE_FORMAT.size + len(header) + sum(map(len, array_parts)) + _CHECKSUM_FORMAT.size
    prelude = _Prelude(MAGIC, version, header_size=len(header), file_size=file_size)

    checksum = 0
    with atomic_write(path) as file:
        for part in (_PRELUDE_FORMAT.pack(*prelude), header, *array_parts):
            file.write(part)
            checksum = zlib.crc32(part, checksum)
        file.write(_CHECKSUM_FORMAT.pack(checksum))


def read(path: Path) -> tuple[StoredFields, StoredArrays]:
    if not path.exists():
        raise MissingFileError(f"there is no file {path}")
    if not path.is_file():
        raise _refuse(path, "this is not a saved kpaths graph, nor an ordinary file")
    with open(path, "rb") as file:
        prelude = _parse_prelude(path, file.read(_PRELUDE_FORMAT.size))
        file.seek(0)
        data = np.fromfile(file, np.uint8, prelude.file_size)

    contents = data[: -_CHECKSUM_FORMAT.size]
    stored_checksum = data[-_CHECKSUM_FORMAT.size :].tobytes()
    actual_checksum = _CHECKSUM_FORMAT.pack(zlib.crc32(contents.data))
    # Versions count from 1, so a 0 can only be damage.
    if prelude.version == 0 or actual_checksum != stored_checksum:
        raise _refuse(path, "the file is damaged: its checksum does not match")
    try:
        return _unpack(contents[_PRELUDE_FORMAT.size :], prelude.header_size)
    except (LookupError, TypeError, ValueError, RecursionError) as error:
        raise _refuse(path, f"the file's header is damaged: {error}") from None


def _refuse(path: Path, cause: str) -> FormatError:
    return FormatError(path, line=None, cause=cause)


def _parse_prelude(path: Path, first_bytes: bytes) -> _Prelude:
    """Checks that this is a saved graph, of a known version, and as long as it says."""
    # A file that ends within the magic bytes counts as truncated.
    if not first_bytes or not MAGIC.startswith(first_bytes[: len(MAGIC)]):
        raise _refuse(path, "this is not a saved kpaths graph; read_graph opens other formats")
    if len(first_bytes) < _PRELUDE_FORMAT.size:
        raise _refuse(path, "the file is truncated")
    prelude = _Prelude(*_PRELUDE_FORMAT.unpack(first_bytes))
    if prelude.version > VERSION:
        cause = f"its format version {prelude.version} is newer than {VERSION}, the latest known here"
        raise _refuse(path, f"{cause}; upgrade kpaths")
    actual_size = path.stat().st_size
    least_size = _PRELUDE_FORMAT.size + _CHECKSUM_FORMAT.size
    if actual_size != prelude.file_size or actual_size < least_size:
        sizes = f"it has {actual_size:,} bytes and should have {prelude.file_size:,}"
        raise _refuse(path, f"the file is truncated or damaged: {sizes}")
    return prelude


def _unpack(body: Any, header_size: int) -> tuple[StoredFields, StoredArrays]:
    """Takes the bytes between the prelude and the checksum. On a little-endian machine, no array is copied."""
    header = json.loads(body[:header_size].tobytes())
    if _padding(header_size):
        raise ValueError("it is not aligned")
    arrays = {}
    start = header_size
    for name, type_code, length in header["arrays"]:
        if type_code not in _ARRAY_TYPES or type(length) is not int or length < 0:
            raise ValueError(f"array {name!r} has no valid type and length")
        stored_type = np.dtype(type_code)
        end = start + length * stored_type.itemsize
        if end > len(body):
            raise ValueError(f"array {name!r} runs past the end")
        stored = body[start:end].view(stored_type)
        arrays[name] = stored.astype(stored_type.newbyteorder("="), copy=False)
        start = end + _padding(end)
    return dict(header["fields"]), arrays
