"""The wording that all readers share: ``FILE, line N: cause``, on one line."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from rlzidx.errors import InputError, RlzidxWarning

STANDARD_INPUT = "-"

_collected: ContextVar[list[str] | None] = ContextVar("collected warnings", default=None)


def input_error(path: str, cause: str, line: int | None = None) -> InputError:
    return InputError(_message(path, cause, line))


def too_long(path: str, what: str, limit: int, line: int | None = None) -> InputError:
    return input_error(path, f"{what} is longer than the limit of {limit:,} bytes", line)


def warn(path: str, cause: str, line: int | None = None) -> None:
    if (messages := _collected.get()) is not None:
        messages.append(_message(path, cause, line))
    else:
        warnings.warn(_message(path, cause, line), RlzidxWarning, stacklevel=2)


@contextmanager
def collecting_warnings() -> Iterator[list[str]]:
    """Keep this thread's warnings about input, for a worker to send to the user's process."""
    messages: list[str] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)


def describe(error: Exception) -> str:
    """Another library's error as one short line."""
    text = getattr(error, "strerror", None) or str(error) or type(error).__name__
    return " ".join(text.split())[:160]


def name_of_file(path: str) -> str:
    if path == STANDARD_INPUT:
        return "standard input"
    return path if path and path.isprintable() else repr(path)


def _message(path: str, cause: str, line: int | None) -> str:
    place = name_of_file(path) if line is None else f"{name_of_file(path)}, line {line}"
    return f"{place}: {cause}"
