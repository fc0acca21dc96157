"""FASTA output, a piece at a time so that a chromosome is never held whole."""

from typing import TYPE_CHECKING

from rlzidx.cli._format import wrap_lines
from rlzidx.cli.output import Write
from rlzidx.io.texts import encode

if TYPE_CHECKING:
    from rlzidx.index import Index

DEFAULT_WIDTH = 60
# Small enough to stay in the cache, and for malloc to reuse rather than fault in fresh pages.
PIECE_LETTERS = 1 << 17


class FastaWriter:
    """Writes ranges of an index with `width` letters on a line, or all on one line for 0."""

    def __init__(self, write: Write, index: "Index", width: int = DEFAULT_WIDTH) -> None:
        self._write = write
        self._index = index
        self._width = width

    def add(self, header: str, number: int, start: int, end: int, reverse: bool) -> None:
        self._write(b">%b\n" % encode(header).replace(b"\n", b" ").replace(b"\r", b" "))
        length = end - start
        width = self._width or length or 1
        for done in range(0, length, PIECE_LETTERS):
            size = min(PIECE_LETTERS, length - done)
            first = end - done - size if reverse else start + done
            letters = self._index._letters(number, first, first + size, reverse)
            self._write(wrap_lines(letters, width, done % width))
        if length % width:
            self._write(b"\n")
