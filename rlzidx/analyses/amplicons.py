"""In-silico PCR: pair the hits of two primers into products."""

import operator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rlzidx.errors import QueryError
from rlzidx.results.table import PlacedTable
from rlzidx.runtime.arrays import Integers, spans
from rlzidx.runtime.resources import require_memory
from rlzidx.search._patterns import as_text
from rlzidx.search._searcher import NO_LIMIT
from rlzidx.search.hits import Hits
from rlzidx.search.request import Request

if TYPE_CHECKING:
    from rlzidx.io.primer_names import PrimerSet
    from rlzidx.search.circles import Circles
    from rlzidx.search.pipeline import Pipeline
    from rlzidx.storage.catalog import Catalog

_BYTES_PER_PRODUCT = 160  # while they are paired and sorted
_FEW_PRODUCTS = 1_000_000


class Amplicon(NamedTuple):
    """One product, primers included. `strand` is the one on which the forward primer matches.

    >>> index = rlzidx.build_from_records([("chr1", "TTACGGTTTTTTCAGCTT")])
    >>> product = index.amplicons("ACGG", "GCTG")[0]
    >>> product.start, product.end, product.length, product.strand
    (2, 16, 14, '+')
    """

    sample: str
    name: str
    start: int
    end: int
    length: int
    strand: str
    forward_mismatches: int
    reverse_mismatches: int


class Amplicons(PlacedTable[Amplicon]):
    """The products of a primer pair, by sequence, start, end and strand, as NumPy columns.

    The columns are `sequence`, `start`, `end`, `length`, `strand` (+1 or -1),
    `forward_mismatches` and `reverse_mismatches`. Iterating gives `Amplicon` tuples.

    >>> index = rlzidx.build_from_records([("chr1", "ACGGTTCAGCTTCAGC")])
    >>> index.amplicons("ACGG", "GCTG").length.tolist()
    [10, 16]
    """

    _row_type = Amplicon

    def __init__(self, catalog: "Catalog", columns: list[NDArray[Any]]) -> None:
        """Private."""
        self._catalog, self._columns = catalog, columns
        self.sequence, self.start, self.end, self.strand = columns[:4]
        self.forward_mismatches, self.reverse_mismatches = columns[4:]
        self.length = self.end - self.start

    def _select(self, which: Any) -> "Amplicons":
        return Amplicons(self._catalog, [column[which] for column in self._columns])


def checked_primer_set(forward: object, reverse: object, probe: object = None) -> "PrimerSet":
    from rlzidx.io.primer_names import PrimerSet

    primers = _checked_oligo(forward, "forward primer"), _checked_oligo(reverse, "reverse primer")
    return PrimerSet.of_letters(
        "pair1", *primers, None if probe is None else _checked_oligo(probe, "probe")
    )


def _checked_oligo(oligo: object, role: str) -> str:
    """The IUPAC letters of a primer or probe, which may be written as vendors do."""
    from rlzidx.io.oligos import iupac_letters  # with the readers, which a search does not need

    text = oligo if isinstance(oligo, str) else as_text(oligo)
    try:
        return iupac_letters(text if isinstance(text, str) else text.decode(errors="replace"))
    except ValueError as fault:
        raise QueryError(f"the {role} {fault}") from None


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

    hits: Hits
    forward_count: int
    is_circular: bool

    @classmethod
    def find(
        cls,
        searches: "Pipeline | Circles",
        primers: "PrimerSet",
        request: Request,
        threads: int | None,
    ) -> "PrimerHits":
        forward, reverse = (
            [oligo.letters for oligo in role] for role in (primers.forward, primers.reverse)
        )
        try:
            hits = searches.locate([*forward, *reverse], request, None, True, threads)
        except QueryError as error:
            if error.query is None:
                raise
            role = "forward" if error.query < len(forward) else "reverse"
            raise QueryError(f"{role} primer: {error.reason}") from None
        return cls(hits, len(forward), request.circular)

    def products(self, shortest: int, longest: int) -> Amplicons:
        """Where alternative primers give the same product, it comes once, with the best of them."""
        pairs, hits = self.pairs(shortest, longest), self.hits
        columns: list[NDArray[Any]] = [
            *pairs[:4],
            hits.mismatches[pairs.forward],
            hits.mismatches[pairs.reverse],
        ]
        keys = np.stack([-pairs.strand, pairs.end, pairs.start, pairs.sequence])
        order = np.lexsort([columns[4] + columns[5], *keys])
        is_first = np.diff(keys[:, order], prepend=-2).any(axis=0)
        firsts: Integers = order[is_first]
        return Amplicons(hits._catalog, columns)[firsts]

    def shortest_beyond(self, length: int) -> int | None:
        """The length of the shortest product that is longer than `length`, if there is one."""
        pairs = self.pairs(length + 1, NO_LIMIT, nearest=True)
        return int((pairs.end - pairs.start).min()) if len(pairs.start) else None

    def pairs(self, shortest: int, longest: int, nearest: bool = False) -> Pairs:
        """In no order. With `nearest`, a hit on the plus strand gets only its nearest partner."""
        hits = self.hits
        most = int(hits._catalog.lengths.max())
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
        hits, lengths = self.hits, self.hits._catalog.lengths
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
