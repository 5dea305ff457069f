"""The public functions that read files: `read_graph` and `read_demand`.

Each gathers its keywords into `Options`, and leaves the detection and the parsing to `_read/`.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np

from .._base.arguments import as_path
from .._base.errors import (
    ArgumentTypeError,
    FormatError,
    GraphError,
    NegativeCycleError,
    QueryError,
    listing,
    show,
    unknown_name,
)
from .._base.types import FilePath, Floats, Ids
from .._network import container
from .._network.layout import Layout
from .._read import formats
from .._read.finish import review
from .._read.meaning.zones import settle_passing, single_nodes
from .._read.options import LAYER_OPTIONS, Options
from .._read.sources.file import File
from .._read.trips import demand
from .._read.turns.table import read_turns
from .graph import Graph, load

#: What `format` may be. "kpaths" is a saved graph, which needs no reader.
FORMAT_NAMES = (*sorted(formats.FORMATS), "kpaths")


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
    through_zones: bool | None = None,
    direction_codes: Mapping[Any, int | None] | None = None,
    join: Literal["auto", "ends", "vertices", "crossings"] = "auto",
    snap: float = 0.0,
    attributes: Any = None,
    missing_attribute: float | None = None,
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
        direction_codes: What each code in that column means, such as {"H": 1, "T": -1, "B": 0}; None closes a link.
        reverse_weight: The column of the weights against each link's direction, or "none".
        negative: Whether a negative value is a "weight", or means that the edge is "closed", as in pgRouting.
        use: Close the links that `allowed_uses` or `modes` does not open to this use, such as "auto". "all" takes all.
            In a layer from OpenStreetMap, "auto", "bike" and "walk" go by the class of road and by `access`.
        layer: The layer of a GeoPackage, or the sheet of a workbook.
        join: Where a layer's lines meet, if no columns name its nodes: at equal "ends", at shared "vertices" too, or
            at all "crossings". "auto" takes vertices, with a warning, where ends leave the layer in pieces.
        snap: A loose end within this many metres of another line is joined to it.
        attributes: Further columns to keep in `Graph.attributes`. Each is read as it would be as the weight.
        missing_attribute: An attribute's value where a cell is empty. By default `missing_weight`, or else an error.
        turns: True reads a GMNS folder's movement.csv. A file name reads a table of turns, with the columns
            from_edge, to_edge and cost, or from, via and to.
        turn_scale: What a turn's cost of 1 in that file is in the weights' unit, where the names do not say.
        through_zones: Whether routes may pass through a zone's node. By default they may, unless the node is marked
            as a centroid.
        keywords: Those of `Graph`, which override the file. `coordinates=None` skips reading them.

    Raises:
        FormatError: The file is damaged or ambiguous. The message names the line, and any option that settles
            the matter.
        MissingFileError: There is no such file.
        MissingExtraError: The file's format needs a package that is not installed.

    `reading` on the graph lists what was decided, and a `GuessWarning` names each decision that is in doubt.

    >>> read_graph("square_net.tntp", weight="length")
    <Graph of 5 nodes, 5 directed edges, weight 'length', 2 no-through nodes>
    """
    if format is not None:
        format = str(format).lower()
        if format not in FORMAT_NAMES:
            raise QueryError(unknown_name("format", format, FORMAT_NAMES))
    if attributes is not None:
        keywords["attributes"] = attributes
    options = Options(
        format=format,
        weight=weight,
        source=source,
        target=target,
        delimiter=delimiter,
        decimal=decimal,
        header=header,
        encoding=encoding,
        missing_weight=missing_weight,
        missing_attribute=missing_attribute,
        node_id=node_id,
        direction=direction,
        reverse_weight=reverse_weight,
        negative=negative,
        use=use,
        layer=layer,
        turns=turns,
        turn_scale=turn_scale,
        through_zones=through_zones,
        direction_codes=direction_codes,
        join=join,
        snap=snap,
        keywords=keywords,
    )
    file = File(as_path(path), options)
    looks_saved = _looks_like_saved_graph(file)
    if format == "kpaths" or (format is None and looks_saved):
        return _open_saved_graph(file)
    return _read_new_graph(file)


def _looks_like_saved_graph(file: File) -> bool:
    if file.head.startswith(container.MAGIC):
        return True
    # A damaged file is known by its name, so that the error speaks of a saved graph and not of a bad table.
    return file.path.is_file() and file.path.suffix == ".kpaths"


