"""Edge lists as `networkx.write_edgelist` writes them, with each edge's attributes in a Python dictionary:

    a b {'weight': 3, 'colour': 'red'}
    b c {'weight': np.float64(0.5)}

This has no `Format` of its own. `edge_list.py` hands over any text that starts with such a line.
"""

from __future__ import annotations

import ast
import io
import re

from ..._base.errors import show
from ..edges import Edges
from ..sources.file import File
from .attributed import EdgeElement, assemble

_EDGE_LINE = re.compile(
    rb"^[ \t]*(?P<tail>[^\s#,][^\s,]*)[ \t,]+(?P<head>[^\s,]+)[ \t,]+(?P<attributes>\{.*\})[ \t]*$", re.MULTILINE
)
#: A number as NumPy 2 prints it, such as `np.float64(0.5)`. The group is the number alone.
_NUMPY_SCALAR = re.compile(r"np\.\w+\(([^()]*)\)")
#: The first line must end within this many bytes. The limit saves copying the whole of a large file to look at it.
_FIRST_LINE_BYTES = 20_000


def detect(file: File) -> bool:
    return file.is_text and _EDGE_LINE.match(file.text[:_FIRST_LINE_BYTES].lstrip()) is not None


def read(file: File) -> Edges:
    edges = []
    for number, line in enumerate(io.BytesIO(file.text), start=1):
        content = line.strip()
        if not content or content.startswith(b"#"):
            continue
        match = _EDGE_LINE.match(line)
        attributes = None if match is None else _parse_dictionary(match["attributes"])
        if match is None or attributes is None:
            raise file.refuse(f"expected TAIL HEAD {{attributes}}, found {show(line.decode().strip())}", number)
        edges.append(EdgeElement(number, attributes, match["tail"].decode(), match["head"].decode()))
    return assemble(file, nodes=[], edges=edges, node_id=None)


def _parse_dictionary(text: bytes) -> dict[str, str] | None:
    """The dictionary's keys and values as text, or None if it is no dictionary of literals. No code is run."""
    try:
        parsed = ast.literal_eval(_NUMPY_SCALAR.sub(r"\1", text.decode()))
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return None
    if not isinstance(parsed, dict):
        return None
    return {str(name): str(value) for name, value in parsed.items()}
