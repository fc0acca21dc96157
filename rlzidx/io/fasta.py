"""FASTA through Biopython, which is handed checked headers and whole blocks of letters.

Its parser keeps anything that is not a header as sequence, and is slow line by line. Cleaning
comes first, then, and in bulk: only a stretch with something odd in it is taken apart into lines.

A record that spans blocks goes through the parser in parts, each under an empty header. Given the
whole of a chromosome, the parser would hold three copies and work on them outside the cache.
"""

import io
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from rlzidx.io._tidy import fasta_lines
from rlzidx.io.letters import LineCleaner, is_clean, visible_text
from rlzidx.io.streams import decode

# In place of a line number: the header only separates two parts of one record.
_CONTINUATION = 0
_FEW_PARTS = 128


def parse_fasta(path: str, blocks: Iterable[bytes], line: int) -> Iterator[tuple[int, str, bytes]]:
    """(line number, header, letters) of each record. The blocks open with a header, at `line`."""
    from Bio.SeqIO.FastaIO import SimpleFastaParser

    feed = _Feed(path, line)
    parts = SimpleFastaParser(feed.lines(blocks))

    def later_parts() -> Iterator[str]:
        while feed.continues():
            yield next(parts)[1]
            feed.header_lines.popleft()

    for header, text in parts:
        header_line = feed.header_lines.popleft()
        if feed.continues():
            yield header_line, header, _join(chain([text], later_parts()))
        else:
            yield header_line, header, text.encode("ascii")


def _join(texts: Iterator[str]) -> bytes:
    """Join short records at once, which is faster, and long ones without holding them twice."""
    parts = (text.encode("ascii") for text in texts)
    first = list(islice(parts, _FEW_PARTS))
    if len(first) < _FEW_PARTS:
        return b"".join(first)
    letters = io.BytesIO()
    letters.writelines(chain(first, parts))
    return letters.getvalue()  # hands over the buffer, with no copy


class _Feed:
    """Turns blocks into the parser's "lines", and keeps count of the real ones."""

    def __init__(self, path: str, line: int) -> None:
        self.header_lines: deque[int] = deque()
        self._line = line
        self._cleaner = LineCleaner(path)

    def continues(self) -> bool:
        """Whether the part that the parser has just returned is followed by more of its record."""
        return bool(self.header_lines) and self.header_lines[0] == _CONTINUATION

    def lines(self, blocks: Iterable[bytes]) -> Iterator[str]:
        for number, block in enumerate(blocks):
            if number:
                self.header_lines.append(_CONTINUATION)
                yield ">"
            if tidy := fasta_lines(block, self._line):
                lines, header_lines, self._line = tidy
                self.header_lines.extend(header_lines)
                yield from lines
            else:
                yield from self._stretches(block)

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
        self.header_lines.append(self._line + lines_ahead)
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
