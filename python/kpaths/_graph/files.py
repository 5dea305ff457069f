"""Opens a network file of any supported format."""

from __future__ import annotations

import dataclasses
import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal

from .._base.arguments import as_path, real
from .._base.errors import FormatError, GraphError, MissingFileError, NegativeCycleError, QueryError, show, unknown_name
from .._base.types import FilePath
from .._network import container
from .._read.formats import (
    dimacs,
    edge_list,
    gis,
    gml,
    gmns,
    graphml,
    market,
    matrix,
    node_link,
    pace,
    pajek,
    sif,
    tntp,
)
from .._read.objects import Edges
from .._read.options import Request
from .._read.sources import parquet, workbook
from .._read.sources.foreign import refuse_lgl
from .._read.sources.text import bare_name, read_bytes, to_utf8
from .._read.trips.turns import read_turns
from . import Graph, load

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
    "excel": edge_list.read,
    "matrix": matrix.read,
    "mtx": market.read,
    "pajek": pajek.read,
    "pace": pace.read,
    "sif": sif.read,
    "json": node_link.read,
    "geojson": gis.read_geojson,
}
FORMATS = (*_READERS, "gpkg", "shapefile", "kpaths")
_BY_SUFFIX = {
    ".gr": "dimacs",
    ".graphml": "graphml",
    ".gml": "gml",
    ".json": "json",
    ".sif": "sif",
    ".geojson": "geojson",
}
_BY_CONTENT = {
    "graphml": re.compile(rb"\A\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml|(osm|network|net|gexf)[\s>])"),
    "mtx": re.compile(rb"(?i)\A\s*%%?MatrixMarket"),
    "pajek": re.compile(rb"(?im)^[ \t]*\*Vertices[ \t]+\d"),
    "json": re.compile(rb'\A\s*(\{\s*"|\[\s*[\[{])'),
    "dimacs": re.compile(rb"(?im)^[ \t]*p[ \t]+(sp[ \t]+\d+[ \t]+\d+|aux[ \t]+sp[ \t].*)[ \t]*$"),
    "pace": re.compile(rb"\A(\s*c\b.*\n)*\s*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*(\n|\Z)(?!\s*[^\sce\d])"),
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
    direction: str | None = None,
    reverse_weight: str | None = None,
    negative: Literal["weight", "closed"] | None = None,
    use: str | None = None,
    layer: str | None = None,
    turns: bool | FilePath | None = False,
    turn_scale: float | None = None,
    **keywords: Any,
) -> Graph:
    """Reads a network from a file, plain or compressed, or from a GMNS folder. Whatever is left out is detected.

    Args:
        format: One of csv, tsv, edgelist, excel, parquet, matrix, gmns, tntp, dimacs, pace, graphml, gml, json,
            pajek, mtx, sif, gpkg, shapefile, geojson and kpaths.
        weight: The column or attribute of the weights, or "hops". By default the format's usual one.
        source: The column where edges start. Without a header, columns are called "1", "2" and so on.
        target: The column where they end.
        delimiter: One character; a space stands for any white space.
        decimal: "." or ",".
        header: Whether a table's first row holds its column names.
        encoding: A codec such as "cp1251".
        missing_weight: The weight of edges that have none; inf closes them. By default they are an error.
        node_id: The node attribute to use as ids in GraphML, GML, JSON and Pajek, or "id".
        direction: The column that says which way each link goes: 1, 0 for both ways, or -1.
        reverse_weight: The column of the weights against each link's direction, or "none".
        negative: Whether a negative value is a "weight", or means that the edge is "closed", as in pgRouting.
        use: Close the links that `allowed_uses` or `modes` does not open to this use, such as "auto". "all" takes all.
        layer: The layer of a GeoPackage, or the sheet of a workbook.
        turns: True reads a GMNS folder's movement.csv. A file name reads a table of turns, with the columns
            from_edge, to_edge and cost, or from, via and to.
        turn_scale: What a turn's cost of 1 in that file is in the weights' unit, where the names do not say.
        keywords: Those of `Graph`, which override the file. `coordinates=None` skips reading them.

    Raises:
        FormatError: The file is damaged or ambiguous. It names the line, and any option that settles the matter.
        MissingFileError: There is no such file.
        MissingExtraError: Its format needs a package that is not installed.

    A `GuessWarning` names whatever was read under an assumption that could change the answers.

    >>> read_graph("square_net.tntp", weight="length")
    <Graph of 5 nodes, 5 directed edges, weight 'length', 2 no-through nodes>
    """
    file = as_path(path)
    if format is not None and (format := str(format).lower()) not in FORMATS:
        raise QueryError(unknown_name("format", format, FORMATS))
    request = Request(
        format=format,
        weight=weight,
        source=source,
        target=target,
        direction=direction,
        reverse_weight=reverse_weight,
        negative=negative,
        use=use,
        delimiter=delimiter,
        decimal=decimal,
        header=header,
        encoding=encoding,
        layer=layer,
        missing_weight=missing_weight,
        node_id=node_id,
        with_coordinates="coordinates" not in keywords,
        directed=keywords.get("directed"),
        crs=keywords.get("crs"),
    )
    wants_turns = turns not in (None, False)
    if turn_scale is not None and not (wants_turns and real("turn_scale", turn_scale, 0) < math.inf):
        raise QueryError(
            "turn_scale must be finite" if wants_turns else "turn_scale applies only with turns= (--turns)"
        )
    if format == "kpaths" or (format is None and _is_saved_graph(file)):
        graph = _saved_graph(file, request, keywords)
        if (wants_turns and not (turns is True and graph.has_turns)) or turn_scale is not None:
            raise QueryError(f"{file} is a saved graph, so its turns cannot be changed; read the original file")
        return graph
    graph = _build(file, _read(file, request), keywords)
    if not wants_turns:
        return graph
    table = gmns.movements(file) if isinstance(turns, bool) else as_path(turns or "")
    if table is None:
        raise MissingFileError(f"{file} is not a GMNS network with a movement.csv; name the file of turns")
    network = graph._network
    return Graph._around(network.with_turns(read_turns(table, network.layout, graph.weight_name, turn_scale, request)))


