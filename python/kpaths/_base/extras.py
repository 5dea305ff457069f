"""Imports optional packages when they are first needed."""

import importlib
from typing import Any

from .errors import MissingExtraError

_PACKAGES = {"distributed": '"dask[distributed]"', "python_calamine": "python-calamine"}
#: GeoPandas brings the others, which are needed together.
_GEO = ("geopandas", "pyogrio", "pyproj", "shapely")


def require(module: str, purpose: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        top = module.partition(".")[0]
        package = "geopandas pyogrio" if top in _GEO else _PACKAGES.get(top, top)
        purpose += ", in the geo extra," * (top in _GEO)
        raise MissingExtraError(f"{purpose} needs {top}: pip install {package}") from error
