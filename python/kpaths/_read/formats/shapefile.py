"""Shapefiles. One shapefile is one GIS layer, kept in several files of the same name:

    roads.shp  The shapes.
    roads.shx  Their index.
    roads.dbf  The columns, whose names are cut to ten letters.
    roads.prj  The coordinate system.
    roads.cpg  The encoding of the columns' text.

The caller may name the .shp file, or a folder or zip archive with one or more shapefiles. This module chooses the layer
of lines and puts its files in a private folder, for the reason that `sources/gdal.py` gives. GDAL reads them there, and
`layers/` joins the lines into a network.
"""

from __future__ import annotations

import collections
import contextlib
import re
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import IO, TypeAlias

from ..._base.errors import show
from ..edges import Edges
from ..layers.cut_names import CutNames
from ..layers.edges import edges_of_layer
from ..options import LAYER_OPTIONS
from ..sources import gdal, signatures
from ..sources.compression import most_bytes
from ..sources.file import File, find_file
from ..sources.layer import Layer, choose_layer
from .format import Format

_COMPANION_SUFFIXES = (".shx", ".dbf", ".prj", ".cpg")
_SUFFIXES = (".shp", *_COMPANION_SUFFIXES)
#: The bytes of a .shp file that give the type of its shapes.
_SHAPE_TYPE_BYTES = slice(32, 36)
#: The types of shapes that are lines: plain, with heights, and with measures.
_LINE_TYPES = (3, 13, 23)
#: Only an archive's first this many shapefiles are given short names for their layers. Later ones go by their paths.
_MAX_SHORT_NAMES = 1000
#: What `zipfile` raises for an archive that is damaged or has a password.
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError)

#: A file on disk, or in a zip archive.
_Member: TypeAlias = Path | zipfile.ZipInfo
#: The files of one shapefile, by their suffixes.
_Shapefile: TypeAlias = dict[str, _Member]


def read(file: File) -> Edges:
    if not file.path.exists():
        raise file.missing()
    if not _detect(file):
        raise file.refuse("this is not a shapefile")
    layer = _read_layer(file)
    # A shapefile has no ids for its rows. Those from GDAL are only their positions.
    layer.row_ids = None

    names = CutNames(list(layer.columns), file.options)
    layer.columns = dict(zip(names.whole, layer.columns.values()))
    found = edges_of_layer(file, layer)
    names.record(file, found.weight_name)
    return found


def _read_layer(file: File) -> Layer:
    with gdal.private_folder() as folder:
        with _open_if_archive(file) as archive:
            shapefiles = _find_shapefiles(file, archive)
            kinds = {name: _kind_of_shapes(file, archive, name, files[".shp"]) for name, files in shapefiles.items()}
            chosen = choose_layer(file, kinds)
            for suffix, member in shapefiles[chosen].items():
                _place(archive, member, folder / f"layer{suffix}")
        if ".dbf" not in shapefiles[chosen]:
            evidence = "so any weights and directions are missing"
            file.doubt(f"there is no {chosen}.dbf beside it", evidence, repair="put it there, if there is one")
        return gdal.read_layer(file, folder / "layer.shp", has_layers=False)


@contextlib.contextmanager
def _open_if_archive(file: File) -> Iterator[zipfile.ZipFile | None]:
    """Gives the open zip archive, or None if the file is not one. A fault met while it is open becomes our error."""
    if not file.head.startswith(signatures.ZIP):
        yield None
        return
    try:
        with zipfile.ZipFile(file.path) as archive:
            limit = most_bytes(file.path.stat().st_size)
            if sum(member.file_size for member in archive.infolist()) > limit:
                raise file.refuse(f"it expands to more than {limit:,} bytes; unpack it first if that is meant")
            yield archive
    except (*_ZIP_ERRORS, OSError) as error:
        raise file.refuse(f"the archive is damaged or locked: {error}") from None


