"""A copy of a coding sequence as amino acids, laid along the gene's protein."""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from rlzidx.analyses.genes.projections import (
    BASES_OF,
    DELETION,
    Insertions,
    Projection,
    as_array,
    definite_count,
    shift_left,
)
from rlzidx.errors import QueryError

UNREAD, STOP = b"X", b"*"
_RESTORED_WITHIN = 30  # letters; gaps so near that make whole codons together are no frameshift


class Code(NamedTuple):
    """A genetic code, by the sets of bases that a codon's letters stand for."""

    amino_acids: bytes  # UNREAD where the sets leave it open
    starts: frozenset[bytes]

    def translate(self, letters: bytes) -> bytes:
        sets = BASES_OF[as_array(letters[: len(letters) // 3 * 3])].astype(np.uint16)
        return (
            as_array(self.amino_acids).take(sets[::3] << 8 | sets[1::3] << 4 | sets[2::3]).tobytes()
        )

    def protein(self, letters: bytes) -> bytes:
        """Every start codon is methionine."""
        protein = self.translate(letters)
        return b"M" + protein[1:] if letters[:3] in self.starts else protein


@cache
def genetic_code(number: int) -> Code:
    from Bio.Data.CodonTable import unambiguous_dna_by_id

    if number not in unambiguous_dna_by_id:
        known = ", ".join(map(str, sorted(unambiguous_dna_by_id)))
        raise QueryError(f"there is no genetic code {number}; `table` may be {known}")
    table = unambiguous_dna_by_id[number]
    bases = [[base for bit, base in enumerate("ACGT") if own >> bit & 1] for own in range(16)]
    meanings = (
        {table.forward_table.get("".join(codon), "*") for codon in product(*sets)}
        for sets in product(bases, repeat=3)
    )
    letters = "".join(own.pop() if len(own) == 1 else "X" for own in meanings)
    return Code(letters.encode(), frozenset(map(str.encode, table.start_codons)))


class Protein(NamedTuple):
    """As a `Projection`, by codon. From a frameshift on, the letters are UNREAD."""

    gene: bytes
    letters: bytes
    insertions: Insertions
    frameshift: int | None  # its codon

    @property
    def early_stop(self) -> int | None:
        """The first codon with a stop that the gene lacks, unless that is its last."""
        places = [place for place, own in self.insertions if STOP in own]
        place = self.letters.find(STOP, 0, -1)
        while place >= 0 and self.gene[place : place + 1] == STOP:
            place = self.letters.find(STOP, place + 1, -1)
        return min([*places, place] if place >= 0 else places, default=None)


# Copies share their gene and their gaps. A copy's status and its changes are read in turn.
_protein_of_gene = lru_cache(1)(Code.protein)


@lru_cache(1)
def protein_of(copy: Projection, code: Code) -> Protein:
    gene = _protein_of_gene(code, copy.gene)
    is_started = copy.gene[:3] in code.starts
    letters = bytearray((code.protein if is_started else code.translate)(copy.letters))
    insertions: Insertions = []
    for first, last, shift in _gapped_codons(copy):
        if first >= len(gene):
            break
        last = min(last, len(gene))
        if copy.letters[3 * first : 3 * last].endswith(b"-") and last == len(gene):
            letters[first:] = b"-" * (last - first)  # The copy ends early.
        elif first == 0 and copy.letters.startswith(b"-"):
            letters[:last] = b"-" * last
        elif shift % 3:
            letters[first:] = UNREAD * (len(gene) - first)
            return Protein(gene, bytes(letters), insertions, first)
        else:
            own = code.translate(copy.spelled(3 * first, 3 * last))
            letters[first:last], place, extra = _with_one_gap(gene[first:last], own)
            insertions += [(first + place, extra)] if extra else []
    shift_left(gene, letters, insertions)
    return Protein(gene, bytes(letters), insertions, None)


def _gapped_codons(copy: Projection) -> Iterator[tuple[int, int, int]]:
    """Ranges of codons with gaps in them, each with the letters that it gains."""
    gaps = [(own.start(), own.end(), -len(own[0])) for own in DELETION.finditer(copy.letters)]
    # Inserted N are of unknown number, so the frame goes on as the gene's.
    gaps += [
        (at, at + 1, len(own)) for at, own in copy.insertions if definite_count(own) == len(own)
    ]
    first = last = shift = 0
    for start, end, gain in sorted(gaps):
        is_joined = start < 3 * last + (_RESTORED_WITHIN if shift % 3 else 0)
        if last and not is_joined:
            yield first, last, shift
        first, shift = (first, shift + gain) if last and is_joined else (start // 3, gain)
        last = max(last, -(-end // 3))
    if last:
        yield first, last, shift


@lru_cache(1 << 10)
def _with_one_gap(gene: bytes, own: bytes) -> tuple[bytes, int, bytes]:
    """What faces the gene's amino acids; and the place and the letters of any insertion.

    The gap lies where the most amino acids match, and of such places at the first.
    """
    shorter, longer = sorted((gene, own), key=len)
    size, count = len(longer) - len(shorter), len(shorter)
    before = np.cumsum(as_array(shorter) == as_array(longer[:count]))
    after = np.cumsum((as_array(shorter) == as_array(longer[size:]))[::-1])[::-1]
    place = int((np.append(0, before) + np.append(after, 0)).argmax())
    if len(own) <= len(gene):
        return own[:place] + b"-" * size + own[place:], place, b""
    return own[:place] + own[place + size :], place, own[place : place + size]
