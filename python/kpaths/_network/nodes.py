"""Translates between the user's node ids and the numbers that the core knows the nodes by."""

from __future__ import annotations

import collections
import contextlib
import dataclasses
import functools
import itertools
import math
import numbers
from collections.abc import Container, Hashable, Iterable, Iterator, Sequence
from typing import Any
from unicodedata import normalize

import numpy as np

from .. import _native
from .._base.errors import ArgumentTypeError, GraphError, NodeNotFoundError, listing, near_match, show
from .._base.guess import warn_of_guess
from .._base.types import Ids, Ints, Numbers, aligned

_INT64_RANGE = range(-(2**63), 2**63)
#: A float64 holds every integer up to this one exactly.
MAX_EXACT = 2**53
#: The items in one of `blocks`. Smaller blocks answer Ctrl-C sooner, and larger ones take fewer calls.
_BLOCK_SIZE = 1 << 17
#: A near match is sought among at most this many ids or labels, which takes under a second.
MAX_SUGGESTIONS = 50_000


def blocks(length: int, size: int = _BLOCK_SIZE) -> Iterator[slice]:
    """Cuts `length` items into slices. Python answers Ctrl-C only between two calls, so long work is done by blocks."""
    return (slice(start, start + size) for start in range(0, length, size))


def object_array(values: Sequence[Any]) -> Ids:
    """Returns an array with one element per value. Unlike `np.array`, this does not turn tuples into rows."""
    array = np.empty(len(values), object)
    remaining = iter(values)
    for block in blocks(len(values)):
        array[block] = np.fromiter(remaining, object, count=len(array[block]))
    return array


def is_column(values: Any) -> bool:
    """Whether this holds several values, as a list, an iterator or an array does. A string is a single value."""
    if isinstance(values, (str, bytes)):
        return False
    return isinstance(values, Iterable) or hasattr(values, "__array__")


def is_missing(value: Any) -> bool:
    """Whether this is None, NaN, or one of pandas' stand-ins for them."""
    return value is None or type(value).__name__ in ("NAType", "NaTType") or (type(value) is float and value != value)


def with_nulls(values: Any) -> Any:
    """Returns a column in a form whose nulls survive `np.asarray`.

    Given another library's column, NumPy may replace a null with some other value, or turn all integers into floats
    to make room for NaN. The libraries are optional, so their columns are recognised by their attributes.
    """
    is_pandas_over_arrow = hasattr(getattr(values, "dtype", None), "pyarrow_dtype")
    if is_pandas_over_arrow:
        values = getattr(values, "array", values).__arrow_array__()

    is_arrow = hasattr(values, "to_pylist") and hasattr(values, "null_count")
    if is_arrow:
        is_dictionary_encoded = hasattr(values.type, "index_type")
        if is_dictionary_encoded:
            values = values.cast(values.type.value_type)
        return values.to_pylist() if values.null_count else values

    is_polars = hasattr(values, "has_nulls")
    if is_polars and values.has_nulls():
        return values.to_list()

    is_pandas_integers = hasattr(values, "isna") and getattr(getattr(values, "dtype", None), "kind", "O") in "iu"
    if is_pandas_integers and values.isna().any():
        return values.to_numpy(object, na_value=None)

    return values.tolist() if np.ma.is_masked(values) else values


def as_ids(values: Any, what: str) -> Ids:
    """Returns an int64 array if every value is a whole number that fits, and otherwise an array of objects.

    The result may share its memory with `values`. Errors call the column `what`.
    """
    if isinstance(values, range) and values.start in _INT64_RANGE and values.stop in _INT64_RANGE:
        return np.arange(values.start, values.stop, values.step, dtype=np.int64)
    if not is_column(values):
        raise ArgumentTypeError(f"{what} must be a sequence of node ids, not {show(values)}")
    values = with_nulls(values)
    if not hasattr(values, "__array__"):
        return _ids_from_objects(list(values))

    array = np.asarray(values)
    if array.ndim != 1:
        raise GraphError(f"{what} must be one-dimensional, not of shape {array.shape}")
    if _fits_int64(array):
        return aligned(array, np.int64)
    if array.dtype == object:
        return _ids_from_objects(array)
    return _ids_from_objects(_as_list(array))


