"""Warns that input was read under an assumption."""

import inspect
import warnings
from types import FrameType

from .errors import GuessWarning


def warn_of_guess(message: str) -> None:
    """Issues a `GuessWarning` that points at the user's own line: the first caller outside this package."""
    frame = inspect.currentframe()
    stack_level = 1
    while frame is not None and _is_in_kpaths(frame):
        frame = frame.f_back
        stack_level += 1
    warnings.warn(message, GuessWarning, stacklevel=stack_level)


def _is_in_kpaths(frame: FrameType) -> bool:
    module: str = frame.f_globals.get("__name__", "")
    return module.partition(".")[0] == "kpaths"
