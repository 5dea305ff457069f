"""Edge lists: CSV, TSV or white space."""

from __future__ import annotations

import ast
import io
import re
from pathlib import Path

from ..._base.errors import FormatError, show
from ..._network.builders import Edges
from .attributed import Element, assemble
from .cells import compact_ids, unify_ids
from .request import Request
from .table import Table

#: A line as `networkx.write_edgelist` writes it.
_WITH_DICT = re.compile(rb"^[ \t]*([^\s#,][^\s,]*)[ \t,]+([^\s,]+)[ \t,]+(\{.*\})[ \t]*$", re.MULTILINE)
_NUMPY_SCALAR = re.compile(r"np\.\w+\(([^()]*)\)")
#: An empty cell is one-way, as in networks that list each direction.
_DIRECTED = dict.fromkeys(("", "1", "1.0", "true", "t", "yes", "directed"), True)
_DIRECTED |= dict.fromkeys(("0", "0.0", "false", "f", "no", "undirected"), False)
_SNAP_COUNT = re.compile(rb"^#\s*Nodes:\s*\d+\s+Edges:\s*(\d{1,18})", re.MULTILINE)


def read(path: Path, text: bytes, request: Request) -> Edges:
    if _WITH_DICT.match(text.lstrip()[:10_000]):
        return _read_with_dicts(path, text, request)
    table = Table(path, text, request)
    header, found = table.header, read_links(table, request)
    # SNAP counts each undirected edge once or twice, so only a shortfall says anything.
    if (promised := _SNAP_COUNT.search(text[:2000])) and len(found.tails) < int(promised[1]):
        cause = f"the file is truncated: it has {len(found.tails):,} of the {int(promised[1]):,} edges promised"
        raise table.blame(-1, cause) if len(found.tails) else header.refuse(cause)
    return found


def read_links(table: Table, request: Request) -> Edges:
    """The ends, and whichever of weights, labels and directions the table has."""
    header = table.header
    ends = header.ends(request)
    bare_third = not table.has_header and len(header.names) == 3
    directed = header.find("directed")
    if directed is None and (kind := header.find("type")) is not None:
        directed = kind if {cell.lower() for cell in table.first_cells(kind)} <= {"directed", "undirected"} else None
    wanted = {
        "weight": header.weight(request, ends, lambda column: bare_third or table.is_numeric(column)),
        "label": header.find("edge_id", "link_id", "id"),
        "directed": directed,
    }
    columns = {role: column for role, column in wanted.items() if column is not None}
    ids, texts = table.read(ends, list(columns.values()))
    found, cells = Edges(*unify_ids(*ids)), dict(zip(columns, texts))
    if "weight" in cells:
        found.weights = table.numbers(columns["weight"], cells["weight"], request.missing_weight)
        found.weight_name = header.names[columns["weight"]] if table.has_header else None
    if "label" in cells:
        found.keywords["edge_labels"] = compact_ids(cells["label"])
    if "directed" in cells:
        flags = [_DIRECTED.get(cell.lower()) for cell in cells["directed"]]
        if None in flags:
            row = flags.index(None)
            raise table.blame(row, f"directed must be true, false, 1, 0 or empty, not {show(cells['directed'][row])}")
        found.keywords["directed"] = flags
    return found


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
