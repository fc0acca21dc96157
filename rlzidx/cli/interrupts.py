"""Ctrl-C and SIGTERM: clear up workers and temporary files, then leave without delay."""

import atexit
import os
import signal
from types import FrameType

GRACE_SECONDS = 3

_received: list[int] = []


def install() -> None:
    """Take over this process's handling of both signals, unless it was told to ignore them."""
    for number in signal.SIGINT, signal.SIGTERM:
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, _interrupt)
    # Registered before any process pool's own handler, so that it runs after those.
    atexit.register(_leave_if_interrupted)


def exit_status() -> int:
    """What a shell reports for the signal that raised KeyboardInterrupt."""
    return 128 + (_received[0] if _received else signal.SIGINT)


def _interrupt(number: int, frame: FrameType | None) -> None:
    if not _received:
        # In case clearing up gets stuck.
        signal.signal(signal.SIGALRM, _leave_if_interrupted)
        signal.alarm(GRACE_SECONDS)
    _received.append(number)
    raise KeyboardInterrupt


def _leave_if_interrupted(*_: object) -> None:
    # Tearing down the interpreter could free memory under a thread that is still in native code.
    if _received:
        os._exit(exit_status())
