"""Edge lists: CSV, TSV or white space."""

from __future__ import annotations

import ast
import io
import re
from pathlib import Path

from .._builders import Edges
from .._errors import FormatError, show
from .attributed import Element, assemble
from .cells import compact_ids, unify_ids
from .request import Request
from .table import Table

#: A line as `networkx.write_edgelist` writes it.
_WITH_DICT = re.compile(rb"^[ \t]*([^\s#]\S*)[ \t]+(\S+)[ \t]+(\{.*\})[ \t]*$", re.MULTILINE)
_SNAP_COUNT = re.compile(rb"^#\s*Nodes:\s*\d+\s+Edges:\s*(\d{1,18})", re.MULTILINE)


def read(path: Path, text: bytes, request: Request) -> Edges:
    if _WITH_DICT.match(text.lstrip()[:10_000]):
        return _read_with_dicts(path, text, request)
    table = Table(path, text, request)
    header = table.header
    ends = header.ends(request)
    bare_third = not table.has_header and len(header.names) == 3
    weight = header.weight(request, ends, lambda column: bare_third or table.is_numeric(column))
    label = header.find("edge_id", "link_id", "id")
    extras = [column for column in (weight, label) if column is not None]
    ids, cells = table.read(ends, extras)
    found = Edges(*unify_ids(*ids))
    if weight is not None:
        found.weights = table.numbers(weight, cells[0], request.missing_weight)
        found.weight_name = header.names[weight] if table.has_header else None
    if label is not None:
        found.keywords["edge_labels"] = compact_ids(cells[-1])
    # SNAP counts each undirected edge once or twice, so only a shortfall says anything.
    if (promised := _SNAP_COUNT.search(text[:2000])) and len(found.tails) < int(promised[1]):
        cause = f"the file is truncated: it has {len(found.tails):,} of the {int(promised[1]):,} edges promised"
        raise table.blame(-1, cause) if len(found.tails) else header.refuse(cause)
    return found


def _read_with_dicts(path: Path, text: bytes, request: Request) -> Edges:
    edges = []
    for number, line in enumerate(io.BytesIO(text), 1):
        if not line.strip() or line.lstrip().startswith(b"#"):
            continue
        match = _WITH_DICT.match(line)
        try:
            data = ast.literal_eval(match[3].decode()) if match else None
        except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            data = None
        if match is None or not isinstance(data, dict):
            raise FormatError(path, number, f"expected TAIL HEAD {{attributes}}, found {show(line.decode().strip())}")
        attributes = {str(name): str(value) for name, value in data.items()}
        edges.append(Element(number, attributes, (match[1].decode(), match[2].decode())))
    return assemble(path, [], edges, request)
