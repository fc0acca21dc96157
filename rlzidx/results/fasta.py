"""FASTA output, a piece at a time: part of a chromosome, or many short sequences at once."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from rlzidx.errors import IndexFileError
from rlzidx.io.output import Write
from rlzidx.reference._alphabet import COMPLEMENT_OF_LETTER
from rlzidx.results._format import fasta_records, translated_backwards, wrap_lines
from rlzidx.results.layout import NamedGenomes
from rlzidx.runtime.arrays import Array
from rlzidx.runtime.parallel import ordered_map
from rlzidx.storage.texts import Texts, encode

DEFAULT_WIDTH = 60
REVERSE_MARK = "/rc"
# Large enough that the Python round each piece, which holds the GIL, hardly counts.
PIECE_LETTERS = 1 << 20
# What a header counts for in a piece, so that a piece of empty sequences is small too.
_HEADER_LETTERS = 64

Piece = Callable[[], bytes]  # spells some of the output, on any thread


class FastaWriter:
    """Writes ranges of an index with `width` letters on a line, or all on one line for 0."""

    def __init__(
        self, write: Write, genomes: NamedGenomes, width: int = DEFAULT_WIDTH, threads: int = 1
    ) -> None:
        self._write, self._genomes, self._width, self._threads = write, genomes, width, threads

    def add(self, header: str, number: int, start: int, end: int, reverse: bool) -> None:
        pieces = self._pieces_of_range(encode(header), number, start, end, reverse)
        self._write_pieces(pieces, end - start)

    def add_region(self, number: int, start: int, end: int, reverse: bool, remark: str) -> None:
        """Under a name that `extract` would take for it."""
        name = f"{self._genomes.catalog.label(number)}:{start + 1}-{end}{REVERSE_MARK * reverse}"
        self.add(f"{name} {remark}", number, start, end, reverse)

    def add_whole(self, numbers: Array, after_name: str, reverse: bool) -> None:
        """Write whole sequences, whose numbers ascend, under their own headers."""
        lengths = self._genomes.catalog.lengths[numbers]
        pieces = self._pieces_of_whole(numbers, lengths, encode(after_name), reverse)
        self._write_pieces(pieces, int(lengths.sum()))

    def _write_pieces(self, pieces: Iterator[Piece], letter_count: int) -> None:
        threads = self._threads if letter_count > PIECE_LETTERS else 1
        for text in ordered_map(lambda piece: piece(), pieces, threads):
            self._write(text)

    def _pieces_of_range(
        self, header: bytes, number: int, start: int, end: int, reverse: bool
    ) -> Iterator[Piece]:
        length = end - start
        width = self._width or length or 1

        def lines(done: int) -> bytes:
            size = min(PIECE_LETTERS, length - done)
            first = end - done - size if reverse else start + done
            letters = self._genomes.letters(number, first, first + size, reverse)
            return wrap_lines(letters, width, done % width)

        yield lambda: b">%b\n" % header.replace(b"\n", b" ").replace(b"\r", b" ")
        for done in range(0, length, PIECE_LETTERS):
            yield partial(lines, done)
        if length % width:
            yield lambda: b"\n"

    def _pieces_of_whole(
        self, numbers: Array, lengths: Array, after_name: bytes, reverse: bool
    ) -> Iterator[Piece]:
        for first, last in pairwise(_piece_edges(lengths)):
            headers = self._genomes.catalog.header_texts(numbers[first:last], after_name)
            if lengths[first] > PIECE_LETTERS:
                number, length = numbers.item(first), lengths.item(first)
                yield from self._pieces_of_range(headers[0], number, 0, length, reverse)
            else:
                part = slice(first, last)
                yield partial(self._records, headers, numbers[part], lengths[part], reverse)

    def _records(self, headers: Texts, numbers: Array, lengths: Array, reverse: bool) -> bytes:
        letters = self._genomes.letters_of(numbers)
        if len(letters) != lengths.sum():
            raise IndexFileError("the index is damaged: its names and its phrases disagree")
        if reverse:  # This also puts the last sequence first.
            letters = translated_backwards(letters, COMPLEMENT_OF_LETTER)
        width = min(self._width or PIECE_LETTERS, PIECE_LETTERS)
        return fasta_records(headers, letters, lengths, width, reverse)


def _piece_edges(lengths: Array) -> list[int]:
    """Cut a list of sequences into pieces of about PIECE_LETTERS, with each long one alone."""
    sizes = lengths + _HEADER_LETTERS
    piece_of_start = (sizes.cumsum() - sizes) // PIECE_LETTERS
    # What follows a long sequence always starts in a later piece.
    is_first = (np.diff(piece_of_start, prepend=-1) > 0) | (lengths > PIECE_LETTERS)
    return [*np.flatnonzero(is_first).tolist(), len(lengths)]
