"""Private: how many cores and how much memory this process may use."""

import operator
import os
from functools import cache

from rlzidx.errors import MemoryLimitError, QueryError
from rlzidx.runtime import system

_cpu_quota = cache(system.cpu_quota)  # Reading it takes longer than a small batch.


def thread_count(threads: int | None) -> int:
    """The number asked for, or else that of the cores this process may run on and keep busy."""
    if threads is None:
        if hasattr(os, "sched_getaffinity"):
            cores = len(os.sched_getaffinity(0))
            return min(cores, _cpu_quota() or cores)
        return os.cpu_count() or 1
    if operator.index(threads) < 1:
        raise QueryError(f"threads must be 1 or more, not {threads}")
    return operator.index(threads)


def available_memory() -> int:
    """Bytes that can still be taken, within any container and address-space limits."""
    import resource

    import psutil

    used = psutil.Process().memory_info()
    room = [psutil.virtual_memory().available + psutil.swap_memory().free]
    address_space, _ = resource.getrlimit(resource.RLIMIT_AS)
    if address_space != resource.RLIM_INFINITY:
        room.append(address_space - used.vms)
    room += system.memory_room(used.rss)
    return max(0, int(min(room)))


def require_memory(size: int, purpose: str, advice: str) -> None:
    """Raise MemoryLimitError if `size` more bytes are not to be had."""
    available = available_memory()
    if size > available:
        raise MemoryLimitError(
            f"{purpose} needs about {size / 1e9:,.2f} GB of memory and "
            f"{available / 1e9:,.2f} GB is available; {advice}"
        )
