"""Opens one sheet of an Excel or OpenDocument workbook, with the library calamine.

Calamine holds every cell from a sheet's first to its last, so a small file can ask for gigabytes. The workbook is
therefore measured first, and refused if it is too large.
"""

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
from ..names import matching
from .compression import most_bytes
from .file import File
from .sheet import MergedCells, Sheet
from .signatures import OLD_WORKBOOK

#: The most cells, filled or not, that all sheets may span together.
_MAX_CELLS = 100_000_000
#: Any workbook may span this many cells, however few of them are filled.
_ALWAYS_ALLOWED_CELLS = 5_000_000
#: Beyond those, it may span this many for each filled cell. An emptier sheet most likely has a stray cell far away.
_MAX_CELLS_PER_FILLED_CELL = 100
#: The memory that a cell takes, in calamine and here together.
_BYTES_PER_CELL = 64

#: The sheets that are preferred to the first one, in this order.
_EDGE_SHEETS = ("edges", "links")
#: Passing over these sheets needs no warning.
_NODE_SHEETS = ["nodes", "vertices"]
#: A warning names this many sheets or cells.
_MAX_LISTED = 5

#: Finds the reference, such as C7, of a cell in an .xlsx sheet that has no usable value.
_FAILED_CELL = re.compile(
    rb'<c r="([A-Z]+[0-9]+)"(?:'
    rb'[^>]* t="e"'  # Either its type is "error",
    rb'|(?![^>]* t="str")[^>]*>'  # or it is not text, which could rightly be empty,
    rb"<f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)"  # and it has a formula without a value.
)


