"""What the caller said about a file, and the choice of columns that follows from it."""

from __future__ import annotations

import dataclasses
import numbers
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

from ..._base.errors import ArgumentTypeError, FormatError, GuessWarning, QueryError, listing, show, unknown_name
from ..._network.names import is_no_weight, likely_ends, matching, usual_weights

#: As a weight's name, counts hops, unless the file has a column of that name.
HOPS = "hops"


@dataclasses.dataclass(frozen=True)
class Request:
    weight: str | None = None
    source: str | None = None
    target: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    encoding: str | None = None
    missing_weight: float | None = None
    node_id: str | None = None
    with_coordinates: bool = True

    def __post_init__(self) -> None:
        for name in ("weight", "source", "target", "delimiter", "encoding", "node_id"):
            if not isinstance(getattr(self, name), (str, type(None))):
                raise ArgumentTypeError(f"{name} must be a string, not {show(getattr(self, name))}")
        if self.decimal not in (None, ".", ","):
            raise QueryError(f"decimal must be '.' or ',', not {show(self.decimal)}")
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise QueryError(f"delimiter must be one character, not {show(self.delimiter)}")
        if not isinstance(self.missing_weight, (numbers.Real, type(None))):
            raise ArgumentTypeError(f"missing_weight must be a number, not {show(self.missing_weight)}")


@dataclasses.dataclass(frozen=True)
class Header:
    """The names of a file's columns or edge attributes."""

    path: Path
    line: int | None
    names: Sequence[str]
    kind: str = "column"

    def refuse(self, cause: str) -> FormatError:
        return FormatError(self.path, self.line, cause)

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
        if not choices:
            # Unusual names will do if there are no others, and so will bare column numbers.
            weights = usual_weights(self.names) if request.weight is None else matching(self.names, request.weight)
            rest = [at for at, name in enumerate(self.names) if at not in weights and not is_no_weight(name)]
            if len(rest) == 2 or list(self.names[:2]) == ["1", "2"]:
                choices = [(rest[0], rest[1])] if len(rest) > 1 else []
        choices = [(a, b) for a, b in choices if source in (None, a) and target in (None, b)]
        if len(choices) != 1:
            raise self.refuse(f"cannot tell the source and target columns, so name them; found: {listing(self.names)}")
        return choices[0]

    def weight(self, request: Request, used: Sequence[int], is_numeric: Callable[[int], bool] | None) -> int | None:
        """The weight's column, or None to count hops. With `is_numeric`, an unusual name is considered too."""
        if request.weight is not None:
            return self.find(HOPS) if request.weight == HOPS else self.need(request.weight)
        others = [at for at, name in enumerate(self.names) if at not in used]
        choices = [at for at in usual_weights(self.names) if at in others]
        if not choices and is_numeric is not None:
            choices = [at for at in others if not is_no_weight(self.names[at]) and is_numeric(at)]
            if len(choices) == 1 and not (name := self.names[choices[0]]).isdecimal():
                message = f"{self.path}: {show(name)} is taken as the weight; name a weight, or {HOPS!r}, to be sure"
                warnings.warn(message, GuessWarning, stacklevel=4)
        if len(choices) > 1:
            names = listing(self.names[at] for at in choices)
            raise self.refuse(f"the weight could be any of {names}; name one, or {HOPS!r} to count hops")
        return choices[0] if choices else None
