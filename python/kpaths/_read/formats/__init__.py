"""The file formats of networks, and the choice among them.

Each format has a module here, which ends with its `Format`. `read_edges` finds out which format a file has, and hands
the file to that format's reader.
"""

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

#: Every format by its name. The first one that recognises a file wins, so the order matters: GeoJSON, for example, must
#: come before node-link JSON, which takes any JSON.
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
    """Reads the network in a file or folder of any format."""
    format, evidence = _choose_format(file)
    _refuse_options_of_other_formats(file, format)
    file.decide(f"it is read as {format.title}", evidence, format=...)
    file.reading.files += [path.absolute() for path in format.companions(file)]
    found = format.read(file)
    file.release()
    return found


def _choose_format(file: File) -> tuple[Format, str]:
    """The file's format, and the evidence for it. The caller's word counts most, then the contents, then the suffix."""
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


def _refuse_options_of_other_formats(file: File, format: Format) -> None:
    """An option that the format cannot follow is an error, since the caller expects it to have an effect."""
    unsupported = tuple(name for name in LAYER_OPTIONS if name not in format.options)
    file.refuse_options(unsupported, format.title)
    if file.options.layer is None or "layer" in format.options:
        return
    # In a workbook, `layer` chooses the sheet, whether that holds a table or a matrix.
    if not file.is_workbook:
        file.refuse_options(("layer",), format.title)
