"""A table with a row for each link, as CSV, TSV, text with blanks between its cells, or a workbook's sheet:

    from,to,minutes
    a,b,4
    b,c,2.5

`sources/` finds the table in the file, and `meaning/` says what its columns mean. This module adds what only such files
need. Any text of no other format ends up here, so it first looks for what merely resembles a table of links: a matrix,
or NetworkX's list with dictionaries. Afterwards it checks the counts that some files give of themselves.
"""

from __future__ import annotations

import dataclasses
import re

import numpy as np

from ..._network.nodes import Nodes
from ..edges import Edges
from ..meaning.links import read_links
from ..meaning.shapes import lines_from_text
from ..meaning.weights import WeightRule
from ..names import plain, usual_ends
from ..options import LINK_OPTIONS
from ..sources.delimited import Grid, TextTable
from ..sources.file import File
from . import edge_dicts, matrix
from .format import Format

#: The plain names of a column that may hold each link's shape.
_SHAPE_NAMES = ("geometry", "wkt", "geom", "shape")
#: A comment such as SNAP's "# Directed graph" or KONECT's "% asym unweighted".
_DIRECTED_COMMENT = re.compile(rb"(?im)^[#%].*\b(directed|asym)\b.*\b(graph|network|unweighted|positive)")
#: SNAP's comment "# Nodes: 7115 Edges: 103689".
_COUNTS_COMMENT = re.compile(rb"^#\s*Nodes:\s*\d+\s+Edges:\s*(?P<edges>\d{1,18})", re.MULTILINE)
#: Those comments stand in a file's first few lines, so only this many bytes are searched for them.
_COMMENT_BYTES = 2000
#: In a table with fewer rows, the first one could match the counts of nodes and edges by mere chance.
_MIN_ROWS_TO_SUSPECT_COUNTS = 4
#: How many bytes are looked at to recognise LGL. More would be surer, and would slow down the reading of every table.
_LGL_SAMPLE_BYTES = 20_000


def read(file: File) -> Edges:
    if edge_dicts.detect(file):
        return edge_dicts.read(file)
    grid = Grid(file)
    if file.options.format != EDGE_LIST.name:
        matrix_edges = matrix.read_if_matrix(grid)
        if matrix_edges is not None:
            return matrix_edges
    return _read_table(file, grid)


def _read_table(file: File, grid: Grid) -> Edges:
    table = grid.table()
    _refuse_broken_matrix(table)
    shape_column = _find_shape_column(table)
    found = read_links(table, WeightRule(), also=[shape_column])
    if shape_column is not None:
        found.take_lines(lines_from_text(file, table.cells(shape_column)))

    top = grid.text[:_COMMENT_BYTES]
    if found.are_directions_assumed and _DIRECTED_COMMENT.search(top):
        found.direction_evidence = "as its comments say"
        found.are_directions_assumed = False
    _check_edge_count(table, top)
    _check_node_count(table, found)
    _settle_first_row(table, found)
    return found


def _refuse_broken_matrix(table: TextTable) -> None:
    """Refuses a table that has a matrix's empty corner, and some of the same names above its columns and in its first.

    A sound matrix has been read before this is called. A faulty one would make nonsense as a list of links.
    """
    corner, *column_names = (name.casefold() for name in table.names)
    has_empty_corner = table.has_header and not corner
    if not has_empty_corner or table.options.source or usual_ends(table.names):
        return
    row_names = {cell.casefold() for cell in table.sample(0)}
    if row_names.intersection(column_names):
        raise table.refuse("this looks like a matrix, but its rows and its columns do not have the same names")


def _find_shape_column(table: TextTable) -> int | None:
    """The column of lines in well-known text (WKT), if there is one and shapes are wanted."""
    if not table.options.wants_coordinates:
        return None
    for column, name in enumerate(table.names):
        if plain(name) in _SHAPE_NAMES and "LINESTRING" in str(table.sample(column)).upper():
            return column
    return None