def _fits_int64(array: Ids) -> bool:
    """Whether this is an array of numbers that converts to int64 with no loss."""
    if array.dtype.kind == "f":
        is_exact_integer = (np.abs(array) <= MAX_EXACT) & (array == np.trunc(array))
        return bool(is_exact_integer.all())
    if array.dtype.kind == "u":
        return int(array.max(initial=0)) in _INT64_RANGE
    return array.dtype.kind == "i"


def _as_list(array: Ids) -> list[Any]:
    # Dates and durations stay NumPy's scalars, since `tolist` would turn some of them into integers.
    is_time = array.dtype.kind in "mM"
    items: list[Any] = []
    for block in blocks(len(array)):
        items += list(array[block]) if is_time else array[block].tolist()
    return items


def _ids_from_objects(items: Any) -> Ids:
    """Does the work of `as_ids` for a list or an array of objects. NumPy's numbers and strings become Python's."""
    types: set[type] = set()
    for block in blocks(len(items)):
        types.update(map(type, items[block]))

    are_integers = all(issubclass(kind, (int, np.integer)) and kind is not bool for kind in types)
    if are_integers:
        if types != {int}:
            items = list(map(int, items))
        if len(items) == 0 or (min(items) in _INT64_RANGE and max(items) in _INT64_RANGE):
            return np.array(items, dtype=np.int64)
    elif any(issubclass(kind, (np.str_, np.number)) for kind in types):
        items = [item.item() if isinstance(item, (np.str_, np.number)) else item for item in items]
    return items if isinstance(items, np.ndarray) else object_array(items)


@dataclasses.dataclass(frozen=True)
class Coded:
    """A dictionary-encoded column, in which row `i` has the value `labels[codes[i]]`.

    The tails and the heads of a graph's edges share one array of `labels`.
    """

    codes: Ints
    labels: Ids

    def __len__(self) -> int:
        return len(self.codes)


