"""Tells what kind of coordinates a graph has, and converts them.

A coordinate reference system, or `crs`, is text: a code such as "EPSG:4326", a PROJ string, or well-known text (WKT).
It is *geographic* if its coordinates are longitude and latitude, and *projected* if they lie on a flat map.
pyproj is optional, so as much as possible is told from the text and the coordinates alone.
"""

from __future__ import annotations

import importlib.util
import re
from typing import Any

import numpy as np

from .._base.errors import GraphError, show
from .._base.extras import require
from .._base.flags import spell
from .._base.types import Floats

#: No longitude and latitude are larger than these. Some data count longitudes from 0 to 360.
MAX_DEGREES = (360, 90)
#: Nor than these, where longitudes run from -180 to 180 as usual.
_MAX_USUAL_DEGREES = (180, 90)

#: The EPSG code of WGS 84's longitude and latitude, as GPS and GeoJSON use them.
_WGS84_CODE = "4326"
#: The usual system of longitude and latitude, in degrees.
LONGITUDE_LATITUDE = f"EPSG:{_WGS84_CODE}"
#: Most geographic systems have an EPSG code in this range.
_GEOGRAPHIC_CODES = range(4000, 5000)

#: Matches the text of a geographic system. A projected system's WKT contains a geographic one, so in WKT only what
#: comes before the first bracket counts.
_GEOGRAPHIC = re.compile(
    r"\A\s*(GEOGCS|GEOGCRS|GEOGRAPHICCRS)\["  # GEOGCS["WGS 84", ...]
    r"|\A[^\[]*(crs:?84|longlat|latlong)"  # OGC:CRS84, or +proj=longlat
    r"|\Awgs ?84\Z",
    re.IGNORECASE,
)
#: The ways to write an EPSG code. Each has one group, which is the code.
_EPSG_CODE = re.compile(
    r"\s*(?:\+init=|urn:ogc:def:crs:)?epsg:(?:[\d.]*:)?(\d+)(?:\s.*)?"  # EPSG:4326, alone, in a PROJ string or a URN
    r"|(\d+)"  # 4326
    r"|.*/def/crs/epsg/[\d.]+/(\d+)"  # An address that ends in /def/crs/EPSG/0/4326
    r"|\{.init.: .epsg:(\d+).*"  # {'init': 'epsg:4326'}
    r'|.*(?:ID|AUTHORITY)\["EPSG",\s*"?(\d+)"?\]\s*\]\s*',  # WKT that ends in ID["EPSG", 4326]]
    re.IGNORECASE | re.DOTALL,
)

# A system's text may come from an untrusted file, so it must not make PROJ open other files.
#: Matches a text for which PROJ would open a file while it parses it.
_OPENS_FILE = re.compile(
    r"\b(init(?!=(esri|ignf|nad\d+|itrf\d+|world):)|file)\b"  # +file, or +init with other than PROJ's own lists
    r"|\\u",  # JSON could hide those words behind its escapes.
    re.IGNORECASE,
)
#: Matches WKT that names a grid by its path, which PROJ would open when it converts. Its own grids have bare names.
_NAMES_GRID_FILE = re.compile(r'PARAMETERFILE\["[^"]*","[^\]]*[/\\]|grids\s*=[^+]*[/\\]', re.IGNORECASE)


def epsg_code(crs: str) -> str | None:
    """Returns the EPSG code that the text gives for the whole system. Codes of its parts do not count."""
    match = _EPSG_CODE.fullmatch(crs)
    if match is None or match.lastindex is None:
        return None
    return match.group(match.lastindex)


def known_points(points: Floats) -> Floats:
    """Returns the rows that have both coordinates."""
    rows: Floats = points[np.isfinite(points).all(axis=1)]
    return rows


def fit_degrees(points: Floats) -> bool:
    """Whether all points lie within the usual range of longitude and latitude."""
    return not (np.abs(points) > _MAX_USUAL_DEGREES).any()


def is_lonlat(crs: str | None, points: Floats | None) -> bool:
    """Whether the text of `crs` says longitude and latitude. Without a system, whether the points could be those."""
    if crs is not None:
        return epsg_code(crs) == _WGS84_CODE or _GEOGRAPHIC.search(crs) is not None
    if points is None:
        return False
    known = known_points(points)
    # Points with only whole numbers are a grid or a drawing.
    return fit_degrees(known) and bool((known % 1 != 0).any())


def in_degrees(crs: str | None, points: Floats) -> bool:
    """Whether to measure the points as degrees on a sphere. Unlike `is_lonlat`, this weighs all the evidence."""
    if crs is None:
        return _look_like_degrees(points)
    if (np.abs(points) > MAX_DEGREES).any():
        return False
    if is_lonlat(crs, points):
        return True
    system = known_system(crs)
    if system is not None:
        return bool(system.is_geographic)
    code = epsg_code(crs)
    if code is not None:
        return int(code) in _GEOGRAPHIC_CODES
    return _look_like_degrees(points)


def _look_like_degrees(points: Floats) -> bool:
    # Within one degree of (0, 0) there is only sea, so points that all lie there are a drawing.
    return is_lonlat(None, points) and bool((np.abs(points) > 1).any())


def known_system(crs: str | None) -> Any:
    """Returns the system as a `pyproj.CRS`, or None if pyproj is missing, does not know it, or would open a file."""
    if crs is None or importlib.util.find_spec("pyproj") is None:
        return None
    pyproj = require("pyproj", "A coordinate system")
    code = epsg_code(crs)
    text = crs if code is None else f"EPSG:{code}"
    if _OPENS_FILE.search(text):
        return None
    try:
        system = pyproj.CRS(text)
    except (pyproj.exceptions.CRSError, UnicodeError):
        return None
    if code is None and _NAMES_GRID_FILE.search(system.to_wkt()):
        return None
    return system


def is_wgs84(crs: str | None, points: Floats | None) -> bool:
    """Whether the coordinates are, as far as can be told, the longitude and latitude that GeoJSON takes for granted."""
    if not is_lonlat(crs, points):
        return False
    if crs is None or epsg_code(crs) == _WGS84_CODE:
        return True
    system = known_system(crs)
    if system is None:
        return True
    has_wgs84_datum = system.datum is not None and "1984" in system.datum.name
    return bool(has_wgs84_datum and system.prime_meridian.longitude == 0)


def metres_per_unit(crs: str | None) -> float | None:
    """Returns the length of a projected system's unit, or None if the system is not known to be projected."""
    system = known_system(crs)
    if system is None or not system.is_projected:
        return None
    x_axis = system.axis_info[0]
    return float(x_axis.unit_conversion_factor)


def convert(crs: str | None, points: Floats, *, to_lonlat: bool) -> Floats:
    """Converts points from this system to WGS 84's longitude and latitude, or the other way round."""
    pyproj = require("pyproj", "Converting coordinates")
    system = known_system(crs)
    if system is None or not (system.is_projected or system.is_geographic):
        cause = "the graph has no coordinate system" if crs is None else f"the system {show(crs)} is not known"
        raise GraphError(f"cannot convert coordinates: {cause}; give it with {spell('crs')}, such as EPSG:32631")
    wgs84 = f"EPSG:{_WGS84_CODE}"
    if to_lonlat:
        transformer = pyproj.Transformer.from_crs(system, wgs84, always_xy=True)
    else:
        transformer = pyproj.Transformer.from_crs(wgs84, system, always_xy=True)
    xs, ys = points.T
    return np.column_stack(transformer.transform(xs, ys))