def _read_new_graph(file: File) -> Graph:
    edges = formats.read_edges(file)
    try:
        graph = Graph._build(edges, file)
    except (NegativeCycleError, FormatError):
        raise
    except GraphError as error:
        # The file is to blame, unless the user gave keywords of `Graph`, which may be what is wrong.
        if file.options.keywords:
            raise
        raise file.refuse(str(error)) from None
    review(file, edges, graph._network)
    graph._network = settle_passing(file, graph._network)
    if file.options.wants_turns:
        turns = read_turns(file, graph._network)
        graph._network = graph._network.with_turns(turns)
    return graph


def _open_saved_graph(file: File) -> Graph:
    """Opens a saved graph. It cannot be changed, so an option is accepted only if it says what is already so."""
    graph = load(file.path)
    conflicts = _conflicting_options(graph, file.options)
    if conflicts:
        problem = f"{file.path} is a saved graph, so its {conflicts[0]} cannot be changed"
        raise QueryError(f"{problem}; read the original file")
    return graph


def _conflicting_options(graph: Graph, options: Options) -> list[str]:
    """Names the options that ask for something other than what the saved graph holds."""
    layout = graph._network.layout
    conflicts = _conflicting_keywords(graph, options)
    conflicts += options.given(LAYER_OPTIONS)
    if options.weight not in (None, graph.weight_name):
        conflicts.append(f"weight (it holds {show(graph.weight_name)})")
    wants_saved_turns = options.turns is True and graph.has_turns
    wants_other_turns = options.wants_turns and not wants_saved_turns
    if wants_other_turns or options.turn_scale is not None:
        conflicts.append("turns")
    if options.through_zones is not None and not _zones_agree(layout, options.through_zones):
        conflicts.append("through_zones")
    return conflicts


def _conflicting_keywords(graph: Graph, options: Options) -> list[str]:
    """Names the conflicts among the keywords of `Graph`. Only three of those can be compared with a saved graph."""
    accepted = {
        "parallel_edges": "cheapest" if graph._network.layout.cheapest_only else "keep",
        "directed": graph.directed,
    }
    if options.attributes and set(options.attributes) <= set(graph.attributes):
        accepted["attributes"] = options.keywords["attributes"]
    return [name for name, value in options.keywords.items() if name not in accepted or value != accepted[name]]


def _zones_agree(layout: Layout, through_zones: bool) -> bool:
    """Tells whether the zones' nodes are already all open to passing routes, or all closed, as `through_zones` asks."""
    is_closed = np.isin(single_nodes(layout), layout.no_through)
    if through_zones:
        return not is_closed.any()
    return bool(is_closed.all())


class Demand(NamedTuple):
    """The first three arguments of `Graph.assign`."""

    sources: Ids
    targets: Ids
    demand: Floats


def read_demand(
    path: FilePath,
    g: Graph,
    *,
    format: Literal["pairs", "matrix"] | None = None,
    pairs_are: Literal["nodes", "zones", "places"] | None = None,
    source: str | None = None,
    target: str | None = None,
    volume: str | None = None,
    missing_volume: float | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    layer: str | None = None,
) -> Demand:
    """Reads a TNTP trip table, a table of pairs with a volume, or a zone-by-zone matrix, for `g.assign`.

    Of a trip table or a matrix, only the pairs with some trips are taken. Whatever is left out is detected.

    Args:
        format: Whether a table lists "pairs", or is a "matrix" with a row per origin.
        pairs_are: Whether the ends are ids of "nodes" or of "zones", or coordinates of "places", which go to the
            nearest node. By default the names of the columns say.
        source: The column of origins. `target` is that of destinations, and `volume` that of trips;
            "rows" makes each row one trip.
        missing_volume: The trips of a pair whose volume is empty, which is otherwise an error. In a matrix, 0.
        delimiter: As in `read_graph`, and so are `decimal`, `header`, `encoding` and `layer`.

    Raises:
        FormatError: The file is damaged or ambiguous, or a volume is negative or not a number. The message names
            the line.

    >>> g = read_graph("square_net.tntp")
    >>> g.assign(*read_demand("square_trips.tntp", g), 3)
    <Loads of 2 pairs on 5 edges: 20 trips assigned, 10.5 not>
    """
    if not isinstance(g, Graph):
        raise ArgumentTypeError(f"expected a kpaths.Graph after the file, not {type(g).__name__}")
    if format not in (None, *demand.FORMATS):
        raise QueryError(f"format must be one of {listing(demand.FORMATS)}, not {show(format)}")
    options = Options(
        role="demand",
        format=format,
        pairs_are=pairs_are,
        source=source,
        target=target,
        volume=volume,
        missing_volume=missing_volume,
        delimiter=delimiter,
        decimal=decimal,
        header=header,
        encoding=encoding,
        layer=layer,
    )
    pairs, volumes = demand.read_trips(File(as_path(path), options), g._network)
    return Demand(pairs.sources, pairs.targets, volumes)
