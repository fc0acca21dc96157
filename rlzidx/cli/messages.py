"""What the commands say on standard error: always one line each."""

import os
import re
import sys
import time
from collections.abc import Iterable
from contextlib import suppress

import rlzidx

# The library's messages name its arguments. A flag is the same with hyphens, but for these.
_SHORT_FLAGS = {"--degenerate": "-d", "--reverse-complement": "-i", "--strand +": "-P"}
_ARGUMENT = re.compile(r"`([a-z_]+)(?:=True|='([^'`]*)')?`")


def _as_flag(found: re.Match[str]) -> str:
    flag = "--" + found[1].replace("_", "-") + (f" {found[2]}" if found[2] else "")
    return _SHORT_FLAGS.get(flag, flag)


def note(text: str) -> None:
    text = _ARGUMENT.sub(_as_flag, text)
    # A file name may hold line breaks, or codes that a terminal would obey.
    line = "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)
    if sys.stderr is not None:
        # Nobody listening is no reason to abandon the work.
        with suppress(OSError):
            print(f"rlzidx: {line}", file=sys.stderr, flush=True)


def notes(texts: Iterable[str]) -> None:
    for text in texts:
        note(text)


def warning(text: str) -> None:
    note(f"warning: {text}")


def error(text: str) -> None:
    note(f"error: {text}")


def wants_progress() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def wants_progress_beside(output: str) -> bool:
    """While data is written there: a bar would get mixed up with lines on the same terminal."""
    return wants_progress() and not (
        output == "-" and sys.stdout is not None and sys.stdout.isatty()
    )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def summarize_saved(path: str, index: "rlzidx.Index", started: float) -> None:
    """The last line of a command that wrote an index. `started` is from `time.monotonic()`."""
    files = (
        [own.path for own in os.scandir(path) if ".rlz" in own.name] if os.path.isdir(path) else []
    )
    lengths = index.sequences.length
    note(
        f"wrote {path}: {counted(len(index.samples), 'sample')}, "
        f"{counted(len(lengths), 'sequence')}, {counted(lengths.sum(), 'base')} in "
        + (f"{counted(len(files), 'shard')} of " if files else "")
        + f"{counted(sum(map(os.path.getsize, files or [path])), 'byte')} "
        f"({time.monotonic() - started:.1f} s)"
    )
