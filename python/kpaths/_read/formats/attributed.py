"""What GraphML and GML have in common: nodes and edges that carry named attributes."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections.abc import Sequence

from ..._base.errors import GraphError, show
from ..._base.types import Floats
from ..._native import Cells
from ..edges import Edges
from ..meaning.attributes import fill_blanks, find_attributes
from ..meaning.nodes import labels_of, positions_of
from ..meaning.shapes import lines_from_objects
from ..meaning.weights import WeightRule, choose_weight
from ..names import opposites, plain
from ..sources.cells import as_labels, parse_numbers, unify_ids
from ..sources.file import File
from ..sources.table import Header

#: Gephi calls it "value".
_WEIGHT = WeightRule(first=("weight", "length"), last=("value",), takes_any_numbers=False)
_AS_A_TABLE = "to use it, export the edges as a table"


@dataclasses.dataclass
class Element:
    line: int
    attributes: dict[str, str]
    #: A node's id, or an edge's two ends.
    ids: tuple[str, ...]
    key: str | None = None


class _Attributes(Header):
    def __init__(self, file: File, elements: Sequence[Element], kind: str) -> None:
        names = dict.fromkeys(itertools.chain.from_iterable(element.attributes for element in elements))
        super().__init__(file, list(names), kind=f"{kind} attribute")
        self._elements = elements

    def is_numeric(self, column: int) -> bool:
        values = filter(None, (element.attributes.get(self.names[column]) for element in self._elements))
        return bool(Cells(list(itertools.islice(values, 200))).are_numbers().any())

    def blame(self, row: int, cause: str) -> GraphError:
        edge = self._elements[row]
        return self.input.refuse(f"edge {' -> '.join(map(show, edge.ids))}: {cause}", edge.line)

    def numbers(self, column: int, missing: float | None) -> Floats:
        cells = Cells([element.attributes.get(self.names[column], "") for element in self._elements])
        return parse_numbers(self.input, cells, f"its {self.name(column)}", self.blame, missing)

    def kept(self, column: int) -> Floats:
        """As one of the graph's attributes."""
        values, name = self.numbers(column, math.nan), self.name(column)
        return fill_blanks(self.input, values, lambda row, advice: self.blame(row, f"its {name} is empty; {advice}"))


def assemble(file: File, nodes: Sequence[Element], edges: Sequence[Element], node_id: str | None) -> Edges:
    """`node_id` is the attribute that the user knows the nodes by."""
    names = _node_names(file, nodes, node_id)
    ends = [[edge.ids[side] for edge in edges] for side in (0, 1)]
    if nodes:
        for edge in edges:
            if unknown := [end for end in edge.ids if end not in names]:
                raise file.refuse(f"the edge ends at {show(unknown[0])}, which is not a declared node", edge.line)
        ends = [[names[end] for end in side] for side in ends]
    declared, tails, heads = unify_ids(*map(Cells, (list(names.values()), *ends)))
    found = Edges(tails, heads, nodes=declared)
    if file.options.wants_coordinates:
        found.coordinates = positions_of([node.attributes for node in nodes])
        found.lines = lines_from_objects(file, [edge.attributes.get("geometry") for edge in edges])
    if (labels := labels_of([node.attributes for node in nodes])) != list(names.values()):
        found.node_labels = labels
    if any(edge.key is not None for edge in edges):
        keys = [edge.key and as_labels(Cells([edge.key])).item() for edge in edges]
        found.edge_labels = list(zip(tails.tolist(), heads.tolist(), keys))

    attributes = _Attributes(file, edges, "edge")
    if edges and (weight := choose_weight(attributes, _WEIGHT)) is not None:
        found.weight_name, found.weights = (
            attributes.names[weight],
            attributes.numbers(weight, file.options.missing_weight),
        )
        for pair in opposites(attributes.names):
            if pair.forward == weight and file.options.directed is None:
                file.doubt(f"{attributes.name(pair.backward)} is not used", directed=[True, False], repair=_AS_A_TABLE)
    for name, (column, against) in find_attributes(attributes).items() if edges else ():
        found.attributes[name] = None if column is None else attributes.kept(column)
        found.one_sided += [name] * (against != column)
    return found


def set_directions(file: File, found: Edges, edges: Sequence[Element], directed: list[bool], default: bool) -> None:
    """Warns of an attribute that may make one-way what the format calls two-way."""
    found.directed, found.direction_evidence = directed or default, "as the file says"
    if file.options.directed is None and not all(directed):
        two_way = [edge for edge, is_directed in zip(edges, directed) if not is_directed]
        names = [name for name in _Attributes(file, two_way, "edge").names if plain(name) in ("oneway", "direction")]
        if names:
            evidence = f"whatever their {show(names[0])}"
            file.doubt("undirected edges are two-way", evidence, directed=[True, False], repair=_AS_A_TABLE)


def _node_names(file: File, nodes: Sequence[Element], attribute: str | None) -> dict[str, str]:
    """From each node's id in the file to the id that the user will see."""
    if attribute == "id":
        attribute = None
    if attribute is not None:
        attributes = _Attributes(file, nodes, "node")
        attribute = attributes.names[attributes.need(attribute)]
    if nodes:
        file.detail(f"nodes are known by their {show(attribute or 'id')}", node_id=...)
    names: dict[str, str] = {}
    taken: set[str] = set()
    for node in nodes:
        name = node.ids[0] if attribute is None else node.attributes.get(attribute, "")
        if node.ids[0] in names or name in taken:
            raise file.refuse(f"a second node is called {show(name if name in taken else node.ids[0])}", node.line)
        if not name:
            raise file.refuse(f"this node has no {attribute or 'id'}", node.line)
        names[node.ids[0]] = name
        taken.add(name)
    return names
