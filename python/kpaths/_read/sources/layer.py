"""`Layer`, the form in which every GIS source gives its rows, and the choice among a file's layers."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import Any

from ..._base.errors import listing, show, unknown_name
from ..._base.types import Ids
from ..input import Input

#: A layer with one of these names is preferred to the other layers of lines.
_USUAL_NAMES = ("edges", "links", "link")
#: The kinds of layer that may hold any shapes.
_MIXED_KINDS = ("Unknown", "GeometryCollection")
#: A warning names this many of the layers that are not read.
_MAX_LISTED = 5


@dataclasses.dataclass
class Layer:
    """A table in which each row has a shape."""

    columns: dict[str, Any]
    #: For each row, a geometry of Shapely's, or None.
    shapes: Ids
    crs: str | None
    #: The numbers that the source gives its rows, apart from any column.
    row_ids: Ids | None = None


def choose_layer(input: Input, kinds: Mapping[str, str | None]) -> str:
    """The name of the layer with the network. `kinds` has the kind of each layer's shapes, such as "LineString"."""
    wanted = input.options.layer
    if wanted is not None:
        if wanted not in kinds:
            raise input.refuse(unknown_name("layer", wanted, kinds))
        return wanted

    with_lines = _layers_with_lines(kinds)
    if not with_lines:
        raise input.refuse(f"no layer has lines; found: {listing(kinds) or 'none'}")
    with_usual_name = [name for name in with_lines if name.lower() in _USUAL_NAMES]
    choices = with_usual_name or with_lines
    if len(choices) > 1:
        raise input.refuse(f"the network could be any of {listing(choices)}; name one with {input.spell(layer=...)}")

    [chosen] = choices
    passed_over = [name for name in with_lines if name != chosen]
    if passed_over:
        input.doubt(f"the layer {show(chosen)} is read", f"and not {listing(passed_over, _MAX_LISTED)}", layer=chosen)
    elif len(kinds) > 1:
        input.detail(f"the layer {show(chosen)} is read", "as the only one with lines", layer=...)
    return chosen


def _layers_with_lines(kinds: Mapping[str, str | None]) -> list[str]:
    """The layers that are sure to have lines, or else those that may have some."""
    sure = [name for name, kind in kinds.items() if kind and ("Line" in kind or "Curve" in kind)]
    return sure or [name for name, kind in kinds.items() if kind in _MIXED_KINDS]
