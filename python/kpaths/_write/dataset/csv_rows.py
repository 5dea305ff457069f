"""A job's table of paths as CSV. The core writes the rows, and the text of ids is made here."""

from __future__ import annotations

import csv
import dataclasses
import io
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ... import _native
from ..._base.progress import Report
from ..._base.types import Floats, Ids, Ints, aligned
from ..._network.assembly import Network
from ..._network.nodes import Nodes
from ..._search import batch
from ..._search.batch_result import BatchResult
from ..._search.column import Column
from ..._search.job import Job
from ..._search.path_table import PathTable
from ..csv import id_cell, to_json


class _CoreColumn(NamedTuple):
    """A `Column` that holds only numbers, as the core needs it."""

    values: Ints | Floats
    places: Ints
    offsets: Ints | None
    #: If present, the value `i` is written as `texts[i]`.
    texts: list[bytes] | None


def csv_header(network: Network, job: Job) -> bytes:
    """The names of the columns, which are the same for the job without any pairs."""
    no_pairs = batch.run(network, job.select(slice(0, 0)), threads=1, report=None)
    text = io.StringIO()
    csv.writer(text).writerow(map(id_cell, _columns(no_pairs, job)))
    return _encode(text.getvalue())


def csv_chunks(network: Network, job: Job, threads: int, report: Report) -> Iterator[bytes]:
    """Routes the job, and yields its rows some at a time."""
    object_ids = network.layout.nodes.object_ids
    if object_ids is not None:
        network = _without_object_ids(network)
    for result in batch.stream(network, job, threads, report):
        columns = [_for_core(column, object_ids) for column in _columns(result, job).values()]
        yield _native.csv_rows(columns)


def _columns(result: BatchResult, job: Job) -> dict[str, Column]:
    return PathTable(result, job.lists, every_pair=True).columns()


def _without_object_ids(network: Network) -> Network:
    """The same network, whose results give each node's place in `object_ids` in place of its id.

    An id's text can then be made once for a chunk, and not once for every path through the node.
    """
    numbered = Nodes(network.layout.nodes.topology, None)
    return dataclasses.replace(network, layout=dataclasses.replace(network.layout, nodes=numbered))


def _for_core(column: Column, object_ids: Ids | None) -> _CoreColumn:
    """The core writes numbers by itself. Anything else it gets as texts, with integers that say which text to write."""
    values = column.values
    texts = None
    if column.holds_nodes and object_ids is not None:
        spell = id_cell if column.offsets is None else to_json
        values, texts = _spell_ids(values, object_ids, spell)
    elif values.dtype == bool:
        texts = [b"false", b"true"]
    elif values.dtype.kind in "OU":
        texts = [_encode(id_cell(value)) for value in values.tolist()]
        values = np.arange(len(values))
    dtype = np.float64 if values.dtype.kind == "f" else np.int64
    return _CoreColumn(aligned(values, dtype), column.places, column.offsets, texts)


def _spell_ids(numbers: Ids, object_ids: Ids, spell: Callable[[Any], object]) -> tuple[Ids, list[bytes]]:
    """Spells only the ids that `numbers` mention. Returns each number's place among those texts, and the texts."""
    occurs = np.zeros(len(object_ids), bool)
    occurs[numbers] = True
    texts = [_encode(spell(node)) for node in object_ids[occurs].tolist()]
    place_among_texts = np.cumsum(occurs, dtype=np.int64) - 1
    return place_among_texts[numbers], texts


def _encode(cell: object) -> bytes:
    return str(cell).encode(errors="backslashreplace")
