"""Read many stretches of the collection, each along its own strand, and tell which are the same."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from rlzidx.analyses.genomes import Genomes
from rlzidx.runtime.arrays import Integers
from rlzidx.runtime.parallel import slices
from rlzidx.storage._names import first_equals
from rlzidx.storage.texts import Texts, splice, whole

BEYOND = "?"  # in place of a letter that would lie beyond its sequence's end

_LETTERS_AT_ONCE = 1 << 24
_FOLDED = bytes(
    ord("T")
    if letter == ord("U")
    else letter
    if chr(letter).isalpha() or chr(letter) == BEYOND
    else ord("N")
    for letter in bytes(range(256)).upper()
)


class Points(NamedTuple):
    """Places between two letters, each facing along a strand. A hit's point is its 5' end."""

    sequence: Integers
    strand: Integers  # +1 or -1
    at: Integers  # on the forward strand

    def take(self, which: Any) -> "Points":
        return Points(*(column[which] for column in self))

    def moved(self, letters: Integers | int) -> "Points":
        return self._replace(at=self.at + self.strand * letters)

    def turned(self, direction: Integers | int) -> "Points":
        """Facing the other way where `direction` is -1."""
        return self._replace(strand=self.strand * direction)

    @property
    def size(self) -> int:
        return len(self.sequence)


class Reader(NamedTuple):
    genomes: Genomes
    is_circular: bool

    def spellings(
        self, points: Points, lengths: Integers | int, kinds: Integers | None = None
    ) -> Iterator[tuple[bytes, int, Integers]]:
        """Each distinct stretch that starts at the points: its letters, its kind, and its rows.

        Stretches of different `kinds` count as distinct. One may come again after many others.
        """
        sizes = np.broadcast_to(lengths, points.size)
        kinds = np.zeros(points.size, np.int64) if kinds is None else kinds
        for part in slices(points.size, max(1, _LETTERS_AT_ONCE // int(sizes.max(initial=1)))):
            texts = self._padded(points.take(part), sizes[part])
            keys = first_equals(texts) + len(texts) * kinds[part]
            order = np.argsort(keys, kind="stable")
            edges = np.flatnonzero(np.diff(keys[order], prepend=-1))
            firsts, rows = order[edges], order + part.start
            spans = pairwise([*edges.tolist(), len(order)])
            for first, kind, (low, high) in zip(
                firsts.tolist(), kinds[part][firsts].tolist(), spans, strict=True
            ):
                yield texts[first].translate(_FOLDED), kind, rows[low:high]

    def letters(self, point: Points, start: int, length: int) -> bytes:
        """From `start` letters after one point."""
        point = point.moved(start)
        sequence, is_minus = point.sequence.item(0), point.strand.item(0) < 0
        first = point.at.item(0) - is_minus * length
        if not 0 <= first <= self.genomes.lengths.item(sequence) - length:
            return self._padded(point, np.array([length]))[0].translate(_FOLDED)
        return self.genomes.letters(sequence, first, first + length, is_minus).translate(_FOLDED)

    def _padded(self, points: Points, sizes: Integers) -> Texts:
        """What lies beyond a sequence's end is spelled as BEYOND."""
        is_minus = points.strand < 0
        starts = points.at - is_minus * sizes
        if self.is_circular:
            return self.genomes.regions(points.sequence, starts, starts + sizes, is_minus)
        lengths = self.genomes.lengths[points.sequence]
        low, high = np.clip(-starts, 0, sizes), np.clip(starts + sizes - lengths, 0, sizes)
        texts = self.genomes.regions(points.sequence, starts + low, starts + sizes - high, is_minus)
        if not (low.any() or high.any()):
            return texts
        counts, pads = np.unique(np.where(is_minus, [high, low], [low, high]), return_inverse=True)
        padding = Texts(BEYOND * count for count in counts.tolist())
        before, after = pads.reshape(2, -1)
        return splice((padding, before), whole(texts), (padding, after))
