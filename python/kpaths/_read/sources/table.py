"""What the rules of meaning need from a table, whatever its source."""

from __future__ import annotations

import abc
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from ..._base.errors import GraphError, listing, show, unknown_name
from ..._base.types import Floats, Ids
from ..._network.nodes import Coded
from ..input import Input
from ..names import matching

#: The ids at the two ends of each row.
Ends: TypeAlias = tuple[Ids, Ids] | tuple[Coded, Coded]


class Header:
    """The names of a table's columns, or of a file's attributes. A column is known by its position here."""

    #: Without one, the names are "1", "2" and so on.
    has_header = True
    #: Whether its rows are the lines of a GIS layer.
    is_layer = False
    #: In a layer whose shapes alone say where lines meet, the middle of each.
    middles: Floats | None = None

    def __init__(self, input: Input, names: Sequence[str], line: int | None = None, kind: str = "column") -> None:
        self.input, self.options = input, input.options
        self.names, self.kind = names, kind
        self._line = line

    def refuse(self, cause: str) -> GraphError:
        return self.input.refuse(cause, self._line)

    def name(self, column: int) -> str:
        """For a message."""
        return show(self.names[column]) if self.has_header else f"column {self.names[column]}"

    def listing(self, columns: Iterable[int]) -> str:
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

    def means_none(self, option: str | None) -> bool:
        """The word "none" turns an option off, unless a column has that name."""
        return option == "none" and self.find("none") is None

    def is_numeric(self, column: int) -> bool:
        """Whether it may hold numbers."""
        return True


class Table(Header, abc.ABC):
    @abc.abstractmethod
    def sample(self, column: int) -> list[str]:
        """Its first cells, as text."""

    @abc.abstractmethod
    def load(self, columns: Iterable[int | None]) -> None:
        """Comes before any of the calls below, with all the columns that they will ask for."""

    @abc.abstractmethod
    def ends(self, tails: int, heads: int) -> Ends: ...

    @abc.abstractmethod
    def words(self, column: int) -> Coded:
        """As text, in which a null is empty."""

    @abc.abstractmethod
    def numbers(self, column: int, missing: float | None) -> Any:
        """Floats if `missing` is given, and otherwise whatever `Graph` takes as weights."""

    @abc.abstractmethod
    def labels(self, column: int) -> Ids: ...

    def line(self, row: int) -> int | None:
        """None in a table that has no lines."""
        return None

    def blame(self, row: int, cause: str) -> GraphError:
        return self.input.blame(row, self.line(row), cause)
