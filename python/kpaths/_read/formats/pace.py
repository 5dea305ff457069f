"""The graphs of the PACE challenges, and those of DIMACS for colouring:

    c A comment.
    p tw 3 2
    1 2
    2 3

The *problem line* `p KIND NODES EDGES` comes first. Each line after it is a two-way edge between nodes counted from 1.
DIMACS writes `e` in front of each edge. A third number is the edge's weight.
"""

from __future__ import annotations

import numpy as np

from ..edges import Edges
from ..meaning.weights import wants_own_weights
from ..sources.file import File
from ..sources.words import Words
from .format import Format

_START = (
    rb"\A(\s*c\b.*\n)*"  # Comments.
    rb"\s*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*(\n|\Z)"  # The problem line.
    rb"(?!\s*[^\sce\d])"  # Whatever comes next starts as a comment or an edge does.
)
#: Comments are no rows of `Words`, so the problem line is the first.
_PROBLEM_ROW = 0


def read(file: File) -> Edges:
    words = Words(file, file.text, comments=["c"])
    num_nodes = _read_problem_line(words)
    edge_rows = words.rows[_PROBLEM_ROW + 1 :]

    # The first edge shows how all are written.
    first_edge = words.row(edge_rows[0]) if len(edge_rows) > 0 else []
    tail_place = 1 if first_edge[:1] == ["e"] else 0
    head_place = tail_place + 1
    weight_place = tail_place + 2
    has_weights = len(first_edge) == weight_place + 1
    width = weight_place + 1 if has_weights else head_place + 1
    words.expect(edge_rows, least=width, most=width, what="an edge like the first, of two node numbers")

    tails = words.whole(edge_rows, tail_place, least=1, most=num_nodes)
    heads = words.whole(edge_rows, head_place, least=1, most=num_nodes)
    weights = None
    if wants_own_weights(file, has_weights):
        weights = words.numbers(edge_rows, weight_place, "the weight")
    return Edges(tails, heads, weights, nodes=np.arange(1, num_nodes + 1), directed=False)


def _read_problem_line(words: Words) -> int:
    """Returns the number of nodes, and checks that the promised number of edges follows."""
    if len(words.rows) == 0 or words.row(_PROBLEM_ROW)[0] != "p":
        raise words.blame(_PROBLEM_ROW, "expected the line 'p KIND NODES EDGES'")
    problem_rows = words.rows[[_PROBLEM_ROW]]
    words.expect(problem_rows, least=4, most=4, what="'p KIND NODES EDGES'")
    num_nodes = words.count_nodes(_PROBLEM_ROW, place=2)
    [num_edges] = words.whole(problem_rows, place=3)
    words.check_count(len(words.rows) - 1, promised=int(num_edges))
    return num_nodes


def _detect(file: File) -> bool:
    return file.starts_like(_START)


FORMAT = Format(name="pace", title="PACE", read=read, detect=_detect)
