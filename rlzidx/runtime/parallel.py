"""Private: the one way to work in parallel, a map whose results come out in order.

Threads are here, and runtime/workers.py has processes, Executors and Dask. Every query imports this
module, so it does without concurrent.futures, which takes milliseconds to import.
"""

import threading
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_AHEAD_PER_WORKER = 3


class Task(NamedTuple):
    """One call that has been handed to workers."""

    result: Callable[[], Any]  # waits for it, and raises its error
    cancel: Callable[[], object]


class Workers(ABC):
    """Somewhere to make `count` calls at a time. It serves any number of maps inside a `with`."""

    count: int

    @abstractmethod
    def starter(self, function: Callable[[Any], Any]) -> Callable[[Any], Task]:
        """What hands over each item of one map."""

    @abstractmethod
    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None: ...

    def __enter__(self) -> "Workers":
        return self


def ordered_map(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    workers: int | Workers,
    ahead: Callable[[int], int] | None = None,
) -> Generator[Result, None, None]:
    """`map`, on some workers or a number of threads. The first item's error wins.

    Items are drawn on the caller's thread, a few per worker ahead of the results that it has taken,
    or else item n exactly when no more than `ahead(n)` earlier results are left to take.

    Bind large arguments to `function` with `partial`: own processes and Dask get it only once.
    """
    if workers == 1 and ahead is None:
        yield from map(function, items)
    elif isinstance(workers, int):
        with Threads(workers) as threads:
            yield from ordered_map(function, items, threads, ahead)
    else:
        start, usual = workers.starter(function), _AHEAD_PER_WORKER * workers.count - 1
        tasks: deque[Task] = deque()
        try:
            for following, task in enumerate(map(start, items), 1):
                tasks.append(task)
                while len(tasks) > (usual if ahead is None else ahead(following)):
                    yield tasks.popleft().result()
            while tasks:
                yield tasks.popleft().result()
        finally:
            for task in tasks:
                task.cancel()


def run_all(
    function: Callable[[Item], Result], items: Sequence[Item], threads: int
) -> list[Result]:
    """All results at once, from this thread and `threads` - 1 more."""
    if threads == 1 or len(items) < 2:
        return [function(item) for item in items]
    with Threads(min(threads, len(items)), caller_works=True) as workers:
        return list(ordered_map(function, items, workers, lambda _: len(items)))


def interruptibly(function: Callable[..., Result], *arguments: object) -> Result:
    """Call on another thread, so that Ctrl-C ends the wait even while native code runs."""
    with Threads(1) as thread:
        return next(ordered_map(lambda given: function(*given), [arguments], thread))


def slices(count: int, size: int) -> list[slice]:
    """Cut `range(count)` into items of `size`, the last perhaps shorter."""
    return [slice(first, min(first + size, count)) for first in range(0, count, size)]


class _Call:
    """A call that waits for a thread, and then its outcome."""

    def __init__(self, function: Callable[[], Any]) -> None:
        self._function: Callable[[], Any] | None = function
        self._results: list[Any] = []
        self._errors: list[BaseException] = []
        self.unfinished = threading.Lock()  # held until then; much cheaper than an Event
        self.unfinished.acquire()

    def run(self, caught: type[BaseException]) -> None:
        function, self._function = self._function, None
        try:
            if function is not None:
                self._results.append(function())
        except caught as error:
            self._errors.append(error)
        finally:
            self.unfinished.release()

    def cancel(self) -> None:
        self._function = None

    def result(self) -> Any:
        """Given away, not kept, since it may be large."""
        with self.unfinished:
            if self._errors:
                raise self._errors.pop()
            return self._results.pop()


class Threads(Workers):
    """Daemon threads, so that none holds up an interrupted program. They start when needed.

    With `caller_works`, the caller is one of the `count`: it makes calls rather than wait for them.
    That spares a thread's start, but Ctrl-C must then wait for such a call to return.
    """

    def __init__(self, count: int, caller_works: bool = False) -> None:
        self.count, self._caller_works = count, caller_works
        self._threads: list[threading.Thread] = []
        self._calls: deque[_Call] = deque()
        self._changed = threading.Condition()
        self._is_open = True

    def starter(self, function: Callable[[Any], Any]) -> Callable[[Any], Task]:
        return lambda item: self._start(_Call(partial(function, item)))

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        with self._changed:
            self._is_open = False
            self._calls.clear()
            self._changed.notify_all()
        if isinstance(error, Exception):  # Whoever handles it finds nothing still running.
            for thread in self._threads:
                thread.join()

    def _start(self, call: _Call) -> Task:
        with self._changed:
            self._calls.append(call)
            self._changed.notify()
        if len(self._threads) < self.count - self._caller_works:
            thread = threading.Thread(target=self._work, daemon=True)
            thread.start()
            self._threads.append(thread)
        return Task(partial(self._result_of, call), call.cancel)

    def _work(self) -> None:
        while call := self._next_call(wait=True):
            call.run(BaseException)

    def _result_of(self, call: _Call) -> Any:
        while self._caller_works and call.unfinished.locked() and (other := self._next_call()):
            other.run(Exception)  # Ctrl-C goes straight through.
        return call.result()

    def _next_call(self, wait: bool = False) -> _Call | None:
        with self._changed:
            while wait and self._is_open and not self._calls:
                self._changed.wait()
            return self._calls.popleft() if self._calls else None
