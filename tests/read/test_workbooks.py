"""Workbooks: typed and merged cells, and the limits, which must hold under a cap on memory."""

import gzip
import io
import struct
import subprocess
import sys
import zipfile

import openpyxl
import pytest
import xlwt

import kpaths
from kpaths import FormatError, read_graph
from support import MISREAD, edges_of

TABLE = [["from", "to", "time"], [1, 2, 3]]


def xlsx(rows, merged=()):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(stream)
    return stream.getvalue()


def zipped(parts):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def xlsx_with(rows, more=None):
    """The table, and then this markup."""
    archive, sheet = zipfile.ZipFile(io.BytesIO(xlsx(TABLE))), "xl/worksheets/sheet1.xml"
    parts = {name: archive.read(name).decode() for name in archive.namelist()}
    return zipped(parts | {sheet: parts[sheet].replace("</sheetData>", rows + "</sheetData>")} | (more or {}))


def ods(*rows):
    table = '<office:spreadsheet><table:table table:name="links">' + "".join(rows) + "</table:table>"
    content = f"<office:document-content>{table}</office:spreadsheet></office:document-content>"
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    with zipfile.ZipFile(stream := io.BytesIO(zipped({"content.xml": content})), "a") as archive:
        archive.writestr("mimetype", kind)
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
    return stream.getvalue()


def ods_row(*cells, repeated=1):
    return f'<table:table-row table:number-rows-repeated="{repeated}">{"".join(cells)}</table:table-row>'


def ods_cell(text, more=""):
    return f'<table:table-cell office:value-type="string" {more}><text:p>{text}</text:p></table:table-cell>'


def xls(stray):
    book, stream = xlwt.Workbook(), io.BytesIO()
    for number in range(8 if stray else 1):
        sheet = book.add_sheet(f"sheet {number}")
        for row, cells in enumerate(TABLE):
            for column, cell in enumerate(cells):
                sheet.write(row, column, cell)
        if stray:
            sheet.write(65_535, 255, 1)
    book.save(stream)
    return stream.getvalue()


def xlsb_with_a_stray_cell():
    """Only its sheet, which is enough to be measured."""
    records = b"\x91\x01\0" + b"\0\x04" + struct.pack("<I", 1_000_000) + b"\x05\x10" + struct.pack("<IId", 90, 0, 1)
    return zipped({"xl/workbook.bin": b"", "xl/worksheets/sheet1.bin": records})


def test_a_number_is_never_parsed_as_text(write):
    assert read_graph(MISREAD / "mixed.xlsx").weights.tolist() == [1.5, 1.234]
    file = write("a.xlsx", xlsx([["from", "to", "time"], ["a\nb", "c", "1.234"], [], ["c", "d", 1.234]]))
    assert read_graph(file, decimal=",").weights.tolist() == [1234, 1.234]
    trips = write("trips.xlsx", xlsx([["zone", 1, 2], [1, None, "1,5"], [2, 1.234, None], ["Total", 9, 9]]))
    assert kpaths.read_demand(trips, kpaths.Graph([1], [2])).demand.tolist() == [1.5, 1.234]
    with pytest.raises(FormatError, match="line 3: the 'time' 'x' is not a number"):
        read_graph(write("a.xlsx", xlsx([*TABLE, [2, 3, "x"]])))


def test_a_merged_value_holds_for_all_its_rows(write):
    assert not read_graph(MISREAD / "merged.xlsx").k_shortest_paths("c", "b", 1)
    rows = [["Roads"], ["from", "to", "time_ab", "time_ba"], ["a", "b", 1, 2], [None, "c", 3], ["c", "d", 4, 5], []]
    file = write("a.xlsx", xlsx(rows, ["A1:D1", "A3:A4", "C4:D4", "A5:A6", "B5:B6"]))
    assert edges_of(read_graph(file))[:5] == [("a", "b", 1), ("a", "c", 3), ("c", "d", 4), ("b", "a", 2), ("c", "a", 3)]
    first = ods_row(ods_cell("a", 'table:number-rows-spanned="2"'), ods_cell("b"))
    second = ods_row("<table:covered-table-cell/>", ods_cell("c"))
    blank = ods_row('<table:table-cell table:number-columns-repeated="1024"/>', repeated=1_000_000)
    file = write("a.ods", ods(ods_row(ods_cell("from"), ods_cell("to")), first, second, blank))
    assert edges_of(read_graph(file)) == [("a", "b", 1), ("a", "c", 1)]


def test_the_old_format(write):
    assert edges_of(read_graph(write("a.xls", xls(stray=False)))) == [(1, 2, 3)]


LONG_TEXT = {"xl/sharedStrings.xml": f"<sst><si><t>{'x' * 30_000}</t></si></sst>"}
ACROSS = 'table:number-columns-repeated="{}"'.format
TOO_LARGE = {
    "a stray cell": lambda: (MISREAD / "stray.xlsx").read_bytes(),
    "another spelling": lambda: xlsx_with("<row><c t='n'  r = 'cq1048576'><v>1</v></c></row>"),
    "cells without places": lambda: xlsx_with('<row r="1000000">' + "<c><v>1</v></c>" * 95 + "</row>"),
    "one long text": lambda: xlsx_with(("<row>" + '<c t="s"><v>0</v></c>' * 100 + "</row>") * 1000, LONG_TEXT),
    "repeated cells": lambda: ods(ods_row(f'<table:table-cell office:value="1" {ACROSS(95)}/>', repeated=1_000_000)),
    "repeated text": lambda: ods(ods_row(ods_cell("x" * 30_000, ACROSS(100)), repeated=1000)),
    "counted blanks": lambda: ods(ods_row(ods_cell('<text:s text:c="30000"/>', ACROSS(100)), repeated=1000)),
    "the old format": lambda: xls(stray=True),
    "the binary format": xlsb_with_a_stray_cell,
    "compressed text": lambda: gzip.compress(b"1,2\n" * (1 << 22)) * 800,
    "claimed nodes": lambda: b"p sp 2000000000 0\n",
}
UNDER_A_CAP = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
import kpaths
for file in sys.argv[1:]:
    try:
        print(kpaths.read_graph(file))
    except kpaths.FormatError as error:
        print(error.cause, flush=True)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_the_limits_refuse_under_a_cap_of_two_gigabytes(write):
    files = [write(name, make()) for name, make in TOO_LARGE.items()]
    run = subprocess.run([sys.executable, "-c", UNDER_A_CAP, *files], capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    causes = run.stdout.splitlines()
    kinds = [next((word for word in ("spans", "expands", "claims") if word in cause), cause) for cause in causes]
    assert kinds == ["spans"] * 3 + ["expands", "spans", "expands", "expands", "spans", "spans", "expands", "claims"]
