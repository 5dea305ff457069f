"""Imports optional packages when they are first needed."""

import importlib
from typing import Any

from .errors import MissingExtraError

_PACKAGES = {"distributed": '"dask[distributed]"', "python_calamine": "python-calamine"}


def require(module: str, purpose: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        top = module.partition(".")[0]
        raise MissingExtraError(f"{purpose} needs {top}: pip install {_PACKAGES.get(top, top)}") from error
