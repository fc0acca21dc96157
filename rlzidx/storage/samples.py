"""The inputs of a build, and how their paths name samples."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from rlzidx.errors import InputError
from rlzidx.runtime.paths import absolute
from rlzidx.storage.suffixes import ANNOTATIONS, COMPRESSIONS, FORMATS, any_of

MODES = ("file", "record", "pansn")
MODE_CODES = (None, *MODES)  # by their numbers in the index file

_SUFFIXES = re.compile(rf"{any_of(FORMATS + ANNOTATIONS)}?{any_of(COMPRESSIONS)}?\Z", re.IGNORECASE)
BREAKS = str.maketrans("\t\n\r", "___")


class Provenance(NamedTuple):
    """One input. `parts` are its folders and then its stem; records from memory have none."""

    parts: tuple[str, ...]
    record_count: int

    @classmethod
    def of_stem(cls, stem: str, record_count: int) -> "Provenance":
        return cls(tuple(stem.split("/")) if stem else (), record_count)

    @property
    def stem(self) -> str:
        """The parts as one name."""
        return "/".join(self.parts)


def check_mode(mode: str | None) -> None:
    """Raise InputError unless `mode` is a way to group sequences, or None for the default."""
    if mode is not None and mode not in MODES:
        raise InputError(f"samples must be 'file', 'record' or 'pansn', not {mode!r}")


def provenance_of(path: str | None, record_count: int) -> Provenance:
    """Describe the input at `path`, which is "-" for standard input and None for memory."""
    if path is None:
        return Provenance((), record_count)
    if path == "-":
        return Provenance(("stdin",), record_count)
    # The absolute path makes a name independent of how the path was typed.
    *folders, file = map(_as_text, absolute(path).translate(BREAKS).lstrip(os.sep).split(os.sep))
    return Provenance((*folders, without_suffixes(file)), record_count)


def without_suffixes(file: str) -> str:
    return _SUFFIXES.sub("", file, count=1) or file


def _as_text(name: str) -> str:
    """A name that is not UTF-8 is read as Latin-1, as the lines of a file are."""
    raw = name.encode(errors="surrogateescape")
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def samples_by_file(provenances: Sequence[Provenance], mode: str | None) -> bool:
    """Whether each file is one sample."""
    return mode == "file" or (mode is None and len(provenances) > 1)


def shorten(provenances: Sequence[Provenance], mode: str | None) -> list[Provenance]:
    """Drop every folder that is not needed to tell one sample from another."""
    if not samples_by_file(provenances, mode):
        return [Provenance(parts[-1:], count) for parts, count in provenances]
    short: dict[tuple[str, ...], tuple[str, ...]] = {}
    pending = {provenance.parts for provenance in provenances}
    kept = 0
    while pending:
        kept += 1
        sharing = Counter(parts[-kept:] for parts in pending)
        for parts in pending:
            if sharing[parts[-kept:]] == 1 or len(parts) <= kept:
                short[parts] = parts[-kept:]
        pending -= short.keys()
    return [Provenance(short[parts], count) for parts, count in provenances]


def names_of_files(provenances: Sequence[Provenance]) -> list[str]:
    """The names of the samples when each of these files is one."""
    # Imported late: the command line reads MODES before it may load NumPy.
    from rlzidx.storage._names import Grouper
    from rlzidx.storage._texts import Texts, encode

    grouper = Grouper(Texts([b""] * len(provenances)))
    for provenance in shorten(provenances, "file"):
        grouper.add_file(encode(provenance.stem), 1)
    return grouper.samples.strings()
