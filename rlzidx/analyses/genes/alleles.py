"""Choose among the alleles of one gene the one that a copy fits best."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from rlzidx.analyses.genes._projection import Projector
from rlzidx.analyses.genes.projections import BASES_OF, DEFINITE, Projection, as_array
from rlzidx.analyses.genes.proteins import Code
from rlzidx.runtime.arrays import Codes, Integers

INEXACT, SAME_PROTEIN, EXACT = range(3)  # ranks


class Choice(NamedTuple):
    allele: int
    projection: Projection
    rank: int
    ties: tuple[int, ...]


class Alleles:
    """Those of one length are compared letter by letter, after one of them has been aligned."""

    def __init__(self, letters: dict[int, bytes], code: Code | None) -> None:
        """`letters` are by the alleles' numbers, which ascend."""
        self._letters, self._code = letters, code
        self._by_length: dict[int, list[int]] = defaultdict(list)
        for number, own in letters.items():
            self._by_length[len(own)].append(number)
        self._projectors: dict[int, Projector] = {}
        self._bases: dict[int, Codes] = {}  # by length, and then by allele and place

    def choose(self, windows: Sequence[bytes]) -> Choice | None:
        """For a copy whose parts lie in these windows, in order.

        An exact allele comes first, then one with the same protein; but neither if it is under half
        as long as the allele with the best score.
        """
        found = [
            choice for length in self._by_length for choice in self._of_length(length, windows)
        ]
        if len(found) < 2:
            return found[0] if found else None
        longest = len(max(found, key=lambda own: own.projection.score).projection.gene)

        def merit(own: Choice) -> tuple[int, int, float]:
            rank = own.rank * (2 * len(own.projection.gene) >= longest)
            return rank, own.projection.score, own.projection.coverage

        best = max(sorted(found, key=lambda own: own.allele), key=merit)
        tied = {n for own in found if merit(own) == merit(best) for n in (own.allele, *own.ties)}
        return best._replace(ties=tuple(sorted(tied - {best.allele})))

    def _of_length(self, length: int, windows: Sequence[bytes]) -> Iterator[Choice]:
        numbers = self._by_length[length]
        copy = self._projected(numbers[0], windows)
        if copy is None:
            return
        best, is_same_protein = self._best(numbers, copy)
        if best[0] != numbers[0]:
            # Where there are gaps, they may belong elsewhere for this allele.
            is_gapped = copy.insertions or b"-" in copy.letters
            own = self._projected(best[0], windows) if is_gapped else None
            copy = own or copy.along(self._letters[best[0]])
        rank = EXACT if copy.is_exact else SAME_PROTEIN if is_same_protein else INEXACT
        yield Choice(best[0], copy, rank, tuple(best[1:]))

    def _best(self, numbers: list[int], copy: Projection) -> tuple[list[int], bool]:
        """Those with the most equal letters, among any with the copy's protein."""
        is_same = np.zeros(len(numbers), bool)
        if self._code is not None and copy.is_read and not copy.is_exact:
            protein = self._code.protein(copy.spelled())
            is_same = np.array([self._proteins[number] == protein for number in numbers])
        if len(numbers) == 1:
            return numbers, bool(is_same[0])
        if (length := len(copy.gene)) not in self._bases:
            joined = b"".join(self._letters[number] for number in numbers)
            self._bases[length] = BASES_OF[as_array(joined)].reshape(-1, length)
        equal: Integers = np.count_nonzero(
            self._bases[length] & DEFINITE[as_array(copy.letters)], 1
        )
        merits = equal + length * (is_same | (equal == length))
        best = [numbers[place] for place in np.flatnonzero(merits == merits.max())]
        return best, bool(is_same.any())

    @cached_property
    def _proteins(self) -> dict[int, bytes]:
        assert self._code is not None
        return {number: self._code.protein(own) for number, own in self._letters.items()}

    def _projected(self, number: int, windows: Sequence[bytes]) -> Projection | None:
        gene = self._letters[number]
        if number not in self._projectors:
            self._projectors[number] = Projector(gene)
        parts = [Projection.of(gene, self._projectors[number], window) for window in windows]
        whole = [part for part in parts if part is not None]
        return reduce(Projection.followed_by, whole) if len(whole) == len(parts) else None