def _check_edge_count(table: TextTable, top: bytes) -> None:
    """Refuses a table with fewer rows than a comment at the `top` of the file promises.

    More rows are no fault, since a file may list an undirected edge twice and count it once.
    """
    match = _COUNTS_COMMENT.search(top)
    if match is None:
        return
    promised = int(match["edges"])
    if table.num_rows >= promised:
        return
    cause = f"the file is truncated: it has {table.num_rows:,} of the {promised:,} edges promised"
    if table.num_rows == 0:
        raise table.refuse(cause)
    raise table.blame(table.num_rows - 1, cause)


def _check_node_count(table: TextTable, found: Edges) -> None:
    """Refuses a table with more nodes than the counts above it promise. Fewer may mean that some have no edges."""
    if not table.dialect.counts:
        return
    promised, _num_rows = table.dialect.counts
    actual = Nodes.of(found.tails, found.heads, declared=None).topology.num_nodes
    if actual > promised:
        raise table.refuse(f"the counts above the table promise {promised:,} nodes, and it has {actual:,}")


def _settle_first_row(table: TextTable, found: Edges) -> None:
    """Warns if the first row could be the counts of nodes and edges, and drops it if it is unlikely to be an edge.

    Above two columns of numbers, a line such as "4 3" may be an edge, or may announce 4 nodes and 3 edges.
    """
    is_two_bare_columns = table.options.header is None and not table.has_header and len(table.names) == 2
    are_ids_integers = isinstance(found.tails, np.ndarray)
    if not is_two_bare_columns or not are_ids_integers or table.num_rows < _MIN_ROWS_TO_SUSPECT_COUNTS:
        return

    # Suppose that the row holds the counts. Do they fit the other rows?
    num_nodes = found.tails[0]
    num_edges = found.heads[0]
    if num_edges != table.num_rows - 1:
        return
    highest_id = max(found.tails[1:].max(), found.heads[1:].max())
    # Nodes may be numbered from 0 or from 1.
    if not num_nodes - 1 <= highest_id <= num_nodes:
        return

    # They fit. As an edge, the row is suspect if it ends at a node beyond all those of the other rows.
    as_edge = "an edge"
    as_counts = "the counts of nodes and edges"
    if max(num_nodes, num_edges) > highest_id:
        found.tails = found.tails[1:]
        found.heads = found.heads[1:]
        taken, rejected = as_counts, as_edge
    else:
        taken, rejected = as_edge, as_counts
    table.input.doubt(f"the first row is taken as {taken}", f"and could be {rejected}", header=[True, False])


def refuse_lgl(file: File) -> None:
    """Refuses the Large Graph Layout format, which would be misread as a table without any error.

    It has a line `# NODE` for each node, and then a line `NEIGHBOUR [WEIGHT]` for each of its edges. The first kind
    looks like a comment, and the second like an edge.
    """
    has_lgl_suffix = ".lgl" in map(str.lower, file.path.suffixes)
    if _looks_like_lgl(file.text[:_LGL_SAMPLE_BYTES]) or has_lgl_suffix:
        raise file.refuse(f"this is LGL, which is not read; export NCOL or GraphML, or give {file.spell(format=...)}")


def _looks_like_lgl(text: bytes) -> bool:
    rows = [line.split() for line in text.splitlines() if line.strip()]
    node_rows = [row for row in rows if row[0] == b"#"]
    if len(node_rows) < 2:
        return False
    starts_with_node_and_neighbour = rows[0][0] == b"#" and rows[1][0] != b"#"
    has_one_name_per_node = all(len(row) == 2 for row in node_rows)
    are_rows_short = all(len(row) <= 2 and b"," not in row[0] for row in rows)
    return starts_with_node_and_neighbour and has_one_name_per_node and are_rows_short


def _is_workbook(file: File) -> bool:
    return file.is_workbook


CSV = Format(name="csv", title="a table", read=read, options=LINK_OPTIONS)
#: Another name for the same reader, which detects the delimiter under either name.
TSV = dataclasses.replace(CSV, name="tsv")
#: The same again, except that the file is never taken for a matrix.
EDGE_LIST = dataclasses.replace(CSV, name="edgelist")
EXCEL = Format(name="excel", title="a workbook", read=read, detect=_is_workbook, options=LINK_OPTIONS)
