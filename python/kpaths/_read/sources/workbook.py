"""Opens one sheet of an Excel or OpenDocument workbook, within the limits."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from typing import Any

import numpy as np

from ... import _native
from ..._base import machine
from ..._base.errors import listing, show, unknown_name
from ..._base.extras import require
from ..._base.types import Ints
from ..names import matching
from .compression import most_bytes
from .file import File
from .sheet import Sheet
from .signatures import OLD_WORKBOOK

#: The rectangle from a sheet's first cell to its last is held in memory whole. All sheets may have this many cells...
_MAX_CELLS = 100_000_000
#: ...and, past `_ALWAYS_FINE`, this many for each that is filled.
_MAX_SPARSENESS = 100
_ALWAYS_FINE = 5_000_000
#: In the library and here together.
_BYTES_PER_CELL = 64
_FAILED = re.compile(
    rb'<c r="([A-Z]+[0-9]+)"(?:[^>]* t="e"|(?![^>]* t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)'
)


def read_sheet(file: File) -> Sheet:
    calamine = require("python_calamine", "Reading a workbook")
    try:
        archive = None if file.content.startswith(OLD_WORKBOOK) else zipfile.ZipFile(io.BytesIO(file.content))
        tally = _measure(file, archive)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(file.content))
        name, sheet = _choose(file, book)
        cells = np.array(sheet.to_python(skip_empty_area=False) or [[""]], object)
        number, ranges = book.sheet_names.index(name), sheet.merged_cell_ranges
        failed = [] if archive is None else _failed_cells(archive, number)
    except (calamine.CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise file.refuse(f"the workbook is damaged or locked: {error}") from None
    if failed:
        cause = "an error such as #REF!, or a formula that was never calculated"
        file.doubt(f"cells with {cause}, are read as empty: {listing(failed, 5)}", repair="mend or clear them")
    return Sheet(cells, _merged_ranges(file, ranges, tally, number, cells.shape))


def _measure(file: File, archive: zipfile.ZipFile | None) -> _native.Tally:
    """Refuses a workbook that would take too much memory."""
    tally, limit = _native.Tally(), most_bytes(len(file.content))
    too_large = file.refuse(f"it expands to more than {limit:,} bytes; save the sheet as CSV")
    if archive is None:
        tally.add_xls(file.content)
    elif sum(part.file_size for part in archive.infolist()) > limit:
        raise too_large
    else:
        # OpenDocument's sheets come first, so that they keep their numbers.
        for part in sorted(archive.infolist(), key=lambda part: part.filename != "content.xml"):
            tally.add_part(archive.read(part))
    if tally.text_bytes > limit:
        raise too_large
    most_cells = min(_MAX_CELLS, _ALWAYS_FINE + _MAX_SPARSENESS * tally.listed_cells)
    most_cells = min(most_cells, machine.memory() // 2 // _BYTES_PER_CELL)
    if sum(height * width for height, width in tally.extents) > most_cells:
        height, width = max(tally.extents, key=lambda extent: extent[0] * extent[1])
        cause = f"a sheet spans {height:,} by {width:,} cells, and this workbook may have {most_cells:,} in all"
        raise file.refuse(f"{cause}; clear any stray cells, or save the sheet as CSV")
    return tally


def _choose(file: File, book: Any) -> tuple[str, Any]:
    wanted = file.options.layer
    if wanted is not None:
        if not (found := matching(book.sheet_names, wanted)):
            raise file.refuse(unknown_name("sheet", wanted, book.sheet_names))
        return book.sheet_names[found[0]], book.get_sheet_by_index(found[0])
    filled = {name: sheet for name in book.sheet_names if (sheet := book.get_sheet_by_name(name)).height}
    if not (names := list(filled)):
        raise file.refuse("the file is empty", 1)
    chosen = names[next((at for usual in ("edges", "links") for at in matching(names, usual)), 0)]
    if others := [name for name in names if name != chosen and not matching(["nodes", "vertices"], name)]:
        file.doubt(f"the sheet {show(chosen)} is read", f"and not {listing(others, 5)}", layer=chosen)
    else:
        file.detail(f"the sheet {show(chosen)} is read", layer=...)
    return chosen, filled[chosen]


def _merged_ranges(file: File, ranges: Any, tally: _native.Tally, sheet: int, shape: tuple[int, ...]) -> Ints:
    """As `Sheet` takes them. The library gives the two corners of each, except for OpenDocument."""
    if ranges:
        corners = np.array(ranges, np.int64)
        starts, sizes = corners[:, 0], corners[:, 1] - corners[:, 0] + 1
    else:
        found = np.array(tally.merged, np.uint64).reshape(-1, 5).clip(max=2**32).astype(np.int64)
        starts, sizes = np.split(found[found[:, 0] == sheet, 1:], 2, axis=1)
    sizes = np.minimum(sizes, shape - starts)
    merged: Ints = np.hstack([starts, sizes])[(sizes > 0).all(axis=1)]
    if merged[:, 2:].prod(axis=1).sum() > np.prod(shape):
        raise file.refuse("the workbook is damaged: its merged cells overlap")
    return merged


def _failed_cells(archive: zipfile.ZipFile, sheet: int) -> list[str]:
    """Of an .xlsx file. The library gives them as empty."""
    index, links = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
    if not {index, links} <= set(archive.namelist()):
        return []
    ids = re.findall(rb'<(?:\w+:)?sheet\s[^>]*?\w:id="([^"]+)"', archive.read(index))
    if sheet >= len(ids):
        return []
    link = next((tag for tag in archive.read(links).split(b"<") if b'Id="%s"' % ids[sheet] in tag), b"")
    parts = [name for name in archive.namelist() if b'%s"' % name.removeprefix("xl/").encode() in link]
    return [cell.decode() for name in parts for cell in _FAILED.findall(archive.read(name))]
