"""A sheet of an Excel or OpenDocument workbook, as CSV text."""

from __future__ import annotations

import csv
import io
import re
import zipfile
import zlib
from pathlib import Path

from ..._base.errors import FormatError, listing, show, unknown_name
from ..._base.extras import require
from ..._base.guess import warn_of_guess
from ..names import matching

#: The most cells in the rectangle from a sheet's first cell to its last, which is held in memory whole.
MAX_CELLS = 100_000_000
_OLD_FORMAT = b"\xd0\xcf\x11\xe0"
_PARTS = re.compile(rb"xl/workbook\.|oasis\.opendocument\.spreadsheet")
_FAILED = re.compile(
    rb'<c r="([A-Z]+[0-9]+)"(?:[^>]* t="e"|(?![^>]* t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)'
)
#: A quoted cell, or a whole number as a float.
_NEEDLESS_ZERO = re.compile(r'("[^"]*")|(?<![^,\n])(-?[0-9]+)\.0(?=[,\n])')


def is_workbook(data: bytes) -> bool:
    return data.startswith(_OLD_FORMAT) or (data.startswith(b"PK\x03\x04") and _PARTS.search(data) is not None)


def to_csv(path: Path, data: bytes, layer: str | None, most_bytes: int) -> bytes:
    """Row `i` of the sheet is line `i`, unless a cell above it holds a line break."""
    calamine = require("python_calamine", "Reading a workbook")
    try:
        archive = None if data.startswith(_OLD_FORMAT) else zipfile.ZipFile(io.BytesIO(data))
        if archive is not None:
            _check_size(path, archive, most_bytes)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        filled = [name for name in book.sheet_names if layer is not None or book.get_sheet_by_name(name).height]
        if not filled:
            return b""
        rows = book.get_sheet_by_name(sheet := _choose(path, filled, layer)).to_python(skip_empty_area=False)
        if archive is not None and (cells := _failed_cells(archive, book.sheet_names.index(sheet))):
            cause = "an error such as #REF!, or a formula that was never calculated"
            warn_of_guess(f"{path}: cells with {cause}, are read as empty: {listing(cells, 5)}; mend or clear them")
    except (calamine.CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise FormatError(path, None, f"the workbook is damaged or locked: {error}") from None
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return _NEEDLESS_ZERO.sub(r"\1\2", text.getvalue()).encode(errors="replace")


def _check_size(path: Path, archive: zipfile.ZipFile, most_bytes: int) -> None:
    if sum(part.file_size for part in archive.infolist()) > most_bytes:
        raise FormatError(path, None, f"it expands to more than {most_bytes:,} bytes; save the sheet as CSV")
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            sheet = archive.read(name)
            height = max(map(int, re.findall(rb'<(?:\w+:)?row r="([0-9]{1,9})"', sheet)), default=0)
            letters = set(re.findall(rb'<(?:\w+:)?c r="([A-Z]{1,4})[0-9]+"[^>/]*>', sheet))
            width = max(
                (sum((code - 64) * 26**at for at, code in enumerate(word[::-1])) for word in letters), default=0
            )
            if height * width > MAX_CELLS:
                raise FormatError(path, None, f"a sheet spans {height:,} by {width:,} cells; clear the stray ones")


def _failed_cells(archive: zipfile.ZipFile, sheet: int) -> list[str]:
    """Of an .xlsx file. The library gives them as empty."""
    index, links = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
    if not {index, links} <= set(archive.namelist()):
        return []
    ids = re.findall(rb'<(?:\w+:)?sheet\s[^>]*?\w:id="([^"]+)"', archive.read(index))[sheet : sheet + 1]
    tags = [tag for tag in archive.read(links).split(b"<") if any(b'Id="%s"' % id in tag for id in ids)]
    names = [
        name for name in archive.namelist() if any(b'%s"' % name.removeprefix("xl/").encode() in tag for tag in tags)
    ]
    return [cell.decode() for name in names for cell in _FAILED.findall(archive.read(name))]


def _choose(path: Path, names: list[str], layer: str | None) -> str:
    if layer is not None:
        if not (found := matching(names, layer)):
            raise FormatError(path, None, unknown_name("sheet", layer, names))
        return names[found[0]]
    chosen = names[next((at for usual in ("edges", "links") for at in matching(names, usual)), 0)]
    if others := [name for name in names if name != chosen and not matching(["nodes", "vertices"], name)]:
        warn_of_guess(
            f"{path}: the sheet {show(chosen)} is read, and not {listing(others, 5)}; layer= (--layer) names one"
        )
    return chosen
