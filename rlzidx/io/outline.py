"""An *outline* of a plain FASTA file says where its records lie, so that any can be read alone.

Making one gives the warnings and errors that reading the file would: each record that has more than
letters and dashes goes through the reader. The others are merely measured.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import BinaryIO, NamedTuple

import numpy as np
import xxhash

from rlzidx.io._outline import records_in
from rlzidx.io.fasta import Parts, parse_fasta_parts
from rlzidx.io.letters import LineCleaner
from rlzidx.io.problems import describe, input_error
from rlzidx.io.records import without_gaps
from rlzidx.io.streams import BLOCK_SIZE, LONGEST_TEXT_LINE, decode, text_blocks
from rlzidx.runtime.arrays import Integers
from rlzidx.runtime.parallel import ordered_map, slices
from rlzidx.runtime.paths import is_file_on_disk
from rlzidx.storage.texts import Texts

_BYTES_PER_TASK = 1 << 21
_BYTES_SEARCHED = 1 << 14  # at a time, for the start of a record


class Outline(NamedTuple):
    headers: Texts
    lengths: Integers
    places: Integers  # a row for each record: its start, its size and the `digest` of its bytes


def digest(content: bytes | memoryview) -> int:
    return xxhash.xxh3_64_intdigest(content) >> 1  # so that it fits an int64


def outline_of(
    path: str, ungap: bool, threads: int, advance: Callable[[int], object]
) -> Outline | None:
    """None for what has to be read from its start, such as a pipe or a compressed file.

    `advance` is told of the records that are found.
    """
    if not is_file_on_disk(path):
        return None
    headers, tables = Texts(), []
    try:
        with open(path, "rb", 0) as file:
            if file.read(1) != b">":
                return None
            for found in ordered_map(partial(_scan, path), pairwise(_cuts(file)), threads):
                if found is None:
                    advance(-len(headers))
                    return None
                headers.extend(found[0])
                tables.append(found[1])
                advance(len(found[1]))
    except OSError as error:
        raise input_error(path, describe(error)) from error
    sizes, line_ends, letters, dashes, digests = np.concatenate(tables).T
    lengths = letters + dashes * (not ungap)
    places = np.column_stack([np.cumsum(sizes) - sizes, sizes, digests])

    untidy, cleaner = np.flatnonzero(letters < 0), LineCleaner(path)
    lines = (np.cumsum(line_ends) - line_ends + 1)[untidy].tolist()
    for number, line, content in zip(untidy, lines, read_places(path, places[untidy]), strict=True):
        parts = [own for lot in _parse(path, [content], line, cleaner) for own in lot.records]
        lengths[number] = sum(len(own) for _, own in (map(without_gaps, parts) if ungap else parts))
    return Outline(headers, lengths, places)


def _cuts(file: BinaryIO) -> Iterator[int]:
    """Starts of records that lie a task apart, and the end of the file."""
    place, size = 0, os.fstat(file.fileno()).st_size
    while place < size:
        yield place
        place += _BYTES_PER_TASK
        while place < size:
            file.seek(place - 1)
            if (found := file.read(_BYTES_SEARCHED + 1).find(b"\n>")) >= 0:
                place += found
                break
            place += _BYTES_SEARCHED
    yield size


def _scan(path: str, extent: tuple[int, int]) -> tuple[Texts, Integers] | None:
    """The headers of some records, and the size, line ends, letters, dashes and digest of each."""
    with open(path, "rb") as file:
        file.seek(extent[0])
        block = file.read(extent[1] - extent[0])
    rows = records_in(block) if len(block) == extent[1] - extent[0] else None
    if rows is None or rows[:, 0].max() >= LONGEST_TEXT_LINE:
        return None
    headers, digests, view, start = Texts(), [], memoryview(block), 0
    for header_size, size in rows[:, :2].tolist():
        headers.append(decode(block[start + 1 : start + 1 + header_size]).strip())
        digests.append(digest(view[start : (start := start + size)]))
    return headers, np.column_stack([rows[:, 1:], digests])


def read_places(path: str, places: Integers) -> Iterator[bytes]:
    """The bytes at each, which must be what they were."""
    try:
        with open(path, "rb") as file:
            for start, size, wanted in places.tolist():
                file.seek(start)
                if digest(content := file.read(size)) != wanted:
                    raise input_error(path, "the file has changed while it was read")
                yield content
    except OSError as error:
        raise input_error(path, describe(error)) from error


def read_outlined(path: str, places: Integers) -> Iterator[Parts]:
    """Some records, in the order of the file. The outline has given their warnings."""
    return _parse(path, read_places(path, places), 1, _SilentCleaner(path))


class _SilentCleaner(LineCleaner):
    def warn_once(self, kind: str, cause: str, line: int) -> None:
        pass


def _parse(path: str, records: Iterable[bytes], line: int, cleaner: LineCleaner) -> Iterator[Parts]:
    blocks = text_blocks(path, _in_chunks(records), cut_sequence_lines=True)
    return parse_fasta_parts(blocks, line, cleaner)


def _in_chunks(records: Iterable[bytes]) -> Iterator[bytes]:
    """Short ones are joined, and long ones cut, to the size that the reader is quickest on."""
    held: list[bytes] = []
    size = 0
    for record in records:
        held.append(record)
        if (size := size + len(record)) >= BLOCK_SIZE:
            joined, held = b"".join(held), []
            yield from (joined[part] for part in slices(size, 2 * BLOCK_SIZE))
            size = 0
    if held:
        yield b"".join(held)
