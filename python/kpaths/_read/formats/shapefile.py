"""A shapefile, or a folder or zip archive of them."""

from __future__ import annotations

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
from ..sources.layer import choose_layer
from .format import Format

_SUFFIXES = (".shp", ".shx", ".dbf", ".prj", ".cpg")
#: In a header: lines, and lines with heights or measures.
_LINE_TYPES = (3, 13, 23)
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError)
#: A shapefile's files by their suffixes, on disk or in an archive.
_Files: TypeAlias = dict[str, Path | zipfile.ZipInfo]


def read(file: File) -> Edges:
    if not _detect(file):
        raise file.refuse("this is not a shapefile") if file.path.exists() else file.missing()
    with gdal.private_folder() as folder:
        with _archive(file) as archive:
            shapefiles = _shapefiles(file, archive)
            name = choose_layer(file, {name: _kind(file, archive, name, own) for name, own in shapefiles.items()})
            for suffix, member in shapefiles[name].items():
                _place(archive, member, folder / f"layer{suffix}")
        if ".dbf" not in shapefiles[name]:
            evidence = "so any weights and directions are missing"
            file.doubt(f"there is no {name}.dbf beside it", evidence, repair="put it there, if there is one")
        layer = gdal.read_layer(file, folder / "layer.shp", has_layers=False)
    names = CutNames(list(layer.columns), file.options)
    layer.columns, layer.row_ids = dict(zip(names.whole, layer.columns.values())), None
    found = edges_of_layer(file, layer)
    names.record(file, found.weight_name)
    return found


@contextlib.contextmanager
def _archive(file: File) -> Iterator[zipfile.ZipFile | None]:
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


def _shapefiles(file: File, archive: zipfile.ZipFile | None) -> dict[str, _Files]:
    """By the names of their layers."""
    members: dict[str, Path | zipfile.ZipInfo] = {}
    if archive is not None:
        members |= {member.filename: member for member in archive.infolist()}
    else:
        members |= {path.name: path for path in _on_disk(file)}
    by_lower_name = {name.lower(): member for name, member in members.items()}
    stems = [name[:-4] for name in members if _is_shp(name)]
    found = {}
    for stem in stems:
        own = {suffix: members.get(stem + suffix, by_lower_name.get(stem.lower() + suffix)) for suffix in _SUFFIXES}
        short = PurePosixPath(stem).name
        is_unique = sum(PurePosixPath(other).name == short for other in stems[:1000]) == 1
        found[short if is_unique else stem] = {suffix: member for suffix, member in own.items() if member is not None}
    return found


def _on_disk(file: File) -> list[Path]:
    """The files of this shapefile, or of all in this folder."""
    if file.path.is_dir():
        return [path for path in sorted(file.path.iterdir()) if path.suffix.lower() in _SUFFIXES and path.is_file()]
    beside = (file.path.with_suffix(spelling) for suffix in _SUFFIXES[1:] for spelling in (suffix, suffix.upper()))
    return [file.path, *filter(Path.is_file, beside)]


def _is_shp(name: str) -> bool:
    """macOS keeps its notes on a file under the same name, with "._" in front."""
    return name.lower().endswith(".shp") and not PurePosixPath(name).name.startswith("._")


def _open(archive: zipfile.ZipFile | None, member: Path | zipfile.ZipInfo) -> IO[bytes]:
    if isinstance(member, Path):
        return open(member, "rb")
    assert archive is not None
    return archive.open(member)


def _kind(file: File, archive: zipfile.ZipFile | None, name: str, own: _Files) -> str:
    with _open(archive, own[".shp"]) as stream:
        header = stream.read(36)
    if not re.match(signatures.SHAPEFILE, header):
        raise file.refuse(f"{show(name + '.shp')} is not a shapefile, whatever its name")
    return "LineString" if int.from_bytes(header[32:], "little") in _LINE_TYPES else "other"


def _place(archive: zipfile.ZipFile | None, member: Path | zipfile.ZipInfo, private: Path) -> None:
    if isinstance(member, Path):
        gdal.place(member, private)
    else:
        with _open(archive, member) as stream, open(private, "wb") as copy:
            shutil.copyfileobj(stream, copy)


def _detect(file: File) -> bool:
    if file.path.is_dir():
        is_gmns = find_file(file.path, "link.csv", "links.csv") is not None
        return not is_gmns and any(_is_shp(path.name) for path in file.path.iterdir())
    if file.head.startswith(signatures.ZIP):
        with contextlib.suppress(*_ZIP_ERRORS, ValueError), zipfile.ZipFile(file.path) as archive:
            return any(map(_is_shp, archive.namelist()))
    return _is_shp(file.path.name) and re.match(signatures.SHAPEFILE, file.head) is not None


FORMAT = Format("shapefile", "a shapefile", read, _detect, options=(*LAYER_OPTIONS, "layer"), companions=_on_disk)
