"""The user's node ids, and the numbers that the core knows them by."""

from __future__ import annotations

import collections
import contextlib
import dataclasses
import functools
import itertools
import math
import numbers
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any
from unicodedata import normalize

import numpy as np

from .. import _native
from .._base.errors import ArgumentTypeError, GraphError, NodeNotFoundError, listing, near_match, show
from .._base.guess import warn_of_guess
from .._base.types import Ids, Ints, Numbers, aligned

_INT64 = range(-(2**63), 2**63)
_BLOCK = 1 << 17
_NO_IDS = np.empty(0, np.int64)
#: A near match is sought among this many ids, which takes under a second.
_MAX_SUGGESTIONS = 50_000


def blocks(length: int, size: int = _BLOCK) -> Iterator[slice]:
    """Python answers Ctrl-C only between two calls, so long ones are made in these pieces."""
    return (slice(start, start + size) for start in range(0, length, size))


def object_array(values: Sequence[Any]) -> Ids:
    """One element per value, even where the values are tuples."""
    array, items = np.empty(len(values), object), iter(values)
    for block in blocks(len(values)):
        array[block] = np.fromiter(items, object, len(array[block]))
    return array


def with_nulls(values: Any) -> Any:
    """The same in a form that `numpy.asarray` takes without turning a null into a number, a label or its neighbour."""
    if hasattr(getattr(values, "dtype", None), "pyarrow_dtype"):
        values = getattr(values, "array", values).__arrow_array__()
    if hasattr(values, "to_pylist") and hasattr(values, "null_count"):
        values = values.cast(values.type.value_type) if hasattr(values.type, "index_type") else values
        return values.to_pylist() if values.null_count else values
    if hasattr(values, "has_nulls") and values.has_nulls():
        return values.to_list()
    if hasattr(values, "isna") and getattr(getattr(values, "dtype", None), "kind", "O") in "iu" and values.isna().any():
        return values.to_numpy(object, na_value=None)
    return values.tolist() if np.ma.is_masked(values) else values


def as_ids(values: Any, what: str) -> Ids:
    """An int64 array if every value is a whole number that fits, and otherwise an object array. It may be `values`."""
    if isinstance(values, range) and values.start in _INT64 and values.stop in _INT64:
        return np.arange(values.start, values.stop, values.step, dtype=np.int64)
    if isinstance(values, (str, bytes)) or not (isinstance(values, Iterable) or hasattr(values, "__array__")):
        raise ArgumentTypeError(f"{what} must be a sequence of node ids, not {show(values)}")
    values = with_nulls(values)
    if hasattr(values, "__array__"):
        array = np.asarray(values)
        if array.ndim != 1:
            raise GraphError(f"{what} must be one-dimensional, not of shape {array.shape}")
        kind = array.dtype.kind
        whole_floats = kind == "f" and bool(np.all((np.abs(array) <= 2**53) & (array == np.trunc(array))))
        if kind == "i" or whole_floats or (kind == "u" and int(array.max(initial=0)) in _INT64):
            return aligned(array, np.int64)
        items: Any = array if kind == "O" else []
        for block in blocks(0 if kind == "O" else len(array)):
            items += list(array[block]) if kind in "mM" else array[block].tolist()
    else:
        items = list(values)
    types = {kind for block in blocks(len(items)) for kind in set(map(type, items[block]))}
    if all(issubclass(kind, (int, np.integer)) and kind is not bool for kind in types):
        items = items if types == {int} else list(map(int, items))
        if not len(items) or (min(items) in _INT64 and max(items) in _INT64):
            return np.array(items, dtype=np.int64)
    elif any(issubclass(kind, (np.str_, np.number)) for kind in types):
        items = [item.item() if isinstance(item, (np.str_, np.number)) else item for item in items]
    return items if isinstance(items, np.ndarray) else object_array(items)


def is_missing(value: Any) -> bool:
    """None, NaN, or one of pandas' stand-ins for them."""
    return value is None or type(value).__name__ in ("NAType", "NaTType") or (type(value) is float and value != value)


@dataclasses.dataclass(frozen=True)
class Coded:
    """A column as positions in a list of its distinct values. The two ends of edges share one list."""

    codes: Ints
    labels: Ids

    def __len__(self) -> int:
        return len(self.codes)


