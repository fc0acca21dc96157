"""In-silico PCR: pair the hits of two primers into products."""

import operator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rlzidx.analyses.genomes import Genomes
from rlzidx.errors import QueryError
from rlzidx.io.primer_sets import PrimerSet
from rlzidx.runtime.arrays import Array, Integers, spans
from rlzidx.runtime.resources import require_memory
from rlzidx.search.hits import HitColumns
from rlzidx.search.request import NO_LIMIT, Request

_BYTES_PER_PRODUCT = 160  # while they are paired and sorted
_FEW_PRODUCTS = 1_000_000


def checked_lengths(shortest: int, longest: int) -> tuple[int, int]:
    if not 0 <= operator.index(shortest) <= operator.index(longest):
        raise QueryError(f"no length is from {shortest} to {longest}, counting from 0")
    return operator.index(shortest), operator.index(longest)


class Pairs(NamedTuple):
    """Products, each with the numbers of the two hits that bound it."""

    sequence: Integers
    start: Integers
    end: Integers
    strand: NDArray[np.int8]
    forward: Integers
    reverse: Integers


class PrimerHits(NamedTuple):
    """The hits of some alternative forward primers, and then of some reverse ones."""

    hits: HitColumns
    lengths: Integers  # of the sequences
    forward_count: int
    is_circular: bool

    @classmethod
    def find(
        cls, genomes: Genomes, primers: PrimerSet, request: Request, threads: int
    ) -> "PrimerHits":
        forward, reverse = (
            [oligo.letters for oligo in role] for role in (primers.forward, primers.reverse)
        )
        try:
            hits = genomes.locate([*forward, *reverse], request, threads)
        except QueryError as error:
            if error.query is None:
                raise
            role = "forward" if error.query < len(forward) else "reverse"
            raise QueryError(f"{role} primer: {error.reason}") from None
        return cls(hits, genomes.lengths, len(forward), request.circular)

    def products(self, shortest: int, longest: int) -> dict[str, Array]:
        """Where alternative primers give the same product, it comes once, with the best of them."""
        pairs = self.pairs(shortest, longest)
        forward, reverse = (self.hits.mismatches[hits] for hits in (pairs.forward, pairs.reverse))
        keys = np.stack([-pairs.strand, pairs.end, pairs.start, pairs.sequence])
        order = np.lexsort([forward + reverse, *keys])
        kept = order[np.diff(keys[:, order], prepend=-2).any(axis=0)]
        columns = {name: getattr(pairs, name) for name in ("sequence", "start", "end", "strand")}
        columns |= {"forward_mismatches": forward, "reverse_mismatches": reverse}
        columns["length"] = pairs.end - pairs.start
        return {name: column[kept] for name, column in columns.items()}

    def shortest_beyond(self, length: int) -> int | None:
        """The length of the shortest product that is longer than `length`, if there is one."""
        pairs = self.pairs(length + 1, NO_LIMIT, nearest=True)
        return int((pairs.end - pairs.start).min()) if len(pairs.start) else None

    def pairs(self, shortest: int, longest: int, nearest: bool = False) -> Pairs:
        """In no order. With `nearest`, a hit on the plus strand gets only its nearest partner."""
        hits = self.hits
        most = int(self.lengths.max())
        bounds = min(shortest, most + 1), min(longest, most)
        is_forward, is_plus = hits.query < self.forward_count, hits.strand > 0
        strands = []
        for is_left, strand in (is_forward, 1), (~is_forward, -1):
            sides = np.flatnonzero(is_left & is_plus), np.flatnonzero(~is_left & ~is_plus)
            left, right, ends = self._facing(*sides, *bounds, nearest)
            signs = np.full(len(left), strand, np.int8)
            strands.append(
                [hits.sequence[left], hits.start[left], ends, signs, *(left, right)[::strand]]
            )
        return Pairs(*(np.concatenate(pair) for pair in zip(*strands, strict=True)))

    def _facing(
        self, left: Integers, right: Integers, shortest: int, longest: int, nearest: bool
    ) -> tuple[Integers, Integers, Integers]:
        """The two hits and the end of each product. Primers may overlap, but both lie within it."""
        hits, lengths = self.hits, self.lengths
        shifts: Integers = np.zeros(len(right), np.int64)
        if self.is_circular:  # Each hit is met again, one turn on.
            right, shifts = np.tile(right, 2), np.append(shifts, lengths[hits.sequence[right]])
        # One line of positions for all sequences, with room for each to be a circle.
        offsets = 4 * (np.cumsum(lengths) - lengths)
        ends = offsets[hits.sequence[right]] + hits.end[right] + shifts
        order = np.argsort(ends, kind="stable")
        right, shifts, ends = right[order], shifts[order], ends[order]
        base, starts = offsets[hits.sequence[left]], hits.start[left]
        first = np.searchsorted(ends, base + np.maximum(starts + shortest, hits.end[left]))
        last_end = base + starts + np.minimum(longest, lengths[hits.sequence[left]])
        counts = np.clip(
            np.searchsorted(ends, last_end, side="right") - first, 0, 1 if nearest else None
        )
        total = int(counts.sum())
        if total > _FEW_PRODUCTS:
            require_memory(
                total * _BYTES_PER_PRODUCT,
                f"listing {total:,} products",
                "use longer primers, fewer mismatches or a smaller maximum length",
            )
        partners = spans(first, counts)
        left, right, shifts = np.repeat(left, counts), right[partners], shifts[partners]
        kept = hits.start[right] + shifts >= hits.start[left]
        return left[kept], right[kept], (hits.end[right] + shifts)[kept]
