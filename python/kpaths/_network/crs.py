"""What kind of coordinates a graph has, as far as that can be told without a GIS library."""

from __future__ import annotations

import importlib.util
import re
from typing import Any

import numpy as np

from .._base.errors import GraphError, show
from .._base.extras import require
from .._base.flags import spell
from .._base.types import Floats

#: A projected system's WKT holds a geographic one, so only its first word counts.
_GEOGRAPHIC = re.compile(r"(?i)\A\s*(GEOGCS|GEOGCRS|GEOGRAPHICCRS)\[|\A[^\[]*(crs:?84|longlat|latlong)|\Awgs ?84\Z")
_CODE = re.compile(
    r"(?is)\s*(?:\+init=|urn:ogc:def:crs:)?epsg:(?:[\d.]*:)?(\d+)(?:\s.*)?|(\d+)|.*/def/crs/epsg/[\d.]+/(\d+)"
    r'|\{.init.: .epsg:(\d+).*|.*(?:ID|AUTHORITY)\["EPSG",\s*"?(\d+)"?\]\s*\]\s*'
)
#: PROJ would open such a file while it parses the system. JSON may hide one behind its escapes.
_INCLUDES_FILE = re.compile(r"(?i)\b(init(?!=(esri|ignf|nad\d+|itrf\d+|world):)|file)\b|\\u")
#: And such a one when it converts. Its own grids have bare names.
_GRID_FILE = re.compile(r'(?i)PARAMETERFILE\["[^"]*","[^\]]*[/\\]|grids\s*=[^+]*[/\\]')


def epsg_code(crs: str) -> str | None:
    """Of the system itself, and not of one of its parts."""
    match = _CODE.fullmatch(crs)
    return match and match[match.lastindex or 0]


def known_points(points: Floats) -> Floats:
    """The rows that have both coordinates."""
    rows: Floats = points[np.isfinite(points).all(axis=1)]
    return rows


def fit_degrees(points: Floats) -> bool:
    return not (np.abs(points) > (180, 90)).any()


def is_lonlat(crs: str | None, points: Floats | None) -> bool:
    """Whether the coordinates are, or could be, longitude and latitude, by the system's name alone."""
    if crs is not None:
        return epsg_code(crs) == "4326" or _GEOGRAPHIC.search(crs) is not None
    # Whole numbers are a grid or a drawing.
    return points is not None and fit_degrees(known := known_points(points)) and bool((known % 1 != 0).any())


def in_degrees(crs: str | None, points: Floats) -> bool:
    """The same on any datum. Without a system, points within 1 of the origin are a drawing: there is only sea."""
    if crs is None:
        return is_lonlat(None, points) and bool((np.abs(points) > 1).any())
    if (np.abs(points) > (360, 90)).any():
        return False
    if is_lonlat(crs, points):
        return True
    if (system := known_system(crs)) is not None:
        return bool(system.is_geographic)
    return 4000 <= int(code) < 5000 if (code := epsg_code(crs)) else in_degrees(None, points)


def known_system(crs: str | None) -> Any:
    """pyproj's description of it, if pyproj is installed and knows it. One that names a file is not known."""
    if crs is None or importlib.util.find_spec("pyproj") is None:
        return None
    pyproj, text = require("pyproj", "A coordinate system"), f"EPSG:{code}" if (code := epsg_code(crs)) else crs
    if _INCLUDES_FILE.search(text):
        return None
    try:
        system = pyproj.CRS(text)
    except (pyproj.exceptions.CRSError, UnicodeError):
        return None
    return None if not code and _GRID_FILE.search(system.to_wkt()) else system


def is_wgs84(crs: str | None, points: Floats | None) -> bool:
    """Whether the coordinates are, as far as can be told, the longitude and latitude that GeoJSON takes for granted."""
    if not is_lonlat(crs, points):
        return False
    if crs is None or epsg_code(crs) == "4326" or (system := known_system(crs)) is None:
        return True
    return bool(system.datum is not None and "1984" in system.datum.name and system.prime_meridian.longitude == 0)


def metres_per_unit(crs: str | None) -> float | None:
    """Of a projected system, where that is known."""
    system = known_system(crs)
    return float(system.axis_info[0].unit_conversion_factor) if system is not None and system.is_projected else None


def convert(crs: str | None, points: Floats, *, to_lonlat: bool) -> Floats:
    """Between this system and WGS 84's longitude and latitude."""
    pyproj = require("pyproj", "Converting coordinates")
    if (system := known_system(crs)) is None or not (system.is_projected or system.is_geographic):
        cause = "the graph has no coordinate system" if crs is None else f"the system {show(crs)} is not known"
        raise GraphError(f"cannot convert coordinates: {cause}; give it with {spell('crs')}, such as EPSG:32631")
    ends = (system, "EPSG:4326") if to_lonlat else ("EPSG:4326", system)
    return np.column_stack(pyproj.Transformer.from_crs(*ends, always_xy=True).transform(*points.T))