class Nodes:
    """The nodes and edge ends of a graph. Integer ids are kept by the core; any others are kept here."""

    def __init__(self, topology: _native.Topology, labels: Ids | None) -> None:
        self.topology = topology
        self.labels = labels

    @classmethod
    def of(cls, tails: Any, heads: Any, declared: Any) -> Nodes:
        if isinstance(tails, Coded):
            return cls._of_codes(tails, heads, declared)
        columns = {
            "nodes": _NO_IDS if declared is None else as_ids(declared, "nodes"),
            "tails": as_ids(tails, "tails"),
            "heads": as_ids(heads, "heads"),
        }
        declared, tails, heads = columns.values()
        if len(tails) != len(heads):
            raise GraphError(f"there are {len(tails):,} tails but {len(heads):,} heads")
        if all(column.dtype == np.int64 for column in columns.values()):
            return cls(_native.Topology(tails, heads, isolated=declared), None)
        index: dict[Hashable, int] = collections.defaultdict(itertools.count().__next__)
        numbered = np.empty((2, len(tails)), np.int64)
        try:
            for block in blocks(len(declared)):
                collections.deque(map(index.__getitem__, declared[block].tolist()), 0)
            for block in blocks(len(tails)):
                ends = np.stack([tails[block].astype(object), heads[block].astype(object)], axis=1).ravel()
                numbered[:, block] = np.fromiter(map(index.__getitem__, ends), np.int64, len(ends)).reshape(-1, 2).T
        except TypeError as error:
            raise GraphError(f"node ids must be hashable: {error}") from None
        if any(map(is_missing, index)):
            name, row = next((n, i) for n, ids in columns.items() for i, id in enumerate(ids) if is_missing(id))
            raise GraphError(f"{name}[{row}] is missing: a node id cannot be {show(columns[name][row])}")
        for whole in (column for column in columns.values() if column.dtype == np.int64):
            if (twin := next((id for id in whole.tolist() if str(id) in index), None)) is not None:
                message = f"{twin} and '{twin}' are two nodes; give all ids one type if they are meant to be one"
                warn_of_guess(message)
        return cls.labelled(numbered[0], numbered[1], object_array(list(index)))

    @classmethod
    def _of_codes(cls, tails: Coded, heads: Coded, declared: Ids | None) -> Nodes:
        if declared is None:
            return cls.labelled(tails.codes, heads.codes, tails.labels)
        # A loop at each label gives the order of the nodes, and the checks of their ids.
        loops = cls.of(tails.labels, tails.labels, declared)
        numbers = loops.topology.ends()[0].astype(np.int64)
        return cls.labelled(numbers[tails.codes], numbers[heads.codes], loops.ids)

    @classmethod
    def labelled(cls, tails: Ints, heads: Ints, labels: Ids) -> Nodes:
        """From edge ends given as positions in `labels`."""
        return cls(_native.Topology(tails, heads, isolated=np.arange(len(labels), dtype=np.int64)), labels)

    @functools.cached_property
    def ids(self) -> Ids:
        ids = self.topology.ids() if self.labels is None else self.labels
        ids.flags.writeable = False
        return ids

    @functools.cached_property
    def _index(self) -> dict[Hashable, int]:
        return dict(zip(self.ids.tolist(), itertools.count()))

    def translate(self, core_ids: Ints) -> Ids:
        """The user's ids for nodes as the core reports them."""
        return core_ids if self.labels is None else self.labels[core_ids]

    def find(self, node: Any) -> int | None:
        if self.labels is not None:
            try:
                return self._index.get(node)
            except TypeError:
                return None
        if type(node) is not int:
            if not (isinstance(node, numbers.Integral) or (isinstance(node, numbers.Real) and node % 1 == 0)):
                return None
            node = int(node) if isinstance(node, numbers.Integral) else math.floor(node)
        return self.topology.locate(node) if node in _INT64 else None

    def find_all(self, ids: Ids) -> Ints:
        """The number of each id, or -1."""
        if self.labels is None and ids.dtype == np.int64:
            return self.topology.locate_all(ids)
        if self.labels is not None and len(ids):
            with contextlib.suppress(TypeError):
                return np.fromiter(map(self._index.get, ids.tolist(), itertools.repeat(-1)), np.int64, len(ids))
        found = map(self.find, ids.tolist())
        return np.fromiter((-1 if number is None else number for number in found), np.int64, len(ids))

    def number(self, node: Any, role: str) -> int:
        number = self.find(node)
        if number is None:
            raise NodeNotFoundError(f"{role} {show(node)} is not in the graph{self.hint(node)}")
        return number

    def numbers(self, nodes: Any, role: str) -> Numbers:
        ids = as_ids(nodes, role)
        if self.labels is None and ids.dtype == object and any(isinstance(id, (bool, np.bool_)) for id in ids):
            raise ArgumentTypeError(f"{role} takes node ids, not a mask; index `nodes` with it")
        found = self.find_all(ids)
        if len(unknown := ids[found < 0]):
            raise NodeNotFoundError(
                f"{role} names nodes not in the graph: {listing(unknown, 5)}{self.hint(unknown[0])}"
            )
        return found.astype(np.uint32)

    def hint(self, node: Any) -> str:
        """A clause that points to the id that was probably meant."""
        ids = self.ids
        if isinstance(node, (list, set, frozenset, np.ndarray)):
            return " (for any of several nodes, use kpaths.AnyOf)"
        if self.labels is not None or len(ids) == 0:
            if len(ids) > _MAX_SUGGESTIONS:
                start = str(node)[:2].casefold()
                return near_match(node, [id for id in ids if str(id)[:2].casefold() == start][:_MAX_SUGGESTIONS])
            return near_match(node, ids)
        try:
            wanted = min(max(int(node), int(ids[0])), int(ids[-1]))
        except (TypeError, ValueError, OverflowError):
            return f" (its ids are integers from {ids[0]} to {ids[-1]})"
        place = int(np.searchsorted(ids, wanted))
        nearest = min(ids[max(place - 1, 0) : place + 1].tolist(), key=lambda id: abs(id - wanted))
        return f" (did you mean {nearest}? Its ids are integers from {ids[0]} to {ids[-1]})"

    def from_text(self, text: str) -> Hashable:
        """The id that prints as `text`, however its accents are composed, or `text` itself if there is none."""
        if self.labels is not None:
            return text if text in self._index else self._by_text.get(normalize("NFC", text), text)
        try:
            return int(text) if text.isascii() and "_" not in text else text
        except ValueError:
            return text

    @functools.cached_property
    def _by_text(self) -> dict[str, Hashable]:
        printed = {normalize("NFC", str(id)): id for id in self._index}
        return printed | {text.replace(", ", ","): id for text, id in printed.items() if isinstance(id, tuple)}

    def ends(self, edge: int) -> tuple[Hashable, Hashable]:
        ends = self.topology.ends_of(edge)
        if ends is None:
            raise IndexError(edge)
        return self.ids.item(ends[0]), self.ids.item(ends[1])
