"""The exceptions and the warning category, and the wording that messages share.

Each message is one line that names its cause. It names an argument in backticks, as `ungap=True`,
for which the command puts its flag.
"""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_OWN_FRAMES = "rlzidx", "contextlib", "functools"
_collected: ContextVar[list[str] | None] = ContextVar("collected warnings", default=None)


class RlzidxError(Exception):
    """Base of every error about input, a query or an index file.

    >>> try:
    ...     rlzidx.load("missing.rlz")
    ... except rlzidx.RlzidxError as error:
    ...     print(error)
    missing.rlz: no such index file
    """


class InputError(RlzidxError, ValueError):
    """Genomes, patterns or primers could not be read. The message gives the file and place."""


class IndexFileError(RlzidxError):
    """An index file is missing, damaged, foreign or too new, or could not be written."""


class QueryError(RlzidxError, ValueError):
    """A pattern, name, region or option cannot be answered as given.

    When a pattern is at fault, `reason` says why, and `query` is its number in the batch.
    """

    query: int | None = None
    reason: str | None = None

    @classmethod
    def about_pattern(cls, query: int | None, fault: str, name: str | None = None) -> "QueryError":
        """Private."""
        reason, place = f"the pattern {fault}", f"pattern {name}" if name else f"query {query}"
        error = cls(reason if query is None else f"{place}: {reason}")
        error.query, error.reason = query, reason
        return error


class MemoryLimitError(RlzidxError, MemoryError):
    """A build or a result would not fit in memory. The message gives the estimate."""


class RlzidxWarning(UserWarning):
    """The work went ahead, but something about the input deserves a look.

    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", rlzidx.RlzidxWarning)
    ...     rlzidx.build_from_records([("twin", "AC"), ("twin", "GT")]).samples
    ['twin', 'twin~2']
    """


def give_warning(message: str) -> None:
    """It names the line that called into the package."""
    if (messages := _collected.get()) is not None:
        messages.append(message)
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] in _OWN_FRAMES:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RlzidxWarning, stacklevel=level)


@contextmanager
def collecting_warnings() -> Iterator[list[str]]:
    """Keep what this thread gives to `give_warning`, for a worker to send to the user's process."""
    messages: list[str] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)


@contextmanager
def counting_queries_from(first: int) -> Iterator[None]:
    """Around the search for a part of a batch."""
    try:
        yield
    except QueryError as error:
        if error.query is None or not error.reason:
            raise
        fault = error.reason.removeprefix("the pattern ")
        raise QueryError.about_pattern(first + error.query, fault) from None


def warn_of_symbol(symbol: str) -> None:
    """Of a character in a pattern that is neither a nucleotide nor in the collection."""
    message = (
        f"a pattern holds {symbol!r}, which the collection does not; patterns are taken letter for "
        "letter, and read_patterns([...]) reads it as vendors write it"
    )
    give_warning(message)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def excerpt(text: str) -> str:
    """The start of some input, quoted so that it cannot upset a terminal."""
    return repr(text if len(text) <= 40 else text[:37] + "...")
