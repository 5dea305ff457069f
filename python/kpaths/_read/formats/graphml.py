"""GraphML, the XML that OSMnx, NetworkX, igraph and the Topology Zoo write:

    <graphml>
      <key id="d0" for="edge" attr.name="length"> <default>1</default> </key>
      <graph edgedefault="directed">
        <node id="a"/>
        <node id="b"/>
        <edge source="a" target="b"> <data key="d0">4.5</data> </edge>
      </graph>
    </graphml>

A <key> declares an attribute, and a <data> gives its value for one graph, node or edge. A graph may stand inside a
node, and then its nodes and edges join the one network. Edges are two-way unless the graph or the edge says otherwise.
"""

from __future__ import annotations

from typing import NamedTuple
from xml.parsers import expat

from ..._base.errors import GraphError, show
from ..edges import Edges
from ..sources.file import File
from ..sources.signatures import describe_xml
from .attributed import EdgeElement, Element, NodeElement, assemble, set_directions
from .format import Format

#: This also matches other kinds of XML, such as OpenStreetMap's, so that the error can say what the file is.
_XML_START = rb"\A\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml|(osm|network|net|gexf)[\s>])"
#: The tags of the elements that carry attributes.
_ELEMENT_TAGS = ("graph", "node", "edge")
#: The values of a graph's `edgedefault` and of an edge's `directed`, each with whether it means one-way.
_EDGEDEFAULT_VALUES = {"directed": True, "undirected": False}
_DIRECTED_VALUES = {"true": True, "false": False, "1": True, "0": False}


def read(file: File) -> Edges:
    parser = _GraphmlParser(file)
    parser.parse()
    if parser.graph is None:
        raise file.refuse("there is no <graph> element, so this is not GraphML", line=1)
    found = assemble(file, parser.nodes, parser.edges, file.options.node_id)
    set_directions(file, found, parser.edges, parser.directed, default=parser.is_graph_directed)
    found.crs = parser.graph.attributes.get("crs")
    return found


class _KeyDeclaration(NamedTuple):
    """What a <key> declares."""

    attribute: str
    #: The tag of the elements that the attribute is for, or "all".
    domain: str


