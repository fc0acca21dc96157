"""The windows of all the families, and which of them need aligning.

Related families meet at one locus, and only the best gene there is wanted. The share of a family's
seeds that occur tells roughly how alike it is, so the likeliest family at each locus goes first.
Its score then shows most of the others to be hopeless.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rlzidx.runtime.arrays import Integers
from rlzidx.search.genes._ranking import best_at_locus
from rlzidx.search.genes._screener import WINDOW_COLUMNS

_SPARE_DEVIATIONS = 3  # of a window's number of seeds, by which it may have fallen short
_SEEDS_TOGETHER = 9  # at a step of 1: they come in runs, so their number varies more
_SPARE_IDENTITY = 0.01
_SEEDED_IF_EXACT = 0.7  # of a family, at least. An exact allele beats any score.
_ONE_LOCUS = 1.2  # times its family's length, at most, between a window's outermost seeds


class Windows(NamedTuple):
    """`table` has the fields of a Window; see genes.pxd. The rows of one family are together."""

    table: Integers
    family: Integers
    sequence: Integers
    is_minus: Integers
    origin: Integers  # where the first seed starts, along the window's strand
    seeded: Integers  # the letters from there to the last seed's end
    seed_count: Integers

    @classmethod
    def of_families(cls, tables: list[Integers]) -> "Windows":
        table = np.concatenate([np.zeros((0, WINDOW_COLUMNS), np.int64), *tables])
        family = np.repeat(np.arange(len(tables)), [len(own) for own in tables])
        sequence, start, end, is_minus, first, last, seed_count = table.T
        origin = np.where(is_minus, end - first, start + first)
        return cls(table, family, sequence, is_minus, origin, last - first, seed_count)

    def places(self, numbers: Integers) -> Integers:
        return np.column_stack(
            [own[numbers] for own in (self.sequence, self.origin, self.is_minus)]
        )

    def rivals(self, shapes: Integers) -> tuple[Integers, NDArray[np.float64]]:
        """For each window, the likeliest at its locus, and the most that it could score itself.

        `shapes` has each family's length, seed length and step between seeds.
        """
        length, seed_length, step = shapes[self.family].T

        def score(seeds: Integers, spare: float) -> NDArray[np.float64]:
            """A seed of k letters occurs with chance p^k, and a letter scores 2p - 3(1 - p)."""
            identity = np.minimum(
                (seeds * step / (length - seed_length + 1)) ** (1 / seed_length) + spare, 1
            )
            scores: NDArray[np.float64] = length * (5 * identity - 3)
            return scores

        start = self.origin - self.is_minus * self.seeded
        order = np.lexsort((start, self.sequence))
        ranking = np.argsort(-score(self.seed_count, 0)[order], kind="stable")
        leaders = np.empty(len(order), np.int64)
        leaders[order] = order[
            best_at_locus(self.sequence[order], start[order], (start + self.seeded)[order], ranking)
        ]
        is_one_locus = self.seeded <= _ONE_LOCUS * length
        deviation = np.sqrt((self.seed_count + 2) * np.maximum(_SEEDS_TOGETHER / step, 1))
        spare_seeds = (_SPARE_DEVIATIONS * deviation).astype(np.int64)
        most = score(self.seed_count + spare_seeds, _SPARE_IDENTITY)
        may_be_exact = self.seed_count * step >= _SEEDED_IF_EXACT * (length - seed_length)
        return leaders, np.where(is_one_locus & is_one_locus[leaders] & ~may_be_exact, most, np.inf)
