"""GeoPackage: an SQLite database with a table for each GIS layer, in which each row has a shape.

GDAL reads the layer of lines, and `layers/` joins those into a network. This module first makes sure that GDAL can
reach no other file through the database. `sources/gdal.py` says why that is needed.
"""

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

#: Matches the SQL that creates an entry whose data are all in the database. Any other entry is a *virtual table*, whose
#: rows come from a plug-in, which may take them from another file.
_SELF_CONTAINED = re.compile(
    r"(?i)create (table|index|unique index|trigger|view)\b"
    # Virtual tables are allowed if they use one of these plug-ins, which look only into the database itself.
    r"""|create virtual table\s+("[^"]*"|'[^']*'|\[[^\]]*\]|\w+)\s+using\s+"""
    r"(rtree|fts[345]|VirtualSpatialIndex|VirtualKNN2?|VirtualElementary|VirtualGPKG)\s*\("
)


def read(file: File) -> Edges:
    if not file.path.exists():
        raise file.missing()
    if not _detect(file):
        raise file.refuse("this is not a GeoPackage")
    with gdal.private_folder() as folder:
        private_path = folder / "layer.gpkg"
        gdal.place(file.path, private_path)
        log = _write_ahead_log(file)
        if log is not None:
            gdal.place(log, folder / "layer.gpkg-wal")
        _refuse_virtual_tables(file, private_path, has_log=log is not None)
        layer = gdal.read_layer(file, private_path, has_layers=True)
    return edges_of_layer(file, layer)


def _write_ahead_log(file: File) -> Path | None:
    """SQLite's log beside the file, if there is one. While a GIS has the file open, its latest changes are there."""
    log = Path(f"{file.path.resolve()}-wal")
    return log if log.is_file() else None


def _refuse_virtual_tables(file: File, private_path: Path, has_log: bool) -> None:
    # Both modes only read. With "immutable" SQLite also makes no files beside the database, but would ignore the log.
    mode = "mode=ro" if has_log else "immutable=1"
    try:
        with contextlib.closing(sqlite3.connect(f"{private_path.as_uri()}?{mode}", uri=True)) as database:
            entries = database.execute("SELECT name, CAST(sql AS TEXT) FROM sqlite_master WHERE sql != ''").fetchall()
    except (sqlite3.Error, UnicodeError) as error:
        raise file.refuse(f"the layer is damaged or incomplete: {error}") from None
    for name, sql in entries:
        if not _SELF_CONTAINED.match(sql):
            raise file.refuse(f"its table {show(name)} is virtual, and may lead to another file; export the layer anew")


def _detect(file: File) -> bool:
    return re.match(signatures.GEOPACKAGE, file.head) is not None


def _companions(file: File) -> list[Path]:
    log = _write_ahead_log(file)
    return [] if log is None else [log]


FORMAT = Format(
    name="gpkg",
    title="a GeoPackage",
    read=read,
    detect=_detect,
    options=(*LAYER_OPTIONS, "layer"),
    companions=_companions,
)
