"""Cuts a job into parts, and names them so that a later run can tell which are its own."""

from __future__ import annotations

import dataclasses
import hashlib
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.types import Ints
from ..._network.assembly import Network
from ..._network.storage import TURN_ARRAYS, to_state
from ..._search.job import Job
from ..._search.path_table import LISTS

#: The version of the stored format: the columns, the names of the files, and which pairs go into which part.
FORMAT_VERSION = 1
PART_NAME = re.compile(r"part-\d{5,}-of-\d{5,}-[0-9a-f]{16}\.(parquet|csv)")


@dataclasses.dataclass(frozen=True)
class Plan:
    """Which pairs go into which file. Parts are numbered from 0."""

    job: Job
    #: The input rows, with those that share a Phase I side by side.
    order: Ints
    pairs_per_part: int
    fingerprint: str
    suffix: str

    @classmethod
    def of(cls, network: Network, job: Job, suffix: str) -> Plan:
        cut = job.cut(network)
        return cls(job, cut.order, cut.pairs_per_part, _fingerprint(network, job), suffix)

    @property
    def num_parts(self) -> int:
        """A job without pairs has one part too, which holds its schema."""
        return max(math.ceil(len(self.job) / self.pairs_per_part), 1)

    def name(self, part: int) -> str:
        return f"part-{part:05}-of-{self.num_parts:05}-{self.fingerprint}.{self.suffix}"

    def files(self, folder: Path) -> list[Path]:
        return [folder / self.name(part) for part in range(self.num_parts)]

    def rows(self, part: int) -> Ints:
        start = part * self.pairs_per_part
        return self.order[start : start + self.pairs_per_part]

    def job_of(self, part: int) -> Job:
        return self.job.select(self.rows(part).copy())


def _fingerprint(network: Network, job: Job) -> str:
    """A hash of all that decides the output. Threads, coordinates and the labels of edges do not."""
    digest = hashlib.sha256()
    for value in _identity(network, job):
        data = _as_bytes(value)
        # With its length in front, a value cannot run into the next.
        digest.update(len(data).to_bytes(8, "little"))
        digest.update(data)
    return digest.hexdigest()[:16]


def _identity(network: Network, job: Job) -> Iterator[Any]:
    """What the fingerprint covers. Stored datasets depend on these values and on their order."""
    fields, arrays = to_state(network)
    yield FORMAT_VERSION
    yield fields["cheapest_only"]
    yield fields["prepared"]
    yield job.k
    for name in ("nodes", "tails", "heads", "weights", "no_through", "two_way"):
        yield arrays.get(name)
    yield job.sources
    yield job.targets
    yield from job.limits.identity()

    # The rest count only in a job that uses them. So adding a feature changes no fingerprint of a job without it.
    yield from job.sets.values()
    if "turns" in fields:
        yield fields["turns"]
        for name in TURN_ARRAYS:
            yield arrays[name]
    # The output names a set that stands for a zone by the id of that zone.
    for group in job.sets:
        if group._zone is not None:
            yield group._zone
    if job.with_sizes:
        yield "path_size"
    if job.lists != LISTS["both"]:
        yield job.lists
    for name in job.sums:
        yield name
        yield network.layout.attributes[name]


def _as_bytes(value: Any) -> Any:
    """Spells an array, or plain Python numbers and text, the same way in every run and on every machine."""
    if not isinstance(value, np.ndarray):
        return repr(value).encode()
    if value.dtype == object:
        return ascii(list(map(_spell_id, value))).encode()
    little_endian = value.dtype.newbyteorder("<")
    return np.ascontiguousarray(value, little_endian).view(np.uint8)


def _spell_id(node: Any) -> str | list[str]:
    """An id as the output will show it. A set's members are sorted, since their own order differs from run to run."""
    if isinstance(node, frozenset):
        return sorted(map(str, node))
    return str(node)
