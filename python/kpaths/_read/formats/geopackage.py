"""GeoPackage."""

from __future__ import annotations

import contextlib
import re
import sqlite3
from pathlib import Path

from ..._base.errors import show
from ..edges import Edges
from ..layers.edges import edges_of_layer
from ..options import LAYER_OPTIONS
from ..sources import gdal, signatures
from ..sources.file import File
from .format import Format

#: Any other entry of a database is a virtual table, whose rows may come from another file.
_SELF_CONTAINED = re.compile(
    r"(?i)create (table|index|unique index|trigger|view)\b"
    r"""|create virtual table\s+("[^"]*"|'[^']*'|\[[^\]]*\]|\w+)\s+using\s+"""
    r"(rtree|fts[345]|VirtualSpatialIndex|VirtualKNN2?|VirtualElementary|VirtualGPKG)\s*\("
)


def read(file: File) -> Edges:
    if not _detect(file):
        raise file.refuse("this is not a GeoPackage") if file.path.exists() else file.missing()
    with gdal.private_folder() as folder:
        gdal.place(file.path, path := folder / "layer.gpkg")
        # It holds what a GIS that has the file open has saved last.
        if logs := _logs(file):
            gdal.place(logs[0], folder / "layer.gpkg-wal")
        _refuse_virtual_tables(file, f"{path.as_uri()}?{'mode=ro' if logs else 'immutable=1'}")
        layer = gdal.read_layer(file, path, has_layers=True)
    return edges_of_layer(file, layer)


def _refuse_virtual_tables(file: File, uri: str) -> None:
    try:
        with contextlib.closing(sqlite3.connect(uri, uri=True)) as database:
            entries = database.execute("SELECT name, CAST(sql AS TEXT) FROM sqlite_master WHERE sql != ''").fetchall()
    except (sqlite3.Error, UnicodeError) as error:
        raise file.refuse(f"the layer is damaged or incomplete: {error}") from None
    for name, sql in entries:
        if not _SELF_CONTAINED.match(sql):
            raise file.refuse(f"its table {show(name)} is virtual, and may lead to another file; export the layer anew")


def _logs(file: File) -> list[Path]:
    log = Path(f"{file.path.resolve()}-wal")
    return [log] if log.is_file() else []


def _detect(file: File) -> bool:
    return re.match(signatures.GEOPACKAGE, file.head) is not None


FORMAT = Format("gpkg", "a GeoPackage", read, _detect, options=(*LAYER_OPTIONS, "layer"), companions=_logs)
