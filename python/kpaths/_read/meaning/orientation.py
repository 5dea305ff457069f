"""Makes edges of rows that cannot be taken as they stand, and gives the edges their weights and attributes.

Three things can happen to a row:

- It is *turned round*, if its link can be used only against the row.
- It is *doubled*, if its link is two-way and the table gives costs by direction. That is decided for the whole table,
  so a row is doubled even if its own two costs are equal. The second edge comes after all the rows.
- It is *closed*, if its link cannot be used at all. It keeps its edge id, and its weight is inf.
"""

from __future__ import annotations

import dataclasses
import functools
import itertools
import math
from typing import Any

import numpy as np

from ..._base.errors import GraphError
from ..._base.types import Flags, Floats, Ints
from ..._network.nodes import Coded
from ..edges import Edges
from ..names import Opposites, opposites
from ..sources.cells import advise_on_missing_weight
from ..sources.table import Table
from .attributes import SidedColumns, fill_blanks
from .direction_codes import BACKWARD, BOTH, CLOSED, FORWARD
from .directions import Directions
from .weights import doubt_negative_costs

#: osm2po gives this cost to the wrong way along a one-way street.
_OSM2PO_WRONG_WAY = 1_000_000


@dataclasses.dataclass(frozen=True)
class CostColumns:
    """The columns of a table whose numbers go onto the edges, or decide which edges there are."""

    #: None counts hops.
    weight: int | None
    #: Two columns with a cost for each direction. They need not be the weight: with `weight="length"`, the columns
    #: `cost` and `reverse_cost` still say in which directions a link can be used.
    pair: Opposites | None
    attributes: dict[str, SidedColumns]

    @property
    def has_two_weights(self) -> bool:
        return self.pair is not None and self.weight in self.pair.columns

    @property
    def deciding_sides(self) -> SidedColumns:
        """The columns in which a cost may rule out a direction, by being negative or empty for example."""
        if self.pair is None:
            return SidedColumns(self.weight, self.weight)
        return SidedColumns(self.pair.forward, self.pair.backward)

    @property
    def weight_sides(self) -> SidedColumns:
        if self.has_two_weights:
            return self.deciding_sides
        return SidedColumns(self.weight, self.weight)


@dataclasses.dataclass(frozen=True)
class _EdgesOfRows:
    """Says where in the table each edge finds its ends and its numbers."""

    table: Table
    #: The numbers in each cost column, with NaN for an empty cell.
    numbers: dict[int | None, Floats]
    #: The row of each edge.
    rows: Ints
    #: Whether each edge runs against its row.
    is_backward: Flags
    #: Whether each edge is closed.
    is_closed: Flags

    def pick(self, forward: Any, backward: Any) -> Any:
        """Takes two arrays with a value for each row, and returns for each edge the value for its direction."""
        if isinstance(forward, Coded):
            return Coded(self.pick(forward.codes, backward.codes), forward.labels)
        return np.where(self.is_backward, backward[self.rows], forward[self.rows])

    def values(self, sides: SidedColumns) -> Floats:
        """Returns each edge's number in these columns, or inf if the edge is closed."""
        values = self.pick(self.numbers[sides.forward], self.numbers[sides.backward])
        return np.where(self.is_closed, math.inf, values)

    def column_of(self, edge: int, sides: SidedColumns) -> int:
        """Returns the one of these two columns that gives the edge its number."""
        column = sides.backward if self.is_backward[edge] else sides.forward
        assert column is not None, "a count of hops is never at fault"
        return column

    def blame_blank(self, sides: SidedColumns, edge: int, advice: str) -> GraphError:
        """Makes the error for an edge whose cell in these columns is empty."""
        column = self.column_of(edge, sides)
        return self.table.blame(int(self.rows[edge]), f"the {self.table.name(column)} is empty; {advice}")


def orient_and_weigh(
    edges: Edges, table: Table, costs: CostColumns, directions: Directions | None, is_open: Flags | None
) -> None:
    """Completes `edges`, which has the ends and the label of each row so far.

    `directions` is None if no column gives any, and `is_open` says which rows are open to the traveller that the option
    `use` names, such as "bike". It is None if all are.
    """
    num_rows = len(edges.tails)
    numbers = _read_numbers(table, costs, num_rows)

    # `stated` has the directions of each row before costs or `use` rule any out, and `usable` those that remain.
    if directions is not None:
        stated = directions
    else:
        stated = np.full(num_rows, FORWARD if costs.pair is None else BOTH, np.uint8)
    usable = stated & _directions_with_a_cost(table, costs, numbers, has_direction_column=directions is not None)
    if is_open is not None:
        usable[~is_open] = CLOSED
    # A closed edge keeps the direction that it would have had.
    row_directions = np.where(usable == CLOSED, stated, usable)

    edges.asymmetric_attributes = _attributes_that_differ_by_direction(costs, numbers)
    doubles_rows = costs.has_two_weights
    if not doubles_rows and _do_attributes_need_doubling(edges, table, usable):
        doubles_rows = True
        _record_doubling_for_attributes(edges, table)
    doubled_rows = np.flatnonzero(usable == BOTH) if doubles_rows else np.empty(0, np.int64)

    rows = np.append(np.arange(num_rows), doubled_rows)
    is_backward = np.append(row_directions == BACKWARD, np.ones(len(doubled_rows), bool))
    of_rows = _EdgesOfRows(table, numbers, rows, is_backward, is_closed=usable[rows] == CLOSED)

    edges.weights = _weights(of_rows, costs.weight_sides)
    for name, sides in costs.attributes.items():
        edges.attributes[name] = _attribute_values(of_rows, sides)
    edges.tails, edges.heads = of_rows.pick(edges.tails, edges.heads), of_rows.pick(edges.heads, edges.tails)
    edges.against = is_backward
    if costs.pair is not None or directions is not None:
        edges.directed = True if doubles_rows else row_directions != BOTH
    if len(doubled_rows):
        edges.rows = rows
        # The labels lead from both edges of a doubled row back to that row.
        edges.edge_labels = rows if edges.edge_labels is None else edges.edge_labels[rows]


