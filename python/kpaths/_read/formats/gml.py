"""GML, the Graph Modelling Language. A file is a list of keys and values, and a value may be another such list:

    graph [
      directed 1
      node [ id 0 label "Paris" ]
      node [ id 1 label "Lyon" ]
      edge [ source 0 target 1 length 465 ]
    ]

The plain values in a node's or an edge's list are its attributes. Edges are two-way unless the graph or the edge has
`directed 1`. Nodes are known by their `label` or `name` if each has a different one, and otherwise by their `id`.
"""

from __future__ import annotations

import dataclasses
import html
import re

from ..._base.errors import show
from ..edges import Edges
from ..sources.file import File
from .attributed import EdgeElement, Element, NodeElement, assemble, set_directions
from .format import Format

_TOKEN = re.compile(
    r"#[^\n]*"  # A comment.
    r'|"[^"]*"?'  # A string. The closing quote is optional here, so that its absence can be reported.
    r"|[\[\]]"  # A bracket.
    r'|[^\s\[\]"]+'  # A key or a number.
)
_KEY = re.compile(r"[^\W\d][\w.-]*")
#: A character written as in HTML, such as `&#228;` or `&amp;`.
_ENTITY = re.compile(r"&(#[0-9]{1,7}|#x[0-9a-fA-F]{1,6}|\w{1,30});")
_GRAPH_START = rb"(?m)^[ \t]*graph\s{0,100}\["


@dataclasses.dataclass
class _GmlList(Element):
    """A list in brackets. Its attributes are its plain values."""

    #: The key in front of the list, in lower case.
    kind: str


@dataclasses.dataclass
class _GmlContents:
    """The lists that matter: the graphs at the top of the file, and the nodes and edges directly in a graph."""

    graphs: list[_GmlList] = dataclasses.field(default_factory=list)
    nodes: list[_GmlList] = dataclasses.field(default_factory=list)
    edges: list[_GmlList] = dataclasses.field(default_factory=list)


def read(file: File) -> Edges:
    contents = _parse(file)
    graph = _only_graph(file, contents.graphs)
    nodes = [_as_node(file, node) for node in contents.nodes]
    edges = [_as_edge(file, edge) for edge in contents.edges]
    del contents  # Frees the lists before more memory is needed.

    found = assemble(file, nodes, edges, node_id=file.options.node_id or _identifying_attribute(nodes))
    is_graph_directed = _is_directed(file, graph, default=False)
    directed = [_is_directed(file, edge, default=is_graph_directed) for edge in edges]
    set_directions(file, found, edges, directed, default=is_graph_directed)
    return found


def _only_graph(file: File, graphs: list[_GmlList]) -> _GmlList:
    if len(graphs) != 1:
        line = graphs[1].line if graphs else 1
        raise file.refuse(f"expected one 'graph [ ... ]', found {len(graphs)}", line)
    return graphs[0]


def _as_node(file: File, node: _GmlList) -> NodeElement:
    id = _take_required(file, node, "id")
    return NodeElement(node.line, node.attributes, id)


def _as_edge(file: File, edge: _GmlList) -> EdgeElement:
    tail = _take_required(file, edge, "source")
    head = _take_required(file, edge, "target")
    key = edge.attributes.get("key", edge.attributes.get("id"))
    return EdgeElement(edge.line, edge.attributes, tail, head, key)


def _take_required(file: File, element: _GmlList, key: str) -> str:
    """Removes a value that must be there from the attributes, and returns it."""
    value = element.attributes.pop(key, "")
    if not value:
        raise file.refuse(f"this {element.kind} has no {key}", element.line)
    return value


def _identifying_attribute(nodes: list[NodeElement]) -> str | None:
    """The attribute that holds the user's ids, if any. Programs that write GML number the nodes themselves."""
    if not nodes:
        return None
    for attribute in ("label", "name"):
        distinct_values = {node.attributes.get(attribute, "") for node in nodes} - {""}
        if len(distinct_values) == len(nodes):
            return attribute
    return None


def _is_directed(file: File, element: Element, default: bool) -> bool:
    value = element.attributes.get("directed")
    if value is None:
        return default
    if value not in ("0", "1"):
        raise file.refuse(f"directed must be 0 or 1, not {show(value)}", element.line)
    return value == "1"


def _parse(file: File) -> _GmlContents:
    """Goes through the tokens, in which keys and values take turns."""
    text = file.text.decode()
    contents = _GmlContents()
    open_lists: list[_GmlList] = []  # The innermost is last.
    key = None  # The key that waits for its value.
    line = 1
    previous_start = 0
    for match in _TOKEN.finditer(text):
        token = match[0]
        start = match.start()
        line += text.count("\n", previous_start, start)
        previous_start = start
        if token.startswith("#"):
            continue

        if key is None:
            if token == "]" and open_lists:
                _close_list(open_lists, contents)
            elif _KEY.fullmatch(token):
                key = token
            else:
                raise file.refuse(f"expected a key, found {show(token)}", line)
            continue

        is_unclosed_string = token.startswith('"') and token.count('"') == 1
        if token == "]" or is_unclosed_string:
            raise file.refuse(f"{show(key)} has no value, or its quote is never closed", line)
        if token == "[":
            open_lists.append(_GmlList(line, attributes={}, kind=key.lower()))
        elif open_lists:
            _store_value(open_lists[-1].attributes, key, token)
        key = None

    if open_lists or key is not None:
        raise file.refuse("the file is truncated: it ends inside a list or before a value", line)
    return contents


def _store_value(attributes: dict[str, str], key: str, token: str) -> None:
    value = token.strip('"')
    if "&" in value:
        value = _ENTITY.sub(lambda entity: html.unescape(entity[0]), value)
    # NetworkX writes a position as the same key twice, first with x and then with y.
    if key == "pos" and key in attributes:
        value = f"{attributes[key]},{value}"
    attributes[key] = value


def _close_list(open_lists: list[_GmlList], contents: _GmlContents) -> None:
    """Ends the innermost list, and keeps it if its kind and its place make it part of the network."""
    closed = open_lists.pop()
    is_too_deep_to_matter = len(open_lists) > 2
    if is_too_deep_to_matter:
        return
    parents = [parent.kind for parent in open_lists]
    if closed.kind == "graph" and not parents:
        contents.graphs.append(closed)
    elif closed.kind == "node" and parents == ["graph"]:
        contents.nodes.append(closed)
    elif closed.kind == "edge" and parents == ["graph"]:
        contents.edges.append(closed)
    elif closed.kind == "graphics" and parents == ["graph", "node"]:
        # A node's x and y are often in its `graphics`. The node's own attributes win.
        node = open_lists[-1]
        node.attributes = closed.attributes | node.attributes


def _detect(file: File) -> bool:
    return file.starts_like(_GRAPH_START)


FORMAT = Format(name="gml", title="GML", read=read, detect=_detect, suffix=".gml")
