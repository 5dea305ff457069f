"""Cuts a job into parts, and names them so that a later run can tell which are its own."""

from __future__ import annotations

import dataclasses
import hashlib
import re
from typing import Any

import numpy as np

from ..._base.types import Ints
from ..._network.assembly import Network
from ..._network.storage import TURN_ARRAYS, to_state
from ..._search.job import Job
from ..._search.path_table import LISTS

#: Of the columns, the file names, and the way that pairs are assigned to parts.
FORMAT_VERSION = 1
PART_NAME = re.compile(r"part-\d{5,}-of-\d{5,}-[0-9a-f]{16}\.(parquet|csv)")


@dataclasses.dataclass(frozen=True)
class Plan:
    job: Job
    #: The input rows, with those that share a Phase I side by side.
    order: Ints
    pairs_per_part: int
    fingerprint: str
    suffix: str

    @classmethod
    def of(cls, network: Network, job: Job, suffix: str) -> Plan:
        return cls(job, *job.cut(network), _fingerprint(network, job), suffix)

    @property
    def num_parts(self) -> int:
        return max(-(-len(self.job) // self.pairs_per_part), 1)

    def name(self, part: int) -> str:
        return f"part-{part:05}-of-{self.num_parts:05}-{self.fingerprint}.{self.suffix}"

    def rows(self, part: int) -> Ints:
        return self.order[part * self.pairs_per_part : (part + 1) * self.pairs_per_part]

    def job_of(self, part: int) -> Job:
        return self.job.select(self.rows(part).copy())


def _fingerprint(network: Network, job: Job) -> str:
    """Covers all that decides the output, and not threads, coordinates or labels."""
    fields, arrays = to_state(network)
    graph = [arrays.get(name) for name in ("nodes", "tails", "heads", "weights", "no_through", "two_way")]
    flags = [FORMAT_VERSION, fields["cheapest_only"], fields["prepared"], job.k]
    turns = [fields["turns"], *(arrays[name] for name in TURN_ARRAYS)] if "turns" in fields else []
    zones = [group._zone for group in job.sets if group._zone is not None]
    later = [*job.sets.values(), *turns, *zones, *["path_size"] * job.with_sizes]
    later += [] if job.lists == LISTS["both"] else [job.lists]
    later += [part for name in job.sums for part in (name, network.layout.attributes[name])]
    digest = hashlib.sha256()
    for value in (*flags, *graph, job.sources, job.targets, *job.limits.identity(), *later):
        data = _as_bytes(value)
        digest.update(len(data).to_bytes(8, "little"))
        digest.update(data)
    return digest.hexdigest()[:16]


def _as_bytes(value: Any) -> Any:
    if not isinstance(value, np.ndarray):
        return repr(value).encode()
    if value.dtype == object:
        # As the output will show them; a set's own order differs from run to run.
        return ascii([sorted(map(str, id)) if isinstance(id, frozenset) else str(id) for id in value]).encode()
    return np.ascontiguousarray(value, value.dtype.newbyteorder("<")).view(np.uint8)
