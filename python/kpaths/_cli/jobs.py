"""The steps that `batch`, `assign` and `matrix` share, which are the commands about many pairs."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._base.atomic import check_place
from .._base.errors import KPathsError, NodeNotFoundError, QueryError, numbered
from .._base.extras import require
from .._base.types import Ids
from .._graph.graph import Graph
from .._network.nodes import object_array
from .._read.input import AS_GIVEN
from .._read.sources.file import File
from .._read.trips.ids import Pairs
from .._write.tables import check_suffix
from .output import note

#: The most pairs that a command makes up by itself. All pairs of a large network without zones would fill the memory.
MAX_PAIRS = 100_000_000
#: An error about unknown nodes looks up the lines of at most this many pairs, so that it comes quickly.
_MAX_BLAMED_PAIRS = 1000
#: How long to wait for a Dask scheduler before its address is taken as wrong.
_CONNECT_SECONDS = 10


class NamedEnds(NamedTuple):
    """Some sources or targets. The two arrays differ only where a zone stands for nodes with other ids."""

    #: The id by which the output names each.
    ids: Ids
    #: The node or the `AnyOf` that a query takes for each.
    ends: Ids


def all_ends(g: Graph) -> NamedEnds:
    """All the zones, or all the nodes if there are no zones."""
    ids = g.zone_ids if len(g.zone_ids) else g.nodes
    if g._network.layout.zone_table is None:
        return NamedEnds(ids=ids, ends=ids)
    return NamedEnds(ids=ids, ends=object_array([g.zone(zone) for zone in ids]))


def check_table_file(path: Path) -> None:
    """Refuses a file that a table could not be written to, so that no job is run in vain."""
    check_suffix(path)
    check_place(path)


def finish_reading(g: Graph, file: File, pairs: Pairs) -> Graph:
    """Prints how the graph and the file of trips were read, and returns the graph on which to route the trips."""
    file.release()
    if file.options.through_zones is False:
        g = _with_trip_ends_closed(g, file, pairs)
    for line in (*g._reading.summary(), *file.reading.summary()):
        note(line)
    return g


def _with_trip_ends_closed(g: Graph, file: File, pairs: Pairs) -> Graph:
    """Obeys --no-through-zones for the zones that only the trips name.

    The ends of the trips count as zones if the file calls them so, or if the network has no zones of its own.
    """
    if len(g.zone_ids) and not pairs.zones_are_nodes:
        return g
    layout = g._network.layout
    open_ends = np.setdiff1d(pairs.node_numbers(layout.nodes), layout.no_through)
    if not len(open_ends):
        return g
    network = g._network.with_no_through(np.union1d(layout.no_through, open_ends))
    file.decide(f"no route passes through the {len(open_ends):,} other nodes where trips start or end", AS_GIVEN)
    return Graph._around(network, g._reading)


@contextlib.contextmanager
def blaming_lines(file_name: str | None, pairs: Pairs) -> Iterator[None]:
    """Adds to an error about unknown nodes the lines of the file on which they stand, if it has lines."""
    try:
        yield
    except NodeNotFoundError as error:
        lines = [pairs.line(pair) for pair in error.rows[:_MAX_BLAMED_PAIRS]]
        distinct_lines = [line for line in dict.fromkeys(lines) if line]
        if not distinct_lines:
            raise
        raise NodeNotFoundError(f"{file_name}, {numbered('line', distinct_lines)}: {error}") from None


@contextlib.contextmanager
def dask_client(address: str | None, can_resume: bool) -> Iterator[Any]:
    """Gives a client of the scheduler at `address`, or None without one. A failed cluster raises `KPathsError`."""
    if address is None:
        yield None
        return
    distributed = require("distributed", "--scheduler")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise QueryError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        try:
            yield client
        except (distributed.KilledWorker, distributed.CancelledError) as error:
            advice = ", and the same command resumes" if can_resume else ""
            raise KPathsError(f"the cluster failed{advice}: {error}") from None
