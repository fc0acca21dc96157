"""Compare each sample's best copy of a query with it, as bases or as amino acids.

A *column* is a letter of the query or the place between two, so that an insertion has one too:
letter p is column 2p + 1.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rlzidx.analyses.genes.alleles import Alleles
from rlzidx.analyses.genes.calls import Copies, Settings, Spelling, copies_in, segments_by_family
from rlzidx.analyses.genes.projections import DEFINITE, DELETED, DELETION, Insertions, as_array
from rlzidx.analyses.genes.proteins import UNREAD, Code
from rlzidx.analyses.genomes import Genomes
from rlzidx.runtime.arrays import Array, Codes, Integers
from rlzidx.runtime.progress import Progress
from rlzidx.search.genes.families import Genes

SUBSTITUTION, DELETED_RANGE, FRAMESHIFT, INSERTION = range(4)  # kinds of change
REFERENCE, CARRIER, UNREAD_THERE, OTHER = range(4)  # what a sample has at a change's place
ABSENT = -1

_UNREAD_BIT = 32  # A column counts 1 if it is changed, and this bit if it is unread.
_AS_IN_ALIGNMENT = bytes(letter if letter in b"ACGT-" else ord("N") for letter in range(256))


class Change(NamedTuple):
    """They sort by place."""

    first: int  # column
    last: int
    kind: int
    letters: bytes = b""  # that the sample has

    @property
    def start(self) -> int:
        """Among the query's letters. An insertion lies before this one."""
        return self.first // 2

    @property
    def end(self) -> int:
        return self.last // 2

    def position(self, offset: int) -> int:
        """From 1. An insertion has that of the letter before it."""
        return offset + self.start + (self.kind != INSERTION)

    def spelled(self, query: bytes, offset: int, is_protein: bool) -> str:
        position, own = self.position(offset), self.letters.decode()
        if self.kind == INSERTION:
            return f"{position}:{own}"
        if self.kind == DELETED_RANGE and not is_protein:
            return f"{position}-{offset + self.end}" if self.end > self.start + 1 else str(position)
        return f"{chr(query[self.start])}{position}{[own, '-', 'fs'][self.kind]}"


class _Reading(NamedTuple):
    """Of one spelling."""

    letters: bytes  # along the query, with one letter for all that is unread
    changes: list[Change]
    unread_insertions: list[int]
    frameshift: int | None = None


class Comparison:
    """`spelling` is by sample, and may be ABSENT. `changes` are in order."""

    def __init__(self, gene: bytes, copies: Copies, genomes: Genomes, code: Code | None) -> None:
        self.query = gene if code is None else code.protein(gene)
        self.is_protein = code is not None
        self._unread = ord(UNREAD) if self.is_protein else ord("N")
        samples = genomes.sample_numbers[copies.first_places()[:, 1]]
        order = np.lexsort((-copies.of_spellings(lambda own: own.projection.score), samples))
        best = order[np.diff(samples[order], prepend=-1) > 0]
        copies = copies.take(best)
        self.spelling = np.full(genomes.sample_count, ABSENT)
        self.spelling[samples[best]] = copies.spelling
        numbers: dict[Change, int] = {}
        self.statuses, self._readings, carried = [], [], []
        for own in copies.spellings:
            self.statuses.append(own.status)
            reading = _of_protein(own) if self.is_protein else _of_bases(own)
            carried.append([numbers.setdefault(change, len(numbers)) for change in reading.changes])
            self._readings.append(reading._replace(changes=[]))
        self.changes = sorted(numbers)
        ranks = np.argsort([numbers[change] for change in self.changes])
        self.carried: list[Integers] = [np.sort(ranks[own]) for own in carried]  # by spelling
        self._columns = np.array([change[:2] for change in self.changes], np.intp).reshape(-1, 2).T

    def letters(self, spelling: int) -> bytes:
        return self._readings[spelling].letters

    def unread_count(self, spelling: int) -> int:
        reading = self._readings[spelling]
        return reading.letters.count(self._unread, 0, reading.frameshift)

    def states(self, part: slice = slice(None)) -> Iterator[Codes]:
        """For each spelling, what it has at each of these changes."""
        numbers = range(len(self.changes))[part]
        firsts, lasts = self._columns[:, part]
        sums = np.zeros(2 * len(self.query) + 2, np.int64)
        for reading, carried in zip(self._readings, self.carried, strict=True):
            np.cumsum(self._counts(reading, carried), out=sums[1:])
            within = sums[lasts] - sums[firsts]
            states = np.where(within >> _UNREAD_BIT, UNREAD_THERE, (within > 0) * OTHER)
            own = carried[slice(*np.searchsorted(carried, [numbers.start, numbers.stop]))]
            states[own - numbers.start] = CARRIER
            yield states.astype(np.uint8)

    def _counts(self, reading: _Reading, carried: Integers) -> Integers:
        """By column."""
        counts = np.zeros(2 * len(self.query) + 1, np.int64)
        is_unread = as_array(reading.letters) == self._unread
        if reading.frameshift is not None:
            is_unread[reading.frameshift :], counts[2 * reading.frameshift + 1 :] = False, 1
        for first, last in self._columns[:, carried].T.tolist():
            counts[first:last] = 1
        unread = 2 * np.flatnonzero(is_unread)
        for columns in unread, unread + 1, unread + 2, 2 * np.array(reading.unread_insertions, int):
            counts[columns] = 1 << _UNREAD_BIT
        return counts

    def tallies(self, groups: Integers, group_count: int) -> Array:
        """By state, group and change: the number of samples. `groups` is by sample."""
        tallies = np.zeros((OTHER, group_count, len(self.changes)), np.int64)
        has_copy = self.spelling != ABSENT
        pairs, counts = np.unique(
            (self.spelling * group_count + groups)[has_copy], return_counts=True
        )
        edges = np.searchsorted(pairs, np.arange(len(self.statuses) + 1) * group_count).tolist()
        own_groups, weights = (pairs % group_count).tolist(), counts.tolist()
        others = np.zeros(tallies.shape[1:], np.int64)
        for spelling, states in enumerate(self.states()):
            # Most samples have the query's letters at most places.
            touched = np.flatnonzero(states)
            unread = touched[states[touched] == UNREAD_THERE]
            for pair in range(edges[spelling], edges[spelling + 1]):
                tallies[CARRIER, own_groups[pair], self.carried[spelling]] += weights[pair]
                tallies[UNREAD_THERE, own_groups[pair], unread] += weights[pair]
                others[own_groups[pair], touched] += weights[pair]
        tallies[REFERENCE] = np.bincount(groups[has_copy], minlength=group_count)[:, None] - others
        return tallies


