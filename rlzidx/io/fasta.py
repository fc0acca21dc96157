"""FASTA through Biopython, which is handed checked headers and whole blocks of letters.

Its parser keeps anything that is not a header as sequence, and is slow line by line. Cleaning
comes first, then, and in bulk: only a stretch with something odd in it is taken apart into lines.
"""

from collections import deque
from collections.abc import Iterable, Iterator

from rlzidx.io.letters import LineCleaner, is_clean, visible_text
from rlzidx.io.streams import decode


def parse_fasta(path: str, blocks: Iterable[bytes], line: int) -> Iterator[tuple[int, str, bytes]]:
    """(line number, header, letters) of each record. The blocks open with a header, at `line`."""
    from Bio.SeqIO.FastaIO import SimpleFastaParser

    feed = _Feed(path, line)
    for header, text in SimpleFastaParser(feed.lines(blocks)):
        letters = text.encode("ascii")
        del text  # One copy fewer of a chromosome while the caller works on it.
        yield feed.header_lines.popleft(), header, letters
        del letters


class _Feed:
    """Turns blocks into the parser's "lines", and keeps count of the real ones."""

    def __init__(self, path: str, line: int) -> None:
        self.header_lines: deque[int] = deque()
        self._line = line
        self._cleaner = LineCleaner(path)

    def lines(self, blocks: Iterable[bytes]) -> Iterator[str]:
        for block in blocks:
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
                    if not is_clean(letters):
                        yield from self._untidy_lines(stretch)
                    elif letters:
                        yield letters.decode("ascii")
                    self._line += len(stretch) - len(letters)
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
