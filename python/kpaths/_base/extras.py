"""Imports an optional package when it is first needed, and says how to install it if it is missing."""

import importlib
from typing import Any

from .errors import MissingExtraError

#: What to give pip, for the modules whose package has another name.
_PIP_NAMES = {"distributed": '"dask[distributed]"', "python_calamine": "python-calamine"}
#: The modules of the "geo" extra. They are needed together, and installing GeoPandas brings pyproj and Shapely.
_GEO_MODULES = ("geopandas", "pyogrio", "pyproj", "shapely")


def require(module: str, purpose: str) -> Any:
    """Imports and returns a module. `purpose`, such as "Converting coordinates", opens the error message."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        if package in _GEO_MODULES:
            message = f"{purpose}, in the geo extra, needs {package}: pip install geopandas pyogrio"
        else:
            message = f"{purpose} needs {package}: pip install {_PIP_NAMES.get(package, package)}"
        raise MissingExtraError(message) from error
