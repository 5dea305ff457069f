"""Formats that are not read, each with what to export instead."""

from __future__ import annotations

import re
from pathlib import Path

from ..._base.errors import FormatError

_LINKS = "export its links as CSV, with the two end nodes and a weight"
_OSM = "which is not read; make a network of it with OSMnx and save that as GraphML, or with osm2gmns"
_BY_CONTENT = {
    rb"SQLite format 3\0(?s:.{52})(GPKG|GP1)": "a GeoPackage, which is read only uncompressed and as the network",
    rb"\0\0\x27\x0a\0\0\0\0": "a shapefile, which is read only uncompressed and as the network",
    rb"fgb\x03fgb": "FlatGeobuf, which is not read; export it as a GeoPackage",
    rb"\x03(?s:.)[\x01-\x0c][\x01-\x1f]": "a dBase table; open the .shp beside it, or export it as CSV",
    rb"SQLite format 3\0": f"an SQLite database, which is not read; {_LINKS}",
    rb"(?s:.{4})\x0a\x09OSMHeader": f"OpenStreetMap PBF, {_OSM}",
    rb"PK\x03\x04": "a zip archive; unpack it",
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


def refuse_by_content(path: Path, data: bytes) -> None:
    for pattern, what in _BY_CONTENT.items():
        if re.match(pattern, data[:1000]):
            raise FormatError(path, None, f"this is {what}")


def refuse_lgl(path: Path, text: bytes) -> None:
    """Its lines `# NODE` look like comments, and those under them like edges."""
    rows = [line.split() for line in text[:20_000].splitlines() if line.strip()]
    names = [row for row in rows if row[0] == b"#"]
    is_alike = len(names) > 1 and rows[0] == names[0] and rows[1][0] != b"#" and {len(row) for row in names} == {2}
    is_alike = is_alike and all(len(row) <= 2 and b"," not in row[0] for row in rows)
    if is_alike or ".lgl" in map(str.lower, path.suffixes):
        raise FormatError(
            path, None, "this is LGL, which is not read; export NCOL or GraphML, or give format= (--graph-format)"
        )


def describe_xml(root: str) -> str:
    unknown = f"the document is <{root}>, and of XML formats only GraphML is read; export that"
    return f"this is {_BY_ROOT[root]}" if root in _BY_ROOT else unknown
