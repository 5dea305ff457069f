"""What the reading of links needs from a table."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol

from ..._base.errors import GraphError
from ..._base.types import Ids
from ..._network.nodes import Coded
from ..options import Header


class Columns(Protocol):
    header: Header
    has_header: bool

    def sample(self, column: int) -> list[str]:
        """Its first cells, as text."""

    def is_numeric(self, column: int) -> bool: ...

    def load(self, columns: Sequence[int]) -> None:
        """Comes before any of the calls below, with all the columns that they will ask for."""

    def ends(self, tails: int, heads: int) -> tuple[Ids, Ids] | tuple[Coded, Coded]: ...

    def words(self, column: int) -> Coded:
        """As text, in which a missing value is empty."""

    def numbers(self, column: int, missing: float | None) -> Any:
        """Floats if `missing` is given, and otherwise whatever `Graph` takes as weights."""

    def labels(self, column: int) -> Ids: ...

    def blame(self, row: int, cause: str) -> GraphError: ...