def _read(file: Path, request: Request) -> Edges:
    if request.format in (None, "gpkg", "shapefile") and gis.has_layers(file):
        return gis.read(file, request)
    if request.format in ("gpkg", "shapefile") and file.exists():
        raise FormatError(file, None, "this is neither a GeoPackage nor a shapefile")
    if file.is_dir() and request.format in (None, "gmns"):
        return gmns.read_folder(file, request)
    data = read_bytes(file)
    if data.startswith(container.MAGIC):
        raise FormatError(file, None, "this is a saved kpaths graph; decompress it if need be, and give no format")
    if request.format == "parquet" or (request.format is None and data.startswith(parquet.MAGIC)):
        return parquet.read(file, data, request)
    if workbook.is_workbook(data):
        request = dataclasses.replace(request, delimiter=",", decimal=None)
    elif request.layer is not None:
        raise QueryError(f"layer= (--layer) names a sheet or a layer, and {file} is no workbook or GeoPackage")
    data = to_utf8(file, data, request.encoding, request.layer)
    reader = _READERS[format := request.format or _detect(file, data)]
    if reader not in (edge_list.read, gmns.read, node_link.read, gis.read_geojson) and (
        options := _link_options(request)
    ):
        raise QueryError(f"{options[0]} applies to tables of links, and {file} is read as {format}")
    return reader(file, data, request)


def _link_options(request: Request) -> list[str]:
    return [name for name in ("direction", "reverse_weight", "negative", "use") if getattr(request, name) is not None]


def _build(file: Path, found: Edges, keywords: dict[str, Any]) -> Graph:
    try:
        graph = Graph._build(found, keywords)
    except GraphError as error:
        if isinstance(error, NegativeCycleError) or keywords:
            raise
        raise FormatError(file, None, str(error)) from None
    graph._network.layout.nodes.warn_of_twins(str(file))
    return graph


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
    clashes += _link_options(request)
    if request.weight not in (None, graph.weight_name):
        clashes.append(f"weight (it holds {show(graph.weight_name)})")
    if clashes:
        raise QueryError(f"{file} is a saved graph, so its {clashes[0]} cannot be changed; read the original file")
    return graph


def _detect(file: Path, text: bytes) -> str:
    name, start = bare_name(file), text[:100_000]
    if name.name.lower() in ("link.csv", "links.csv") and re.search(rb"(?i)from_node_", start):
        return "gmns"
    if gis.is_geojson(start):
        return "geojson"
    if tntp.is_tntp(start):
        return "tntp"
    by_content = (format for format, pattern in _BY_CONTENT.items() if pattern.search(start))
    format = next(by_content, _BY_SUFFIX.get(name.suffix.lower()))
    if format is None:
        refuse_lgl(file, start)
    return format or "edgelist"
