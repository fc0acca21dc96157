"""Search patterns from FASTA, FASTQ or a file of lines."""

import io
from collections.abc import Iterator
from contextlib import closing

from rlzidx.errors import excerpt
from rlzidx.io._tidy import take_reads
from rlzidx.io.compression import peek
from rlzidx.io.letters import COMMENT_MARKS, LineCleaner, visible_text
from rlzidx.io.oligos import Notation
from rlzidx.io.pattern_batches import Batch, in_notation
from rlzidx.io.pattern_lines import read_pattern_lines
from rlzidx.io.primer_bed import Reference
from rlzidx.io.problems import input_error, too_long
from rlzidx.io.records import find_start, format_opened_by, parse_records
from rlzidx.io.streams import LONGEST_PATTERN, LONGEST_TEXT_LINE, decode, read_blocks
from rlzidx.storage.texts import Texts

# A file with no header in this many leading bytes has one pattern per line.
_TITLE_LIMIT = 4096
_PLAIN = Notation()
# Patterns that are read one by one are handed on when they have this many letters.
_BATCH_LETTERS = 1 << 17


def read_pattern_file(
    path: str, notation: Notation = _PLAIN, reference: Reference | None = None
) -> Iterator[Batch]:
    """The patterns, in small batches of which none is empty. "-" is standard input.

    The name is the first word of the header, or else the pattern as typed.
    `reference` gives the letters that an old primer.bed lacks.
    """
    with closing(read_blocks(path)) as stream:
        first_bytes, blocks = peek(stream, _TITLE_LIMIT)
        if _has_header(first_bytes):
            read = _named(path, blocks, notation)
        else:
            read = read_pattern_lines(path, blocks, notation, reference)
        batches = (in_notation(batch, notation) for batch in read if batch.patterns)
        first = next(batches, None)
        if first is None:
            raise input_error(path, "no patterns in the file")
        yield first
        yield from batches


def _has_header(first_bytes: bytes) -> bool:
    return any(
        format_opened_by(visible_text(raw)) for raw in first_bytes[:_TITLE_LIMIT].splitlines()
    )


def _named(path: str, blocks: Iterator[bytes], notation: Notation) -> Iterator[Batch]:
    start = find_start(path, blocks)
    if start.format == "fastq":
        return _parse_fastq(path, _Lines(start.blocks, start.line))
    return _batches_of(path, parse_records(path, start, notation.read))


def _batches_of(path: str, records: Iterator[tuple[int, str, bytes]]) -> Iterator[Batch]:
    names, patterns, letters = [], [], 0
    for line, header, pattern in records:
        names.append(_checked_name(path, line, header, pattern))
        patterns.append(pattern)
        letters += len(pattern)
        if letters >= _BATCH_LETTERS:
            yield Batch(Texts(names), patterns)
            names, patterns, letters = [], [], 0
    yield Batch(Texts(names), patterns)


def _checked_name(path: str, line: int, header: str, pattern: bytes) -> str:
    name = header.split(None, 1)[0] if header else pattern.decode()
    if not pattern:
        raise input_error(path, f"the pattern {excerpt(name)} is empty", line)
    return name


class _Lines:
    """The (number, text) of each line of some blocks, where tidy reads can be taken in bulk."""

    def __init__(self, blocks: Iterator[bytes], first_number: int) -> None:
        self._blocks = blocks
        self._number = first_number - 1
        self.block = b""
        self._reader = io.BytesIO()

    def __iter__(self) -> "_Lines":
        return self

    def __next__(self) -> tuple[int, bytes]:
        while not (line := self._reader.readline()):
            self.block = next(self._blocks)
            self._reader = io.BytesIO(self.block)  # shares the bytes
        self._number += 1
        return self._number, line.removesuffix(b"\n")

    def take_tidy_reads(self, batch: Batch) -> None:
        """Add reads to `batch` up to the first that is untidy or goes on in the next block."""
        before = len(batch.patterns)
        self._reader.seek(take_reads(self.block, self._reader.tell(), *batch))
        self._number += 4 * (len(batch.patterns) - before)


def _parse_fastq(path: str, lines: _Lines) -> Iterator[Batch]:
    """A batch for each block. Only the reads that `take_reads` leaves are parsed line by line."""
    cleaner = LineCleaner(path)
    batch, block = Batch(Texts(), []), lines.block
    for start, opening in lines:
        text = visible_text(opening)
        if not text or text.startswith(COMMENT_MARKS):
            continue
        if not text.startswith("@"):
            raise input_error(path, f"expected a FASTQ header ('@'), found {excerpt(text)}", start)
        if len(opening) > LONGEST_TEXT_LINE:
            raise too_long(path, "a header", LONGEST_TEXT_LINE, start)
        letters = _rest_of_read(path, cleaner, lines, start)
        header = decode(opening.partition(b"@")[2]).strip()
        batch.names.append(_checked_name(path, start, header, letters))
        batch.patterns.append(letters)
        lines.take_tidy_reads(batch)
        if lines.block is not block:
            yield batch
            batch, block = Batch(Texts(), []), lines.block
    yield batch


def _rest_of_read(path: str, cleaner: LineCleaner, lines: _Lines, start: int) -> bytes:
    """The letters of the read whose header was line `start`. They and qualities may be wrapped."""
    letters = bytearray()
    for number, raw in lines:
        if raw.isalpha():
            letters += raw
        elif raw.lstrip().startswith(b"+"):
            break
        else:
            letters += cleaner.letters(visible_text(raw), number).encode()
        if len(letters) > LONGEST_PATTERN:
            raise too_long(path, "a pattern", LONGEST_PATTERN, start)
    else:
        raise input_error(path, "truncated FASTQ record: it has no '+' line", start)

    # A quality line may start with "@", so only the count says where the qualities end.
    qualities = 0
    while qualities < len(letters) and (following := next(lines, None)):
        qualities += len(b"".join(following[1].split()))
    if qualities != len(letters):
        cause = f"truncated or damaged FASTQ record: {len(letters)} letters need as many "
        raise input_error(path, cause + "quality values", start)
    return bytes(letters)