def _read_numbers(table: Table, costs: CostColumns, num_rows: int) -> dict[int | None, Floats]:
    """Returns the numbers in each cost column, with NaN for an empty cell. The column None, for hops, is all ones."""
    columns = {*costs.deciding_sides, costs.weight, *itertools.chain(*costs.attributes.values())}
    return {column: np.ones(num_rows) if column is None else table.numbers(column, math.nan) for column in columns}


def _directions_with_a_cost(
    table: Table, costs: CostColumns, numbers: dict[int | None, Floats], *, has_direction_column: bool
) -> Directions:
    """Returns, for each row, the directions that its costs do not rule out."""
    has_pair = costs.pair is not None
    is_pgrouting = costs.pair is not None and costs.pair.is_pgrouting
    # Where a column gives the directions, an empty cost is only missing. pgRouting's costs always give them.
    do_costs_give_directions = is_pgrouting or not has_direction_column

    def is_usable(cost: Floats, opposite_cost: Floats) -> Flags:
        is_ruled_out = np.zeros(len(cost), bool)
        if _do_negatives_close(table, is_pgrouting):
            is_ruled_out |= cost < 0
        if has_pair and not costs.has_two_weights:
            # As a weight, osm2po's huge cost keeps routes away by itself. Under another weight it would not.
            is_ruled_out |= cost == _OSM2PO_WRONG_WAY
        if has_pair and do_costs_give_directions:
            # A one-way link may leave one of its two costs empty. If both are empty, a weight is missing.
            is_ruled_out |= np.isnan(cost) & ~np.isnan(opposite_cost)
        return ~is_ruled_out

    forward_costs = numbers[costs.deciding_sides.forward]
    backward_costs = numbers[costs.deciding_sides.backward]
    directions = np.full(len(forward_costs), CLOSED, np.uint8)
    directions[is_usable(forward_costs, backward_costs)] |= FORWARD
    directions[is_usable(backward_costs, forward_costs)] |= BACKWARD
    return directions


def _do_negatives_close(table: Table, is_pgrouting: bool) -> bool:
    """Checks whether a negative cost means "no edge". By default it does so in pgRouting's columns only."""
    if table.options.negative is None:
        return is_pgrouting
    return table.options.negative == "closed"


def _attributes_that_differ_by_direction(costs: CostColumns, numbers: dict[int | None, Floats]) -> list[str]:
    return [
        name
        for name, sides in costs.attributes.items()
        if not np.array_equal(numbers[sides.forward], numbers[sides.backward], equal_nan=True)
    ]


def _do_attributes_need_doubling(edges: Edges, table: Table, usable: Directions) -> bool:
    """A two-way edge has one value of each attribute, so an attribute that differs by direction needs two edges.

    A caller who gave `directed` has chosen the edges. If some of those are two-way, `finish.py` refuses the attribute.
    """
    has_two_way_rows = bool(np.any(usable == BOTH))
    return bool(edges.asymmetric_attributes) and has_two_way_rows and table.options.directed is None


def _record_doubling_for_attributes(edges: Edges, table: Table) -> None:
    edges.direction_evidence = "with one for each direction of a two-way link"
    evidence = f"since the attribute {edges.asymmetric_attributes[0]!r} differs by direction"
    table.input.remark("each two-way link makes two edges", evidence)


def _weights(of_rows: _EdgesOfRows, sides: SidedColumns) -> Floats:
    """Returns the weight of each edge. An empty cell is an error, unless the caller gave `missing_weight`."""
    table = of_rows.table
    weights = of_rows.values(sides)
    is_missing = np.isnan(weights)
    if is_missing.any():
        if table.options.missing_weight is None:
            raise of_rows.blame_blank(sides, int(is_missing.argmax()), advise_on_missing_weight(table.input))
        weights[is_missing] = table.options.missing_weight
    is_negative = weights < 0
    if is_negative.any():
        doubt_negative_costs(table, of_rows.column_of(int(is_negative.argmax()), sides), weights)
    return weights


def _attribute_values(of_rows: _EdgesOfRows, sides: SidedColumns) -> Floats | None:
    """Returns an attribute's value on each edge, or None if the attribute counts hops."""
    table = of_rows.table
    values = fill_blanks(table.input, of_rows.values(sides), functools.partial(of_rows.blame_blank, sides))
    if sides.forward is None:
        return None

    is_negative = values < 0
    if not is_negative.any():
        return values

    column = of_rows.column_of(int(is_negative.argmax()), sides)
    is_pgrouting = any(pair.is_pgrouting and pair.columns == sides for pair in opposites(table.names))
    if not _do_negatives_close(table, is_pgrouting):
        doubt_negative_costs(table, column, values)
        return values

    # A negative number would close the edge if this attribute were the weight, so as an attribute it becomes inf.
    table.input.doubt(
        f"{table.name(column)} is inf on {np.count_nonzero(is_negative):,} edges that the weight leaves open",
        "where it is negative",
    )
    values[is_negative] = math.inf
    return values
