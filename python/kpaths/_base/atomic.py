"""Writes a file so that it appears whole or not at all."""

import contextlib
import errno
import os
import re
import secrets
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from .errors import OutputError

#: The second kind is what earlier releases left behind.
_TEMPORARY = re.compile(r"\.kp[0-9a-f]{8}\.tmp|\.part-.+\.[0-9a-f]{16}\.tmp")
_LOCKED = "cannot replace {}: it is open in another program, or protected"
#: Windows takes 260 characters, and names of ours may be added to a path.
_LONG_PATH = 190


def check_not_input(path: Path, inputs: Iterable[Path]) -> None:
    """It compares files and not names, which may differ by a link or in letter case."""
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise OutputError(f"{path} is an input; choose another name")


def check_place(path: Path) -> None:
    """Says before any work whether the file can be written."""
    _check_kind(path)
    if _is_locked(path):
        raise OutputError(f"{_LOCKED.format(path)}; close it, or choose another name")


def _check_kind(path: Path) -> None:
    if path.exists() and not path.is_file():
        raise OutputError(f"cannot write {path}: it is not an ordinary file")
    if not path.parent.is_dir():
        raise OutputError(f"cannot write {path}: there is no folder {path.parent}")


def _is_locked(path: Path) -> bool:
    """Windows cannot replace a file that is read-only, or open as in Excel."""
    if sys.platform != "win32" or not path.exists():
        return False
    try:
        path.rename(path)
    except PermissionError:
        return True
    return not os.access(path, os.W_OK)


def at_any_length(path: Path) -> Path:
    """A long path in the form that Windows takes past its usual limit."""
    whole = os.path.abspath(path)
    if sys.platform != "win32" or len(whole) < _LONG_PATH or whole.startswith("\\\\?\\"):
        return path
    return Path("\\\\?\\UNC" + whole[1:] if whole.startswith("\\\\") else "\\\\?\\" + whole)


@contextlib.contextmanager
def atomic_write(path: Path, parts: Path | None = None) -> Iterator[BinaryIO]:
    """Until it is whole, the file has a short hidden name. If `path` cannot be replaced, it gets another beside that.

    For a job that resumes from a folder of `parts`, the hidden name is in that folder, and no other is given.
    """
    _check_kind(at_any_length(path))
    target, token = at_any_length(path.resolve()), secrets.token_hex(4)
    temporary = (parts or target.parent) / f".kp{token}.tmp"
    try:
        with open(temporary, "xb") as file:
            yield file
            file.flush()
            _sync(file.fileno())
        try:
            os.replace(temporary, target)
        except PermissionError:
            if parts is not None:
                raise OutputError(f"{_LOCKED.format(path)}; the same command then resumes") from None
            os.replace(temporary, spare := target.with_stem(f"{target.stem}-{token}"))
            raise OutputError(f"{_LOCKED.format(path)}; the result is in {spare.name} beside it") from None
        sync_folder(target.parent)
    except OSError as error:
        if error.filename == str(temporary):
            error.filename = str(path)
        raise
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def _sync(descriptor: int) -> None:
    """On macOS, `fsync` leaves the data in the drive's cache. Some file systems there have only that."""
    if sys.platform == "darwin":
        import fcntl

        with contextlib.suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)


def sync_folder(folder: Path) -> None:
    """Makes the names in a folder survive a power cut, where the system has a way to."""
    try:
        descriptor = os.open(folder, os.O_RDONLY)
    except PermissionError:  # Windows opens no folder, and elsewhere one may be writable but not readable.
        return
    try:
        _sync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.EBADF):
            raise
    finally:
        os.close(descriptor)


def is_leftover(name: str) -> bool:
    """Whether `atomic_write` left this file unfinished."""
    return _TEMPORARY.fullmatch(name) is not None
