"""Private: how many cores and how much memory this process may use, and threads to use them."""

import operator
import os
import threading
from collections.abc import Callable, Sequence
from functools import cache
from typing import Generic, TypeVar

from rlzidx.errors import MemoryLimitError, QueryError
from rlzidx.runtime import system

Item = TypeVar("Item")
Result = TypeVar("Result")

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


class Background(Generic[Result]):
    """A call on a daemon thread. Ctrl-C ends the wait for it, even while native code runs."""

    def __init__(self, function: Callable[[], Result]) -> None:
        self._results: list[Result] = []
        self._errors: list[BaseException] = []
        self._thread = threading.Thread(target=self._run, args=(function,), daemon=True)
        self._thread.start()

    def _run(self, function: Callable[[], Result]) -> None:
        try:
            self._results.append(function())
        except BaseException as error:
            self._errors.append(error)

    def result(self) -> Result:
        self._thread.join()
        if self._errors:
            raise self._errors[0]
        return self._results[0]


def slices(count: int, size: int) -> list[slice]:
    """Cut `range(count)` into tasks of `size`, the last perhaps shorter."""
    return [slice(first, min(first + size, count)) for first in range(0, count, size)]


def run_all(
    function: Callable[[Item], Result], items: Sequence[Item], threads: int
) -> list[Result]:
    """Map over `items` on this thread and `threads` - 1 more. The first item's error wins."""
    if threads == 1 or len(items) < 2:
        return [function(item) for item in items]
    results: dict[int, Result] = {}
    errors: dict[int, Exception] = {}
    pending = list(enumerate(items))[::-1]
    lock = threading.Lock()

    def work() -> None:
        while not errors:
            with lock:
                if not pending:
                    return
                number, item = pending.pop()
            try:
                results[number] = function(item)
            except Exception as error:
                errors[number] = error

    helpers = [Background(work) for _ in range(min(threads, len(items)) - 1)]
    try:
        work()
    finally:
        with lock:
            pending.clear()
    for helper in helpers:
        helper.result()
    if errors:
        raise errors[min(errors)]
    return [results[number] for number in range(len(items))]
