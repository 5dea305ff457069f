"""What the caller said about a table, and the choice of columns that follows from it."""

from __future__ import annotations

import dataclasses
import numbers
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from .._base.errors import ArgumentTypeError, FormatError, GraphError, QueryError, listing, show, unknown_name
from .._base.guess import warn_of_guess
from .names import is_folded_osmnx, is_no_weight, likely_ends, likely_weights, matching, opposites, usual_weights

#: As a weight's name, counts hops, unless the file has a column of that name.
HOPS = "hops"
WEIGHT_OPTION = "weight= (--weight)"


@dataclasses.dataclass(frozen=True, kw_only=True)
class Request:
    format: str | None = None
    weight: str | None = None
    source: str | None = None
    target: str | None = None
    direction: str | None = None
    reverse_weight: str | None = None
    negative: str | None = None
    use: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    encoding: str | None = None
    layer: str | None = None
    missing_weight: float | None = None
    node_id: str | None = None
    with_coordinates: bool = True
    #: The caller's own keyword for `Graph`, which wins over the columns.
    directed: Any = None
    #: The same for the coordinate system.
    crs: Any = None
    #: What the command's flags for this file start with.
    flags: str = "--"

    @classmethod
    def for_frame(cls, columns: Mapping[str, Any], **options: Any) -> Request:
        """A table in memory may call its columns by any values."""
        names: dict[str, Any] = {role: str(name) for role, name in columns.items() if name is not None}
        return cls(**names, **options)

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            if field.type == "str | None" and not isinstance(value := getattr(self, field.name), (str, type(None))):
                raise ArgumentTypeError(f"{field.name} must be a string, not {show(value)}")
        if self.decimal not in (None, ".", ","):
            raise QueryError(f"decimal must be '.' or ',', not {show(self.decimal)}")
        if self.negative not in (None, "weight", "closed"):
            raise QueryError(f"negative must be 'weight' or 'closed', not {show(self.negative)}")
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise QueryError(f"delimiter must be one character, not {show(self.delimiter)}")
        if not isinstance(self.missing_weight, (numbers.Real, type(None))):
            raise ArgumentTypeError(f"missing_weight must be a number, not {show(self.missing_weight)}")


@dataclasses.dataclass(frozen=True)
class Header:
    """The names of a table's columns, or of a file's edge attributes."""

    #: None for a table in memory.
    path: Path | None
    line: int | None
    names: Sequence[str]
    kind: str = "column"
    #: A GIS layer takes a weight by its name even in memory, where another table counts hops.
    is_layer: bool = False

    def refuse(self, cause: str) -> GraphError:
        return GraphError(cause) if self.path is None else FormatError(self.path, self.line, cause)

    def warn(self, message: str) -> None:
        warn_of_guess(message if self.path is None else f"{self.path}: {message}")

    def listing(self, columns: Sequence[int]) -> str:
        return listing((self.names[at] for at in columns), 8)

    def find(self, *names: str) -> int | None:
        """The first of `names` that is there."""
        for name in names:
            found = matching(self.names, name)
            if len(found) > 1:
                raise self.refuse(f"more than one {self.kind} is called {show(name)}")
            if found:
                return found[0]
        return None

    def need(self, name: str, *alternatives: str) -> int:
        found = self.find(name, *alternatives)
        if found is None:
            raise self.refuse(unknown_name(self.kind, name, filter(None, self.names)))
        return found

    def ends(self, request: Request) -> tuple[int, int]:
        source, target = (None if name is None else self.need(name) for name in (request.source, request.target))
        if source is not None and target is not None:
            return source, target
        choices = likely_ends(self.names)
        if is_folded_osmnx(self.names) and source is None and target is None:
            return self.need("from"), self.need("to")
        if not choices and self.path is not None:
            # Unusual names will do if there are no others, and so will bare column numbers.
            weights = usual_weights(self.names) if request.weight is None else matching(self.names, request.weight)
            weights += [at for pair in opposites(self.names) for at in pair[:2]]
            rest = [at for at, name in enumerate(self.names) if at not in weights and not is_no_weight(name)]
            if len(rest) == 2 or list(self.names[:2]) == ["1", "2"]:
                choices = [(rest[0], rest[1])] if len(rest) > 1 else []
        choices = [(a, b) for a, b in choices if source in (None, a) and target in (None, b)]
        if len(choices) != 1:
            flags = f"{request.flags}source-column, {request.flags}target-column"
            options = f"source= and target= ({flags})" if request.flags == "--" else flags
            raise self.refuse(f"name the source and target columns with {options}; found: {listing(self.names)}")
        return choices[0]

    def weight(
        self, request: Request, used: Sequence[int], is_numeric: Callable[[int], bool] | None, usual: int | None = None
    ) -> tuple[int | None, list[str]]:
        """The weight's column, or None to count hops, and any others that the format's rule passed over.

        `usual` is the one that the format takes. With `is_numeric`, an unusual name is considered too.
        """
        pairs = opposites(self.names)
        if request.weight == HOPS:
            return self.find(HOPS), []
        if request.weight is not None:
            by_stem = [pair.forward for pair in pairs if matching([pair.stem], request.weight)]
            return by_stem[0] if by_stem and self.find(request.weight) is None else self.need(request.weight), []
        free = [at for at in range(len(self.names)) if at not in (*used, *(pair.backward for pair in pairs))]
        choices = [usual] if usual is not None else [at for at in usual_weights(self.names) if at in free]
        choices = choices or [pair.forward for pair in pairs if usual_weights([pair.stem])]
        is_guess = not choices
        if is_guess and is_numeric is not None:
            choices = [at for at in free if not is_no_weight(self.names[at]) and is_numeric(at)]
        others = [at for at in likely_weights(self.names) if at in free and at not in choices]
        others = [at for at in others if is_numeric is None or is_numeric(at)]
        advice = f"name one with {WEIGHT_OPTION}, or {HOPS!r} to count hops"
        if (self.path is None and not self.is_layer) or not choices:
            choices = [at for at in choices if len(choices) == 1 or not is_guess or likely_weights([self.names[at]])]
            if likely := choices + others:
                self.warn(f"hops are counted, though the weight could be {self.listing(likely)}; {advice}")
            return None, []
        if len(choices) > 1:
            raise self.refuse(f"the weight could be any of {self.listing(choices)}; {advice}")
        name = self.names[choices[0]]
        if usual is not None or matching([name], "weight"):
            return choices[0], [self.names[at] for at in others]
        if others or (is_guess and not name.isdecimal()):
            rather = f", rather than {self.listing(others)}" * bool(others)
            self.warn(f"{show(name)} is taken as the weight{rather}; to be sure, {advice}")
        return choices[0], []
