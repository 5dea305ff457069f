"""Finds how many cores and how much memory this process may use.

The cores set the default number of threads. The memory lets a call refuse work that would not fit, with an error
instead of a crash.
"""

import contextlib
import ctypes
import functools
import os
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple

#: The memory that is assumed where the system does not say: 16 GiB.
_ASSUMED_MEMORY = 16 << 30


class _GroupFiles(NamedTuple):
    """Where one version of Linux's control groups (cgroups) keeps the memory limit of each group."""

    #: The controller's name in /proc/self/cgroup.
    controller: str
    #: The folder that holds a folder for each group.
    mount: str
    limit_file: str


_GROUP_FILES = (
    _GroupFiles(controller="", mount="sys/fs/cgroup", limit_file="memory.max"),  # Version 2
    _GroupFiles(controller="memory", mount="sys/fs/cgroup/memory", limit_file="memory.limit_in_bytes"),  # Version 1
)


def cores() -> int:
    """Counts the cores that this process may run on, which may be fewer than the machine has."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@functools.cache
def memory() -> int:
    """Returns the bytes that this process may use: the least of the installed memory and of every limit on it."""
    limits = [_installed_memory(), _address_space_limit(), *group_limits(Path("/"))]
    return min((limit for limit in limits if limit > 0), default=_ASSUMED_MEMORY)


def _installed_memory() -> int:
    """Returns the bytes of physical memory, or 0 if the system does not say."""
    if sys.platform == "win32":
        # Windows fills in a MEMORYSTATUSEX structure, which is eight 64-bit words. The caller puts the structure's
        # size in the first word, and finds the physical memory in the second.
        status = (ctypes.c_uint64 * 8)()
        status[0] = ctypes.sizeof(status)
        if not ctypes.windll.kernel32.GlobalMemoryStatusEx(status):
            return 0
        return int(status[1])
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (ValueError, OSError):
        return 0


def _address_space_limit() -> int:
    """Returns the limit that `ulimit -v` sets, in bytes, or 0 if there is none."""
    if sys.platform == "win32":
        return 0
    import resource

    soft_limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    return 0 if soft_limit == resource.RLIM_INFINITY else soft_limit


def group_limits(root: Path) -> Iterator[int]:
    """Yields the memory limits of this process's control group, and of every group that contains it.

    Containers and job schedulers limit memory in this way, and Slurm sets a job's limit on an outer group.
    `root` is the root of the file system, which tests replace.
    """
    group_by_controller = _groups_of_process(root)
    for files in _GROUP_FILES:
        group = group_by_controller.get(files.controller, "/")
        innermost = PurePosixPath(group.lstrip("/"))
        for folder in (innermost, *innermost.parents):
            # A group without a limit has no such file, or one that says "max".
            with contextlib.suppress(ValueError, OSError):
                yield int((root / files.mount / folder / files.limit_file).read_text())


def _groups_of_process(root: Path) -> dict[str, str]:
    """Reads this process's group under each controller, from lines such as "3:blkio,memory:/slurm/job"."""
    group_by_controller = {}
    with contextlib.suppress(ValueError, OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, group = line.split(":", maxsplit=2)
            for controller in controllers.split(","):
                group_by_controller[controller] = group
    return group_by_controller
