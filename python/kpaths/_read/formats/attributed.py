"""The part that GraphML, GML and NetworkX's edge lists share: nodes and edges that carry named attributes.

Each of those formats parses its file into `NodeElement`s and `EdgeElement`s, whose attributes are still text.
`assemble` then makes `Edges` of them. It chooses the weight among the attributes as if they were a table's columns.
"""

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

#: Gephi calls the weight "value".
_WEIGHT_RULE = WeightRule(first=("weight", "length"), last=("value",), takes_any_numbers=False)
#: The advice for an attribute that is understood only as a table's column.
_EXPORT_ADVICE = "to use it, export the edges as a table"
#: How many of an attribute's values are looked at to tell whether it holds numbers. More would only take longer, except
#: where the numbers start late.
_SAMPLE_SIZE = 200


@dataclasses.dataclass
class Element:
    """A graph, a node or an edge as the file describes it."""

    #: The line of the file where the element starts.
    line: int
    attributes: dict[str, str]


@dataclasses.dataclass
class NodeElement(Element):
    #: The id by which the file's edges refer to this node.
    id: str


@dataclasses.dataclass
class EdgeElement(Element):
    tail: str
    head: str
    #: The id or key that tells this edge from parallel ones, if the file gives one.
    key: str | None = None


def _attribute_names(elements: Sequence[Element]) -> list[str]:
    """The name of every attribute that some element has, in the order of first appearance."""
    return list(dict.fromkeys(itertools.chain.from_iterable(element.attributes for element in elements)))


class _EdgeAttributes(Header):
    """Presents the edges' attributes as a table's columns, with a row for each edge."""

    def __init__(self, file: File, edges: Sequence[EdgeElement]) -> None:
        super().__init__(file, _attribute_names(edges), kind="edge attribute")
        self._edges = edges

    def is_numeric(self, column: int) -> bool:
        name = self.names[column]
        filled_values = filter(None, (edge.attributes.get(name) for edge in self._edges))
        sample = Cells(list(itertools.islice(filled_values, _SAMPLE_SIZE)))
        return bool(sample.are_numbers().any())

    def blame(self, row: int, cause: str) -> GraphError:
        edge = self._edges[row]
        return self.input.refuse(f"edge {show(edge.tail)} -> {show(edge.head)}: {cause}", edge.line)

    def numbers(self, column: int, missing: float | None) -> Floats:
        """Each edge's number. An edge without one gets `missing`, and is an error if that is None."""
        name = self.names[column]
        cells = Cells([edge.attributes.get(name, "") for edge in self._edges])
        return parse_numbers(self.input, cells, f"its {self.name(column)}", self.blame, missing)

    def as_graph_attribute(self, column: int) -> Floats:
        """Each edge's number, for an attribute that the caller asked to keep with `attributes=`."""

        def blame_blank(row: int, advice: str) -> GraphError:
            return self.blame(row, f"its {self.name(column)} is empty; {advice}")

        return fill_blanks(self.input, self.numbers(column, math.nan), blame_blank)


def assemble(file: File, nodes: Sequence[NodeElement], edges: Sequence[EdgeElement], node_id: str | None) -> Edges:
    """Makes `Edges` of a file's elements, all but their directions.

    `node_id` is the attribute that the user knows the nodes by. With None, the nodes keep their ids in the file.
    """
    user_ids = _user_ids(file, nodes, node_id)
    found = _ends_and_nodes(file, edges, user_ids)

    node_attributes = [node.attributes for node in nodes]
    if file.options.wants_coordinates:
        found.coordinates = positions_of(node_attributes)
        found.lines = lines_from_objects(file, [edge.attributes.get("geometry") for edge in edges])
    labels = labels_of(node_attributes)
    # Labels that only repeat the ids would add nothing.
    if labels != list(user_ids.values()):
        found.node_labels = labels

    if any(edge.key is not None for edge in edges):
        keys = [_as_label(edge.key) for edge in edges]
        found.edge_labels = list(zip(found.tails.tolist(), found.heads.tolist(), keys))
    if edges:
        attributes = _EdgeAttributes(file, edges)
        _add_weights(found, attributes)
        _add_attributes(found, attributes)
    return found