def read_sheet(file: File) -> Sheet:
    calamine = require("python_calamine", "Reading a workbook")
    try:
        # Every format but the old .xls is a zip archive.
        archive = None if file.content.startswith(OLD_WORKBOOK) else zipfile.ZipFile(io.BytesIO(file.content))
        tally = _measure(file, archive)
        _check_extents(file, tally)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(file.content))
        name, sheet = _choose_sheet(file, book)
        sheet_number = book.sheet_names.index(name)
        rows = sheet.to_python(skip_empty_area=False) or [[""]]
        cells = np.array(rows, object)
        merged = _merged_cells(sheet, tally, sheet_number)
        failed = [] if archive is None else _failed_cells(archive, sheet_number)
    except (calamine.CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise file.refuse(f"the workbook is damaged or locked: {error}") from None
    if failed:
        cause = "an error such as #REF!, or a formula that was never calculated"
        examples = listing(failed, _MAX_LISTED)
        file.doubt(f"cells with {cause}, are read as empty: {examples}", repair="mend or clear them")

    merged = _cut_to_shape(merged, cells.shape)
    # Filling in rectangles that overlap could take far more memory than the sheet itself.
    if (merged.heights * merged.widths).sum() > cells.size:
        raise file.refuse("the workbook is damaged: its merged cells overlap")
    return Sheet(cells, merged)


def _measure(file: File, archive: zipfile.ZipFile | None) -> _native.WorkbookTally:
    """Counts the cells and the text without holding them. Refuses a workbook that expands to too many bytes."""
    limit = most_bytes(len(file.content))
    too_large = file.refuse(f"it expands to more than {limit:,} bytes; save the sheet as CSV")
    tally = _native.WorkbookTally()
    if archive is None:
        tally.add_xls(file.content)
    else:
        members = archive.infolist()
        if sum(member.file_size for member in members) > limit:
            raise too_large
        # The tally numbers sheets as it meets them. So the member with OpenDocument's sheets must come first.
        for member in sorted(members, key=lambda member: member.filename != "content.xml"):
            tally.add_zip_member(archive.read(member))
    if tally.copied_text_bytes > limit:
        raise too_large
    return tally


def _check_extents(file: File, tally: _native.WorkbookTally) -> None:
    """Refuses a workbook whose sheets span too many cells."""
    allowed_by_content = _ALWAYS_ALLOWED_CELLS + _MAX_CELLS_PER_FILLED_CELL * tally.listed_cells
    half_of_memory = machine.memory() // 2
    most_cells = min(_MAX_CELLS, allowed_by_content, half_of_memory // _BYTES_PER_CELL)
    if sum(map(_area, tally.extents)) > most_cells:
        largest = max(tally.extents, key=_area)
        span = f"{largest.height:,} by {largest.width:,}"
        cause = f"a sheet spans {span} cells, and this workbook may have {most_cells:,} in all"
        raise file.refuse(f"{cause}; clear any stray cells, or save the sheet as CSV")


def _area(extent: _native.SheetExtent) -> int:
    return extent.height * extent.width


def _choose_sheet(file: File, book: Any) -> tuple[str, Any]:
    """Returns the name of the sheet to read, and calamine's object for it."""
    wanted = file.options.layer
    if wanted is None:
        return _guess_sheet(file, book)
    numbers = matching(book.sheet_names, wanted)
    if not numbers:
        raise file.refuse(unknown_name("sheet", wanted, book.sheet_names))
    return book.sheet_names[numbers[0]], book.get_sheet_by_index(numbers[0])


def _guess_sheet(file: File, book: Any) -> tuple[str, Any]:
    """Takes the sheet that is named for edges, or else the first that is not empty."""
    filled_sheets = {}
    for name in book.sheet_names:
        sheet = book.get_sheet_by_name(name)
        if sheet.height > 0:
            filled_sheets[name] = sheet
    if not filled_sheets:
        raise file.refuse("the file is empty", line=1)

    names = list(filled_sheets)
    named_for_edges = [names[number] for usual in _EDGE_SHEETS for number in matching(names, usual)]
    chosen = named_for_edges[0] if named_for_edges else names[0]
    passed_over = [name for name in names if name != chosen and not matching(_NODE_SHEETS, name)]
    if passed_over:
        file.doubt(f"the sheet {show(chosen)} is read", f"and not {listing(passed_over, _MAX_LISTED)}", layer=chosen)
    else:
        file.detail(f"the sheet {show(chosen)} is read", layer=...)
    return chosen, filled_sheets[chosen]


def _merged_cells(sheet: Any, tally: _native.WorkbookTally, sheet_number: int) -> MergedCells:
    """Calamine gives two corners of each merged range. For OpenDocument it gives nothing, so the tally has them."""
    corners = sheet.merged_cell_ranges
    if corners:
        tops, lefts, bottoms, rights = np.array(corners, np.int64).reshape(-1, 4).T
        return MergedCells(tops, lefts, heights=bottoms - tops + 1, widths=rights - lefts + 1)

    ranges = tally.merged_ranges(sheet=sheet_number)
    claimed = np.array([(each.top, each.left, each.height, each.width) for each in ranges], np.uint64)
    # A file can claim any number. Cut down to 2^32, it is still beyond every sheet, but fits an int64.
    rectangles = claimed.clip(max=2**32).astype(np.int64)
    tops, lefts, heights, widths = rectangles.reshape(-1, 4).T
    return MergedCells(tops, lefts, heights, widths)


def _cut_to_shape(merged: MergedCells, shape: tuple[int, ...]) -> MergedCells:
    """Keeps only the parts of the rectangles that lie inside a sheet of this shape."""
    num_rows, num_columns = shape
    heights = np.minimum(merged.heights, num_rows - merged.tops)
    widths = np.minimum(merged.widths, num_columns - merged.lefts)
    return MergedCells(merged.tops, merged.lefts, heights, widths).where((heights > 0) & (widths > 0))


def _failed_cells(archive: zipfile.ZipFile, sheet_number: int) -> list[str]:
    """The references of the cells in an .xlsx sheet that have an error or no result. Calamine gives those as empty."""
    references = []
    for member in _xlsx_members_of_sheet(archive, sheet_number):
        references += _FAILED_CELL.findall(archive.read(member))
    return [reference.decode() for reference in references]


def _xlsx_members_of_sheet(archive: zipfile.ZipFile, sheet_number: int) -> list[str]:
    """The names in the archive under which this sheet is stored: one in a sound .xlsx file, and none in other formats.

    The workbook's index gives each sheet an id, and its list of relationships gives each id a path.
    """
    index = "xl/workbook.xml"
    relationships = "xl/_rels/workbook.xml.rels"
    members = archive.namelist()
    if index not in members or relationships not in members:
        return []
    sheet_ids = re.findall(rb'<(?:\w+:)?sheet\s[^>]*?\w:id="([^"]+)"', archive.read(index))
    if sheet_number >= len(sheet_ids):
        return []
    id_attribute = b'Id="%s"' % sheet_ids[sheet_number]
    for tag in archive.read(relationships).split(b"<"):
        if id_attribute in tag:
            # The path may be absolute or start inside the folder xl, so only its end is compared.
            return [name for name in members if b'%s"' % name.removeprefix("xl/").encode() in tag]
    return []
