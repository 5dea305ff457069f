"""Edge lists: CSV, TSV or white space."""

from __future__ import annotations

import ast
import io
import re
from pathlib import Path

import numpy as np

from ..._base.errors import FormatError, show
from ..._network.lines import Lines
from ..._network.nodes import Nodes
from ..meaning.links import read_links
from ..names import usual_ends
from ..objects import Edges
from ..options import Request
from ..sources.delimited import Table
from . import matrix
from .attributed import Element, assemble

#: A line as `networkx.write_edgelist` writes it.
_WITH_DICT = re.compile(rb"^[ \t]*([^\s#,][^\s,]*)[ \t,]+([^\s,]+)[ \t,]+(\{.*\})[ \t]*$", re.MULTILINE)
_NUMPY_SCALAR = re.compile(r"np\.\w+\(([^()]*)\)")
_SNAP_COUNT = re.compile(rb"^#\s*Nodes:\s*\d+\s+Edges:\s*(\d{1,18})", re.MULTILINE)


def read(path: Path, text: bytes, request: Request) -> Edges:
    if _WITH_DICT.match(text[:20_000].lstrip()):
        return _read_with_dicts(path, text, request)
    if request.format != "edgelist" and (found := matrix.read_if_one(path, text, request)) is not None:
        return found
    table = Table(path, text, request)
    names = [name.casefold() for name in table.header.names]
    is_named_twice = table.has_header and not names[0] and {cell.casefold() for cell in table.sample(0)} & {*names[1:]}
    if is_named_twice and not (request.source or usual_ends(table.header.names)):
        raise table.header.refuse("this looks like a matrix, but its rows and its columns do not have the same names")
    found = read_links(table, request, also=(shapes := table.shape_columns()))
    found.lines = Lines.from_text(table.cells(shapes[0]), path) if shapes else None
    if (labels := found.keywords["edge_labels"]) is not None and table.num_rows:
        last = labels[table.num_rows - 1]
        if isinstance(last, str) and last.casefold() in ("total", "sum"):
            table.header.warn(f"the last row, {show(last)}, is taken as a link; delete it if it is a sum")
    # An undirected edge is counted once or twice, so only a shortfall says anything.
    promised = int(match[1]) if (match := _SNAP_COUNT.search(text[:2000])) else None
    if promised is not None and table.num_rows < promised:
        cause = f"the file is truncated: it has {table.num_rows:,} of the {promised:,} edges promised"
        raise table.blame(table.num_rows - 1, cause) if table.num_rows else table.header.refuse(cause)
    if (counts := table.dialect.counts) and (
        nodes := Nodes.of(found.tails, found.heads, None).shape.num_nodes
    ) > counts[0]:
        raise table.header.refuse(f"the counts above the table promise {counts[0]:,} nodes, and it has {nodes:,}")
    if request.header is None and not table.has_header and len(table.header.names) == 2:
        _doubt_first_row(table, found)
    return found


def _doubt_first_row(table: Table, found: Edges) -> None:
    """Above two columns, the counts of nodes and edges look like an edge. They are dropped if they cannot be one."""
    if not isinstance(found.tails, np.ndarray) or table.num_rows < 4 or found.heads[0] != table.num_rows - 1:
        return
    nodes, edges, highest = found.tails[0], found.heads[0], max(found.tails[1:].max(), found.heads[1:].max())
    if nodes - 1 <= highest <= nodes:
        meanings = ["an edge", "the counts of nodes and edges"]
        if edges > highest or nodes > highest:
            found.tails, found.heads = found.tails[1:], found.heads[1:]
            meanings.reverse()
        table.header.warn(
            f"the first row is taken as {meanings[0]}, and could be {meanings[1]}; "
            "header=True (--header) skips it, and header=False (--no-header) keeps it"
        )


def _read_with_dicts(path: Path, text: bytes, request: Request) -> Edges:
    edges = []
    for number, line in enumerate(io.BytesIO(text), 1):
        if not line.strip() or line.lstrip().startswith(b"#"):
            continue
        match = _WITH_DICT.match(line)
        try:
            data = ast.literal_eval(_NUMPY_SCALAR.sub(r"\1", match[3].decode())) if match else None
        except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            data = None
        if match is None or not isinstance(data, dict):
            raise FormatError(path, number, f"expected TAIL HEAD {{attributes}}, found {show(line.decode().strip())}")
        attributes = {str(name): str(value) for name, value in data.items()}
        edges.append(Element(number, attributes, (match[1].decode(), match[2].decode())))
    return assemble(path, [], edges, request)
