"""The columns and shapes of a GIS layer, through pyogrio."""

from __future__ import annotations

import dataclasses
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.errors import FormatError, listing, show, unknown_name
from ..._base.extras import require
from ..._base.types import Ids
from .file import File


@dataclasses.dataclass
class Layer:
    columns: dict[str, Any]
    #: Shapely's, or None, for each row.
    shapes: Ids
    crs: str | None
    #: The numbers or names that the source gives its rows apart from any column.
    row_ids: Ids | None = None


def read_layer(file: File, source: Path | bytes) -> Layer:
    pyogrio, shapely = (require(module, "Reading a GIS layer") for module in ("pyogrio", "shapely"))
    errors = pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, shapely.errors.ShapelyError
    try:
        name = None if isinstance(source, bytes) else choose_layer(file, dict(pyogrio.list_layers(source).tolist()))
        encoding = None if isinstance(source, bytes) else file.options.encoding
        with warnings.catch_warnings(record=True) as remarks:
            warnings.simplefilter("always")
            settings = {"return_fids": True, "datetime_as_string": True}
            about, fids, binary, values = pyogrio.raw.read(source, layer=name, encoding=encoding, **settings)
            shapes = np.full(len(fids), None) if binary is None else shapely.from_wkb(binary, on_invalid="ignore")
    except FormatError:
        raise
    except (*errors, ValueError, LookupError) as error:
        cause = re.sub(r"'?/vsimem/[^\s':]*'?", "it", str(error))
        raise file.refuse(f"the layer is damaged or incomplete: {cause}") from None
    for remark in [remark for remark in remarks if remark.category is RuntimeWarning][:1]:
        file.doubt(str(remark.message))
    return Layer(dict(zip(about["fields"].tolist(), values)), shapes, about["crs"], fids)


def choose_layer(file: File, kinds: dict[str, str | None]) -> str:
    """`kinds` has the type of each layer's shapes."""
    if (wanted := file.options.layer) is not None:
        if wanted not in kinds:
            raise file.refuse(unknown_name("layer", wanted, kinds))
        return wanted
    with_lines = [name for name, kind in kinds.items() if re.search("Line|Curve", kind or "")]
    with_lines = with_lines or [name for name, kind in kinds.items() if kind in ("Unknown", "GeometryCollection")]
    if not with_lines:
        raise file.refuse(f"no layer has lines; found: {listing(kinds) or 'none'}")
    choices = [name for name in with_lines if name.lower() in ("edges", "links", "link")] or with_lines
    if len(choices) > 1:
        raise file.refuse(f"the network could be any of {listing(choices)}; name one with {file.spell(layer=...)}")
    [chosen] = choices
    if others := [name for name in with_lines if name != chosen]:
        file.doubt(f"the layer {show(chosen)} is read", f"and not {listing(others, 5)}", layer=chosen)
    elif len(kinds) > 1:
        file.detail(f"the layer {show(chosen)} is read", "as the only one with lines", layer=...)
    return chosen