class Nodes:
    """The nodes of a graph, and the two ends of each edge.

    If all ids are integers, the core's `topology` keeps them and numbers them in rising order, and `object_ids` is
    None. Otherwise `object_ids` has the id of each node number, and the core takes those numbers for the ids.
    """

    def __init__(self, topology: _native.Topology, object_ids: Ids | None) -> None:
        self.topology = topology
        self.object_ids = object_ids

    @classmethod
    def of(cls, tails: Any, heads: Any, declared: Any) -> Nodes:
        """Numbers the nodes of these edges. The `declared` nodes, if any, are included even if no edge touches them."""
        if isinstance(tails, Coded):
            return cls._of_codes(tails, heads, declared)
        declared = np.empty(0, np.int64) if declared is None else as_ids(declared, "nodes")
        tails = as_ids(tails, "tails")
        heads = as_ids(heads, "heads")
        if len(tails) != len(heads):
            raise GraphError(f"there are {len(tails):,} tails but {len(heads):,} heads")
        if all(column.dtype == np.int64 for column in (declared, tails, heads)):
            return cls(_native.Topology(tails, heads, isolated=declared), object_ids=None)
        return cls._of_objects(tails, heads, declared)

    @classmethod
    def _of_objects(cls, tails: Ids, heads: Ids, declared: Ids) -> Nodes:
        """Numbers the ids in order of appearance: first the declared ones, and then each edge's tail and head."""
        # An id that is looked up for the first time gets the next number.
        number_of: dict[Hashable, int] = collections.defaultdict(itertools.count().__next__)

        def assign_numbers(ids: Any) -> Ints:
            try:
                return np.fromiter(map(number_of.__getitem__, ids), np.int64, len(ids))
            except TypeError as error:
                raise GraphError(f"node ids must be hashable: {error}") from None

        for block in blocks(len(declared)):
            assign_numbers(declared[block].tolist())
        tail_numbers = np.empty(len(tails), np.int64)
        head_numbers = np.empty(len(heads), np.int64)
        for block in blocks(len(tails)):
            # Tails and heads take turns in this array.
            ends = np.stack([tails[block].astype(object), heads[block].astype(object)], axis=1).ravel()
            end_numbers = assign_numbers(ends)
            tail_numbers[block] = end_numbers[0::2]
            head_numbers[block] = end_numbers[1::2]

        columns = {"nodes": declared, "tails": tails, "heads": heads}
        if any(map(is_missing, number_of)):
            _refuse_missing_id(columns)
        for column in columns.values():
            if column.dtype == np.int64:
                _warn_if_also_text(column, number_of)
        return cls.from_numbers(tail_numbers, head_numbers, object_array(list(number_of)))

    @classmethod
    def _of_codes(cls, tails: Coded, heads: Coded, declared: Ids | None) -> Nodes:
        distinct_ids = tails.labels
        if declared is None:
            return cls.from_numbers(tails.codes, heads.codes, distinct_ids)
        # A small graph with one loop at each distinct id has the same nodes in the same order, and checks their ids.
        loops = cls.of(distinct_ids, distinct_ids, declared)
        loop_tails, _ = loops.topology.ends()
        number_of_code = loop_tails.astype(np.int64)
        return cls.from_numbers(number_of_code[tails.codes], number_of_code[heads.codes], loops.ids)

    @classmethod
    def from_numbers(cls, tails: Ints, heads: Ints, ids: Ids) -> Nodes:
        """Takes edges whose ends are already numbered, as positions in `ids`."""
        every_number = np.arange(len(ids), dtype=np.int64)
        return cls(_native.Topology(tails, heads, isolated=every_number), ids)

    @functools.cached_property
    def ids(self) -> Ids:
        """The id of each node number."""
        ids = self.topology.ids() if self.object_ids is None else self.object_ids
        ids.flags.writeable = False
        return ids

    @functools.cached_property
    def _number_of_id(self) -> dict[Hashable, int]:
        return dict(zip(self.ids.tolist(), itertools.count()))

    def translate(self, core_ids: Ints) -> Ids:
        """Returns the user's ids for the nodes of a path, as the core reports them."""
        return core_ids if self.object_ids is None else self.object_ids[core_ids]

    def ends(self, edge: int) -> tuple[Hashable, Hashable]:
        """Returns the ids of an edge's tail and head."""
        ends = self.topology.ends_of(edge)
        if ends is None:
            raise IndexError(edge)
        tail, head = ends
        return self.ids.item(tail), self.ids.item(head)

    def find(self, node: Any) -> int | None:
        """Returns the number of the node with this id, or None. As in a dictionary, 3.0 finds the node 3."""
        if self.object_ids is not None:
            try:
                return self._number_of_id.get(node)
            except TypeError:  # It is not hashable.
                return None
        # The test for a plain int comes first, because the others are slow and every query passes here.
        if type(node) is not int:
            if isinstance(node, numbers.Integral):
                node = int(node)
            elif isinstance(node, numbers.Real) and node % 1 == 0:
                node = math.floor(node)
            else:
                return None
        return self.topology.locate(node) if node in _INT64_RANGE else None

    def find_all(self, ids: Ids) -> Ints:
        """Returns the number of each id, or -1 for one that is not in the graph."""
        if self.object_ids is None and ids.dtype == np.int64:
            return self.topology.locate_all(ids)
        if self.object_ids is not None and len(ids):
            # If some id is not hashable, this fails and the slower way below takes over.
            with contextlib.suppress(TypeError):
                return np.fromiter(map(self._number_of_id.get, ids.tolist(), itertools.repeat(-1)), np.int64, len(ids))
        found = map(self.find, ids.tolist())
        return np.fromiter((-1 if number is None else number for number in found), np.int64, len(ids))

    def number(self, node: Any, role: str) -> int:
        """As `find`, but an unknown id is an error, which calls the node by its `role`, such as "source"."""
        number = self.find(node)
        if number is None:
            raise NodeNotFoundError(f"{role} {show(node)} is not in the graph{self.hint(node)}")
        return number

    def numbers(self, nodes: Any, role: str) -> Numbers:
        """As `find_all`, but an unknown id is an error, which calls the argument `role`."""
        ids = as_ids(nodes, role)
        # Among integer ids, True and False would quietly stand for the nodes 1 and 0.
        if self.object_ids is None and ids.dtype == object and any(isinstance(id, (bool, np.bool_)) for id in ids):
            raise ArgumentTypeError(f"{role} takes node ids, not a mask; index `nodes` with it")
        found = self.find_all(ids)
        unknown = ids[found < 0]
        if len(unknown):
            hint = self.hint(unknown[0])
            raise NodeNotFoundError(f"{role} names nodes not in the graph: {listing(unknown, 5)}{hint}")
        return found.astype(np.uint32)

    def hint(self, node: Any) -> str:
        """Returns a clause for the error about an unknown id, which points to the id that was probably meant."""
        if isinstance(node, (list, set, frozenset, np.ndarray)):
            return " (for any of several nodes, use kpaths.AnyOf)"
        if self.object_ids is not None or len(self.ids) == 0:
            return _hint_by_spelling(node, self.ids)
        return _hint_by_value(node, self.ids)

    def from_text(self, text: str) -> Hashable:
        """Returns the id that `text` stands for in a file or on the command line. It need not be in the graph."""
        if self.object_ids is not None:
            if text in self._number_of_id:
                return text
            return self._id_of_text.get(normalize("NFC", text), text)
        # Python's `int` would also take "1_000", and the digits of other scripts.
        if not text.isascii() or "_" in text:
            return text
        try:
            return int(text)
        except ValueError:
            return text

    @functools.cached_property
    def _id_of_text(self) -> dict[str, Hashable]:
        """Each id under the text that it prints as. Unicode's form NFC makes the two ways to write an accent equal."""
        printed = {normalize("NFC", str(id)): id for id in self._number_of_id}
        tuples_without_spaces = {text.replace(", ", ","): id for text, id in printed.items() if isinstance(id, tuple)}
        return printed | tuples_without_spaces


