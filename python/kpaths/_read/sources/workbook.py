"""A sheet of an Excel or OpenDocument workbook, as CSV text."""

from __future__ import annotations

import csv
import io
import re
import zipfile
import zlib

from ..._base.errors import listing, show, unknown_name
from ..._base.extras import require
from ..names import matching
from .compression import most_bytes
from .file import File
from .signatures import OLD_WORKBOOK

#: The most cells in the rectangle from a sheet's first cell to its last, which is held in memory whole.
MAX_CELLS = 100_000_000
_FAILED = re.compile(
    rb'<c r="([A-Z]+[0-9]+)"(?:[^>]* t="e"|(?![^>]* t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)'
)
#: A quoted cell, or a whole number as a float.
_NEEDLESS_ZERO = re.compile(r'("[^"]*")|(?<![^,\n])(-?[0-9]+)\.0(?=[,\n])')


def to_csv(file: File) -> bytes:
    """Row `i` of the sheet is line `i`, unless a cell above it holds a line break."""
    data, layer = file.content, file.options.layer
    calamine = require("python_calamine", "Reading a workbook")
    try:
        archive = None if data.startswith(OLD_WORKBOOK) else zipfile.ZipFile(io.BytesIO(data))
        if archive is not None:
            _check_size(file, archive, most_bytes(len(data)))
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        filled = [name for name in book.sheet_names if layer is not None or book.get_sheet_by_name(name).height]
        if not filled:
            return b""
        rows = book.get_sheet_by_name(sheet := _choose(file, filled)).to_python(skip_empty_area=False)
        if archive is not None and (cells := _failed_cells(archive, book.sheet_names.index(sheet))):
            cause = "an error such as #REF!, or a formula that was never calculated"
            file.doubt(f"cells with {cause}, are read as empty: {listing(cells, 5)}", repair="mend or clear them")
    except (calamine.CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise file.refuse(f"the workbook is damaged or locked: {error}") from None
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return _NEEDLESS_ZERO.sub(r"\1\2", text.getvalue()).encode(errors="replace")


def _check_size(file: File, archive: zipfile.ZipFile, limit: int) -> None:
    if sum(part.file_size for part in archive.infolist()) > limit:
        raise file.refuse(f"it expands to more than {limit:,} bytes; save the sheet as CSV")
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            sheet = archive.read(name)
            height = max(map(int, re.findall(rb'<(?:\w+:)?row r="([0-9]{1,9})"', sheet)), default=0)
            letters = set(re.findall(rb'<(?:\w+:)?c r="([A-Z]{1,4})[0-9]+"[^>/]*>', sheet))
            width = max(
                (sum((code - 64) * 26**at for at, code in enumerate(word[::-1])) for word in letters), default=0
            )
            if height * width > MAX_CELLS:
                raise file.refuse(f"a sheet spans {height:,} by {width:,} cells; clear the stray ones")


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


def _choose(file: File, names: list[str]) -> str:
    wanted = file.options.layer
    if wanted is not None and not matching(names, wanted):
        raise file.refuse(unknown_name("sheet", wanted, names))
    preferred = ("edges", "links") if wanted is None else (wanted,)
    chosen = names[next((at for name in preferred for at in matching(names, name)), 0)]
    others = [name for name in names if name != chosen and not matching(["nodes", "vertices"], name)]
    if others and wanted is None:
        file.doubt(f"the sheet {show(chosen)} is read", f"and not {listing(others, 5)}", layer=chosen)
    else:
        file.detail(f"the sheet {show(chosen)} is read")
    return chosen
