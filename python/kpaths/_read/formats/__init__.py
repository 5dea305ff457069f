"""The formats of networks. Each has a file here, which ends with its `Format`."""

from __future__ import annotations

from ..edges import Edges
from ..input import AS_GIVEN
from ..options import LAYER_OPTIONS
from ..sources.file import File
from . import (
    dimacs,
    edge_list,
    geojson,
    geopackage,
    gml,
    gmns,
    graphml,
    market,
    matrix,
    node_link,
    pace,
    pajek,
    parquet,
    shapefile,
    sif,
    tntp,
)
from .format import Format

#: In the order in which they are tried.
FORMATS = {
    format.name: format
    for format in (
        geopackage.FORMAT,
        shapefile.FORMAT,
        gmns.FORMAT,
        parquet.FORMAT,
        edge_list.EXCEL,
        geojson.FORMAT,
        tntp.FORMAT,
        graphml.FORMAT,
        market.FORMAT,
        pajek.FORMAT,
        node_link.FORMAT,
        dimacs.FORMAT,
        pace.FORMAT,
        gml.FORMAT,
        sif.FORMAT,
        matrix.FORMAT,
        edge_list.CSV,
        edge_list.TSV,
        edge_list.EDGE_LIST,
    )
}


def read_edges(file: File) -> Edges:
    format, evidence = _choose(file)
    foreign = [name for name in (*LAYER_OPTIONS, "layer") if name not in format.options]
    if "layer" in foreign and file.options.layer is not None and file.is_workbook:
        foreign.remove("layer")
    file.refuse_options(tuple(foreign), format.title)
    file.decide(f"it is read as {format.title}", evidence, format=...)
    file.reading.files += [path.absolute() for path in format.companions(file)]
    found = format.read(file)
    file.release()
    return found


def _choose(file: File) -> tuple[Format, str]:
    if file.options.format is not None:
        return FORMATS[file.options.format], AS_GIVEN
    for format in FORMATS.values():
        if format.detect(file):
            return format, "by its contents"
    for format in FORMATS.values():
        if format.suffix == file.bare_name.suffix.lower():
            return format, "by its suffix"
    edge_list.refuse_lgl(file)
    return edge_list.CSV, "since it shows no other format"
