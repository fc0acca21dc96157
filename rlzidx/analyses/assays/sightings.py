"""Where an assay's oligos are found by search, and the products that those hits make."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rlzidx.analyses.amplicons import Pairs, PrimerHits
from rlzidx.analyses.assays._fitting import fit
from rlzidx.analyses.assays.variants import Rules, Variants
from rlzidx.analyses.genomes import Genomes
from rlzidx.analyses.reading import Points, Reader
from rlzidx.errors import QueryError
from rlzidx.io.oligos import IUPAC_BY_BASES
from rlzidx.io.primer_sets import Oligo
from rlzidx.runtime.arrays import Integers
from rlzidx.search.hits import HitColumns
from rlzidx.search.request import Request

NONE = -1
PERFECT, TOLERATED, FLAWED = range(3)  # the grades of a product
_NEGLIGIBLE = 0.01  # hits by chance, in one sample


class Job(NamedTuple):
    """One assay on one collection. The oligos are numbered: forward, then reverse, then probes."""

    reader: Reader
    rules: Rules
    threads: int
    oligos: list[Oligo]
    variants: list[Variants]

    @property
    def genomes(self) -> Genomes:
        return self.reader.genomes

    def numbers(self, role: str) -> list[int]:
        return [number for number, oligo in enumerate(self.oligos) if oligo.role == role]

    def line(self, points: Points) -> Integers:
        """One number for each point, which rises along each strand of each sequence in turn."""
        lengths = self.genomes.lengths
        along = points.at * points.strand
        if self.rules.circular:
            along = along % np.maximum(lengths[points.sequence], 1)
        # So much that the points of two strands are never near.
        room = 4 * int(lengths.max()) + (1 << 20)
        line: Integers = (2 * points.sequence + (points.strand < 0)) * room + along
        return line


def points_of(hits: HitColumns) -> Points:
    return Points(
        hits.sequence, hits.strand.astype(np.int64), np.where(hits.strand > 0, hits.start, hits.end)
    )


class Products(NamedTuple):
    """Facing pairs of primers."""

    pairs: Pairs
    probe: Integers  # the best hit of a probe between them, or NONE
    grade: Integers
    differences: Integers

    def take(self, which: Integers) -> "Products":
        return Products(
            Pairs._make(column[which] for column in self.pairs),
            *(column[which] for column in self[1:]),
        )


class Sightings(NamedTuple):
    """The hits of the oligos within the rules, whatever their 3' ends are like."""

    hits: HitColumns
    points: Points
    variant: Integers
    chance: NDArray[np.float64]  # of so good a hit at one place in random letters
    is_telling: NDArray[np.bool_]  # too unlikely to be chance anywhere in its sample

    @classmethod
    def find(cls, job: Job, mismatches: int, edits: int) -> "Sightings":
        request = Request.checked("both", mismatches, True, 0, job.rules.circular, edits)
        try:
            hits = job.genomes.locate([oligo.letters for oligo in job.oligos], request, job.threads)
        except QueryError as error:
            if error.query is None:
                raise
            raise QueryError(f"{job.oligos[error.query].name}: {error.reason}") from None
        points, genomes = points_of(hits), job.genomes
        variant, chance = np.zeros(len(hits), np.int64), np.zeros(len(hits))
        for number, variants in enumerate(job.variants):
            rows = np.arange(*np.searchsorted(hits.query, [number, number + 1]))
            chance[rows] = _chances(variants.letters, mismatches or edits, bool(edits))[
                hits.mismatches[rows]
            ]
            if not variants.letters.strip("ACGT"):  # An exact hit then needs no reading.
                variant[rows] = variants.number_of(variants.letters)
                rows = rows[hits.mismatches[rows] > 0]
            for spelling, _, same in job.reader.spellings(
                points.take(rows), (hits.end - hits.start)[rows]
            ):
                if edits:
                    variant[rows[same]] = variants.number_of(
                        fit(variants.letters.encode(), 0, len(variants.letters), spelling)[0]
                    )
                else:
                    variant[rows[same]] = variants.number_of_ungapped(spelling.decode())
        sizes = np.bincount(genomes.sample_numbers, genomes.lengths)[
            genomes.sample_numbers[hits.sequence]
        ]
        return cls(hits, points, variant, chance, 2 * sizes * chance < _NEGLIGIBLE)

    def products(self, job: Job, longest: int) -> Products:
        """Not all, which in a repeat are countless, but a best one for each hit that starts any."""
        hits, primer_count = self.hits, len(job.oligos) - len(job.numbers("probe"))
        primers = hits[: np.searchsorted(hits.query, primer_count)]
        has_clean_end = np.ones(len(primers), bool)
        for number in range(primer_count):
            own = slice(*np.searchsorted(hits.query, [number, number + 1]))
            has_clean_end[own] = job.variants[number].traits().has_clean_end[self.variant[own]]
        probes = _Probes(job, hits, len(primers))
        kinds = ((primers.end - primers.start) << 16 | primers.mismatches) << 1 | has_clean_end
        pairs = PrimerHits(
            primers, job.genomes.lengths, len(job.numbers("forward")), job.rules.circular
        ).nearest_pairs(longest, kinds, [primers.start, *probes.floors(primers)])
        left = np.where(pairs.strand > 0, pairs.forward, pairs.reverse)
        order = np.lexsort([pairs.forward + pairs.reverse, pairs.end, left, -pairs.strand])
        pairs = Pairs._make(column[order] for column in pairs)
        differences = (
            hits.mismatches[pairs.forward].astype(np.int64) + hits.mismatches[pairs.reverse]
        )
        works = has_clean_end[pairs.forward] & has_clean_end[pairs.reverse]
        probe = probes.between(pairs)
        if primer_count < len(job.oligos):
            works &= probe != NONE
            differences += np.where(probe != NONE, hits.mismatches[probe], 0)
        return Products(
            pairs, probe, np.where(works, np.minimum(differences, TOLERATED), FLAWED), differences
        )