def compare(genomes: Genomes, gene: bytes, settings: Settings, progress: Progress) -> Comparison:
    """The gene is one that `Genes` has checked."""
    found = segments_by_family(genomes, Genes.checked([gene]), settings, progress)
    alleles = Alleles({0: gene}, settings.code)
    copies = Copies.joined([copies_in(genomes, own, alleles, settings) for _, own in found])
    return Comparison(gene, copies, genomes, settings.code)


def _of_bases(spelling: Spelling) -> _Reading:
    copy = spelling.projection
    letters = copy.letters.translate(_AS_IN_ALIGNMENT)
    changes = _substitutions(letters, copy.substitutions())
    changes += (
        Change(2 * found.start() + 1, 2 * found.end(), DELETED_RANGE)
        for found in DELETION.finditer(letters)
    )
    is_unread = [not DEFINITE[as_array(own)].all() for _, own in copy.insertions]
    return _with_insertions(letters, changes, copy.insertions, is_unread)


def _of_protein(spelling: Spelling) -> _Reading:
    gene, letters, insertions, frameshift = spelling.protein()
    own, wanted = as_array(letters), as_array(gene)
    differs = (own != wanted) & (own != ord(UNREAD)) & (wanted != ord(UNREAD))
    changes = _substitutions(letters, np.flatnonzero(differs & (own != DELETED)))
    places = np.flatnonzero(own == DELETED).tolist()
    changes += (Change(2 * place + 1, 2 * place + 2, DELETED_RANGE) for place in places)
    if frameshift is not None:
        changes.append(Change(2 * frameshift + 1, 2 * frameshift + 2, FRAMESHIFT))
    is_unread = [UNREAD in extra for _, extra in insertions]
    return _with_insertions(letters, changes, insertions, is_unread)._replace(frameshift=frameshift)


def _substitutions(letters: bytes, places: Integers) -> list[Change]:
    return [
        Change(2 * place + 1, 2 * place + 2, SUBSTITUTION, letters[place : place + 1])
        for place in places.tolist()
    ]


def _with_insertions(
    letters: bytes, changes: list[Change], insertions: Insertions, is_unread: list[bool]
) -> _Reading:
    unread = []
    for (place, own), is_own_unread in zip(insertions, is_unread, strict=True):
        if is_own_unread:
            unread.append(place)
        else:
            changes.append(Change(2 * place, 2 * place + 1, INSERTION, own))
    return _Reading(letters, changes, unread)
