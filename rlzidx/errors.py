"""The exceptions and the warning category. Each message is one line that names its cause."""

import warnings


class RlzidxError(Exception):
    """Base of every error about input, a query or an index file.

    Docstrings name its kinds. InputError and QueryError are ValueErrors too, and MemoryLimitError
    a MemoryError. Only this class is public, so catch this.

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
    def about_pattern(cls, query: int | None, fault: str) -> "QueryError":
        reason = f"the pattern {fault}"
        error = cls(reason if query is None else f"query {query}: {reason}")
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


class SymbolWarning(RlzidxWarning):
    """A pattern holds a character that the collection does not. The command words its own."""


def warn_of_symbol(symbol: str) -> None:
    message = f"a pattern holds {symbol!r}, which is no letter and is not in the collection"
    warnings.warn(f"{message}; patterns are taken letter for letter", SymbolWarning, stacklevel=2)


def excerpt(text: str) -> str:
    """The start of some input, quoted so that it cannot upset a terminal."""
    return repr(text if len(text) <= 40 else text[:37] + "...")
