"""FASTA through Biopython, which is handed checked headers and whole blocks of letters.

Its parsers keep anything that is not a header as sequence, and are slow line by line. Cleaning
comes first, then, and in bulk: only a stretch with something odd in it is taken apart into lines.
What is left is a header and one line in turn, which the two-line parser passes on without a copy.

A record that spans blocks comes in *parts*, so that a chromosome need never be held whole.
"""

import io
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from rlzidx.io._tidy import fasta_lines
from rlzidx.io.letters import LineCleaner, is_clean, visible_text
from rlzidx.io.problems import too_long
from rlzidx.io.streams import LONGEST_PATTERN, decode


class Parts(NamedTuple):
    """The records in one block. The last may go on in the next."""

    records: list[tuple[str, str]] | list[tuple[str, bytes]]  # (header, letters)
    header_lines: list[int]

    @property
    def continues(self) -> bool:
        """Whether the first has no header of its own, but is more of the record before."""
        return len(self.header_lines) < len(self.records)


def parse_fasta_parts(blocks: Iterable[bytes], line: int, cleaner: LineCleaner) -> Iterator[Parts]:
    """The blocks open with a header, at `line`."""
    from Bio.SeqIO.FastaIO import FastaTwoLineParser

    feed = _Feed(line, cleaner)
    for block in blocks:
        lines, header_lines = feed.lines(block)
        yield Parts(list(FastaTwoLineParser(lines)), header_lines)


def parse_fasta(
    path: str, blocks: Iterable[bytes], line: int, read_oligo: Callable[[str], str] | None = None
) -> Iterator[tuple[int, str, bytes]]:
    """(line number, header, letters) of each whole record. `read_oligo` is for patterns."""
    last: tuple[int, str] | None = None
    letters = io.BytesIO()  # of the last record, whose buffer `getvalue` hands over with no copy
    for parts in parse_fasta_parts(blocks, line, LineCleaner(path, read_oligo)):
        records = [(header, _as_bytes(text)) for header, text in parts.records]
        if parts.continues:
            letters.write(records.pop(0)[1])
            if last and read_oligo and letters.tell() > LONGEST_PATTERN:
                raise too_long(path, "a pattern", LONGEST_PATTERN, last[0])
        if records:
            if last is not None:
                yield *last, letters.getvalue()
            header, text = records.pop()
            last, letters = (parts.header_lines[-1], header), io.BytesIO()
            letters.write(text)
            for number, record in zip(parts.header_lines, records, strict=False):
                yield number, *record
    if last is not None:
        yield *last, letters.getvalue()


def _as_bytes(text: str | bytes) -> bytes:
    return text.encode("ascii") if isinstance(text, str) else text


class _Feed:
    """Turns blocks into the parser's "lines", and keeps count of the real ones."""

    def __init__(self, line: int, cleaner: LineCleaner) -> None:
        self._header_lines: list[int] = []
        self._line = line
        self._cleaner = cleaner

    def lines(self, block: bytes) -> tuple[list[str], list[int]]:
        """Headers and letters in turn, and the line numbers of the real headers."""
        if tidy := fasta_lines(block, self._line):
            lines, header_lines, self._line = tidy
            return lines, header_lines
        self._header_lines = []
        records: list[list[str]] = []
        for text in self._stretches(block):
            if text.startswith(">"):
                records.append([text])
            elif records:
                records[-1].append(text)
            else:
                records.append([">", text])
        lines = [text for header, *rest in records for text in (header, "".join(rest) or "\n")]
        return lines, self._header_lines

    def _stretches(self, block: bytes) -> Iterator[str]:
        """A block that has more than ASCII headers and letters, from one header to the next."""
        start = 0
        while start < len(block):
            if block.startswith(b">", start):
                end = block.find(b"\n", start) + 1 or len(block)
                yield self._header(block[start + 1 : end])
                self._line += 1
            else:
                end = _next_header(block, start)
                stretch = block[start:end]
                letters = stretch.replace(b"\n", b"")
                line_count = len(stretch) - len(letters)
                if is_clean(letters) or is_clean(letters := letters.translate(None, b" \t")):
                    if letters:
                        yield letters.decode("ascii")
                else:
                    yield from self._untidy_lines(stretch)
                self._line += line_count
            start = end

    def _header(self, header: bytes, lines_ahead: int = 0) -> str:
        self._header_lines.append(self._line + lines_ahead)
        return ">" + decode(header).strip()

    def _untidy_lines(self, stretch: bytes) -> Iterator[str]:
        pieces: list[str] = []
        for ahead, raw in enumerate(stretch.split(b"\n")):
            text = visible_text(raw)
            if raw.isalpha():
                pieces.append(text)
            elif text.startswith(">"):  # an indented header
                yield from filter(None, ["".join(pieces)])
                pieces = []
                yield self._header(raw.partition(b">")[2], ahead)
            else:
                pieces.append(self._cleaner.letters(text, self._line + ahead))
        yield from filter(None, ["".join(pieces)])


def _next_header(block: bytes, start: int) -> int:
    """Where the next line that opens with ">" starts, or the end of the block."""
    # Searching for one byte is many times faster than searching for "\n>".
    found = block.find(b">", start)
    if found >= 0 and not block.startswith(b"\n", found - 1):
        found = block.find(b"\n>", found) + 1 or -1
    return len(block) if found < 0 else found
