"""Writes a file so that it appears whole or not at all, and checks beforehand that it can be written.

The data go to a hidden temporary file, which is flushed to the disk and then renamed. A rename is atomic, so after a
crash or a power cut the name holds either the old contents or the new.
"""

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

#: Matches the temporary files of `atomic_write`, and the ".part-…" files that earlier releases left behind.
_TEMPORARY_NAME = re.compile(r"\.kp[0-9a-f]{8}\.tmp|\.part-.+\.[0-9a-f]{16}\.tmp")
#: Windows limits an ordinary path to 260 characters. This leaves room for the names that we add to the user's path.
_LONG_PATH = 190
#: Windows lifts that limit for an absolute path that starts with `\\?\`.
_EXTENDED_PREFIX = "\\\\?\\"
#: A path on a Windows network share starts with two backslashes.
_SHARE_PREFIX = "\\\\"
#: The errors with which a file system says that it cannot sync a folder.
_SYNC_NOT_SUPPORTED = (errno.EINVAL, errno.ENOTSUP, errno.EBADF)


def check_not_input(path: Path, inputs: Iterable[Path]) -> None:
    """Refuses an output that would overwrite one of the inputs.

    Files are compared, not names: two names for one file may differ by a link or in letter case.
    """
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise OutputError(f"{path} is an input; choose another name")


def check_place(path: Path) -> None:
    """Refuses an output that cannot be written, so that the user hears of it before a long job and not after."""
    _check_file_in_folder(path)
    if _is_locked(path):
        raise _locked_error(path, "close it, or choose another name")


def _check_file_in_folder(path: Path) -> None:
    if path.exists() and not path.is_file():
        raise OutputError(f"cannot write {path}: it is not an ordinary file")
    if not path.parent.is_dir():
        raise OutputError(f"cannot write {path}: there is no folder {path.parent}")


def _is_locked(path: Path) -> bool:
    """Windows cannot replace a file that is read-only, or that a program such as Excel has open."""
    if sys.platform != "win32" or not path.exists():
        return False
    try:
        # Renaming a file to its own name changes nothing, but fails if the file is open.
        path.rename(path)
    except PermissionError:
        return True
    return not os.access(path, os.W_OK)


def _locked_error(path: Path, advice: str) -> OutputError:
    return OutputError(f"cannot replace {path}: it is open in another program, or protected; {advice}")


def at_any_length(path: Path) -> Path:
    """On Windows, rewrites a long path in the extended form, which has no limit of 260 characters."""
    absolute = os.path.abspath(path)
    if sys.platform != "win32" or len(absolute) < _LONG_PATH or absolute.startswith(_EXTENDED_PREFIX):
        return path
    if absolute.startswith(_SHARE_PREFIX):
        # \\server\share becomes \\?\UNC\server\share.
        return Path(_EXTENDED_PREFIX + "UNC" + absolute[1:])
    return Path(_EXTENDED_PREFIX + absolute)


@contextlib.contextmanager
def atomic_write(path: Path, parts: Path | None = None) -> Iterator[BinaryIO]:
    """Opens a temporary file for writing, and renames it to `path` if the `with` block ends without an error.

    If `path` is locked, the finished file is kept beside it under a spare name, which the error gives.

    A job that can resume passes its folder of `parts`. The temporary file then lies in that folder, where the next
    run clears it away, and no spare is kept, since running the job again writes the file again.
    """
    _check_file_in_folder(at_any_length(path))
    target = at_any_length(path.resolve())
    token = secrets.token_hex(4)
    temporary_folder = target.parent if parts is None else parts
    temporary = temporary_folder / f".kp{token}.tmp"
    try:
        with open(temporary, "xb") as file:
            yield file
            file.flush()
            _sync(file.fileno())
        try:
            os.replace(temporary, target)
        except PermissionError:
            if parts is not None:
                raise _locked_error(path, "the same command then resumes") from None
            spare = target.with_stem(f"{target.stem}-{token}")
            os.replace(temporary, spare)
            raise _locked_error(path, f"the result is in {spare.name} beside it") from None
        sync_folder(target.parent)
    except OSError as error:
        # The user has never heard of the temporary file, so the error names the file that they asked for.
        if error.filename == str(temporary):
            error.filename = str(path)
        raise
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def _sync(descriptor: int) -> None:
    """Waits until what was written to this file or folder is on the disk."""
    if sys.platform == "darwin":
        import fcntl

        # On macOS, `fsync` leaves the data in the drive's cache and F_FULLFSYNC does not. But some file systems
        # there support only `fsync`.
        with contextlib.suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)


def sync_folder(folder: Path) -> None:
    """Makes the names in a folder survive a power cut, where the system has a way to."""
    try:
        descriptor = os.open(folder, os.O_RDONLY)
    except PermissionError:  # Windows cannot open a folder, and elsewhere a folder may be writable but not readable.
        return
    try:
        _sync(descriptor)
    except OSError as error:
        if error.errno not in _SYNC_NOT_SUPPORTED:
            raise
    finally:
        os.close(descriptor)


def is_leftover(name: str) -> bool:
    """Tells whether a file of this name is a temporary one, left by a write that was cut short."""
    return _TEMPORARY_NAME.fullmatch(name) is not None
