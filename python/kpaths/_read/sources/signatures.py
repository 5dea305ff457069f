"""Recognises files by their first bytes, which are known as a signature or a magic number.

Some signatures belong to binary formats that we read. The others let an error say what the file is and what to do.
"""

from __future__ import annotations

import re

from ..._network import container
from ..input import Input

#: The pattern of an SQLite database whose header has GeoPackage as its application.
GEOPACKAGE = rb"SQLite format 3\0(?s:.{52})(GPKG|GP1)"
#: The pattern of a .shp file.
SHAPEFILE = rb"\0\0\x27\x0a\0\0\0\0"
ZIP = b"PK\x03\x04"
#: The start of an .xls file.
OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
#: What a zip archive has somewhere in its bytes, if it is a workbook of Excel or of OpenDocument.
_SIGN_OF_WORKBOOK = re.compile(rb"xl/workbook\.|oasis\.opendocument\.spreadsheet")
#: A signature is looked for in this many bytes, so that no pattern runs through a whole file.
_SAMPLE_BYTES = 1000
#: A whole Parquet file has at least its signature, the length of its footer, and the signature again.
_SHORTEST_PARQUET_BYTES = 12

_LINKS = "export its links as CSV, with the two end nodes and a weight"
_OSM = "which is not read; make a network of it with OSMnx and save that as GraphML, or with osm2gmns"
#: The files that are refused, by the pattern of their first bytes. The first pattern that matches counts.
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
#: The XML documents that are refused, by the name of their root element.
_BY_ROOT = {
    "osm": f"OpenStreetMap XML, {_OSM}",
    "network": f"a MATSim network, which is not read; {_LINKS}",
    "net": f"a SUMO network, which is not read; {_LINKS}",
}


def is_parquet(data: bytes) -> bool:
    if not data.startswith(b"PAR1"):
        return False
    # A text can start with those letters too, but it has no zero bytes.
    is_binary = b"\0" in data[:_SAMPLE_BYTES]
    is_cut_short = len(data) < _SHORTEST_PARQUET_BYTES
    return is_binary or is_cut_short


def is_workbook(data: bytes) -> bool:
    return data.startswith(OLD_WORKBOOK) or (data.startswith(ZIP) and _SIGN_OF_WORKBOOK.search(data) is not None)


def refuse_foreign(input: Input, data: bytes) -> None:
    """Raises an error if the data have a format that we recognise but cannot read here."""
    for pattern, what in _BY_CONTENT.items():
        if re.match(pattern, data[:_SAMPLE_BYTES]):
            raise input.refuse(f"this is {what}")


def describe_xml(root: str) -> str:
    """The cause for refusing an XML document that is not GraphML, given the name of its root element."""
    if root in _BY_ROOT:
        return f"this is {_BY_ROOT[root]}"
    return f"the document is <{root}>, and of XML formats only GraphML is read; export that"
