"""Knows files by their first bytes: the binary formats that are read, and those that are not."""

from __future__ import annotations

import re

from ..._network import container
from ..input import Input

GEOPACKAGE = rb"SQLite format 3\0(?s:.{52})(GPKG|GP1)"
SHAPEFILE = rb"\0\0\x27\x0a\0\0\0\0"
ZIP = b"PK\x03\x04"
OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = re.compile(rb"xl/workbook\.|oasis\.opendocument\.spreadsheet")

_LINKS = "export its links as CSV, with the two end nodes and a weight"
_OSM = "which is not read; make a network of it with OSMnx and save that as GraphML, or with osm2gmns"
#: What is refused, each with what to do instead.
_BY_CONTENT = {
    re.escape(container.MAGIC): "a saved kpaths graph; decompress it if need be, and give no format",
    GEOPACKAGE: "a GeoPackage, which is read only uncompressed and as the network",
    SHAPEFILE: "a shapefile, which is read only uncompressed and as the network",
    rb"fgb\x03fgb": "FlatGeobuf, which is not read; export it as a GeoPackage",
    rb"\x03(?s:.)[\x01-\x0c][\x01-\x1f]": "a dBase table; open the .shp beside it, or export it as CSV",
    rb"SQLite format 3\0": f"an SQLite database, which is not read; {_LINKS}",
    rb"(?s:.{4})\x0a\x09OSMHeader": f"OpenStreetMap PBF, {_OSM}",
    ZIP: "a zip archive; unpack it",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard; use gzip, bzip2 or xz",
    rb"\x89HDF\r\n": "HDF5 or OMX, which is not read; export it as CSV",
    rb"ARROW1\0": "an Arrow or Feather file; save it as Parquet, or load it and use Graph.from_dataframe",
    rb"\x93NUMPY": "a NumPy file; load it and use Graph.from_edges or Graph.from_scipy",
    rb"\x80[\x04\x05]\x95": "a Python pickle, which could run code; load it yourself and use a builder of Graph",
    rb"\$VISION": f"a Visum network, which is not read; {_LINKS}",
    rb"\s*(strict\s+)?(di)?graph\s+(\S+\s*)?\{": "Graphviz DOT, which is not read; export GML, as gv2gml does",
}
_BY_ROOT = {
    "osm": f"OpenStreetMap XML, {_OSM}",
    "network": f"a MATSim network, which is not read; {_LINKS}",
    "net": f"a SUMO network, which is not read; {_LINKS}",
}


def is_parquet(data: bytes) -> bool:
    return data.startswith(b"PAR1") and (b"\0" in data[:1000] or len(data) < 12)


def is_workbook(data: bytes) -> bool:
    return data.startswith(OLD_WORKBOOK) or (data.startswith(ZIP) and _WORKBOOK_PARTS.search(data) is not None)


def refuse_foreign(input: Input, data: bytes) -> None:
    for pattern, what in _BY_CONTENT.items():
        if re.match(pattern, data[:1000]):
            raise input.refuse(f"this is {what}")


def describe_xml(root: str) -> str:
    unknown = f"the document is <{root}>, and of XML formats only GraphML is read; export that"
    return f"this is {_BY_ROOT[root]}" if root in _BY_ROOT else unknown
