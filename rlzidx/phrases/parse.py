"""The greedy RLZ parse of a collection, as ranks of distinct phrases."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from rlzidx.arrays import Integers, SuffixArray
from rlzidx.phrases._greedy import GreedyParser, PhraseCollector
from rlzidx.phrases._store import MARKER_COUNT

# Ranks 0 and 1 spell nothing: one ends the collection and one ends each sequence. They sit at
# row 0, which no pattern reaches, and take up one text position each.
_END_OF_COLLECTION = np.array([[0, 0]], np.int64)
_END_OF_SEQUENCE = np.array([[0, 1]], np.int64)


@dataclass
class Parse:
    """The distinct phrases (the paper's D) in lexicographic order, and their sequence (R)."""

    rows: Integers
    reverse_rows: Integers
    sources: Integers
    lengths: Integers
    ranks: Integers

    @classmethod
    def collect(
        cls,
        parser: GreedyParser,
        suffix_array: SuffixArray,
        sequences: Iterable[Integers],
    ) -> "Parse":
        """Rank the phrases that `parser` gave for each sequence."""
        collector = PhraseCollector()
        for phrases in sequences:
            collector.add(phrases)
            collector.add(_END_OF_SEQUENCE)
        collector.add(_END_OF_COLLECTION)
        distinct, numbers = collector.finish()

        order = np.lexsort((distinct[:, 1], distinct[:, 0]))
        rows, lengths = distinct[order, 0], np.maximum(distinct[order, 1], 1)
        real = slice(MARKER_COUNT, None)
        sources, reverse_rows = np.zeros_like(rows), np.zeros_like(rows)
        sources[real] = suffix_array[rows[real] - 1]
        mirrored = len(suffix_array) - sources[real] - lengths[real]
        reverse_rows[real] = parser.first_rows(mirrored, lengths[real])
        return cls(rows, reverse_rows, sources, lengths, invert(order)[numbers])


def invert(permutation: Integers) -> Integers:
    inverse = np.empty_like(permutation)
    inverse[permutation] = np.arange(len(permutation))
    return inverse
