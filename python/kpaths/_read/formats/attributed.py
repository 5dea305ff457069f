"""What GraphML and GML have in common: nodes and edges that carry named attributes."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Sequence
from pathlib import Path

from ..._base.errors import FormatError, show
from ..._base.guess import warn_of_guess
from ..._native import Cells
from ..._network.lines import Lines
from ..names import opposites, plain, usual_weights
from ..objects import Edges, labels_of, positions_of
from ..options import Header, Request
from ..sources.cells import as_labels, parse_numbers, unify_ids

_AS_A_TABLE = "export the edges as a table to use it, or set directed= (--directed, --undirected)"


@dataclasses.dataclass
class Element:
    line: int
    attributes: dict[str, str]
    #: A node's id, or an edge's two ends.
    ids: tuple[str, ...]
    key: str | None = None


def _attribute_names(elements: Sequence[Element]) -> list[str]:
    return list(dict.fromkeys(itertools.chain.from_iterable(element.attributes for element in elements)))


def assemble(path: Path, nodes: Sequence[Element], edges: Sequence[Element], request: Request) -> Edges:
    names = _node_names(path, nodes, request.node_id)
    ends = [[edge.ids[side] for edge in edges] for side in (0, 1)]
    if nodes:
        for edge in edges:
            if unknown := [end for end in edge.ids if end not in names]:
                raise FormatError(path, edge.line, f"the edge ends at {show(unknown[0])}, which is not a declared node")
        ends = [[names[end] for end in side] for side in ends]
    declared, tails, heads = unify_ids(*map(Cells, (list(names.values()), *ends)))
    found = Edges(tails, heads, keywords={"nodes": declared})
    if request.with_coordinates:
        found.keywords["coordinates"] = positions_of([node.attributes for node in nodes])
        found.lines = Lines.from_objects([edge.attributes.get("geometry") for edge in edges], path)
    if (labels := labels_of([node.attributes for node in nodes])) != list(names.values()):
        found.keywords["node_labels"] = labels

    header = Header(path, None, _attribute_names(edges), "edge attribute")
    usual = header.find("weight", "length") if request.weight is None else None
    if usual is None and request.weight is None and not usual_weights(header.names):
        # Gephi's name for it.
        values = Cells([edge.attributes.get("value", "") for edge in edges[:200]])
        usual = header.find("value") if values.are_numbers().any() else None
    weight, found.passed_over = header.weight(request, (), None, usual) if edges else (None, [])
    if weight is not None:
        name = found.weight_name = header.names[weight]
        for pair in opposites(header.names):
            if pair.forward == weight and request.directed is None:
                header.warn(f"{header.listing([pair.backward])} is not used; {_AS_A_TABLE}")

        def blame(row: int, cause: str) -> FormatError:
            return FormatError(path, edges[row].line, f"edge {' -> '.join(map(show, edges[row].ids))}: {cause}")

        cells = Cells([edge.attributes.get(name, "") for edge in edges])
        found.weights = parse_numbers(
            cells, f"its {show(name)}", blame, decimal=request.decimal, missing=request.missing_weight
        )
    if any(edge.key is not None for edge in edges):
        keys = [edge.key and as_labels(Cells([edge.key])).item() for edge in edges]
        found.keywords["edge_labels"] = list(zip(tails.tolist(), heads.tolist(), keys))
    return found


def doubt_two_way(path: Path, edges: Sequence[Element], directed: Sequence[bool], request: Request) -> None:
    """Warns of an attribute that may make one-way what the format calls two-way."""
    if request.directed is None and not all(directed):
        names = _attribute_names([edge for edge, is_directed in zip(edges, directed) if not is_directed])
        for name in [name for name in names if plain(name) in ("oneway", "direction")][:1]:
            warn_of_guess(f"{path}: undirected edges are two-way, whatever their {show(name)}; {_AS_A_TABLE}")


def _node_names(path: Path, nodes: Sequence[Element], attribute: str | None) -> dict[str, str]:
    """From each node's id in the file to the id that the user will see."""
    if attribute not in (None, "id"):
        header = Header(path, None, _attribute_names(nodes), "node attribute")
        attribute = header.names[header.need(str(attribute))]
    names: dict[str, str] = {}
    taken: set[str] = set()
    for node in nodes:
        name = node.ids[0] if attribute is None or attribute == "id" else node.attributes.get(attribute, "")
        if node.ids[0] in names or name in taken:
            raise FormatError(
                path, node.line, f"a second node is called {show(name if name in taken else node.ids[0])}"
            )
        if not name:
            raise FormatError(path, node.line, f"this node has no {attribute or 'id'}")
        names[node.ids[0]] = name
        taken.add(name)
    return names
