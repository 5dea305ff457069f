"""The interface through which `meaning/` sees a table, be that text, a sheet, Parquet or a data frame.

A `Header` has only the names of the columns, and a `Table` has their values too. A column is known by its position.
"""

from __future__ import annotations

import abc
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from ..._base.errors import GraphError, listing, show, unknown_name
from ..._base.types import Floats, Ids
from ..._network.nodes import Coded
from ..input import Input
from ..names import matching

#: The number of rows from which a column's contents are judged before it is loaded. More rows would be less likely to
#: miss a rare value, but are read for every column.
SAMPLE_ROWS = 200
#: A message lists this many columns.
_MAX_LISTED = 8

#: The ids at the two ends of each row.
Ends: TypeAlias = tuple[Ids, Ids] | tuple[Coded, Coded]


class Header:
    """The names of a table's columns, or of the attributes in a file such as GraphML.

    Args:
        line: The line that an error about the names points to.
        kind: What a message calls a column.
    """

    #: Whether the input names its columns. If not, the names are "1", "2" and so on.
    has_header = True
    #: Whether the rows are the lines of a GIS layer.
    is_layer = False
    #: The middle of each row's line, in a layer where only the shapes say which lines meet.
    middles: Floats | None = None

    def __init__(self, input: Input, names: Sequence[str], line: int | None = None, kind: str = "column") -> None:
        self.input = input
        self.options = input.options
        self.names = names
        self.kind = kind
        self._line = line

    def refuse(self, cause: str) -> GraphError:
        """Makes the error for a fault in the header, or in the table as a whole."""
        return self.input.refuse(cause, self._line)

    def name(self, column: int) -> str:
        """What a message calls this column."""
        return show(self.names[column]) if self.has_header else f"column {self.names[column]}"

    def listing(self, columns: Iterable[int]) -> str:
        """The names of these columns, for a message."""
        return listing([self.names[column] for column in columns], _MAX_LISTED)

    def find(self, *names: str) -> int | None:
        """The column that has the first of these names that any column has. Refuses two columns of that name."""
        for name in names:
            found = matching(self.names, name)
            if len(found) > 1:
                raise self.refuse(f"more than one {self.kind} is called {show(name)}")
            if found:
                return found[0]
        return None

    def need(self, name: str, *alternatives: str) -> int:
        """Does what `find` does, but refuses a table that has none of the names."""
        found = self.find(name, *alternatives)
        if found is None:
            present = [each for each in self.names if each]
            raise self.refuse(unknown_name(self.kind, name, present))
        return found

    def means_none(self, option: str | None) -> bool:
        """Whether an option that names a column is turned off. The word "none" does that, unless it names one."""
        return option == "none" and self.find("none") is None

    def is_numeric(self, column: int) -> bool:
        """Whether the column may hold numbers. From names alone, that cannot be ruled out."""
        return True


class Table(Header, abc.ABC):
    """Columns of values. Look at samples to choose columns, then `load` those, and then ask for each in some form."""

    @abc.abstractmethod
    def sample(self, column: int) -> list[str]:
        """The column's first cells as text, with an empty string for a null. This needs no `load`."""

    @abc.abstractmethod
    def load(self, columns: Iterable[int | None]) -> None:
        """Reads all the columns that the methods below will be asked for, in one pass. Any None is ignored."""

    @abc.abstractmethod
    def ends(self, tails: int, heads: int) -> Ends:
        """Two columns as the ids of nodes."""

    @abc.abstractmethod
    def words(self, column: int) -> Coded:
        """The column as text, with an empty string for a null."""

    @abc.abstractmethod
    def numbers(self, column: int, missing: float | None) -> Any:
        """The column as floats, with `missing` for an empty cell.

        Without `missing`, the result may be anything that `Graph` takes as weights, and is checked there.
        """

    @abc.abstractmethod
    def labels(self, column: int) -> Ids:
        """The column as the labels of edges."""

    def line(self, row: int) -> int | None:
        """The row's line in the file, or None if the table is not made of lines."""
        return None

    def blame(self, row: int, cause: str) -> GraphError:
        """Makes the error for a fault in one row."""
        return self.input.blame(row, self.line(row), cause)
