"""GeoPackages and shapefiles."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterable

from ..edges import Edges
from ..layers.edges import edges_of_layer
from ..options import LINK_OPTIONS, Options
from ..sources import signatures
from ..sources.file import File, find_file
from ..sources.gdal import read_layer
from .format import Format

_LONG_NAMES = ("travel_time", "free_flow_time", "time_minutes", "length_meters", "bidirectional", "is_directed")


def read(file: File) -> Edges:
    if not (_is_geopackage(file) or _is_shapefile(file)):
        raise file.refuse("this is neither a GeoPackage nor a shapefile") if file.path.exists() else file.missing()
    if file.path.suffix.lower() == ".shp" and find_file(file.path.parent, f"{file.path.stem}.dbf") is None:
        file.doubt(f"there is no {file.path.stem}.dbf beside it", "so any weights and directions are missing")
    layer = read_layer(file, file.path.absolute())
    if _is_shapefile(file):
        layer.columns = dict(zip(_uncut(list(layer.columns), file.options), layer.columns.values()))
        layer.row_ids = None
    return edges_of_layer(file, layer)


def _is_geopackage(file: File) -> bool:
    return re.match(signatures.GEOPACKAGE, file.head) is not None


def _is_shapefile(file: File) -> bool:
    """Or a folder or zip archive of them."""
    if file.path.is_dir():
        is_gmns = find_file(file.path, "link.csv", "links.csv") is not None
        return not is_gmns and any(entry.suffix.lower() == ".shp" for entry in file.path.iterdir())
    if file.head.startswith(b"PK") and file.path.suffix.lower() == ".zip":
        try:
            with zipfile.ZipFile(file.path) as archive:
                return any(re.fullmatch(r"(?i)[^/]*\.shp", name) for name in archive.namelist())
        except (zipfile.BadZipFile, NotImplementedError, ValueError):
            return False
    return re.match(signatures.SHAPEFILE, file.head) is not None


def _uncut(names: list[str], options: Options) -> list[str]:
    """A shapefile cuts names to ten letters. Those that the caller uses stay as they are."""
    said = (options.source, options.target, options.weight, options.direction, options.reverse_weight)

    def whole(name: str, longer: Iterable[str]) -> str:
        fitting = (long for long in longer if long.lower().startswith(name.lower()) and long not in names)
        return next(fitting, name) if len(name) == 10 and name not in said else name

    names = [whole(name, [*filter(None, said), *_LONG_NAMES]) for name in names]
    return [whole(name, map("reverse_{}".format, names)) for name in names]


GEOPACKAGE = Format("gpkg", "a GeoPackage", read, _is_geopackage, options=(*LINK_OPTIONS, "layer"))
SHAPEFILE = Format("shapefile", "a shapefile", read, _is_shapefile, options=(*LINK_OPTIONS, "layer"))
