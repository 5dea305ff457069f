"""The `kpaths` command. `main` runs one of the modules in `commands/`, and turns its outcome into an exit code."""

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
from .arguments import parse
from .commands import assign, batch, demo, info, matrix, prepare, route
from .output import note

_EXIT_SUCCESS = 0
_EXIT_ERROR = 1
#: These two are the codes by which a shell reports that SIGINT or SIGPIPE ended a program.
_EXIT_INTERRUPTED = 130
_EXIT_PIPE_CLOSED = 141

_COMMANDS = {
    "demo": demo.run,
    "info": info.run,
    "route": route.run,
    "batch": batch.run,
    "assign": assign.run,
    "matrix": matrix.run,
    "prepare": prepare.run,
}


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command in `argv`, or else on the process's own command line, and returns the exit code."""
    args = parse(sys.argv[1:] if argv is None else argv)
    _set_output_encoding()
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            _COMMANDS[args.command](args)
        sys.stdout.flush()
        return _EXIT_SUCCESS
    except KeyboardInterrupt:
        note("interrupted")
        return _EXIT_INTERRUPTED
    except (KPathsError, OSError, MemoryError) as error:
        if _is_closed_pipe(error):
            # The reader has seen enough, as `head` does. That needs no message.
            _discard_output()
            return _EXIT_PIPE_CLOSED
        _report_error(error)
        return _EXIT_ERROR


def _set_output_encoding() -> None:
    """A file or a pipe gets UTF-8. A terminal keeps its own encoding, with escapes for the characters that it lacks."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        encoding = None if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    """Prints a warning without the file and the line of Python that raised it."""
    note(f"warning: {message}")


def _report_error(error: Exception) -> None:
    """Prints the error in one line, after any results that were printed before it."""
    try:
        sys.stdout.flush()
    except OSError:
        _discard_output()
    # A MemoryError may have no message.
    note(f"error: {str(error) or 'out of memory'}")


def _is_closed_pipe(error: Exception) -> bool:
    # Windows reports a write to a closed pipe as an invalid argument, without a file name. A write to a file can fail
    # in the same way, so standard output must also be a pipe.
    is_failed_write = isinstance(error, OSError) and error.errno == errno.EINVAL and error.filename is None
    if sys.platform == "win32" and is_failed_write:
        with contextlib.suppress(OSError, ValueError):
            return stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)
    return isinstance(error, BrokenPipeError)


def _discard_output() -> None:
    """Sends standard output to the null device. Python flushes it again at exit, which would fail once more."""
    with contextlib.suppress(OSError, ValueError):
        null_device = os.open(os.devnull, os.O_WRONLY)
        os.dup2(null_device, sys.stdout.fileno())
