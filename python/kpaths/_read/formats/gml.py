"""GML: nested lists of keys and values."""

from __future__ import annotations

import dataclasses
import html
import re
from collections.abc import Iterator
from pathlib import Path

from ..._base.errors import FormatError, show
from ..objects import Edges
from ..options import Request
from .attributed import Element, assemble, doubt_two_way

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&(#[0-9]{1,7}|#x[0-9a-fA-F]{1,6}|\w{1,30});")


def read(path: Path, text: bytes, request: Request) -> Edges:
    lists: dict[str, list[Element]] = {"graph": [], "node": [], "edge": []}
    for kind, element in _elements(path, text.decode()):
        lists[kind].append(element)
    graphs, nodes, edges = lists.values()
    if len(graphs) != 1:
        raise FormatError(path, graphs[1].line if graphs else 1, f"expected one 'graph [ ... ]', found {len(graphs)}")
    for elements, keys in ((nodes, ["id"]), (edges, ["source", "target"])):
        for element in elements:
            if absent := [key for key in keys if not element.attributes.get(key)]:
                raise FormatError(path, element.line, f"this {'node' if keys == ['id'] else 'edge'} has no {absent[0]}")
            element.ids = tuple(element.attributes.pop(key) for key in keys)
            element.key = element.attributes.get("key", element.attributes.get("id"))
    # Writers number the nodes themselves, and keep the user's ids as labels.
    if request.node_id is None and nodes:
        naming = (name for name in ("label", "name") if _identifies(name, nodes))
        request = dataclasses.replace(request, node_id=next(naming, None))
    found = assemble(path, nodes, edges, request)
    directed = _is_directed(path, graphs[0], False)
    flags = [_is_directed(path, edge, directed) for edge in edges]
    doubt_two_way(path, edges, flags, request)
    found.keywords["directed"] = flags or directed
    return found


def _is_directed(path: Path, element: Element, default: bool) -> bool:
    directed = element.attributes.get("directed", str(int(default)))
    if directed not in ("0", "1"):
        raise FormatError(path, element.line, f"directed must be 0 or 1, not {show(directed)}")
    return directed == "1"


def _identifies(attribute: str, nodes: list[Element]) -> bool:
    return len({node.attributes.get(attribute, "") for node in nodes} - {""}) == len(nodes)


def _elements(path: Path, text: str) -> Iterator[tuple[str, Element]]:
    """Each graph, and each node and edge directly in one, as its list closes."""
    stack: list[tuple[str, Element]] = []
    key, line, place = None, 1, 0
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
                raise FormatError(path, line, f"expected a key, found {show(token)}")
            key = token
        elif token == "[":
            stack.append((key.lower(), Element(line, {}, ())))
            key = None
        elif token == "]" or (token.startswith('"') and token.count('"') == 1):
            raise FormatError(path, line, f"{show(key)} has no value, or its quote is never closed")
        else:
            if stack:
                value, attributes = (
                    _ENTITY.sub(lambda entity: html.unescape(entity[0]), token.strip('"')),
                    stack[-1][1].attributes,
                )
                # NetworkX writes a pair as the same key twice.
                attributes[key] = f"{attributes[key]},{value}" if key == "pos" and key in attributes else value
            key = None
    if stack or key is not None:
        raise FormatError(path, line, "the file is truncated: it ends inside a list or before a value")
