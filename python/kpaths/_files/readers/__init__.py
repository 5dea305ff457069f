"""Opens a network file of any supported format."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..._base.arguments import as_path, real
from ..._base.errors import (
    FormatError,
    GraphError,
    MissingFileError,
    NegativeCycleError,
    QueryError,
    show,
    unknown_name,
)
from ..._base.types import FilePath
from ..._graph import Graph, load
from ..._network import container
from ..._network.builders import Edges
from . import dimacs, edge_list, gml, gmns, graphml, parquet, tntp
from .request import Request
from .text import bare_name, read_bytes, to_utf8
from .turns import read_turns

_READERS: dict[str, Callable[[Path, bytes, Request], Edges]] = {
    "csv": edge_list.read,
    "tsv": edge_list.read,
    "edgelist": edge_list.read,
    "dimacs": dimacs.read,
    "tntp": tntp.read,
    "gmns": gmns.read,
    "graphml": graphml.read,
    "gml": gml.read,
    "parquet": parquet.read,
}
FORMATS = (*_READERS, "kpaths")
_BY_SUFFIX = {".gr": "dimacs", ".tntp": "tntp", ".graphml": "graphml", ".gml": "gml", ".csv": "csv", ".tsv": "tsv"}
_BY_CONTENT = {
    "graphml": re.compile(rb"\A\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml)"),
    "dimacs": re.compile(rb"(?im)^[ \t]*p[ \t]+(sp[ \t]+\d+[ \t]+\d+|aux[ \t]+sp[ \t].*)[ \t]*$"),
    "gml": re.compile(rb"(?m)^[ \t]*graph\s{0,100}\["),
}


def read_graph(
    path: FilePath,
    *,
    format: str | None = None,
    weight: str | None = None,
    source: str | None = None,
    target: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    missing_weight: float | None = None,
    node_id: str | None = None,
    turns: bool | FilePath | None = False,
    turn_scale: float | None = None,
    **keywords: Any,
) -> Graph:
    """Reads a network from a file, plain or compressed, or from a GMNS folder. Whatever is left out is detected.

    Args:
        format: One of csv, tsv, edgelist, dimacs, tntp, gmns, graphml, gml, parquet and kpaths.
        weight: The column or attribute of the weights, or "hops". By default the format's usual one.
        source: The column where edges start. Without a header, columns are called "1", "2" and so on.
        target: The column where they end.
        delimiter: One character; a space stands for any white space.
        decimal: "." or ",".
        header: Whether a table's first row holds its column names.
        encoding: A codec such as "cp1251".
        missing_weight: The weight of edges that have none; inf closes them. By default they are an error.
        node_id: The node attribute to use as ids in GraphML and GML, or "id".
        turns: True reads a GMNS folder's movement.csv. A file name reads a table of turns, with the columns
            from_edge, to_edge and cost, or from, via and to.
        turn_scale: What a turn's cost of 1 in that file is in the weights' unit, where the names do not say.
        keywords: Those of `Graph`, which override the file. `coordinates=None` skips reading them.
    """
    file = as_path(path)
    with_coordinates = "coordinates" not in keywords
    request = Request(
        weight, source, target, delimiter, decimal, header, encoding, missing_weight, node_id, with_coordinates
    )
    if format is not None and (format := str(format).lower()) not in FORMATS:
        raise QueryError(unknown_name("format", format, FORMATS))
    wants_turns = turns not in (None, False)
    if turn_scale is not None and not (wants_turns and real("turn_scale", turn_scale, 0) < math.inf):
        raise QueryError("turn_scale must be finite, and applies only with turns")
    if format == "kpaths" or (format is None and _is_saved_graph(file)):
        graph = _saved_graph(file, request, keywords)
        if (wants_turns and not (turns is True and graph.has_turns)) or turn_scale is not None:
            raise QueryError(f"{file} is a saved graph, so its turns cannot be changed; read the original file")
        return graph
    graph = _read(file, format, request, keywords)
    if not wants_turns:
        return graph
    table = gmns.movements(file) if isinstance(turns, bool) else as_path(turns or "")
    if table is None:
        raise MissingFileError(f"{file} is not a GMNS network with a movement.csv; name the file of turns")
    network = graph._network
    return Graph._around(network.with_turns(read_turns(table, network.layout, graph.weight_name, turn_scale, request)))


def _read(file: Path, format: str | None, request: Request, keywords: dict[str, Any]) -> Graph:
    if file.is_dir() and format in (None, "gmns"):
        found = gmns.read_folder(file, request)
    else:
        data = read_bytes(file)
        if data.startswith(container.MAGIC):
            raise FormatError(file, None, "this is a saved kpaths graph; decompress it if need be, and give no format")
        if format == "parquet" or (format is None and data.startswith(parquet.MAGIC)):
            found = parquet.read(file, data, request)
        else:
            data = to_utf8(file, data, request.encoding)
            found = _READERS[format or _detect(file, data)](file, data, request)
    try:
        return Graph._build(found, keywords)
    except GraphError as error:
        if isinstance(error, NegativeCycleError) or keywords:
            raise
        raise FormatError(file, None, str(error)) from None


def _is_saved_graph(file: Path) -> bool:
    if not file.is_file():
        return False
    with open(file, "rb") as stream:
        return stream.read(len(container.MAGIC)) == container.MAGIC or file.suffix == ".kpaths"


def _saved_graph(file: Path, request: Request, keywords: dict[str, Any]) -> Graph:
    """A saved graph is final, so options are accepted only where they say what it already is."""
    graph = load(file)
    layout = graph._network.layout
    stored = {"parallel_edges": "cheapest" if layout.cheapest_only else "keep", "directed": graph.directed}
    clashes = [name for name, value in keywords.items() if name not in stored or value != stored[name]]
    if request.weight not in (None, graph.weight_name):
        clashes.append(f"weight (it holds {show(graph.weight_name)})")
    if clashes:
        raise QueryError(f"{file} is a saved graph, so its {clashes[0]} cannot be changed; read the original file")
    return graph


def _detect(file: Path, text: bytes) -> str:
    name, start = bare_name(file), text[:100_000]
    if name.name.lower() in ("link.csv", "links.csv") and re.search(rb"(?i)from_node_", start):
        return "gmns"
    if tntp.is_tntp(start):
        return "tntp"
    by_content = (format for format, pattern in _BY_CONTENT.items() if pattern.search(start))
    format = next(by_content, _BY_SUFFIX.get(name.suffix.lower()))
    if format is None and re.match(rb"\s*(%%MatrixMarket|\*Vertices|[\[{]\s*[\[{\"])", start):
        raise FormatError(file, 1, f"Matrix Market, Pajek and JSON are not read; the formats are {', '.join(FORMATS)}")
    return format or "edgelist"
