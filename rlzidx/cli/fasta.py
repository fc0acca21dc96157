"""FASTA output, a piece at a time: part of a chromosome, or many short sequences at once."""

from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from rlzidx.arrays import Array
from rlzidx.cli._format import fasta_records, translated_backwards, wrap_lines
from rlzidx.cli.output import Write
from rlzidx.errors import IndexFileError
from rlzidx.reference._alphabet import COMPLEMENT_OF_LETTER
from rlzidx.storage.texts import decode, encode

if TYPE_CHECKING:
    from rlzidx.engine import Engine

DEFAULT_WIDTH = 60
REVERSE_MARK = "/rc"
# Small enough to stay in the cache, and for malloc to reuse rather than fault in fresh pages.
PIECE_LETTERS = 1 << 17
# What a header counts for in a piece, so that a piece of empty sequences is small too.
_HEADER_LETTERS = 64


class FastaWriter:
    """Writes ranges of an index with `width` letters on a line, or all on one line for 0."""

    def __init__(self, write: Write, engine: "Engine", width: int = DEFAULT_WIDTH) -> None:
        self._write = write
        self._engine = engine
        self._width = width

    def add(self, header: str, number: int, start: int, end: int, reverse: bool) -> None:
        self._write(b">%b\n" % encode(header).replace(b"\n", b" ").replace(b"\r", b" "))
        length = end - start
        width = self._width or length or 1
        for done in range(0, length, PIECE_LETTERS):
            size = min(PIECE_LETTERS, length - done)
            first = end - done - size if reverse else start + done
            letters = self._engine.letters(number, first, first + size, reverse)
            self._write(wrap_lines(letters, width, done % width))
        if length % width:
            self._write(b"\n")

    def add_region(self, number: int, start: int, end: int, reverse: bool, remark: str) -> None:
        """Under a name that `extract` would take for it."""
        name = f"{self._engine.catalog.label(number)}:{start + 1}-{end}{REVERSE_MARK * reverse}"
        self.add(f"{name} {remark}", number, start, end, reverse)

    def add_whole(self, numbers: Array, after_name: str, reverse: bool) -> None:
        """Write whole sequences, whose numbers ascend, under their own headers."""
        catalog = self._engine.catalog
        lengths = catalog.lengths[numbers]
        for first, last in pairwise(_piece_edges(lengths)):
            headers = catalog.header_texts(numbers[first:last], encode(after_name))
            if lengths[first] > PIECE_LETTERS:
                self.add(decode(headers[0]), numbers.item(first), 0, lengths.item(first), reverse)
                continue
            letters = self._whole_letters(numbers[first:last])
            if len(letters) != lengths[first:last].sum():
                raise IndexFileError("the index is damaged: its names and its phrases disagree")
            if reverse:  # This also puts the last sequence first.
                letters = translated_backwards(letters, COMPLEMENT_OF_LETTER)
            width = min(self._width or PIECE_LETTERS, PIECE_LETTERS)
            self._write(fasta_records(headers, letters, lengths[first:last], width, reverse))

    def _whole_letters(self, numbers: Array) -> bytes:
        """One call for each run of consecutive numbers. Samples may take turns in a file."""
        breaks = np.flatnonzero(numbers[1:] - numbers[:-1] != 1) + 1
        return b"".join(
            self._engine.content.whole_letters(numbers.item(first), numbers.item(last - 1) + 1)
            for first, last in pairwise([0, *breaks.tolist(), len(numbers)])
        )


def _piece_edges(lengths: Array) -> list[int]:
    """Cut a list of sequences into pieces of about PIECE_LETTERS, with each long one alone."""
    sizes = lengths + _HEADER_LETTERS
    piece_of_start = (sizes.cumsum() - sizes) // PIECE_LETTERS
    # What follows a long sequence always starts in a later piece.
    is_first = (np.diff(piece_of_start, prepend=-1) > 0) | (lengths > PIECE_LETTERS)
    return [*np.flatnonzero(is_first).tolist(), len(lengths)]