def _find_shapefiles(file: File, archive: zipfile.ZipFile | None) -> dict[str, _Shapefile]:
    """Every shapefile by the name of its layer.

    The layer in `data/roads.shp` is called "roads", or "data/roads" if another folder of the archive has "roads" too.
    """
    members: dict[str, _Member]
    if archive is None:
        members = {path.name: path for path in _files_on_disk(file)}
    else:
        members = {member.filename: member for member in archive.infolist()}
    members_by_lower_name = {name.lower(): member for name, member in members.items()}
    stems = [name[: -len(".shp")] for name in members if _is_shp(name)]
    short_name_counts = collections.Counter(PurePosixPath(stem).name for stem in stems[:_MAX_SHORT_NAMES])

    shapefiles = {}
    for stem in stems:
        files: _Shapefile = {}
        for suffix in _SUFFIXES:
            # A name in the same letter case is preferred, but ROADS.DBF also goes with roads.shp.
            member = members.get(stem + suffix, members_by_lower_name.get(stem.lower() + suffix))
            if member is not None:
                files[suffix] = member
        short_name = PurePosixPath(stem).name
        layer_name = short_name if short_name_counts[short_name] == 1 else stem
        shapefiles[layer_name] = files
    return shapefiles


def _files_on_disk(file: File) -> list[Path]:
    """The files of this shapefile, or of all the shapefiles in this folder."""
    if file.path.is_dir():
        return [path for path in sorted(file.path.iterdir()) if path.suffix.lower() in _SUFFIXES and path.is_file()]
    paths = [file.path]
    for suffix in _COMPANION_SUFFIXES:
        spellings = (file.path.with_suffix(suffix), file.path.with_suffix(suffix.upper()))
        paths += [path for path in spellings if path.is_file()]
    return paths


def _is_shp(name: str) -> bool:
    """Whether the name is that of a .shp file. `._roads.shp` is not: macOS keeps its notes on `roads.shp` there."""
    return name.lower().endswith(".shp") and not PurePosixPath(name).name.startswith("._")


def _kind_of_shapes(file: File, archive: zipfile.ZipFile | None, layer_name: str, shp: _Member) -> str:
    """Tells `choose_layer` whether a .shp file holds lines. It also checks that the file is what its name says."""
    with _open(archive, shp) as stream:
        header = stream.read(_SHAPE_TYPE_BYTES.stop)
    if not re.match(signatures.SHAPEFILE, header):
        raise file.refuse(f"{show(layer_name + '.shp')} is not a shapefile, whatever its name")
    shape_type = int.from_bytes(header[_SHAPE_TYPE_BYTES], "little")
    return "LineString" if shape_type in _LINE_TYPES else "other"


def _open(archive: zipfile.ZipFile | None, member: _Member) -> IO[bytes]:
    if isinstance(member, Path):
        return open(member, "rb")
    assert archive is not None
    return archive.open(member)


def _place(archive: zipfile.ZipFile | None, member: _Member, private_path: Path) -> None:
    """Puts one file in the private folder."""
    if isinstance(member, Path):
        gdal.place(member, private_path)
    else:
        with _open(archive, member) as stream, open(private_path, "wb") as copy:
            shutil.copyfileobj(stream, copy)


def _detect(file: File) -> bool:
    if file.path.is_dir():
        # A GMNS folder may have shapefiles beside its tables.
        is_gmns = find_file(file.path, "link.csv", "links.csv") is not None
        return not is_gmns and any(_is_shp(path.name) for path in file.path.iterdir())
    if file.head.startswith(signatures.ZIP):
        with contextlib.suppress(*_ZIP_ERRORS, ValueError), zipfile.ZipFile(file.path) as archive:
            return any(map(_is_shp, archive.namelist()))
    return _is_shp(file.path.name) and re.match(signatures.SHAPEFILE, file.head) is not None


FORMAT = Format(
    name="shapefile",
    title="a shapefile",
    read=read,
    detect=_detect,
    options=(*LAYER_OPTIONS, "layer"),
    companions=_files_on_disk,
)
