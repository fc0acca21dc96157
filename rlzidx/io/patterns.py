"""Search patterns from FASTA, FASTQ or a file of lines."""

import io
import re
from collections.abc import Iterator
from contextlib import closing

from rlzidx.errors import excerpt
from rlzidx.io._tidy import take_reads
from rlzidx.io.compression import peek
from rlzidx.io.letters import COMMENT_MARKS, LineCleaner, visible_text
from rlzidx.io.oligo_columns import is_header
from rlzidx.io.oligo_tables import has_oligos
from rlzidx.io.oligos import Notation
from rlzidx.io.pattern_batches import Batch, in_notation
from rlzidx.io.pattern_lines import read_pattern_lines
from rlzidx.io.primer3 import is_primer3
from rlzidx.io.primer_bed import Reference
from rlzidx.io.problems import input_error, too_long
from rlzidx.io.records import find_start, format_opened_by, parse_records
from rlzidx.io.streams import LONGEST_PATTERN, LONGEST_TEXT_LINE, decode
from rlzidx.io.tables import read_sheets
from rlzidx.storage.texts import Texts

# A file with no header in this many leading bytes has one pattern per line.
_TITLE_LIMIT = 4096
_PLAIN = Notation()
# Patterns that are read one by one are handed on when they have this many letters.
_BATCH_LETTERS = 1 << 17


def read_pattern_file(
    path: str,
    notation: Notation = _PLAIN,
    reference: Reference | None = None,
    headers: list[str] | None = None,
) -> Iterator[Batch]:
    """The patterns, in small batches of which none is empty. "-" is standard input.

    The name is the first word of the header, or else the pattern as typed.
    `reference` gives the letters that an old primer.bed lacks. `headers` gets FASTA's whole ones.
    """
    is_empty = True
    with closing(read_sheets(path, longest=None)) as sheets:
        for sheet in sheets:
            first_bytes, blocks = peek(sheet.blocks, _TITLE_LIMIT)
            if _has_header(first_bytes):
                read = _named(sheet.path, blocks, notation, headers)
            elif sheet.path == path or any(map(has_oligos, decode(first_bytes).splitlines())):
                read = read_pattern_lines(sheet._replace(blocks=blocks), notation, reference)
            else:
                continue  # a sheet of notes
            for batch in read:
                if batch.patterns:
                    is_empty = False
                    yield in_notation(batch, notation)
    if is_empty:
        raise input_error(path, "no patterns in the file")


def _has_header(first_bytes: bytes) -> bool:
    """In a table, a later name may start with ">" or "@" too."""
    is_table = False
    for text in map(visible_text, first_bytes[:_TITLE_LIMIT].splitlines()):
        if is_primer3([text]):  # It marks primers with ">>>".
            return False
        if format_opened_by(text):
            return not (is_table and has_oligos(text))
        if len(cells := re.split("[\t,;]", text)) > 1 and not text.startswith(COMMENT_MARKS):
            is_table = is_table or has_oligos(text) or is_header(cells)
    return False


def _named(
    path: str, blocks: Iterator[bytes], notation: Notation, headers: list[str] | None
) -> Iterator[Batch]:
    start = find_start(path, blocks)
    if start.format == "fastq":
        return _parse_fastq(path, _Lines(start.blocks, start.line))
    return _batches_of(path, parse_records(path, start, notation.read), headers)


def _batches_of(
    path: str, records: Iterator[tuple[int, str, bytes]], headers: list[str] | None
) -> Iterator[Batch]:
    names, patterns, letters = [], [], 0
    for line, header, pattern in records:
        names.append(_checked_name(path, line, header, pattern))
        patterns.append(pattern)
        if headers is not None:
            headers.append(header or names[-1])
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
