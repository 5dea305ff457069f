"""A GIS layer as its source gives it, and the choice among several."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Mapping
from typing import Any

from ..._base.errors import listing, show, unknown_name
from ..._base.types import Ids
from ..input import Input


@dataclasses.dataclass
class Layer:
    columns: dict[str, Any]
    #: Shapely's, or None, for each row.
    shapes: Ids
    crs: str | None
    #: The numbers that the source gives its rows, apart from any column.
    row_ids: Ids | None = None


def choose_layer(input: Input, kinds: Mapping[str, str | None]) -> str:
    """`kinds` has the type of each layer's shapes."""
    if (wanted := input.options.layer) is not None:
        if wanted not in kinds:
            raise input.refuse(unknown_name("layer", wanted, kinds))
        return wanted
    with_lines = [name for name, kind in kinds.items() if re.search("Line|Curve", kind or "")]
    with_lines = with_lines or [name for name, kind in kinds.items() if kind in ("Unknown", "GeometryCollection")]
    if not with_lines:
        raise input.refuse(f"no layer has lines; found: {listing(kinds) or 'none'}")
    choices = [name for name in with_lines if name.lower() in ("edges", "links", "link")] or with_lines
    if len(choices) > 1:
        raise input.refuse(f"the network could be any of {listing(choices)}; name one with {input.spell(layer=...)}")
    [chosen] = choices
    if others := [name for name in with_lines if name != chosen]:
        input.doubt(f"the layer {show(chosen)} is read", f"and not {listing(others, 5)}", layer=chosen)
    elif len(kinds) > 1:
        input.detail(f"the layer {show(chosen)} is read", "as the only one with lines", layer=...)
    return chosen
