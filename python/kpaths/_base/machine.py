"""The cores and memory that this process may use."""

import contextlib
import ctypes
import functools
import os
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

_ASSUMED_MEMORY = 16 << 30
#: For control groups of version 2, which name no controller, and of version 1: where they lie, and the limit's file.
_GROUP_LIMITS = {"": ("sys/fs/cgroup", "memory.max"), "memory": ("sys/fs/cgroup/memory", "memory.limit_in_bytes")}


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@functools.cache
def memory() -> int:
    """In bytes; 16 GiB where the system does not say."""
    limits = _installed(), _address_space(), *group_limits(Path("/"))
    return min((limit for limit in limits if limit > 0), default=_ASSUMED_MEMORY)


def _address_space() -> int:
    """As `ulimit -v` sets it."""
    if sys.platform == "win32":
        return 0
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return 0 if limit == resource.RLIM_INFINITY else limit


def _installed() -> int:
    if sys.platform == "win32":
        # A MEMORYSTATUSEX: its own length and the load in the first word, then the physical total.
        status = (ctypes.c_uint64 * 8)(64)
        return int(status[1]) if ctypes.windll.kernel32.GlobalMemoryStatusEx(status) else 0
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (ValueError, OSError):
        return 0


def group_limits(root: Path) -> Iterator[int]:
    """The limits of this process's control group and of all above it. Slurm sets a job's on one of those above."""
    own = dict.fromkeys(_GROUP_LIMITS, "/")
    with contextlib.suppress(ValueError, OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            own |= dict.fromkeys(controllers.split(","), group)
    for controller, (mount, file) in _GROUP_LIMITS.items():
        innermost = PurePosixPath(own[controller].lstrip("/"))
        for folder in (innermost, *innermost.parents):
            with contextlib.suppress(ValueError, OSError):
                yield int((root / mount / folder / file).read_text())
