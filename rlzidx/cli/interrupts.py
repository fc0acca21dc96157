"""Ctrl-C, SIGTERM and SIGHUP: clear up workers and temporary files, then leave without delay."""

import atexit
import fcntl
import os
import signal
import threading
import time
from contextlib import suppress
from types import FrameType

GRACE_SECONDS = 3
_SIGNALS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP
_SECONDS_PER_REMINDER = 0.1
_FIRST_PRIVATE_DESCRIPTOR = 100

_received: list[int] = []


def install() -> None:
    """Take over this process's handling of the signals, but for any it was told to ignore."""
    for number in _SIGNALS:
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, _interrupt)
    # Registered before any process pool's own handler, so that it runs after those.
    atexit.register(_leave_if_interrupted)
    arrivals, writer = map(_out_of_the_way, os.pipe())
    os.set_blocking(writer, False)
    signal.set_wakeup_fd(writer, warn_on_full_buffer=False)
    with suppress(RuntimeError):  # No thread is to be had.
        threading.Thread(target=_watch, args=(arrivals,), daemon=True).start()


def exit_status() -> int:
    """What a shell reports for the signal that raised KeyboardInterrupt."""
    return 128 + (_received[0] if _received else signal.SIGINT)


def _interrupt(number: int, frame: FrameType | None) -> None:
    # A second signal would cut the clearing up short, and `_watch` bounds the time that takes.
    if not _received:
        _received.append(number)
        raise KeyboardInterrupt


def _watch(arrivals: int) -> None:
    """See that a signal is acted on.

    Python only notes a signal, and runs its handler later on the main thread. If it lands on
    another thread, or just before a call that blocks, nothing wakes the main thread to do so.
    """
    while (number := os.read(arrivals, 1)[0]) not in _SIGNALS:
        pass
    deadline = time.monotonic() + GRACE_SECONDS
    while time.monotonic() < deadline:
        time.sleep(_SECONDS_PER_REMINDER)
        if not _received:
            signal.pthread_kill(threading.main_thread().ident or 0, number)
    os._exit(128 + number)


def _out_of_the_way(descriptor: int) -> int:
    """Move a descriptor clear of those that a user may name, open or closed, as /dev/fd/N."""
    try:
        moved = fcntl.fcntl(descriptor, fcntl.F_DUPFD_CLOEXEC, _FIRST_PRIVATE_DESCRIPTOR)
    except OSError:  # The limit on open files is lower.
        return descriptor
    os.close(descriptor)
    return moved


def _leave_if_interrupted() -> None:
    # Tearing down the interpreter could free memory under a thread that is still in native code.
    if _received:
        os._exit(exit_status())