class _GraphmlParser:
    """Collects the elements of a file as Expat reports each tag, without building a tree of the XML.

    "Attributes" here are those of the network. XML's own attributes, such as `source="a"`, are called `settings`.
    """

    def __init__(self, file: File) -> None:
        # What has been found.
        #: The outermost graph.
        self.graph: Element | None = None
        self.is_graph_directed = False
        self.nodes: list[NodeElement] = []
        self.edges: list[EdgeElement] = []
        #: For each edge, whether it is one-way.
        self.directed: list[bool] = []

        self._file = file
        self._expat = expat.ParserCreate("utf-8")
        #: The number of blank lines at the top of the file, which Expat does not see.
        self._lines_skipped = 0

        # What the <key>s have declared.
        self._keys: dict[str, _KeyDeclaration] = {}
        #: The attributes that each kind of element starts with.
        self._defaults: dict[str, dict[str, str]] = {tag: {} for tag in _ELEMENT_TAGS}

        # Where the parser is.
        self._has_seen_root = False
        #: The graphs, nodes and edges that have started and not ended. The innermost is last.
        self._open_elements: list[Element] = []
        #: For each open graph, whether its edges are one-way by default.
        self._edge_defaults: list[bool] = []
        #: The id of the key that the next value is for.
        self._key_id = ""
        #: 0 outside a value, 1 directly in a <data> or <default>, and more in XML that is nested there and is skipped.
        self._value_depth = 0
        #: The text of the open value, in the pieces that it came in.
        self._value_pieces: list[str] = []

    def parse(self) -> None:
        # XML allows nothing in front of its declaration, but files do have blank lines there.
        text = self._file.text
        body = text.lstrip()
        self._lines_skipped = text.count(b"\n", 0, len(text) - len(body))

        self._expat.buffer_text = True
        self._expat.StartElementHandler = self._on_start
        self._expat.EndElementHandler = self._on_end
        self._expat.CharacterDataHandler = self._on_text
        self._expat.EntityDeclHandler = self._on_entity
        is_whole_document = True
        try:
            self._expat.Parse(body, is_whole_document)
        except expat.ExpatError as error:
            cause = f"the XML is truncated or malformed: {expat.ErrorString(error.code)}"
            raise self._file.refuse(cause, error.lineno + self._lines_skipped) from None

    # Expat calls these four.

    def _on_start(self, name: str, settings: dict[str, str]) -> None:
        _prefix, _, tag = name.rpartition(":")
        if not self._has_seen_root:
            if tag != "graphml":
                raise self._refuse(describe_xml(tag))
            self._has_seen_root = True
        elif self._value_depth > 0:
            self._value_depth += 1
        elif tag == "data":
            self._key_id = self._required(tag, settings, "key")
            self._value_depth = 1
        elif tag == "default":
            self._value_depth = 1
        elif tag == "edge":
            self._start_edge(settings)
        elif tag == "node":
            self._start_node(settings)
        elif tag == "graph":
            self._start_graph(settings)
        elif tag == "key":
            self._declare_key(settings)
        elif tag == "hyperedge":
            raise self._refuse("hyperedges are not supported")

    def _on_end(self, name: str) -> None:
        _prefix, _, tag = name.rpartition(":")
        if self._value_depth > 0:
            self._value_depth -= 1
            if self._value_depth == 0:
                self._end_value(tag)
        elif tag in _ELEMENT_TAGS:
            element = self._open_elements.pop()
            if tag == "graph":
                self._edge_defaults.pop()
            elif isinstance(element, EdgeElement) and element.key is None:
                element.key = element.attributes.get("key")

    def _on_text(self, text: str) -> None:
        if self._value_depth == 1:
            self._value_pieces.append(text)

    def _on_entity(self, *_: object) -> None:
        """Entities are refused, because they can name other files, or expand a small file to fill the memory."""
        raise self._refuse("entity declarations are not supported")

    # The steps for each kind of tag.

    def _declare_key(self, settings: dict[str, str]) -> None:
        self._key_id = self._required("key", settings, "id")
        attribute = settings.get("attr.name", self._key_id)
        self._keys[self._key_id] = _KeyDeclaration(attribute, domain=settings.get("for", "all"))

    def _start_graph(self, settings: dict[str, str]) -> None:
        is_outermost = not self._open_elements
        if is_outermost and self.graph is not None:
            raise self._refuse("the file holds more than one graph")
        graph = Element(self._line(), dict(self._defaults["graph"]))
        is_directed = self._direction(settings, "edgedefault", _EDGEDEFAULT_VALUES, default=False)
        if is_outermost:
            self.graph = graph
            self.is_graph_directed = is_directed
        self._edge_defaults.append(is_directed)
        self._open_elements.append(graph)

    def _start_node(self, settings: dict[str, str]) -> None:
        if not self._open_elements:
            raise self._refuse("<node> stands outside a <graph>")
        id = self._required("node", settings, "id")
        node = NodeElement(self._line(), dict(self._defaults["node"]), id)
        self.nodes.append(node)
        self._open_elements.append(node)

    def _start_edge(self, settings: dict[str, str]) -> None:
        if not self._open_elements:
            raise self._refuse("<edge> stands outside a <graph>")
        tail = self._required("edge", settings, "source")
        head = self._required("edge", settings, "target")
        is_directed = self._direction(settings, "directed", _DIRECTED_VALUES, default=self._edge_defaults[-1])
        edge = EdgeElement(self._line(), dict(self._defaults["edge"]), tail, head, key=settings.get("id"))
        self.edges.append(edge)
        self.directed.append(is_directed)
        self._open_elements.append(edge)

    def _end_value(self, tag: str) -> None:
        """Stores a <data> in the element around it, or a <default> for all the elements that follow."""
        value = "".join(self._value_pieces).strip()
        self._value_pieces.clear()
        key = self._keys.get(self._key_id)
        if key is None:
            # If a key was never declared, its id serves as the attribute's name.
            key = _KeyDeclaration(attribute=self._key_id, domain="all")
            self._keys[self._key_id] = key

        if tag == "default":
            for element_tag, defaults in self._defaults.items():
                if key.domain in (element_tag, "all"):
                    defaults[key.attribute] = value
        elif self._open_elements:
            self._open_elements[-1].attributes[key.attribute] = value

    # Settings and errors.

    def _required(self, tag: str, settings: dict[str, str], name: str) -> str:
        value = settings.get(name)
        if not value:
            raise self._refuse(f"<{tag}> has no {name}")
        return value

    def _direction(self, settings: dict[str, str], name: str, meanings: dict[str, bool], default: bool) -> bool:
        """Whether the setting `name` means one-way."""
        value = settings.get(name)
        if value is None:
            return default
        if value.lower() not in meanings:
            one_way, two_way, *_ = meanings
            raise self._refuse(f"{name} must be {one_way} or {two_way}, not {show(value)}")
        return meanings[value.lower()]

    def _line(self) -> int:
        return self._expat.CurrentLineNumber + self._lines_skipped

    def _refuse(self, cause: str) -> GraphError:
        return self._file.refuse(cause, self._line())


def _detect(file: File) -> bool:
    return file.starts_like(_XML_START)


FORMAT = Format(name="graphml", title="GraphML", read=read, detect=_detect, suffix=".graphml")
