"""Private: workers for `ordered_map` that the caller brings, an Executor or a Dask cluster."""

import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import cycle
from typing import Any, Protocol

from rlzidx._version import __version__
from rlzidx.errors import RlzidxError
from rlzidx.runtime.parallel import Task, Workers
from rlzidx.runtime.resources import thread_count

# Text for `eval`, since a function of ours could not be sent to where rlzidx is missing. It asks
# for the version first, and then loads all that a task needs.
_PROBE = (
    "(version := __import__('rlzidx').__version__) == wanted"
    " and __import__(module) and wanted or version"
)
_SECONDS_BETWEEN_PROBES = 1


class Executor(Protocol):
    """A concurrent.futures.Executor or a dask.distributed.Client."""

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any: ...


def workers_of(
    executor: Executor, threads: int, module: str, tidy: Callable[[], object] = lambda: None
) -> Workers:
    """Workers for the functions of `module`. At the end, those within reach call `tidy`."""
    if not callable(getattr(executor, "submit", None)):
        raise TypeError("executor must be a concurrent.futures.Executor or a Dask client")
    if hasattr(executor, "scatter") and hasattr(executor, "nthreads"):
        return _DaskWorkers(executor, threads, module, tidy)
    # An Executor does not tell its size. By default, it has a worker for each core.
    return _ExecutorWorkers(executor, max(threads, thread_count(None)), tidy)


class _ExecutorWorkers(Workers):
    def __init__(self, executor: Executor, count: int, tidy: Callable[[], object]) -> None:
        self._executor, self.count, self._tidy = executor, count, tidy

    def starter(self, function: Callable[[Any], Any]) -> Callable[[Any], Task]:
        def start(item: object) -> Task:
            future = self._executor.submit(_call, item, function, __version__)
            return Task(future.result, future.cancel)

        return start

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self._tidy()  # The workers may be threads of this process.


class _DaskWorkers(Workers):
    """Dask itself runs a task again if its worker dies."""

    def __init__(self, client: Any, count: int, module: str, tidy: Callable[[], object]) -> None:
        self._client, self._tidy = client, tidy
        self.count = max(count, sum(client.nthreads().values()))
        self._probe = eval, _PROBE, {"wanted": __version__, "module": module}
        self._probed: set[str] = set()
        try:
            found = client.run_on_scheduler(*self._probe)
        except Exception as error:
            found = error
        _check_probe("the Dask scheduler", found)
        self._probe_new_workers()

    def starter(self, function: Callable[[Any], Any]) -> Callable[[Any], Task]:
        while not self._probed:
            time.sleep(_SECONDS_BETWEEN_PROBES)
            self._probe_new_workers()
        # Scattered data dies with its worker. The result of a task can be made again.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            sent = self._client.submit(partial, function, pure=False)

        # A task that prefers a worker stays out of the scheduler's queue, in which it may hang for
        # good if every worker is lost. An idle worker can still take it over.
        threads = self._client.nthreads() or dict.fromkeys(self._probed, 1)
        turns = cycle([name for name, count in threads.items() for _ in range(count)])

        def start(item: object) -> Task:
            where = {"workers": [next(turns)], "allow_other_workers": True}
            future = self._client.submit(_call, item, sent, __version__, pure=False, **where)
            return Task(partial(self._result_of, future), future.cancel)

        return start

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        with suppress(Exception):  # The cluster may be gone, and there is no more need of it.
            self._client.run(self._tidy, on_error="ignore")

    def _result_of(self, future: Any) -> Any:
        from distributed import KilledWorker
        from distributed import TimeoutError as DaskTimeout

        while True:
            try:
                return future.result(_SECONDS_BETWEEN_PROBES)
            except DaskTimeout:
                if future.status == "error" and isinstance(future.exception(), DaskTimeout):
                    raise  # It is the task's own, not the wait's.
                self._probe_new_workers()
            except KilledWorker:
                raise RlzidxError("Dask workers keep dying, perhaps for lack of memory") from None

    def _probe_new_workers(self) -> None:
        """A task would kill a worker that cannot unpickle it, and be tried again for ever."""
        if new := [name for name in self._client.nthreads() if name not in self._probed]:
            answers = self._client.run(*self._probe, workers=new, on_error="return")
            for name, found in answers.items():
                if not isinstance(found, OSError):  # which means that it has just gone
                    _check_probe(f"the Dask worker {name}", found)
            self._probed.update(new)


def _check_probe(place: str, found: object) -> None:
    if isinstance(found, Exception):
        cause = " ".join(str(found).split())[:160]
        raise RlzidxError(f"{place} cannot import rlzidx ({cause}); install {__version__} there")
    if found != __version__:
        raise RlzidxError(f"{place} has rlzidx {found}, and needs {__version__}")


def _call(item: object, function: Callable[[Any], Any], version: str) -> Any:
    """Runs on a worker. `version` is that of the rlzidx that asks."""
    if version != __version__:
        raise RlzidxError(f"a worker has rlzidx {__version__}, and needs {version}")
    return function(item)