def _refuse_missing_id(columns: dict[str, Ids]) -> None:
    for name, ids in columns.items():
        for row, id in enumerate(ids):
            if is_missing(id):
                raise GraphError(f"{name}[{row}] is missing: a node id cannot be {show(id)}")


def _warn_if_also_text(integer_ids: Ints, all_ids: Container[Hashable]) -> None:
    """Warns once if a graph has both 7 and "7", as happens when only one column of ids was read as text."""
    for id in integer_ids.tolist():
        if str(id) in all_ids:
            warn_of_guess(f"{id} and '{id}' are two nodes; give all ids one type if they are meant to be one")
            return


def _hint_by_spelling(node: Any, ids: Ids) -> str:
    if len(ids) <= MAX_SUGGESTIONS:
        return near_match(node, ids)
    first_letters = str(node)[:2].casefold()
    candidates = [id for id in ids if str(id)[:2].casefold() == first_letters]
    return near_match(node, candidates[:MAX_SUGGESTIONS])


def _hint_by_value(node: Any, sorted_ids: Ints) -> str:
    lowest, highest = int(sorted_ids[0]), int(sorted_ids[-1])
    try:
        wanted = min(max(int(node), lowest), highest)
    except (TypeError, ValueError, OverflowError):
        return f" (its ids are integers from {lowest} to {highest})"
    position = int(np.searchsorted(sorted_ids, wanted))
    on_either_side = sorted_ids[max(position - 1, 0) : position + 1].tolist()
    nearest = min(on_either_side, key=lambda id: abs(id - wanted))
    return f" (did you mean {nearest}? Its ids are integers from {lowest} to {highest})"
