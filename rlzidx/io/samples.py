"""Group sequences into samples, and give each sample a name that no other has."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rlzidx.errors import InputError

MODES = ("file", "record", "pansn")

_SUFFIXES = re.compile(
    r"(\.(fa|fasta|fas|fna|ffn|faa|frn|fsa|fsa_nt|mfa|afa|seq|gb|gbk|gbf|gbff|genbank|embl))?"
    r"(\.(gz|gzip|bgz|bgzf|bz2|xz|zst|zstd))?\Z",
    re.IGNORECASE,
)
_PANSN = re.compile(r"([^#]+#[^#]+)#.")
_BREAKS = str.maketrans("\t\n\r", "___")


class Source(NamedTuple):
    """One input. `parts` are its folders and then its stem; records from memory have none."""

    parts: tuple[str, ...]
    record_count: int


class Grouping(NamedTuple):
    """Sample names in order of first appearance, and the sample number of each sequence."""

    samples: list[str]
    numbers: list[int]


def check_mode(mode: str | None) -> None:
    """Raise InputError unless `mode` is a way to group sequences, or None for the default."""
    if mode is not None and mode not in MODES:
        raise InputError(f"samples must be 'file', 'record' or 'pansn', not {mode!r}")


def source_of(path: str | None, record_count: int) -> Source:
    """Describe the input at `path`, which is "-" for standard input and None for memory."""
    if path is None:
        return Source((), record_count)
    if path == "-":
        return Source(("stdin",), record_count)
    # The absolute path makes a name independent of how the path was typed.
    *folders, file = os.path.abspath(path).translate(_BREAKS).lstrip(os.sep).split(os.sep)
    return Source((*folders, _SUFFIXES.sub("", file, count=1) or file), record_count)


def is_pansn(name: str) -> bool:
    """Whether `name` has the form sample#haplotype#contig."""
    return _PANSN.match(name) is not None


def default_mode(names: Sequence[str]) -> str:
    """How the records of a lone input are grouped when no mode is given."""
    return "pansn" if all(map(is_pansn, names)) else "record"


def groups_by_file(sources: Sequence[Source], mode: str | None) -> bool:
    """Whether each file is one sample."""
    return mode == "file" or (mode is None and len(sources) > 1)


def shorten(sources: Sequence[Source], mode: str | None) -> list[Source]:
    """Drop every folder that is not needed to tell one sample from another."""
    if not groups_by_file(sources, mode):
        return [Source(parts[-1:], count) for parts, count in sources]
    short: dict[tuple[str, ...], tuple[str, ...]] = {}
    pending = {source.parts for source in sources}
    depth = 0
    while pending:
        depth += 1
        uses = Counter(parts[-depth:] for parts in pending)
        for parts in pending:
            if uses[parts[-depth:]] == 1 or len(parts) <= depth:
                short[parts] = parts[-depth:]
        pending -= short.keys()
    return [Source(short[parts], count) for parts, count in sources]


def group(names: Sequence[str], sources: Sequence[Source], mode: str | None) -> Grouping:
    """Assign the sequences called `names`, which came from `sources` in order, to samples."""
    number_of: dict[int | str, int] = {}
    wanted: list[str] = []
    numbers = []
    for key, sample in _memberships(names, shorten(sources, mode), mode):
        if key not in number_of:
            number_of[key] = len(wanted)
            wanted.append(sample)
        numbers.append(number_of[key])
    return Grouping(_made_unique(wanted), numbers)


def _memberships(
    names: Sequence[str], sources: Sequence[Source], mode: str | None
) -> Iterator[tuple[int | str, str]]:
    """For each sequence, a key that it shares with the rest of its sample, and that one's name."""
    by_file = groups_by_file(sources, mode)
    first = 0
    for parts, count in sources:
        own_names = names[first : first + count]
        if by_file and parts:
            yield from [(first, "/".join(parts))] * count
        else:
            rule = default_mode(own_names) if mode in (None, "file") else mode
            for number, name in enumerate(own_names, first):
                match = _PANSN.match(name) if rule == "pansn" else None
                yield (match[1], match[1]) if match else (number, name or "unnamed")
        first += count


def _made_unique(wanted: list[str]) -> list[str]:
    """Turn repeats of x into x~2, x~3 and so on. Later names never change earlier ones."""
    last_copy: dict[str, int] = {}
    for name in wanted:
        unique = name
        while unique in last_copy:
            last_copy[name] += 1
            unique = f"{name}~{last_copy[name]}"
        last_copy[unique] = 1
    return list(last_copy)
