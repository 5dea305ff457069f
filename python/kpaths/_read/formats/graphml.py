"""GraphML, as written by OSMnx, NetworkX, igraph and the Topology Zoo."""

from __future__ import annotations

from xml.parsers import expat

from ..._base.errors import GraphError, show
from ..edges import Edges
from ..sources.file import File
from ..sources.signatures import describe_xml
from .attributed import Element, assemble, set_directions
from .format import Format

_START = rb"\A\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml|(osm|network|net|gexf)[\s>])"


def read(file: File) -> Edges:
    document = _Document(file)
    document.parse(file.text)
    if not document.graphs:
        raise file.refuse("there is no <graph> element, so this is not GraphML", 1)
    found = assemble(file, document.nodes, document.edges, file.options.node_id)
    set_directions(file, found, document.edges, document.directed, document.default_directed[0])
    found.crs = document.graphs[0].attributes.get("crs")
    return found


class _Document:
    def __init__(self, file: File) -> None:
        self.graphs: list[Element] = []
        self.nodes: list[Element] = []
        self.edges: list[Element] = []
        self.directed: list[bool] = []
        self.default_directed: list[bool] = []
        self._file, self._lines_skipped = file, 0
        self._parser = expat.ParserCreate("utf-8")
        #: Each key's attribute name, and the kind of element that it is for.
        self._keys: dict[str, tuple[str, str]] = {}
        self._defaults: dict[str, dict[str, str]] = {"graph": {}, "node": {}, "edge": {}}
        self._open: list[Element] = []
        self._has_root = False
        self._key = ""
        #: The text of the open <data> or <default>, and how deep we are in it.
        self._value: list[str] = []
        self._depth = 0

    def parse(self, text: bytes) -> None:
        parser, body = self._parser, text.lstrip()
        self._lines_skipped = text.count(b"\n", 0, len(text) - len(body))
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.EntityDeclHandler = self._characters, self._refuse_entity
        try:
            parser.Parse(body, True)
        except expat.ExpatError as error:
            cause = f"the XML is truncated or malformed: {expat.ErrorString(error.code)}"
            raise self._file.refuse(cause, error.lineno + self._lines_skipped) from None

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._lines_skipped

    def _refuse(self, cause: str) -> GraphError:
        return self._file.refuse(cause, self._line)

    def _refuse_entity(self, *_: object) -> None:
        raise self._refuse("entity declarations are not supported")

    def _characters(self, text: str) -> None:
        if self._depth == 1:
            self._value.append(text)

    def _start(self, name: str, given: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]

        def need(attribute: str) -> str:
            if not given.get(attribute):
                raise self._refuse(f"<{tag}> has no {attribute}")
            return given[attribute]

        def choice(attribute: str, meanings: dict[str, bool], default: bool) -> bool:
            if attribute in given and given[attribute].lower() not in meanings:
                raise self._refuse(
                    f"{attribute} must be {' or '.join(list(meanings)[:2])}, not {show(given[attribute])}"
                )
            return meanings.get(given.get(attribute, "").lower(), default)

        if not self._has_root:
            if tag != "graphml":
                raise self._refuse(describe_xml(tag))
            self._has_root = True
        elif self._depth or tag in ("data", "default"):
            if not self._depth and tag == "data":
                self._key = need("key")
            self._depth += 1
        elif tag == "key":
            self._key = need("id")
            self._keys[self._key] = given.get("attr.name", self._key), given.get("for", "all")
        elif tag == "hyperedge":
            raise self._refuse("hyperedges are not supported")
        elif tag in self._defaults:
            element = Element(self._line, dict(self._defaults[tag]), ())
            if tag == "graph":
                if self.graphs and not self._open:
                    raise self._refuse("the file holds more than one graph")
                self.default_directed.append(choice("edgedefault", {"directed": True, "undirected": False}, False))
                self.graphs.append(element)
            elif not self._open:
                raise self._refuse(f"<{tag}> stands outside a <graph>")
            elif tag == "node":
                element.ids = (need("id"),)
                self.nodes.append(element)
            else:
                element.ids, element.key = (need("source"), need("target")), given.get("id")
                meanings = {"true": True, "false": False, "1": True, "0": False}
                self.directed.append(choice("directed", meanings, self.default_directed[-1]))
                self.edges.append(element)
            self._open.append(element)

    def _end(self, name: str) -> None:
        tag = name.rpartition(":")[2]
        if self._depth:
            self._depth -= 1
            if not self._depth:
                self._store(tag, "".join(self._value).strip())
                self._value.clear()
        elif tag in self._defaults:
            element = self._open.pop()
            if tag == "edge" and element.key is None:
                element.key = element.attributes.get("key")
            if tag == "graph" and self._open:
                self.default_directed.pop()

    def _store(self, tag: str, value: str) -> None:
        attribute, domain = self._keys.get(self._key, (self._key, "all"))
        if tag == "default":
            for kind, defaults in self._defaults.items():
                if domain in (kind, "all"):
                    defaults[attribute] = value
        elif self._open:
            self._open[-1].attributes[attribute] = value


FORMAT = Format("graphml", "GraphML", read, lambda file: file.starts_like(_START), ".graphml")
