"""In-silico PCR: pair the hits of two primers into products."""

import operator
from collections.abc import Iterator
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

    def product_counts(self, shortest: int, longest: int) -> Integers:
        """By sequence, as `products` gives them. In a repeat they are too many to list."""
        hits = self.hits
        # Only in a product that is shorter than a primer does it matter which primer it was.
        size = int((hits.end - hits.start).max(initial=0))
        short = self.products(shortest, min(longest, size - 1))["sequence"]
        counts = np.bincount(short, minlength=len(self.lengths))
        for left, right, _ in self._sides():
            left = left[np.unique(self._line(left, hits.start[left]), return_index=True)[1]]
            right = right[np.unique(self._line(right, hits.end[right]), return_index=True)[1]]
            least_ends = hits.start[left] + min(max(shortest, size), self._longer_than_any)
            np.add.at(counts, hits.sequence[left], self._reach(left, right, least_ends, longest)[3])
        return counts

    def shortest_beyond(self, length: int) -> int | None:
        """The length of the shortest product that is longer than `length`, if there is one."""
        pairs = self.pairs(length + 1, NO_LIMIT, nearest=True)
        return int((pairs.end - pairs.start).min()) if len(pairs.start) else None

    def pairs(self, shortest: int, longest: int, nearest: bool = False) -> Pairs:
        """In no order. With `nearest`, a hit on the plus strand gets only its nearest partner."""
        least_ends = self.hits.start + min(shortest, self._longer_than_any)
        return _joined(
            self._facing(left, right, strand, least_ends[left], longest, nearest)
            for left, right, strand in self._sides()
        )

    def nearest_pairs(self, longest: int, kinds: Integers, floors: list[Integers]) -> Pairs:
        """For each hit on the plus strand, each kind of partner and each floor: the nearest partner
        that starts at the floor or later. Both are by hit, and hits of a kind have one size."""
        sizes = self.hits.end - self.hits.start
        return _joined(
            self._facing(left, own, strand, floor[left] + sizes[own[:1]].sum(), longest, True)
            for left, right, strand in self._sides()
            for own in [right[kinds[right] == kind] for kind in np.unique(kinds[right])] or [right]
            for floor in floors
        )

    @property
    def _longer_than_any(self) -> int:
        return int(self.lengths.max()) + 1

    def _sides(self) -> Iterator[tuple[Integers, Integers, int]]:
        """For each strand of products: the hits that may start one, and those that may end one."""
        is_forward, is_plus = self.hits.query < self.forward_count, self.hits.strand > 0
        for is_left, strand in (is_forward, 1), (~is_forward, -1):
            yield np.flatnonzero(is_left & is_plus), np.flatnonzero(~is_left & ~is_plus), strand

    def _line(self, hits: Integers, places: Integers) -> Integers:
        """One line of positions for all sequences, with room for each to be a circle."""
        line: Integers = self.hits.sequence[hits] * 4 * self._longer_than_any + places
        return line

    def _reach(
        self, left: Integers, right: Integers, least_ends: Integers, longest: int
    ) -> tuple[Integers, Integers, Integers, Integers]:
        """The right hits in order, with their shifts; and for each left hit a range of them, as a
        first and a count."""
        hits, lengths = self.hits, self.lengths
        shifts: Integers = np.zeros(len(right), np.int64)
        if self.is_circular:  # Each hit is met again, one turn on.
            right, shifts = np.tile(right, 2), np.append(shifts, lengths[hits.sequence[right]])
        ends = self._line(right, hits.end[right] + shifts)
        order = np.argsort(ends, kind="stable")
        first = np.searchsorted(ends[order], self._line(left, least_ends))
        longest = min(longest, self._longer_than_any)
        last_ends = hits.start[left] + np.minimum(longest, lengths[hits.sequence[left]])
        after = np.searchsorted(ends[order], self._line(left, last_ends), side="right")
        return right[order], shifts[order], first, np.maximum(after - first, 0)

    def _facing(
        self,
        left: Integers,
        right: Integers,
        strand: int,
        least_ends: Integers,
        longest: int,
        nearest: bool,
    ) -> Pairs:
        """Primers may overlap, but both lie within the product."""
        hits = self.hits
        least_ends = np.maximum(least_ends, hits.end[left])
        right, shifts, first, counts = self._reach(left, right, least_ends, longest)
        counts = np.minimum(counts, 1) if nearest else counts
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
        left, right, ends = left[kept], right[kept], (hits.end[right] + shifts)[kept]
        signs = np.full(len(left), strand, np.int8)
        return Pairs(hits.sequence[left], hits.start[left], ends, signs, *(left, right)[::strand])


def _joined(parts: Iterator[Pairs]) -> Pairs:
    return Pairs._make(map(np.concatenate, zip(*parts, strict=True)))
