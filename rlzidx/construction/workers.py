"""Where input files are read and drafted: in a pool of processes, an Executor or a Dask cluster.

This is the one seam. A task is a few paths and a snapshot of the dictionary. Its result is their
drafts: copies from the snapshot, and the stretches that the snapshot lacks.
"""

import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from multiprocessing import resource_tracker
from typing import Any, NamedTuple, Protocol

from rlzidx.construction.drafts import DraftedBatch, draft_file
from rlzidx.errors import RlzidxError
from rlzidx.io.problems import collecting_warnings
from rlzidx.reference._growth import GrowingDictionary, View

_WORKER_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",  # Never used, and idle threads slow the start.
    # Or glibc gives each file's buffers back to the system, and faults them in again for the next.
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(64 << 20),
}


class Pending(Protocol):
    """What the futures of concurrent.futures and of Dask have in common."""

    def result(self) -> Any: ...
    def cancel(self) -> object: ...


class Executor(Protocol):
    """A concurrent.futures.Executor or a dask.distributed.Client."""

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Pending: ...


@dataclass(frozen=True)
class Snapshot:
    """The dictionary at one moment. Equal digests let a worker reuse its hash table."""

    digest: int
    codes: bytes = field(compare=False, repr=False)


class DraftedFile(NamedTuple):
    batches: list[DraftedBatch]
    warnings: list[str]


class Workers:
    """Hands tasks to an executor. A Dask cluster gets each snapshot once, not with every task."""

    def __init__(self, executor: Executor, count: int) -> None:
        if not callable(getattr(executor, "submit", None)):
            raise TypeError("executor must be a concurrent.futures.Executor or a Dask client")
        self._executor = executor
        self._is_dask = hasattr(executor, "scatter") and hasattr(executor, "nthreads")
        self._sent: dict[Snapshot, Pending] = {}
        self.count = count
        if self._is_dask:
            self.count = max(count, sum(executor.nthreads().values()))  # type: ignore[attr-defined]
        else:
            self.count = max(count, getattr(executor, "_max_workers", 1))

    def abandon(self, pending: Pending) -> None:
        pending.cancel()

    def submit(self, paths: list[str], snapshot: Snapshot) -> Pending:
        paths = [os.path.abspath(path) for path in paths]
        if not self._is_dask:
            return self._executor.submit(draft_files, paths, snapshot)
        if snapshot not in self._sent:
            # Scattered data dies with its worker. The result of a task can be made again.
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                made = self._executor.submit(Snapshot, snapshot.digest, snapshot.codes, pure=False)
            self._sent = {snapshot: made}
        return self._executor.submit(draft_files, paths, self._sent[snapshot], pure=False)


class _OwnWorkers(Workers):
    def abandon(self, pending: Pending) -> None:
        """The pool is about to be killed, and loky would trip over a cancelled task."""


def draft_files(paths: list[str], snapshot: Snapshot) -> list[DraftedFile]:
    """The task that a worker runs."""
    return draft_paths(paths, shared_dictionary(snapshot))


def draft_paths(paths: list[str], view: View) -> list[DraftedFile]:
    files = []
    for path in paths:
        with collecting_warnings() as messages:
            files.append(DraftedFile(list(draft_file(path, view)), messages))
    return files


@lru_cache(maxsize=1)
def shared_dictionary(snapshot: Snapshot) -> View:
    return GrowingDictionary(snapshot.codes).view()


@contextmanager
def process_pool(count: int) -> Iterator[Workers]:
    """Fresh interpreters that do not import the caller's script, so it needs no main guard."""
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(
        count, initializer=_prepare, initargs=(os.getpid(),), env=_WORKER_ENVIRONMENT
    )
    try:
        # The workers inherit the mask, so Ctrl-C reaches this process alone. Starting a resource
        # tracker would lift it, so that is done first.
        resource_tracker.ensure_running()
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            pool.submit(int)  # They start up while this process reads the first file.
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        yield _OwnWorkers(pool, count)
    except BrokenExecutor:
        raise RlzidxError(
            "a worker process died, perhaps for lack of memory; try again with one thread"
        ) from None
    finally:
        pool.shutdown(kill_workers=True)


def _prepare(parent: int) -> None:
    def end_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()  # in case it is killed
    import Bio.SeqIO.FastaIO  # noqa: F401
