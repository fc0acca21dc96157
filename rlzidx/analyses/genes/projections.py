"""A *projection* is one copy of a gene, laid along the gene. All that is said of a copy follows.

gene         ATGGCCAAATTTGGGCCCTAA
letters      ATGGCtAAA---GGNNNN???      a change, a deletion, unread letters, the sequence's end
insertions   before place 6: GAG
"""

import re
from functools import cached_property

import numpy as np

from rlzidx.analyses.genes._projection import Projector
from rlzidx.analyses.reading import BEYOND
from rlzidx.io.oligos import IUPAC_BY_BASES
from rlzidx.runtime.arrays import Codes, Integers

FOREIGN = 100  # letters, from which an insertion is no variant of the gene but something else
DELETED = ord("-")
BASES_OF = np.array([max(0, IUPAC_BY_BASES.find(chr(letter))) for letter in range(256)], np.uint8)
DEFINITE = BASES_OF * np.isin(np.arange(256), list(b"ACGT"))
DELETION = re.compile(rb"--*")  # With a literal first, `re` skips to it quickly.

_OUTSIDE = BEYOND.encode()
_MATCH, _MISMATCH, _OPENING, _GAP = 2, 3, 5, 2  # blastn's scores

Insertions = list[tuple[int, bytes]]  # by place


def as_array(letters: bytes | bytearray) -> Codes:
    return np.frombuffer(letters, np.uint8)


def definite_count(letters: bytes) -> int:
    return len(letters) - len(letters.translate(None, b"ACGT"))


class Projection:
    """`spans` has the start and the end of the copy in each of its windows."""

    def __init__(
        self, gene: bytes, letters: bytes, insertions: Insertions, spans: list[tuple[int, int]]
    ) -> None:
        self.gene, self.letters, self.insertions, self.spans = gene, letters, insertions, spans
        bases = DEFINITE[as_array(letters)]
        self.definite = int(np.count_nonzero(bases))
        self.equal = int(np.count_nonzero(bases & BASES_OF[as_array(gene)]))
        self.unread = len(letters) - self.definite - letters.count(b"-")
        sizes = [definite_count(own) for _, own in insertions]
        self.is_disrupted = max(sizes, default=0) >= FOREIGN
        self.has_unread_insertion = sizes != [len(own) for _, own in insertions]
        # Letters that are missing at an end lower the coverage, as in any local alignment.
        gaps = [len(run) for run in DELETION.findall(letters.strip(b"-"))]
        gaps += [size for size in sizes if 0 < size < FOREIGN]
        self._gaps, self._gap_count = sum(gaps), len(gaps) + self.is_disrupted

    @classmethod
    def of(cls, gene: bytes, projector: Projector, window: bytes) -> "Projection | None":
        if (found := projector.project(window)) is None:
            return None
        letters, between, start, end = found
        insertions = [
            (place, own)
            for place, own, is_bridged in between
            if not is_bridged or definite_count(own) >= FOREIGN
        ]
        shift_left(gene, letters, insertions)
        return cls(gene, bytes(letters), insertions, [(start, end)])

    def along(self, gene: bytes) -> "Projection":
        """Along another allele of the same length."""
        return Projection(gene, self.letters, self.insertions, self.spans)

    def followed_by(self, other: "Projection") -> "Projection":
        """With the next part of the same copy. Where both have a letter, this one's counts."""
        cut = len(self.letters.rstrip(_OUTSIDE))
        insertions = [*self.insertions, *(own for own in other.insertions if own[0] >= cut)]
        letters = self.letters[:cut] + other.letters[cut:]
        return Projection(self.gene, letters, insertions, self.spans + other.spans)

    @cached_property
    def seen(self) -> tuple[int, int]:
        """The part of the gene that lies within the sequence."""
        size = len(self.letters)
        return size - len(self.letters.lstrip(_OUTSIDE)), len(self.letters.rstrip(_OUTSIDE))

    @property
    def identity(self) -> float:
        return 100 * self.equal / max(1, self.definite + self._gaps)

    @property
    def coverage(self) -> float:
        return 100 * self.definite / len(self.gene)

    @property
    def score(self) -> int:
        gaps = _OPENING * self._gap_count + _GAP * min(self._gaps, FOREIGN)
        return _MATCH * self.equal - _MISMATCH * (self.definite - self.equal) - gaps

    @property
    def is_exact(self) -> bool:
        return self.equal == len(self.gene) and not self.insertions and len(self.spans) == 1

    @property
    def is_read(self) -> bool:
        return not (self.unread or self.has_unread_insertion)

    def reaches(self, min_identity: float, min_coverage: float) -> bool:
        """Unread letters count against neither, as long as a third of the gene is read."""
        read = len(self.gene) - self.unread
        is_covered = 3 * read >= len(self.gene) and 100 * self.definite >= min_coverage * read
        return is_covered and self.identity >= min_identity

    def substitutions(self) -> Integers:
        bases = DEFINITE[as_array(self.letters)]
        return np.flatnonzero((bases != 0) & (bases & BASES_OF[as_array(self.gene)] == 0))

    def spelled(self, start: int = 0, end: int | None = None) -> bytes:
        """The genome's own letters along a part of the gene, with any insertions inside that."""
        pieces, end = [], len(self.gene) if end is None else end
        for place, own in self.insertions:
            if start <= place < end:
                pieces += [self.letters[start:place], own]
                start = place
        return b"".join([*pieces, self.letters[start:end]]).replace(b"-", b"")


def shift_left(gene: bytes, letters: bytearray, insertions: Insertions) -> None:
    """Move each gap as far as the gene's repeats allow, as VCF wants. The copy stays the same."""
    gaps = [(found.start(), found.end(), -1) for found in DELETION.finditer(letters)]
    gaps += [(place, place, number) for number, (place, _) in enumerate(insertions)]
    least = 1  # A gap keeps a letter before it, and does not pass another gap.
    for start, end, number in sorted(gaps):
        if number >= 0:
            own = insertions[number][1]
            while start > least and gene[start - 1] == own[-1] and letters[start - 1] not in b"N?":
                start -= 1
                letters[start], own = own[-1], bytes([letters[start]]) + own[:-1]
            insertions[number], end = (start, own), start
        elif end < len(gene):
            while (
                start > least
                and gene[start - 1] == gene[end - 1]
                and letters[start - 1] not in b"N?"
            ):
                start, end = start - 1, end - 1
                letters[start], letters[end] = DELETED, letters[start]
        least = end + 1
