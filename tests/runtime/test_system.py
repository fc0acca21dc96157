"""Limits are read from made-up /proc and cgroup folders."""

import pytest

from rlzidx.runtime import resources, system


@pytest.fixture
def machine(tmp_path, monkeypatch):
    def lay_out(cgroup, mounts, files):
        lines = [
            f"3{n} 2 0:2 {root} {tmp_path}/{point} rw shared:4 - {kind} cgroup rw,{options}"
            for n, (root, point, kind, options) in enumerate(mounts)
        ]
        for name, text in {"cgroup": cgroup, "mountinfo": "\n".join(lines), **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    monkeypatch.setattr(system, "_OWN_PROCESS", str(tmp_path))
    monkeypatch.setattr(resources, "_cpu_quota", system.cpu_quota)
    return lay_out


def test_limits_above_the_own_cgroup_count(machine):
    files = {
        "c g/job/memory.max": 50_000_000,
        "c g/job/memory.current": 45_000_000,
        "c g/job/memory.stat": "anon 9\nactive_file 1000000\ninactive_file 14000000",
        "c g/job/cpu.max": "50000 100000",
        "c g/job/step/memory.max": "max",
        "c g/job/step/cpu.max": "max 100000",
        "c g/other/memory.max": 1,
    }
    machine("0::/job/step", [("/", r"c\040g", "cgroup2", "nsdelegate")], files)
    assert resources.available_memory() == 20_000_000
    assert (system.cpu_quota(), resources.thread_count(None), resources.thread_count(3)) == (
        1,
        1,
        3,
    )


def test_version_1_in_a_container_that_sees_only_its_own_part(machine):
    files = {
        "m/memory.limit_in_bytes": 2**63 - 4096,
        "m/task/memory.limit_in_bytes": 9_000_000,
        "m/task/memory.usage_in_bytes": 5_000_000,
        "m/task/memory.stat": "inactive_file 7\ntotal_inactive_file 1000000",
        "c/cpu.cfs_quota_us": 250_000,
        "c/cpu.cfs_period_us": 100_000,
        "c/task/cpu.cfs_quota_us": -1,
        "c/task/cpu.cfs_period_us": 100_000,
    }
    mounts = [("/box", "m", "cgroup", "memory"), ("/box", "c", "cgroup", "cpu,cpuacct")]
    machine("4:memory:/box/task\n3:cpu,cpuacct:/box/task\n2:cpuset:/", mounts, files)
    assert (resources.available_memory(), system.cpu_quota()) == (5_000_000, 3)


def test_a_system_without_cgroups(machine):
    assert (list(system.memory_room(0)), system.cpu_quota()) == ([], None)
