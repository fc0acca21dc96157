"""The wording that all readers share: ``FILE, line N: cause``, on one line."""

from rlzidx.errors import InputError, give_warning

STANDARD_INPUT = "-"


def input_error(path: str, cause: str, line: int | None = None) -> InputError:
    return InputError(_message(path, cause, line))


def too_long(path: str, what: str, limit: int, line: int | None = None) -> InputError:
    return input_error(path, f"{what} is longer than the limit of {limit:,} bytes", line)


def warn(path: str, cause: str, line: int | None = None) -> None:
    give_warning(_message(path, cause, line))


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
