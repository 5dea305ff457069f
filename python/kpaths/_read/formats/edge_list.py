"""A table with a row per link: CSV, TSV, white space, a workbook's sheet, or Parquet."""

from __future__ import annotations

import ast
import dataclasses
import io
import re

import numpy as np

from ..._base.errors import show
from ..._network.nodes import Nodes
from ..edges import Edges
from ..meaning.links import read_links
from ..meaning.shapes import lines_from_text
from ..meaning.weights import WeightRule
from ..names import plain, usual_ends
from ..options import LINK_OPTIONS
from ..sources.delimited import Grid, TextTable
from ..sources.file import File
from . import matrix
from .attributed import Element, assemble
from .format import Format

#: A line as `networkx.write_edgelist` writes it.
_WITH_DICT = re.compile(rb"^[ \t]*([^\s#,][^\s,]*)[ \t,]+([^\s,]+)[ \t,]+(\{.*\})[ \t]*$", re.MULTILINE)
_NUMPY_SCALAR = re.compile(r"np\.\w+\(([^()]*)\)")
_SAYS_DIRECTED = re.compile(rb"(?im)^[#%].*\b(directed|asym)\b.*\b(graph|network|unweighted|positive)")
_SNAP_COUNT = re.compile(rb"^#\s*Nodes:\s*\d+\s+Edges:\s*(\d{1,18})", re.MULTILINE)


def read(file: File) -> Edges:
    if file.is_text and _WITH_DICT.match(file.text[:20_000].lstrip()):
        return _read_with_dicts(file)
    grid = Grid(file)
    if file.options.format != "edgelist" and (found := matrix.read_if_one(grid)) is not None:
        return found
    table = grid.table()
    _refuse_broken_matrix(table)
    shape_column = _shape_column(table)
    found = read_links(table, WeightRule(), also=[shape_column])
    if shape_column is not None:
        found.take_lines(lines_from_text(file, table.cells(shape_column)))
    if _SAYS_DIRECTED.search(grid.text[:2000]) and found.are_directions_assumed:
        found.direction_evidence, found.are_directions_assumed = "as its comments say", False
    _check_counts(grid, table, found)
    _doubt_first_row(table, found)
    return found


def _refuse_broken_matrix(table: TextTable) -> None:
    corner, *names = (name.casefold() for name in table.names)
    if table.has_header and not corner and not (table.options.source or usual_ends(table.names)):
        names_beside = {cell.casefold() for cell in table.sample(0)}
        if names_beside.intersection(names):
            raise table.refuse("this looks like a matrix, but its rows and its columns do not have the same names")


def _shape_column(table: TextTable) -> int | None:
    """The column of lines in well-known text, if there is one and it is wanted."""
    named = [at for at, name in enumerate(table.names) if plain(name) in ("geometry", "wkt", "geom", "shape")]
    found = (at for at in named if "LINESTRING" in str(table.sample(at)).upper())
    return next(found, None) if table.options.wants_coordinates else None


def _check_counts(grid: Grid, table: TextTable, found: Edges) -> None:
    # An undirected edge is counted once or twice, so only a shortfall says anything.
    if (match := _SNAP_COUNT.search(grid.text[:2000])) and table.num_rows < int(match[1]):
        cause = f"the file is truncated: it has {table.num_rows:,} of the {int(match[1]):,} edges promised"
        raise table.blame(table.num_rows - 1, cause) if table.num_rows else table.refuse(cause)
    if table.dialect.counts:
        promised, actual = table.dialect.counts[0], Nodes.of(found.tails, found.heads, None).topology.num_nodes
        if actual > promised:
            raise table.refuse(f"the counts above the table promise {promised:,} nodes, and it has {actual:,}")


def _doubt_first_row(table: TextTable, found: Edges) -> None:
    """Above two columns, the counts of nodes and edges look like an edge. They are dropped if they cannot be one."""
    if table.options.header is not None or table.has_header or len(table.names) != 2:
        return
    if not isinstance(found.tails, np.ndarray) or table.num_rows < 4 or found.heads[0] != table.num_rows - 1:
        return
    nodes, edges, highest = found.tails[0], found.heads[0], max(found.tails[1:].max(), found.heads[1:].max())
    if not nodes - 1 <= highest <= nodes:
        return
    taken, other = "an edge", "the counts of nodes and edges"
    if edges > highest or nodes > highest:
        found.tails, found.heads = found.tails[1:], found.heads[1:]
        taken, other = other, taken
    table.input.doubt(f"the first row is taken as {taken}", f"and could be {other}", header=[True, False])


def _read_with_dicts(file: File) -> Edges:
    edges = []
    for number, line in enumerate(io.BytesIO(file.text), 1):
        if not line.strip() or line.lstrip().startswith(b"#"):
            continue
        match = _WITH_DICT.match(line)
        try:
            data = ast.literal_eval(_NUMPY_SCALAR.sub(r"\1", match[3].decode())) if match else None
        except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            data = None
        if match is None or not isinstance(data, dict):
            raise file.refuse(f"expected TAIL HEAD {{attributes}}, found {show(line.decode().strip())}", number)
        attributes = {str(name): str(value) for name, value in data.items()}
        edges.append(Element(number, attributes, (match[1].decode(), match[2].decode())))
    return assemble(file, [], edges, None)


def refuse_lgl(file: File) -> None:
    """Its lines `# NODE` look like comments, and those under them like edges."""
    rows = [line.split() for line in file.text[:20_000].splitlines() if line.strip()]
    names = [row for row in rows if row[0] == b"#"]
    starts_alike = len(names) > 1 and rows[0] == names[0] and rows[1][0] != b"#"
    are_rows_alike = all(len(row) == 2 for row in names) and all(len(row) <= 2 and b"," not in row[0] for row in rows)
    if (starts_alike and are_rows_alike) or ".lgl" in map(str.lower, file.path.suffixes):
        raise file.refuse(f"this is LGL, which is not read; export NCOL or GraphML, or give {file.spell(format=...)}")


CSV = Format("csv", "a table", read, options=LINK_OPTIONS)
TSV = dataclasses.replace(CSV, name="tsv")
#: Never a matrix.
EDGE_LIST = dataclasses.replace(CSV, name="edgelist")
EXCEL = Format("excel", "a workbook", read, lambda file: file.is_workbook, options=LINK_OPTIONS)
