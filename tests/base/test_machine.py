import ctypes
import sys
import types

import pytest

from kpaths._base import machine


@pytest.mark.parametrize(
    ("groups", "files", "expected"),
    [
        ("0::/slurm/job/step", {"slurm/job/step/memory.max": "max", "slurm/job/memory.max": "5000"}, [5000]),
        ("0::/a/b", {"a/b/memory.max": "9", "a/memory.max": "7", "other/memory.max": "1"}, [9, 7]),
        ("4:cpu:/x\n3:blkio,memory:/slurm/job/step", {"memory/slurm/job/memory.limit_in_bytes": "6000"}, [6000]),
        ("0::/a/name/from/outside/the/container", {"memory.max": "8000"}, [8000]),
        ("nonsense", {"memory.max": "8000"}, [8000]),
        ("0::/", {}, []),
    ],
)
def test_limits_of_nested_control_groups(tmp_path, write, groups, files, expected):
    write("proc/self/cgroup", groups + "\n")
    for name, content in files.items():
        write(f"sys/fs/cgroup/{name}", content + "\n")
    assert list(machine.group_limits(tmp_path)) == expected


def test_windows_is_asked_for_its_memory(monkeypatch):
    def global_memory_status(status):
        assert ctypes.c_uint32.from_buffer(status).value == ctypes.sizeof(status) == 64
        ctypes.c_uint64.from_buffer(status, 8).value = 123_456
        return 1

    kernel = types.SimpleNamespace(GlobalMemoryStatusEx=global_memory_status)
    with monkeypatch.context() as patch:
        patch.setattr(ctypes, "windll", types.SimpleNamespace(kernel32=kernel), raising=False)
        patch.setattr(sys, "platform", "win32")
        assert machine.memory.__wrapped__() == 123_456
