"""Attributes: further numbers for each edge besides its weight, such as lengths where the weights are times."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._base.errors import ArgumentTypeError, GraphError, QueryError, show, unknown_name
from .._base.flags import spell
from .._base.types import Floats, Ints
from .weights import NameEdge, as_weights


def _name_by_id(edge: int) -> str:
    return f"edge {edge}"


def as_attributes(given: Any, num_edges: int, name_edge: NameEdge = _name_by_id) -> dict[str, Floats]:
    """Checks a mapping from names to a number per edge, and returns read-only copies of the numbers."""
    if given is None:
        return {}
    if not hasattr(given, "items"):
        raise ArgumentTypeError(f"attributes must map each name to a number per edge, not {show(given)}")
    attributes = {}
    for name, values in given.items():
        if not isinstance(name, str):
            raise ArgumentTypeError(f"the name of an attribute must be a string, not {show(name)}")
        what = f"the attribute {show(name)}"
        column = as_numbers(what, values, num_edges, name_edge).copy()
        is_missing = np.isnan(column)
        if is_missing.any():
            edge = int(is_missing.argmax())
            raise GraphError(f"{what} of {name_edge(edge)} is missing or NaN")
        column.flags.writeable = False
        attributes[name] = column
    return attributes


def as_numbers(what: str, values: Any, num_edges: int, name_edge: NameEdge = _name_by_id) -> Floats:
    """Converts a number per edge by the rules for weights. Errors call the values `what`."""
    if values is None:
        # `as_weights` would take None for all ones. It refuses a string, and shows that in its error.
        values = "none"
    try:
        return as_weights(values, num_edges, name_edge)
    except (GraphError, TypeError) as error:
        raise GraphError(f"{what} needs a number for each edge, as weights do: {error}") from None


@dataclasses.dataclass(frozen=True)
class EdgeData:
    """The part of a graph that a result keeps, so that it can add up attributes along its paths."""

    num_edges: int
    attributes: Mapping[str, Floats]
    #: A pickled result has the attributes only of these edges, which are in rising order. None means all edges.
    kept_edges: Ints | None = None

    def values(self, role: str, given: Any) -> Floats:
        """Returns a number per edge, given an attribute's name or the numbers. Errors call the argument `role`."""
        if not isinstance(given, str):
            try:
                return as_numbers(role, given, self.num_edges)
            except GraphError as error:
                raise QueryError(str(error)) from None
        if given in self.attributes:
            return self._attribute(given)
        if self.attributes:
            cause = unknown_name("attribute", given, self.attributes)
        else:
            cause = f"there is no attribute {show(given)}"
        raise QueryError(f"{role}: {cause}; a graph keeps those that {spell('attributes')} names when it is made")

    def only_for(self, edges: Ints) -> EdgeData:
        """Drops the attributes of all other edges, so that the pickle of a few paths stays small."""
        if not self.attributes:
            return self
        kept_edges = np.unique(edges)
        attributes = {name: self._attribute(name)[kept_edges] for name in self.attributes}
        return EdgeData(self.num_edges, attributes, kept_edges)

    def _attribute(self, name: str) -> Floats:
        """Returns the attribute's value for every edge, with NaN for those that were dropped."""
        if self.kept_edges is None:
            return self.attributes[name]
        values = np.full(self.num_edges, np.nan)
        values[self.kept_edges] = self.attributes[name]
        return values
