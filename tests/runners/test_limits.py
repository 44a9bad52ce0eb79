"""A container's and a batch job's limits.

The control groups are folders laid out as the kernel's are.
"""

import os
from pathlib import Path

import pytest
from commands import run_python
from designs import SSO

import fastrevisit as fr
from fastrevisit.runners.machine import cgroups, limits

SYSTEMS = {
    "container, version 2": (
        "0::/\n",
        {
            "cpu.max": "250000 100000",
            "memory.max": "9000000",
            "memory.current": "5000000",
            "memory.stat": "anon 1000000\nactive_file 1000000\ninactive_file 3000000",
        },
    ),
    "container, version 1": (
        "4:cpu,cpuacct,memory:/docker/a1\n0::/\n",
        {
            "cpu/cpu.cfs_quota_us": "300000",
            "cpu/cpu.cfs_period_us": "100000",
            "memory/memory.limit_in_bytes": "9000000",
            "memory/memory.usage_in_bytes": "5000000",
            "memory/memory.stat": "inactive_file 7\ntotal_inactive_file 4000000",
        },
    ),
    "batch job, limited above its own group": (
        "0::/job/step\n",
        {
            "job/step/cpu.max": "max 100000",
            "job/step/memory.max": "max",
            "job/cpu.max": "300000 100000",
            "job/memory.max": "9000000",
            "job/memory.current": "1000000",
        },
    ),
}


@pytest.fixture
def lay_out(tmp_path, monkeypatch):
    def forget():
        cgroups.core_quota.cache_clear()
        cgroups._memory_limits.cache_clear()

    def lay_out(membership, files):
        Path("cgroup").write_text(membership)
        for name, text in files.items():
            Path("the groups", name).parent.mkdir(parents=True, exist_ok=True)
            Path("the groups", name).write_text(text + "\n")
        forget()

    monkeypatch.setattr(cgroups, "MEMBERSHIPS", tmp_path / "cgroup")
    monkeypatch.setattr(cgroups, "GROUPS", tmp_path / "the groups")
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: range(64), raising=False)
    yield lay_out
    forget()


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_group_sets_the_limits(system, lay_out):
    lay_out(*SYSTEMS[system])
    assert (limits.usable_cores(), limits.usable_memory()) == (3, 4_000_000)
    with pytest.raises(fr.InputError, match="4 MB can be used"):
        fr.sweep(**SSO | {"altitude": "400:900:0.005"})


def test_a_group_without_limits(lay_out):
    files = {
        "cpu/cpu.cfs_quota_us": "-1",
        "cpu/cpu.cfs_period_us": "100000",
        "memory/memory.limit_in_bytes": "9223372036854771712",
    }
    lay_out("4:cpu,cpuacct,memory:/docker/a1\n", files)
    assert (limits.usable_cores(), cgroups.memory_left()) == (64, float("inf"))


@pytest.mark.parametrize("kind", ["RLIMIT_AS", "RLIMIT_DATA"])
def test_affinity_and_ulimit(kind):
    printed = run_python(f"""
import os, resource, sys
from fastrevisit.runners.machine.limits import usable_cores, usable_memory

os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
resource.setrlimit(resource.{kind}, (200_000_000, 200_000_000))
print(usable_cores(), usable_memory(), int("numpy" in sys.modules))
""").stdout
    cores, memory, heavy = map(int, printed.split())
    assert (cores, heavy) == (1, 0) and 50_000_000 < memory < 100_000_000
