"""The `kpaths` command."""

from __future__ import annotations

import contextlib
import errno
import io
import os
import stat
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from .._base.errors import KPathsError
from . import jobs
from .arguments import parse
from .commands import demo, info, prepare, route
from .matrix import matrix
from .output import note

#: As a shell reports death by SIGINT and by SIGPIPE.
_INTERRUPTED, _PIPE_CLOSED = 130, 141

_COMMANDS = {
    "demo": demo.run,
    "info": info.run,
    "route": route.run,
    "prepare": prepare.run,
    "batch": jobs.batch,
    "assign": jobs.assign,
    "matrix": matrix,
}


def main(argv: Sequence[str] | None = None) -> int:
    args = parse(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace", encoding=None if sys.stdout.isatty() else "utf-8")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            _COMMANDS[args.command](args)
        sys.stdout.flush()
        return 0
    except KeyboardInterrupt:
        note("interrupted")
        return _INTERRUPTED
    except (KPathsError, OSError, MemoryError) as error:
        if _is_closed_pipe(error):
            _discard_output()
            return _PIPE_CLOSED
        try:
            sys.stdout.flush()
        except OSError:
            _discard_output()
        note(f"error: {str(error) or 'out of memory'}")
        return 1


def _is_closed_pipe(error: Exception) -> bool:
    """Windows calls it an invalid argument. For a file that error has a name, unless it comes from a write."""
    if sys.platform == "win32" and isinstance(error, OSError) and (error.errno, error.filename) == (errno.EINVAL, None):
        with contextlib.suppress(OSError, ValueError):
            return stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)
    return isinstance(error, BrokenPipeError)


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    note(f"warning: {message}")


def _discard_output() -> None:
    """Python flushes standard output again at exit, which would fail once more."""
    with contextlib.suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
