"""GeoJSON."""

from __future__ import annotations

import re

from ..edges import Edges
from ..layers.edges import edges_of_layer
from ..options import LINK_OPTIONS
from ..sources.file import File
from ..sources.gdal import read_layer
from .format import Format

_FEATURES = rb'"type"\s*:\s*"Feature(Collection)?"|"features"\s*:\s*\[\s*\{\s*"(type|geometry|properties)"'
_NODE_LINK = rb'"(nodes|links|edges)"\s*:\s*\[\s*\{'
#: GDAL skips a feature with a misspelt type, and says nothing.
_GEOMETRY = re.compile(rb'"geometry"\s*:\s*\{')
#: GDAL would fetch such a coordinate system from the network.
_LINKED_CRS = re.compile(rb'(?i)"crs"\s*:\s*\{[^\]]{0,2000}?"(href|url)"')


def read(file: File) -> Edges:
    if not _detect(file):
        raise file.refuse("expected GeoJSON: an object of the type FeatureCollection")
    if _LINKED_CRS.search(file.text):
        raise file.refuse(f"its 'crs' is a link, which is not followed; remove it, and give {file.spell(crs=...)}")
    layer = read_layer(file, file.text)
    layer.row_ids = None
    if (listed := len(_GEOMETRY.findall(file.text))) > len(layer.shapes):
        file.doubt(
            f"only {len(layer.shapes):,} of its {listed:,} shapes are read", repair="each needs the type 'Feature'"
        )
    return edges_of_layer(file, layer)


def _detect(file: File) -> bool:
    return file.starts_like(rb"\A\s*\{") and file.starts_like(_FEATURES) and not file.starts_like(_NODE_LINK)


FORMAT = Format("geojson", "GeoJSON", read, _detect, ".geojson", LINK_OPTIONS)
