"""GeoPackage, shapefile and GeoJSON, through pyogrio."""

from __future__ import annotations

import re
import warnings
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.errors import FormatError, GuessWarning, listing, unknown_name
from ..._base.extras import require
from ..._base.guess import warn_of_guess
from ..._base.types import Ids
from ..._network.nodes import object_array
from ..layers.layer import read_layer
from ..meaning.links import LABELS
from ..objects import Edges
from ..options import Header, Request
from ..sources.text import sibling

_GEOPACKAGE = re.compile(rb"SQLite format 3\0(?s:.{52})(GPKG|GP1)")
_SHAPEFILE = b"\0\0\x27\x0a\0\0\0\0"
_GEOJSON = re.compile(rb'"type"\s*:\s*"Feature(Collection)?"|"features"\s*:\s*\[\s*\{\s*"(type|geometry|properties)"')
_LONG_NAMES = ("travel_time", "free_flow_time", "time_minutes", "length_meters", "bidirectional", "is_directed")
#: GDAL skips a feature with a misspelt type, and says nothing.
_GEOMETRY = re.compile(rb'"geometry"\s*:\s*\{')
#: GDAL would fetch such a coordinate system from the network.
_LINKED_CRS = re.compile(rb'(?i)"crs"\s*:\s*\{[^\]]{0,2000}?"(href|url)"')


def has_layers(path: Path) -> bool:
    """Whether it is a GeoPackage, a shapefile, or a folder or zip archive of shapefiles."""
    if path.is_dir():
        is_gmns = sibling(path, "link.csv", "links.csv") is not None
        return not is_gmns and any(entry.suffix.lower() == ".shp" for entry in path.iterdir())
    if not path.is_file():
        return False
    with open(path, "rb") as file:
        start = file.read(100)
    if start.startswith(b"PK") and path.suffix.lower() == ".zip":
        try:
            with zipfile.ZipFile(path) as archive:
                return any(re.fullmatch(r"(?i)[^/]*\.shp", name) for name in archive.namelist())
        except (zipfile.BadZipFile, NotImplementedError, ValueError):
            return False
    return bool(_GEOPACKAGE.match(start)) or start.startswith(_SHAPEFILE)


def is_geojson(start: bytes) -> bool:
    if not start.lstrip().startswith(b"{"):
        return False
    is_node_link = re.search(rb'"(nodes|links|edges)"\s*:\s*\[\s*\{', start) is not None
    return _GEOJSON.search(start) is not None and not is_node_link


def read_geojson(path: Path, text: bytes, request: Request) -> Edges:
    if not is_geojson(text[:100_000]):
        raise FormatError(path, None, "expected GeoJSON: an object of the type FeatureCollection")
    if _LINKED_CRS.search(text):
        raise FormatError(path, None, "its 'crs' is a link, which is not followed; remove it, and give crs= (--crs)")
    return _read(path, text, request, None)


def read(path: Path, request: Request) -> Edges:
    if path.suffix.lower() == ".shp" and sibling(path.parent, f"{path.stem}.dbf") is None:
        warn_of_guess(f"{path}: there is no {path.stem}.dbf beside it, so any weights and directions are missing")
    return _read(path, path.absolute(), request, request.encoding)


def _read(path: Path, source: Path | bytes, request: Request, encoding: str | None) -> Edges:
    pyogrio, shapely = (require(module, "Reading a GIS layer") for module in ("pyogrio", "shapely"))
    errors = pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, shapely.errors.ShapelyError
    try:
        with warnings.catch_warnings(record=True) as remarks:
            warnings.simplefilter("always")
            layer = None if isinstance(source, bytes) else _choose(path, pyogrio.list_layers(source), request.layer)
            options = {"return_fids": True, "datetime_as_string": True}
            about, fids, binary, values = pyogrio.raw.read(source, layer=layer, encoding=encoding, **options)
            shapes = np.full(len(fids), None) if binary is None else shapely.from_wkb(binary, on_invalid="ignore")
    except FormatError:
        raise
    except (*errors, ValueError, LookupError) as error:
        cause = re.sub(r"'?/vsimem/[^\s':]*'?", "it", str(error))
        raise FormatError(path, None, f"the layer is damaged or incomplete: {cause}") from None
    for remark in remarks:
        if remark.category is GuessWarning:
            warn_of_guess(str(remark.message))
    # What GDAL has to say about the file.
    for remark in [remark for remark in remarks if remark.category is RuntimeWarning][:1]:
        warn_of_guess(f"{path}: {remark.message}")
    if isinstance(source, bytes) and (listed := len(_GEOMETRY.findall(source))) > len(fids):
        warn_of_guess(f"{path}: only {len(fids):,} of its {listed:,} shapes are read; each needs the type 'Feature'")
    columns = dict(zip(_uncut(about["fields"].tolist(), request), values))
    labels = _labels(Header(path, None, list(columns)), values, fids if path.suffix.lower() == ".gpkg" else None)
    return read_layer(path, columns, shapes, about["crs"], request, labels)


def _choose(path: Path, layers: Any, wanted: str | None) -> str:
    kinds: dict[str, str | None] = dict(layers.tolist())
    if wanted is not None:
        if wanted not in kinds:
            raise FormatError(path, None, unknown_name("layer", wanted, kinds))
        return wanted
    choices = [name for name, kind in kinds.items() if re.search("Line|Curve", kind or "")]
    choices = choices or [name for name, kind in kinds.items() if kind in ("Unknown", "GeometryCollection")]
    if not choices:
        raise FormatError(path, None, f"no layer has lines; found: {listing(kinds) or 'none'}")
    lines, choices = choices, [name for name in choices if name.lower() in ("edges", "links", "link")] or choices
    if len(choices) > 1:
        raise FormatError(path, None, f"the network could be any of {listing(choices)}; name one with layer= (--layer)")
    if others := [name for name in lines if name != choices[0]]:
        warn_of_guess(
            f"{path}: the layer {choices[0]!r} is read, and not {listing(others, 5)}; layer= (--layer) names one"
        )
    return choices[0]


def _uncut(names: list[str], request: Request) -> list[str]:
    """A shapefile cuts names to ten letters. Those that the caller uses stay as they are."""
    said = (request.source, request.target, request.weight, request.direction, request.reverse_weight)

    def whole(name: str, longer: Iterable[str]) -> str:
        fitting = (long for long in longer if long.lower().startswith(name.lower()) and long not in names)
        return next(fitting, name) if len(name) == 10 and name not in said else name

    names = [whole(name, [*filter(None, said), *_LONG_NAMES]) for name in names]
    return [whole(name, map("reverse_{}".format, names)) for name in names]


def _labels(header: Header, values: list[Any], fids: Ids | None) -> Ids | None:
    """Where there is no usual id column: OSMnx's key, or the number that a GIS shows for each feature."""
    if header.find(*LABELS) is not None:
        return None
    if {"u", "v", "key"} <= set(header.names):
        return object_array(list(zip(*(values[header.need(name)].tolist() for name in ("u", "v", "key")))))
    return fids if (column := header.find("fid", "objectid")) is None else values[column]
