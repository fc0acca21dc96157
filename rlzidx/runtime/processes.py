"""Private: workers for `ordered_map` that are processes of our own, for work that holds the GIL.

Each is a fresh interpreter at the end of a socket. Unlike those of multiprocessing's pools, it does
not import the caller's script, which therefore needs no main guard, and it needs no /dev/shm.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection, Pipe
from typing import Any

from rlzidx.errors import RlzidxError
from rlzidx.runtime.parallel import Task, Threads

_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",  # Never used, and idle threads slow the start.
    # Or glibc gives each task's buffers back to the system, and faults them in again for the next.
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(64 << 20),
}
_PROGRAM = "import sys; sys.path[:] = sys.argv[1:]; from {} import serve; serve{!r}"


class Processes(Threads):
    """A thread here waits on each. They start at once, and import `modules` ahead of any task.

    Raises OSError if they cannot be started.
    """

    def __init__(self, count: int, *modules: str) -> None:
        super().__init__(count)
        self._all = [_Process(modules) for _ in range(count)]
        self._idle = self._all.copy()  # Popping from a list is atomic.

    def starter(self, function: Callable[[Any], Any]) -> Callable[[Any], Task]:
        pickled = pickle.dumps(function)

        def call(item: object) -> Any:
            process = self._idle.pop()
            try:
                return process.call(pickled, item)
            finally:
                self._idle.append(process)

        return super().starter(call)

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        for process in self._all:
            process.kill()
        super().__exit__(kind, error, traceback)


class _Process:
    """One that dies is started again, and gets one more try at its task."""

    def __init__(self, modules: tuple[str, ...]) -> None:
        self._modules, self._is_wanted, self._starting = modules, True, threading.Lock()
        self._start()

    def _start(self) -> None:
        self._connection, far_end = Pipe()
        self._function = b""  # the last that was sent
        with far_end:
            program = _PROGRAM.format(__name__, (os.getpid(), far_end.fileno(), self._modules))
            self._popen = subprocess.Popen(
                [sys.executable, "-c", program, *map(str, sys.path)],
                env=os.environ | _ENVIRONMENT,
                pass_fds=[far_end.fileno()],
                start_new_session=True,  # so that a terminal's signals reach the parent alone
            )

    def call(self, function: bytes, item: object) -> Any:
        try:
            try:
                result, error, trace = self._exchange(function, item)
            except (EOFError, OSError):
                with self._starting:
                    if self._is_wanted:
                        self._end()
                        self._start()
                result, error, trace = self._exchange(function, item)
        except (EOFError, OSError):
            raise RlzidxError(
                "a worker process died, perhaps for lack of memory; try again with one thread"
            ) from None
        if error is not None:
            raise error from RuntimeError(f"in a worker process:\n{trace}")
        return result

    def _exchange(self, function: bytes, item: object) -> Any:
        self._connection.send((None if function is self._function else function, item))
        self._function = function
        return self._connection.recv()

    def _end(self) -> None:
        self._popen.kill()
        self._popen.wait()

    def kill(self) -> None:
        with self._starting:
            self._is_wanted = False
            self._end()


def serve(parent: int, descriptor: int, modules: tuple[str, ...]) -> None:
    """The life of a worker process."""
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    for module in modules:
        import_module(module)
    with suppress(EOFError, OSError), Connection(descriptor) as connection:
        while True:
            pickled, item = connection.recv()
            if pickled is not None:
                function, pickled = pickle.loads(pickled), None
            try:
                connection.send((function(item), None, ""))
            except Exception as error:
                connection.send((None, error, traceback.format_exc()))


def _end_with(parent: int) -> None:
    """The parent may be killed in the middle of a long task."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)
