"""Writes a file so that it appears whole or not at all."""

import contextlib
import errno
import os
import re
import secrets
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from .errors import OutputError

_TEMPORARY = re.compile(r"\.(.+)\.[0-9a-f]{16}\.tmp")


def check_not_input(path: Path, inputs: Iterable[Path]) -> None:
    """It compares files and not names, which may differ by a link or in letter case."""
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise OutputError(f"{path} is an input; choose another name")


def check_place(path: Path) -> None:
    if path.exists() and not path.is_file():
        raise OutputError(f"cannot write {path}: it is not an ordinary file")
    if not path.parent.is_dir():
        raise OutputError(f"cannot write {path}: there is no folder {path.parent}")


@contextlib.contextmanager
def atomic_write(path: Path, draft: Path | None = None) -> Iterator[BinaryIO]:
    """Until it is whole, the file has a hidden name derived from `draft`, or else from `path`."""
    check_place(path)
    path = path.resolve()
    draft = draft or path
    temporary = draft.with_name(f".{draft.name[:100]}.{secrets.token_hex(8)}.tmp")
    try:
        with open(temporary, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, path)
        sync_folder(path.parent)
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def sync_folder(folder: Path) -> None:
    """Makes the names in a folder survive a power cut, where the system has a way to."""
    try:
        descriptor = os.open(folder, os.O_RDONLY)
    except PermissionError:  # Windows opens no folder, and elsewhere one may be writable but not readable.
        return
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.EBADF):
            raise
    finally:
        os.close(descriptor)


def intended_name(name: str) -> str | None:
    """The file that a leftover of `atomic_write` was to become, or None for any other name."""
    match = _TEMPORARY.fullmatch(name)
    return match[1] if match else None
