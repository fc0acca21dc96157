"""Where the tasks of the first pass run: in a pool of processes, an Executor or a Dask cluster."""

import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from typing import Any, Protocol

from rlzidx._version import __version__
from rlzidx.construction.tasks import DraftedFile, Snapshot, draft_files, forget_dictionary
from rlzidx.errors import RlzidxError
from rlzidx.io.problems import describe
from rlzidx.runtime.paths import absolute

_WORKER_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",  # Never used, and idle threads slow the start.
    # Or glibc gives each file's buffers back to the system, and faults them in again for the next.
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(64 << 20),
}
# Text for `eval`, since a function of ours could not be sent to where rlzidx is missing. It asks
# for the version first, and then loads all that a task needs.
_PROBE = (
    "(version := __import__('rlzidx').__version__) == wanted"
    " and __import__('rlzidx.construction.tasks') and wanted or version"
)
_SECONDS_BETWEEN_PROBES = 1


class Pending(Protocol):
    """What the futures of concurrent.futures and of Dask have in common."""

    def result(self, timeout: float | None = None) -> Any: ...
    def cancel(self) -> object: ...


class Executor(Protocol):
    """A concurrent.futures.Executor or a dask.distributed.Client."""

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Pending: ...


class Workers:
    """Hands tasks to an executor, which has `count` workers."""

    def __init__(self, executor: Any, count: int) -> None:
        self._executor, self.count = executor, count

    def submit(self, paths: list[str], snapshot: Snapshot, ungap: bool) -> Pending:
        return self._submit([absolute(path) for path in paths], snapshot, ungap)

    def _submit(self, paths: list[str], snapshot: Snapshot, ungap: bool) -> Pending:
        pending: Pending = self._executor.submit(draft_files, paths, snapshot, ungap, __version__)
        return pending

    def wait_for(self, pending: Pending) -> list[DraftedFile]:
        files: list[DraftedFile] = pending.result()
        return files

    def abandon(self, pending: Pending) -> None:
        pending.cancel()

    def close(self) -> None:
        forget_dictionary()  # The workers may be threads of this process.


class _OwnWorkers(Workers):
    def abandon(self, pending: Pending) -> None:
        """The pool is about to be killed, and loky would trip over a cancelled task."""


class _DaskWorkers(Workers):
    """A cluster gets each snapshot once, not with every task."""

    def __init__(self, client: Any, count: int) -> None:
        super().__init__(client, max(count, sum(client.nthreads().values())))
        self._sent: dict[Snapshot, Pending] = {}
        self._probed: set[str] = set()
        try:
            found = client.run_on_scheduler(eval, _PROBE, {"wanted": __version__})
        except Exception as error:
            found = error
        _check_probe("the Dask scheduler", found)
        self._probe_new_workers()

    def _probe_new_workers(self) -> None:
        """A task would kill a worker that cannot unpickle it, and be tried again for ever."""
        if new := [name for name in self._executor.nthreads() if name not in self._probed]:
            arguments = eval, _PROBE, {"wanted": __version__}
            for name, found in self._executor.run(
                *arguments, workers=new, on_error="return"
            ).items():
                if not isinstance(found, OSError):  # which means that it has just gone
                    _check_probe(f"the Dask worker {name}", found)
            self._probed.update(new)

    def _submit(self, paths: list[str], snapshot: Snapshot, ungap: bool) -> Pending:
        while not self._probed:
            time.sleep(_SECONDS_BETWEEN_PROBES)
            self._probe_new_workers()
        submit: Callable[..., Pending] = self._executor.submit
        if snapshot not in self._sent:
            # Scattered data dies with its worker. The result of a task can be made again.
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self._sent = {
                    snapshot: submit(Snapshot, snapshot.digest, snapshot.codes, pure=False)
                }
        return submit(draft_files, paths, self._sent[snapshot], ungap, __version__, pure=False)

    def wait_for(self, pending: Pending) -> list[DraftedFile]:
        from distributed import KilledWorker
        from distributed import TimeoutError as DaskTimeout

        while True:
            try:
                files: list[DraftedFile] = pending.result(_SECONDS_BETWEEN_PROBES)
            except DaskTimeout:
                self._probe_new_workers()
            except KilledWorker:
                raise RlzidxError("Dask workers keep dying, perhaps for lack of memory") from None
            else:
                return files

    def close(self) -> None:
        self._sent.clear()
        with suppress(Exception):  # The cluster may be gone, and the build has no more need of it.
            self._executor.run(forget_dictionary, on_error="ignore")


def _check_probe(place: str, found: object) -> None:
    if isinstance(found, Exception):
        cause = f"cannot import rlzidx ({describe(found)}); install {__version__} there"
        raise RlzidxError(f"{place} {cause}")
    if found != __version__:
        raise RlzidxError(f"{place} has rlzidx {found}, and needs {__version__}")


def workers_of(executor: Executor, count: int) -> Workers:
    """The caller closes them."""
    if not callable(getattr(executor, "submit", None)):
        raise TypeError("executor must be a concurrent.futures.Executor or a Dask client")
    if hasattr(executor, "scatter") and hasattr(executor, "nthreads"):
        return _DaskWorkers(executor, count)
    return Workers(executor, max(count, getattr(executor, "_max_workers", 1)))


@contextmanager
def process_pool(count: int) -> Iterator[Workers | None]:
    """Fresh interpreters that do not import the caller's script, so it needs no main guard.

    None where there can be no pool, as without /dev/shm.
    """
    pool = None
    try:
        with suppress(OSError, ImportError, NotImplementedError):
            pool = _start_pool(count)
        yield None if pool is None else _OwnWorkers(pool, count)
    except BrokenExecutor:
        raise RlzidxError(
            "a worker process died, perhaps for lack of memory; try again with one thread"
        ) from None
    finally:
        if pool is not None:
            pool.shutdown(kill_workers=True)


def _start_pool(count: int) -> Any:
    from loky import ProcessPoolExecutor

    # Children inherit the mask, so a terminal's signals reach this process alone.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGHUP})
    try:
        pool = ProcessPoolExecutor(
            count, initializer=_prepare, initargs=(os.getpid(),), env=_WORKER_ENVIRONMENT
        )
        resource_tracker.ensure_running()  # now, since starting one unblocks SIGINT
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        pool.submit(int)  # They start up while this process reads the first file.
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    return pool


def _prepare(parent: int) -> None:
    from loky import process_executor

    def end_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    # Loky would take a dictionary of 300 MB for a leak, and restart the worker.
    process_executor._MAX_MEMORY_LEAK_SIZE = sys.maxsize
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()  # in case it is killed
    import Bio.SeqIO.FastaIO  # noqa: F401
