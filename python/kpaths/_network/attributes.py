"""Further numbers for each edge, such as lengths beside times."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .._base.errors import ArgumentTypeError, GraphError, QueryError, show, unknown_name
from .._base.flags import spell
from .._base.types import Floats, Ints
from .weights import as_weights


def as_attributes(given: Any, num_edges: int, name_edge: Callable[[int], str]) -> dict[str, Floats]:
    """Copies that cannot be changed."""
    if given is None:
        return {}
    if not hasattr(given, "items"):
        raise ArgumentTypeError(f"attributes must map each name to a number per edge, not {show(given)}")
    attributes = {}
    for name, values in given.items():
        if not isinstance(name, str):
            raise ArgumentTypeError(f"the name of an attribute must be a string, not {show(name)}")
        attributes[name] = own = as_numbers(f"the attribute {show(name)}", values, num_edges, name_edge).copy()
        if (is_missing := np.isnan(own)).any():
            raise GraphError(f"the attribute {show(name)} of {name_edge(int(is_missing.argmax()))} is missing or NaN")
        own.flags.writeable = False
    return attributes


def as_numbers(what: str, values: Any, num_edges: int, name_edge: Callable[[int], str] = "edge {}".format) -> Floats:
    try:
        return as_weights("none" if values is None else values, num_edges, name_edge)
    except (GraphError, TypeError) as error:
        raise GraphError(f"{what} needs a number for each edge, as weights do: {error}") from None


@dataclasses.dataclass(frozen=True)
class EdgeData:
    """What a result needs of its graph."""

    num_edges: int
    attributes: Mapping[str, Floats]
    #: In a pickle, the only edges that the attributes are kept for, in rising order.
    kept: Ints | None = None

    def values(self, role: str, given: Any) -> Floats:
        """A number per edge, from an attribute's name or an array. Errors call it `role`."""
        if not isinstance(given, str):
            try:
                return as_numbers(role, given, self.num_edges)
            except GraphError as error:
                raise QueryError(str(error)) from None
        if given not in self.attributes:
            found = (
                unknown_name("attribute", given, self.attributes)
                if self.attributes
                else f"there is no attribute {show(given)}"
            )
            raise QueryError(f"{role}: {found}; a graph keeps those that {spell('attributes')} names when it is made")
        if self.kept is None:
            return self.attributes[given]
        values = np.full(self.num_edges, np.nan)
        values[self.kept] = self.attributes[given]
        return values

    def only_for(self, edges: Ints) -> EdgeData:
        if not self.attributes:
            return self
        kept = np.unique(edges)
        return EdgeData(self.num_edges, {name: self.values("", name)[kept] for name in self.attributes}, kept)
