"""Warns that input was read under an assumption."""

import inspect
import warnings

from .errors import GuessWarning


def warn_of_guess(message: str) -> None:
    """The warning points at the first caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] == "kpaths":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, GuessWarning, stacklevel=level)
