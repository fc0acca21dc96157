"""Private: what Linux says of this process's mounts and cgroups. Elsewhere, nothing is found.

A limit on any cgroup above this process's own binds it too. Slurm and systemd set theirs so.
"""

import math
import os
import re
from collections.abc import Iterator
from typing import NamedTuple

_OWN_PROCESS = "/proc/self"
# The limit, the use, and the prefix of the lines of memory.stat that count the cgroups below too.
_MEMORY_FILES = (
    ("memory.max", "memory.current", ""),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
)


class Mount(NamedTuple):
    root: str  # the folder of the file system that shows at `point`
    point: str
    kind: str
    options: list[str]


def mounts() -> Iterator[Mount]:
    for line in _read(_OWN_PROCESS, "mountinfo").splitlines():
        own, _, shared = (part.split(" ") for part in line.partition(" - "))
        if len(own) > 4:
            yield Mount(_unescaped(own[3]), _unescaped(own[4]), shared[0], shared[-1].split(","))


def cpu_quota() -> int | None:
    """The cores' worth of time that the cgroups allow, rounded up; None if they set no limit."""
    quotas = []
    for folder in _cgroup_folders("cpu"):
        words = _read(folder, "cpu.max").split() or [
            _read(folder, f"cpu.cfs_{name}_us").strip() for name in ("quota", "period")
        ]
        if len(words) == 2 and all(word.isdigit() and int(word) for word in words):
            quotas.append(math.ceil(int(words[0]) / int(words[1])))
    return min(quotas, default=None)


def memory_room(own_use: int) -> Iterator[int]:
    """The bytes left under each limit. `own_use` stands in where a cgroup does not tell its use."""
    for folder in _cgroup_folders("memory"):
        for limit_file, use_file, prefix in _MEMORY_FILES:
            limit, use = _read(folder, limit_file).strip(), _read(folder, use_file).strip()
            if not limit.isdigit():  # No such file, or the word "max".
                continue
            # Cached files count as use, but give way.
            caches = re.findall(
                rf"(?m)^{prefix}(?:in)?active_file (\d+)", _read(folder, "memory.stat")
            )
            yield int(limit) - (int(use) - sum(map(int, caches)) if use.isdigit() else own_use)


def _cgroup_folders(controller: str) -> Iterator[str]:
    """This process's cgroup and each visible one above it, in both versions of cgroups."""
    own: dict[str, str] = {}
    for line in _read(_OWN_PROCESS, "cgroup").splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = path
    for mount in mounts():
        if mount.kind in own and (mount.kind == "cgroup2" or controller in mount.options):
            parts = os.path.relpath(own[mount.kind] or os.sep, mount.root).split(os.sep)
            parts = [] if parts[0] in (os.curdir, os.pardir) else parts
            for count in range(len(parts) + 1):
                yield os.path.join(mount.point, *parts[:count])


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path)


def _read(folder: str, name: str) -> str:
    try:
        with open(os.path.join(folder, name), "rb") as file:
            return os.fsdecode(file.read())
    except OSError:
        return ""
