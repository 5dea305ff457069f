"""GML: nested lists of keys and values."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator

from ..._base.errors import show
from ..edges import Edges
from ..sources.file import File
from .attributed import Element, assemble, set_directions
from .format import Format

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&(#[0-9]{1,7}|#x[0-9a-fA-F]{1,6}|\w{1,30});")


def read(file: File) -> Edges:
    lists: dict[str, list[Element]] = {"graph": [], "node": [], "edge": []}
    for kind, element in _elements(file):
        lists[kind].append(element)
    graphs, nodes, edges = lists.values()
    if len(graphs) != 1:
        raise file.refuse(f"expected one 'graph [ ... ]', found {len(graphs)}", graphs[1].line if graphs else 1)
    for elements, keys in ((nodes, ["id"]), (edges, ["source", "target"])):
        for element in elements:
            if absent := [key for key in keys if not element.attributes.get(key)]:
                raise file.refuse(f"this {'node' if keys == ['id'] else 'edge'} has no {absent[0]}", element.line)
            element.ids = tuple(element.attributes.pop(key) for key in keys)
            element.key = element.attributes.get("key", element.attributes.get("id"))
    # Writers number the nodes themselves, and keep the user's ids as labels.
    identifying = (name for name in ("label", "name") if nodes and _identifies(name, nodes))
    found = assemble(file, nodes, edges, file.options.node_id or next(identifying, None))
    directed = _is_directed(file, graphs[0], False)
    set_directions(file, found, edges, [_is_directed(file, edge, directed) for edge in edges], directed)
    return found


def _is_directed(file: File, element: Element, default: bool) -> bool:
    directed = element.attributes.get("directed", str(int(default)))
    if directed not in ("0", "1"):
        raise file.refuse(f"directed must be 0 or 1, not {show(directed)}", element.line)
    return directed == "1"


def _identifies(attribute: str, nodes: list[Element]) -> bool:
    return len({node.attributes.get(attribute, "") for node in nodes} - {""}) == len(nodes)


def _elements(file: File) -> Iterator[tuple[str, Element]]:
    """Each graph, and each node and edge directly in one, as its list closes."""
    stack: list[tuple[str, Element]] = []
    text, key, line, place = file.text.decode(), None, 1, 0
    for match in _TOKEN.finditer(text):
        token = match[0]
        line, place = line + text.count("\n", place, match.start()), match.start()
        if token.startswith("#"):
            continue
        if key is None and token == "]" and stack:
            kind, element = stack.pop()
            parents = [name for name, _ in stack[:3]]
            if (kind == "graph" and not parents) or (kind in ("node", "edge") and parents == ["graph"]):
                yield kind, element
            elif kind == "graphics" and parents == ["graph", "node"]:
                stack[-1][1].attributes = element.attributes | stack[-1][1].attributes
        elif key is None:
            if not _KEY.fullmatch(token):
                raise file.refuse(f"expected a key, found {show(token)}", line)
            key = token
        elif token == "[":
            stack.append((key.lower(), Element(line, {}, ())))
            key = None
        elif token == "]" or (token.startswith('"') and token.count('"') == 1):
            raise file.refuse(f"{show(key)} has no value, or its quote is never closed", line)
        else:
            if stack:
                value = _ENTITY.sub(lambda entity: html.unescape(entity[0]), token.strip('"'))
                attributes = stack[-1][1].attributes
                # NetworkX writes a pair as the same key twice.
                attributes[key] = f"{attributes[key]},{value}" if key == "pos" and key in attributes else value
            key = None
    if stack or key is not None:
        raise file.refuse("the file is truncated: it ends inside a list or before a value", line)


FORMAT = Format("gml", "GML", read, lambda file: file.starts_like(rb"(?m)^[ \t]*graph\s{0,100}\["), ".gml")