class _Probes:
    """The probes' hits: those from number `first` on. One may overlap a primer by half."""

    def __init__(self, job: Job, hits: HitColumns, first: int) -> None:
        self._hits, self._room = hits, 4 * int(job.genomes.lengths.max())
        probes: Integers = np.arange(first, len(hits))
        middles = (hits.start + hits.end)[probes] // 2
        if job.rules.circular:
            turn = job.genomes.lengths[hits.sequence[probes]]
            probes, middles = np.tile(probes, 2), np.append(middles % turn, middles % turn + turn)
        line = hits.sequence[probes] * self._room + middles
        order = np.lexsort([probes, line])
        probes, line = probes[order], line[order]
        # By number of differences: the hits and their middles in order, and one past them all.
        self._levels = [
            (np.append(probes[is_own], NONE), np.append(line[is_own], np.iinfo(np.int64).max))
            for level in np.unique(hits.mismatches[probes])
            for is_own in [hits.mismatches[probes] == level]
        ]

    def floors(self, primers: HitColumns) -> list[Integers]:
        """By level and by hit of a primer: the least start of a partner behind such a probe."""
        base = primers.sequence * self._room
        return [
            np.minimum(line[np.searchsorted(line, base + primers.end)] - base, self._room) + 1
            for _, line in self._levels
        ]

    def between(self, pairs: Pairs) -> Integers:
        """For each pair, the first of the best hits between its primers, or NONE."""
        sizes, base = self._hits.end - self._hits.start, pairs.sequence * self._room
        left, right = np.where(
            pairs.strand > 0, [pairs.forward, pairs.reverse], [pairs.reverse, pairs.forward]
        )
        best = np.full(len(base), NONE)
        for probes, line in reversed(self._levels):
            first = np.searchsorted(line, base + pairs.start + sizes[left])
            best = np.where(line[first] < base + pairs.end - sizes[right], probes[first], best)
        return best


def firsts_by(owners: Integers, *keys: NDArray[np.generic]) -> Integers:
    """The row of each owner that is least by the first key, then the next; in the owners' order."""
    order = np.lexsort([*keys[::-1], owners])
    firsts: Integers = order[np.diff(owners[order], prepend=-1) != 0]
    return firsts


def _chances(letters: str, most: int, has_indels: bool) -> NDArray[np.float64]:
    """By number of differences: the chance of no more than that in random letters."""
    terms: NDArray[np.floating] = np.ones(1)
    for letter in letters:
        match = IUPAC_BY_BASES.index(letter).bit_count() / 4
        terms = np.convolve(terms, [match, 1 - match + has_indels])[: most + 1]
    return np.cumsum(terms)
