"""Find each copy of some genes, and say what it is like. Each distinct spelling is aligned once."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
import xxhash

from rlzidx.analyses.genes.alleles import EXACT, Alleles, Choice
from rlzidx.analyses.genes.projections import FOREIGN, definite_count
from rlzidx.analyses.genes.proteins import Code, Protein, genetic_code, protein_of
from rlzidx.analyses.genes.screening import winners_of
from rlzidx.analyses.genes.segments import Segments, segments_of
from rlzidx.analyses.genomes import Genomes
from rlzidx.analyses.reading import Reader
from rlzidx.errors import QueryError
from rlzidx.runtime.arrays import Array, Integers
from rlzidx.runtime.progress import Progress
from rlzidx.runtime.resources import thread_count
from rlzidx.search.genes.aligning import Alignments, Thresholds
from rlzidx.search.genes.families import Genes

STATUSES = "exact", "disrupted", "split", "incomplete", "variant"
# From the one that says most for the gene's being there and whole.
BEST_FIRST = "exact", "variant", "split", "incomplete", "disrupted"

_LONGEST_OVERLAP = 300  # of two contigs
_MOST_OPEN_SEGMENTS = 50  # of one family in one sample, that are tried with each other


class Settings(NamedTuple):
    min_identity: float
    min_coverage: float
    code: Code | None  # if the genes are coding sequences
    is_circular: bool
    threads: int

    @classmethod
    def checked(
        cls,
        min_identity: float,
        min_coverage: float,
        cds: bool,
        table: int,
        circular: bool,
        threads: int | None,
    ) -> "Settings":
        thresholds = Thresholds.checked(min_identity, min_coverage, False)[:2]
        code = genetic_code(table) if cds else None
        return cls(*thresholds, code, bool(circular), thread_count(threads))


class Spelling:
    """What is said of all the copies that have the same letters."""

    def __init__(self, choice: Choice, code: Code | None) -> None:
        self.allele, self.projection, self.rank, self.ties = choice
        self._code = code

    def protein(self) -> Protein:
        assert self._code is not None
        return protein_of(self.projection, self._code)

    @cached_property
    def _faults(self) -> list[str]:
        """What disrupts it."""
        faults = [
            f"insertion of {size:,} letters after {place:,}"
            for place, own in self.projection.insertions
            if (size := definite_count(own)) >= FOREIGN
        ]
        if self._code is not None and self.rank != EXACT and not faults:
            protein = self.protein()
            if (stop := protein.early_stop) is not None:
                faults.append(f"stop at codon {stop + 1}")
            if protein.frameshift is not None:
                faults.append(f"frameshift at codon {protein.frameshift + 1}")
        return faults

    @cached_property
    def status(self) -> str:
        copy = self.projection
        applies = copy.is_exact, self._faults, len(copy.spans) > 1, not copy.is_read, True
        return next(status for status, does in zip(STATUSES, applies, strict=True) if does)

    @property
    def note(self) -> str:
        copy, notes = self.projection, list(self._faults)
        beyond, missing = copy.letters.count(b"?"), copy.letters.count(b"-")
        for count, what in (
            (beyond, "beyond a sequence's end"),
            (copy.unread - beyond, "ambiguous"),
            (missing, "deleted"),
        ):
            notes += [f"{count:,} letter{'s' * (count > 1)} {what}"] if count else []
        if copy.has_unread_insertion:
            notes.append("ambiguous letters inserted")
        if self.rank and not copy.is_exact and copy.equal < len(copy.gene):
            notes.append("same protein")
        return "; ".join(notes)


class Copies(NamedTuple):
    """`places` has a row of copy, sequence, strand, start and end for each part, in order."""

    spellings: list[Spelling]
    spelling: Integers  # by copy
    places: Integers

    def first_places(self) -> Integers:
        """By copy."""
        return self.places[np.diff(self.places[:, 0], prepend=-1) > 0]

    def of_spellings(self, read: Callable[[Spelling], object]) -> Array:
        """By copy."""
        return np.array([read(own) for own in self.spellings])[self.spelling]

    def take(self, copies: Integers) -> "Copies":
        numbers = np.full(len(self.spelling), -1)
        numbers[copies] = np.arange(len(copies))
        places = np.column_stack([numbers[self.places[:, 0]], self.places[:, 1:]])
        places = places[places[:, 0] >= 0]
        used, spelling = np.unique(self.spelling[copies], return_inverse=True)
        spellings = [self.spellings[number] for number in used.tolist()]
        return Copies(spellings, spelling, places[np.argsort(places[:, 0], kind="stable")])

    @classmethod
    def joined(cls, parts: list["Copies"]) -> "Copies":
        spellings: list[Spelling] = []
        spelling, places, count = [np.zeros(0, np.int64)], [np.zeros((0, 5), np.int64)], 0
        for part in parts:
            spelling.append(part.spelling + len(spellings))
            places.append(part.places + np.array([count, 0, 0, 0, 0]))
            spellings += part.spellings
            count += len(part.spelling)
        return cls(spellings, np.concatenate(spelling), np.concatenate(places))


def call_genes(genomes: Genomes, genes: Genes, settings: Settings, progress: Progress) -> Copies:
    """The best allele at each locus; by allele, sequence and start."""
    found = segments_by_family(genomes, genes, settings, progress)
    progress.begin("calling", len(found), "families")
    parts = []
    for family, segments in found:
        alleles = Alleles({number: genes.letters(number) for number in family}, settings.code)
        parts.append(copies_in(genomes, segments, alleles, settings))
        progress.advance(1)
    copies = best_copies(Copies.joined(parts))
    _, sequence, strand, start, _ = copies.first_places().T
    return copies.take(np.lexsort((-strand, start, sequence, copies.of_spellings(_allele_of))))


def _allele_of(spelling: Spelling) -> int:
    return spelling.allele


def segments_by_family(
    genomes: Genomes, genes: Genes, settings: Settings, progress: Progress, slack: int = 0
) -> list[tuple[list[int], Segments]]:
    """The genes of each family that is found anywhere, and where."""
    if genomes.is_protein:
        raise QueryError("the collection is protein, and only DNA can be screened for genes")
    thresholds = Thresholds(settings.min_identity, settings.min_coverage, False, keeps_pieces=True)
    families = genes.families
    family_of = {gene: n for n, family in enumerate(families) for gene in family[:, 0].tolist()}
    found: dict[int, list[Alignments]] = defaultdict(list)
    for alignments in genomes.align(genes, thresholds, settings.threads, progress):
        found[family_of[alignments.genes()[0]]].append(alignments)
    return [
        (families[n][:, 0].tolist(), segments_of(found[n], genes, families[n], genomes, slack))
        for n in sorted(found)
    ]


def copies_in(genomes: Genomes, segments: Segments, alleles: Alleles, settings: Settings) -> Copies:
    """Those that reach the thresholds."""
    finder = _Finder(Reader(genomes, False), segments, alleles, settings)
    spelling = finder.spell_segments()
    chains = list(finder.join_segments(spelling))
    is_alone = spelling >= 0
    is_alone[[segment for _, chain in chains for segment in chain]] = False
    alone = np.flatnonzero(is_alone)
    spelling = np.append(spelling[alone], [own for own, _ in chains]).astype(np.int64)
    segment = np.concatenate([alone, *(chain for _, chain in chains)]).astype(np.int64)
    copy = np.repeat(np.arange(len(spelling)), [1] * len(alone) + [len(c) for _, c in chains])

    spans = [own.projection.spans for own in finder.spellings]
    first_spans = np.cumsum([0, *map(len, spans)])
    part = np.arange(len(copy)) - np.searchsorted(copy, copy)
    within = np.array([span for own in spans for span in own], np.int64).reshape(-1, 2)
    starts = segments.starts.take(segment)
    ends = [starts.moved(own).at for own in within[first_spans[spelling[copy]] + part].T]
    start, end = np.sort(ends, axis=0)
    if settings.is_circular:
        turn = genomes.lengths[starts.sequence]
        start, end = np.array([start, end]) - start // turn * turn
    copies = Copies(finder.spellings, spelling, np.column_stack([copy, *starts[:2], start, end]))
    return copies.take(np.flatnonzero(copies.of_spellings(finder.reaches)))


class _Finder:
    def __init__(self, reader: Reader, segments: Segments, alleles: Alleles, settings: Settings):
        self._reader, self._segments = reader, segments
        self._alleles, self._settings = alleles, settings
        self.spellings: list[Spelling] = []
        self._numbers: dict[bytes, int] = {}  # by the digest of their windows

    def reaches(self, spelling: Spelling) -> bool:
        return spelling.projection.reaches(*self._settings[:2])

    def _number_of(self, windows: list[bytes]) -> int:
        """-1 if they are like no allele."""
        digest = xxhash.xxh3_128_digest(b" ".join(windows))
        if digest not in self._numbers:
            choice = self._alleles.choose(windows)
            self._numbers[digest] = -1 if choice is None else len(self.spellings)
            self.spellings += [] if choice is None else [Spelling(choice, self._settings.code)]
        return self._numbers[digest]

    def spell_segments(self) -> Integers:
        """The number of each one's spelling."""
        spelling = np.full(len(self._segments.sizes), -1)
        for window, _, rows in self._reader.spellings(*self._segments[:2]):
            spelling[rows] = self._number_of([window])
        if self._settings.is_circular:
            # A draft's contigs are no circles, so a copy goes round only if that makes it whole.
            cut, circles = self._open_segments(spelling), Reader(self._reader.genomes, True)
            for window, _, rows in circles.spellings(*self._segments.take(cut)[:2]):
                if (number := self._number_of([window])) >= 0 and self._is_whole(number):
                    spelling[cut[rows]] = number
        return spelling

    def _is_whole(self, number: int) -> bool:
        letters = self.spellings[number].projection.letters
        return self.reaches(self.spellings[number]) and letters.strip(b"-") == letters

    def _open_segments(self, spelling: Integers) -> Integers:
        """Those whose copy runs past an end of its sequence."""
        is_open = [b"?" in own.projection.letters for own in self.spellings]
        return np.flatnonzero(np.array([*is_open, False])[spelling])

    def join_segments(self, spelling: Integers) -> Iterator[tuple[int, list[int]]]:
        """Segments at the ends of a sample's sequences that make up a copy, and its spelling."""
        rows = self._open_segments(spelling)
        by_sample = defaultdict(list)
        samples = self._reader.genomes.sample_numbers[self._segments.starts.sequence[rows]]
        for sample, row in zip(samples.tolist(), rows.tolist(), strict=True):
            by_sample[sample].append((self.spellings[spelling[row]], row))
        for parts in by_sample.values():
            parts.sort(key=lambda part: -part[0].projection.score)
            for chain in _chains(parts[:_MOST_OPEN_SEGMENTS]):
                starts, sizes, _ = self._segments
                windows = [self._reader.letters(starts.take([n]), 0, sizes.item(n)) for n in chain]
                number = self._number_of(windows)
                if number >= 0 and self.reaches(self.spellings[number]):
                    yield number, chain