def _user_ids(file: File, nodes: Sequence[NodeElement], attribute: str | None) -> dict[str, str]:
    """Maps each node's id in the file to the id that the user will see, which is the value of `attribute`."""
    if attribute == "id":
        attribute = None
    if attribute is not None:
        # The caller may have spelled the name a little differently from the file.
        header = Header(file, _attribute_names(nodes), kind="node attribute")
        attribute = header.names[header.need(attribute)]
    if nodes:
        file.detail(f"nodes are known by their {show(attribute or 'id')}", node_id=...)

    user_ids: dict[str, str] = {}
    taken: set[str] = set()
    for node in nodes:
        user_id = node.id if attribute is None else node.attributes.get(attribute, "")
        if user_id in taken:
            raise file.refuse(f"a second node is called {show(user_id)}", node.line)
        if node.id in user_ids:
            raise file.refuse(f"a second node is called {show(node.id)}", node.line)
        if not user_id:
            raise file.refuse(f"this node has no {attribute or 'id'}", node.line)
        user_ids[node.id] = user_id
        taken.add(user_id)
    return user_ids


def _ends_and_nodes(file: File, edges: Sequence[EdgeElement], user_ids: dict[str, str]) -> Edges:
    """The edges' ends and the declared nodes, by the user's ids. If a file declares any nodes, it must declare all."""
    tails = [edge.tail for edge in edges]
    heads = [edge.head for edge in edges]
    if user_ids:
        for edge in edges:
            for end in (edge.tail, edge.head):
                if end not in user_ids:
                    raise file.refuse(f"the edge ends at {show(end)}, which is not a declared node", edge.line)
        tails = [user_ids[tail] for tail in tails]
        heads = [user_ids[head] for head in heads]
    node_ids, tail_ids, head_ids = unify_ids(Cells(list(user_ids.values())), Cells(tails), Cells(heads))
    return Edges(tail_ids, head_ids, nodes=node_ids)


def _as_label(key: str | None) -> object:
    """An edge's key, as an integer if it is written as one."""
    if not key:
        return key
    return as_labels(Cells([key])).item()


def _add_weights(found: Edges, attributes: _EdgeAttributes) -> None:
    weight = choose_weight(attributes, _WEIGHT_RULE)
    if weight is None:
        return
    found.weight_name = attributes.names[weight]
    found.weights = attributes.numbers(weight, attributes.options.missing_weight)

    # In a table, `cost` and `reverse_cost` would make an edge for each direction. Here the second is left unread.
    if attributes.options.directed is not None:
        return
    for pair in opposites(attributes.names):
        if pair.forward == weight:
            choice = f"{attributes.name(pair.backward)} is not used"
            attributes.input.doubt(choice, directed=[True, False], repair=_EXPORT_ADVICE)


def _add_attributes(found: Edges, attributes: _EdgeAttributes) -> None:
    """Reads the attributes that the caller asked to keep."""
    for name, (forward, backward) in find_attributes(attributes).items():
        found.attributes[name] = None if forward is None else attributes.as_graph_attribute(forward)
        if backward != forward:
            found.asymmetric_attributes.append(name)


def set_directions(file: File, found: Edges, edges: Sequence[EdgeElement], directed: list[bool], default: bool) -> None:
    """Gives `found` the directions that the file states, and warns if an attribute such as `oneway` may say otherwise.

    `directed` has a flag for each edge. `default` is the graph's own flag, which counts only if there are no edges.
    """
    found.directed = directed if directed else default
    found.direction_evidence = "as the file says"
    if file.options.directed is not None or all(directed):
        return
    two_way_edges = [edge for edge, is_directed in zip(edges, directed) if not is_directed]
    unused_names = [name for name in _attribute_names(two_way_edges) if plain(name) in ("oneway", "direction")]
    if unused_names:
        evidence = f"whatever their {show(unused_names[0])}"
        file.doubt("undirected edges are two-way", evidence, directed=[True, False], repair=_EXPORT_ADVICE)
