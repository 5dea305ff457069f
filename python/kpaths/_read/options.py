"""What the caller said about an input. `read_graph` and `read_demand` describe each option."""

from __future__ import annotations

import dataclasses
import math
import numbers
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from .._base.arguments import flag, real
from .._base.errors import ArgumentTypeError, QueryError, listing, show
from .._base.flags import spell

#: The options about the meaning of columns, which only tables of links have.
LINK_OPTIONS = ("direction", "direction_codes", "reverse_weight", "negative", "use")
#: Those that a GIS layer has.
LAYER_OPTIONS = (*LINK_OPTIONS, "join", "snap")
JOINS = ("auto", "ends", "vertices", "crossings")
#: What the ends in a file of trips may be.
PAIR_KINDS = ("nodes", "zones", "places")
_CHOICES = {"decimal": (".", ","), "negative": ("weight", "closed"), "pairs_are": PAIR_KINDS}
_COLUMNS = ("source", "target", "weight", "direction", "reverse_weight")


@dataclasses.dataclass(frozen=True, kw_only=True)
class Options:
    #: Whether the input is the "graph", the "pairs" or the "demand". The command's flags differ by that.
    role: str = "graph"

    # How it was saved.
    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    layer: str | None = None

    # What its columns mean.
    source: str | None = None
    target: str | None = None
    weight: str | None = None
    missing_weight: float | None = None
    missing_attribute: float | None = None
    direction: str | None = None
    direction_codes: Mapping[Any, Any] | None = None
    reverse_weight: str | None = None
    negative: str | None = None
    use: str | None = None
    node_id: str | None = None
    through_zones: bool | None = None

    # Where a layer's lines meet.
    join: str = "auto"
    snap: float = 0.0

    # Of a network's turns: False, True for its own, or a file.
    turns: Any = False
    turn_scale: float | None = None

    # Of trips.
    pairs_are: str | None = None
    volume: str | None = None
    missing_volume: float | None = None

    #: The caller's keywords for `Graph`, which win over the input.
    keywords: dict[str, Any] = dataclasses.field(default_factory=dict)

    @classmethod
    def for_frame(cls, **options: Any) -> Options:
        """A table in memory may call its columns by any values."""
        names: dict[str, Any] = {name: str(options[name]) for name in _COLUMNS if options.get(name) is not None}
        return cls(**options | names)

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            value = getattr(self, field.name)
            if field.type == "str | None" and not isinstance(value, (str, type(None))):
                raise ArgumentTypeError(f"{field.name} must be a string, not {show(value)}")
            if field.name in _CHOICES and value not in (None, *_CHOICES[field.name]):
                raise QueryError(f"{field.name} must be one of {listing(_CHOICES[field.name])}, not {show(value)}")
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise QueryError(f"delimiter must be one character, not {show(self.delimiter)}")
        for name in ("missing_weight", "missing_attribute"):
            if not isinstance(getattr(self, name), (numbers.Real, type(None))):
                raise ArgumentTypeError(f"{name} must be a number, not {show(getattr(self, name))}")
        if self.through_zones is not None:
            flag("through_zones", self.through_zones)
        if not isinstance(self.join, str) or self.join not in JOINS:
            raise QueryError(f"join must be one of {listing(JOINS)}, not {show(self.join)}")
        if real("snap", self.snap, 0) == math.inf:
            raise QueryError("snap must be finite")
        if isinstance(self.keywords.get("attributes"), Iterator):
            self.keywords["attributes"] = list(self.keywords["attributes"])
        if self.direction_codes is not None:
            _check_codes(self.direction_codes)
        if self.missing_volume is not None:
            real("missing_volume", self.missing_volume, 0)
        if self.turn_scale is not None and not self.wants_turns:
            raise QueryError(f"turn_scale applies only with {spell('turns')}")
        if self.turn_scale is not None and real("turn_scale", self.turn_scale, 0) == math.inf:
            raise QueryError("turn_scale must be finite")

    @property
    def wants_turns(self) -> bool:
        return self.turns not in (None, False)

    @property
    def wants_coordinates(self) -> bool:
        return "coordinates" not in self.keywords

    @property
    def directed(self) -> Any:
        return self.keywords.get("directed")

    @property
    def attributes(self) -> tuple[str, ...]:
        """The names to look for. There are none if the caller gave the numbers too."""
        given = self.keywords.get("attributes")
        if given is None or hasattr(given, "items"):
            return ()
        if not isinstance(given, Iterable):
            raise ArgumentTypeError(f"attributes must be a list of names, not {show(given)}")
        return (given,) if isinstance(given, str) else tuple(map(str, given))

    @property
    def names_ends(self) -> bool:
        return self.source is not None or self.target is not None

    def given(self, names: tuple[str, ...]) -> list[str]:
        return [name for name in names if getattr(self, name) != getattr(Options, name)]


def _check_codes(codes: Any) -> None:
    if not isinstance(codes, Mapping):
        raise ArgumentTypeError(f"direction_codes must be a mapping such as {{'H': 1, 'T': -1}}, not {show(codes)}")
    for code, value in codes.items():
        if value is not None and (
            isinstance(value, bool) or not isinstance(value, numbers.Real) or value not in (1, -1, 0)
        ):
            meanings = "1 for along the row, -1 for against it, 0 for both ways or None for closed"
            raise QueryError(f"in direction_codes, {show(code)} must be {meanings}, not {show(value)}")