def _chains(parts: list[tuple[Spelling, int]]) -> Iterator[list[int]]:
    """Grow each from the best part that is left, by the best that goes on from either end."""

    def goes_on(left: Spelling, right: Spelling) -> bool:
        (start, end), (next_start, next_end) = left.projection.seen, right.projection.seen
        overlap = min(_LONGEST_OVERLAP, min(end - start, next_end - next_start) * 3 // 4)
        return end < len(left.projection.gene) and next_start > 0 and end - next_start <= overlap

    while parts:
        chain = [parts.pop(0)]
        for _ in range(len(parts)):
            for part in parts:
                if (is_next := goes_on(chain[-1][0], part[0])) or goes_on(part[0], chain[0][0]):
                    chain.insert(len(chain) * is_next, part)
                    parts.remove(part)
                    break
        if len(chain) > 1:
            yield [row for _, row in chain]


def best_copies(copies: Copies) -> Copies:
    """Of those at one locus, the best. One in parts stands or falls with its longest part."""
    if len(copies.spelling) == 0:
        return copies
    copy, sequence, strand, start, end = copies.places.T

    def column(read: Callable[[Spelling], object]) -> Array:
        return np.asarray(copies.of_spellings(read)[copy])

    parts = {"sequence": sequence, "strand": strand, "start": start, "end": end}
    parts |= {
        "query": column(_allele_of),
        "query_length": column(lambda own: len(own.projection.gene)),
        "score": column(lambda own: own.projection.score),
        "identity": column(lambda own: own.projection.identity),
        "coverage": column(lambda own: own.projection.coverage),
    }
    wins = winners_of(parts, column(lambda own: own.rank))
    order = np.lexsort((start - end, copy))
    longest = order[np.diff(copy[order], prepend=-1) > 0]
    return copies.take(np.flatnonzero(wins[longest]))
