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
#: The options of a GIS layer, which is a table of links whose lines must also be joined.
LAYER_OPTIONS = (*LINK_OPTIONS, "join", "snap")
#: Where the lines of a layer may be joined.
JOINS = ("auto", "ends", "vertices", "crossings")
#: What the ends in a file of trips may be.
PAIR_KINDS = ("nodes", "zones", "places")
#: Options that take one of a few words, or None.
_CHOICES = {"decimal": (".", ","), "negative": ("weight", "closed"), "pairs_are": PAIR_KINDS}
#: Options whose value is the name of a column.
_COLUMN_OPTIONS = ("source", "target", "weight", "direction", "reverse_weight")


@dataclasses.dataclass(frozen=True, kw_only=True)
class Options:
    """The options of one input, checked when they are made. None leaves a matter to be detected."""

    #: Whether the input is the "graph", the "pairs" or the "demand". The command's flags differ by role.
    role: str = "graph"

    # How the input was saved.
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

    # A network's turns. `turns` is False for none, True for those that come with the network, or a file's path.
    turns: Any = False
    turn_scale: float | None = None

    # For a file of trips.
    pairs_are: str | None = None
    volume: str | None = None
    missing_volume: float | None = None

    #: The caller's keywords for `Graph`, which win over the input.
    keywords: dict[str, Any] = dataclasses.field(default_factory=dict)

    @classmethod
    def for_frame(cls, **options: Any) -> Options:
        """The options for a table in memory. Its columns may be named by any values, which become strings here."""
        for name in _COLUMN_OPTIONS:
            if options.get(name) is not None:
                options[name] = str(options[name])
        return cls(**options)

    def __post_init__(self) -> None:
        self._check_strings()
        self._check_delimiter()
        _check_optional_number("missing_weight", self.missing_weight)
        _check_optional_number("missing_attribute", self.missing_attribute)
        if self.through_zones is not None:
            flag("through_zones", self.through_zones)
        if not isinstance(self.join, str) or self.join not in JOINS:
            raise QueryError(f"join must be one of {listing(JOINS)}, not {show(self.join)}")
        _check_finite_and_not_negative("snap", self.snap)
        # The names of the attributes are read more than once, which an iterator would not allow.
        if isinstance(self.keywords.get("attributes"), Iterator):
            self.keywords["attributes"] = list(self.keywords["attributes"])
        if self.direction_codes is not None:
            _check_direction_codes(self.direction_codes)
        if self.missing_volume is not None:
            real("missing_volume", self.missing_volume, 0)
        if self.turn_scale is not None:
            if not self.wants_turns:
                raise QueryError(f"turn_scale applies only with {spell('turns')}")
            _check_finite_and_not_negative("turn_scale", self.turn_scale)

    def _check_strings(self) -> None:
        for field in dataclasses.fields(self):
            # Annotations are not evaluated in this module, so a field's type is the text of its annotation.
            is_optional_string = field.type == "str | None"
            value = getattr(self, field.name)
            if not is_optional_string or value is None:
                continue
            if not isinstance(value, str):
                raise ArgumentTypeError(f"{field.name} must be a string, not {show(value)}")
            choices = _CHOICES.get(field.name)
            if choices is not None and value not in choices:
                raise QueryError(f"{field.name} must be one of {listing(choices)}, not {show(value)}")

    def _check_delimiter(self) -> None:
        if self.delimiter is None:
            return
        if len(self.delimiter) != 1 or self.delimiter in '"\r\n':
            raise QueryError(f"delimiter must be one character, not {show(self.delimiter)}")

    @property
    def wants_turns(self) -> bool:
        return self.turns not in (None, False)

    @property
    def wants_coordinates(self) -> bool:
        """Whether to read coordinates and shapes. They are not read if the caller gave coordinates, or None."""
        return "coordinates" not in self.keywords

    @property
    def directed(self) -> Any:
        """The caller's `directed`: a flag, a flag for each edge, or None."""
        return self.keywords.get("directed")

    @property
    def attributes(self) -> tuple[str, ...]:
        """The names of the attributes to look for in the input. There are none if the caller gave the numbers too."""
        given = self.keywords.get("attributes")
        if given is None or hasattr(given, "items"):
            return ()
        if not isinstance(given, Iterable):
            raise ArgumentTypeError(f"attributes must be a list of names, not {show(given)}")
        if isinstance(given, str):
            return (given,)
        return tuple(map(str, given))

    @property
    def names_ends(self) -> bool:
        """Whether the caller named the column of either end."""
        return self.source is not None or self.target is not None

    def given(self, names: tuple[str, ...]) -> list[str]:
        """The options among `names` that differ from their defaults."""
        return [name for name in names if getattr(self, name) != getattr(Options, name)]


def _check_optional_number(name: str, value: Any) -> None:
    if value is not None and not isinstance(value, numbers.Real):
        raise ArgumentTypeError(f"{name} must be a number, not {show(value)}")


def _check_finite_and_not_negative(name: str, value: Any) -> None:
    number = real(name, value, 0)
    if number == math.inf:
        raise QueryError(f"{name} must be finite")


def _check_direction_codes(codes: Any) -> None:
    if not isinstance(codes, Mapping):
        raise ArgumentTypeError(f"direction_codes must be a mapping such as {{'H': 1, 'T': -1}}, not {show(codes)}")
    for code, value in codes.items():
        if value is None:
            continue
        is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
        if not is_number or value not in (1, -1, 0):
            meanings = "1 for along the row, -1 for against it, 0 for both ways or None for closed"
            raise QueryError(f"in direction_codes, {show(code)} must be {meanings}, not {show(value)}")
