"""Check the genes of a screen, and gather them into families; genes.pxd has the picture."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rlzidx.errors import QueryError
from rlzidx.io.oligos import IUPAC_BY_BASES
from rlzidx.runtime.arrays import Array, Codes, Integers
from rlzidx.search._patterns import as_text, several
from rlzidx.search.genes._screener import MASK_OF_LETTER

_SHORTEST, _LONGEST = 20, 100_000_000
_PADDING = 64  # between genes: more than any loop reads past one
_VAGUEST = 0.6  # the share of random bases that a gene may match
_WORD = 16  # letters, by which genes are compared
_SAMPLED = 16  # One word in so many is used.
_LEAST_SHARED = 0.25  # of a member's words, that an earlier gene has on one diagonal
_LIKE_LENGTH = 0.8
_LOOKUPS_PER_OCCURRENCE = 4  # in time
_LONGEST_STRETCH = 1200  # letters; each such part of a longer gene gets its own seeds
_STREAKS_WANTED = 4  # seeds with no letter in common, on average, in the least similar locus

_BASES_OF_LETTER = [max(0, IUPAC_BY_BASES.find(chr(letter))) for letter in range(256)]
_MASKS = bytes(
    bases and bases | MASK_OF_LETTER[letter] for letter, bases in enumerate(_BASES_OF_LETTER)
)
_LETTERS = bytes(ord(IUPAC_BY_BASES[mask % 16]) for mask in range(256))
_FIRST_BASE = bytes(max(0, (mask & -mask).bit_length() - 1) % 4 for mask in range(256))
_CHOICES = bytes((mask % 16).bit_count() for mask in range(256))


class Genes(NamedTuple):
    """All of them end to end, with zeros around each."""

    codes: Codes
    masks: Codes
    starts: Integers
    lengths: Integers
    families: list[Integers]  # each with a row of number, start, length and offset for each member

    @classmethod
    def checked(cls, genes: Iterable[object]) -> "Genes":
        pieces = [_masks_of(as_text(gene), number) for number, gene in enumerate(several(genes))]
        masks = bytes(_PADDING).join([b"", *pieces, b""])
        lengths = np.array([len(piece) for piece in pieces], np.int64)
        codes = np.frombuffer(masks.translate(_FIRST_BASE), np.uint8)
        starts = np.cumsum(lengths + _PADDING) - lengths
        genes = cls(codes, np.frombuffer(masks, np.uint8), starts, lengths, [])
        return genes._replace(families=_families_of(genes))

    def letters(self, number: int) -> bytes:
        """In upper case, with T for U."""
        start = self.starts[number]
        return self.masks[start : start + self.lengths[number]].tobytes().translate(_LETTERS)


def _masks_of(text: str | bytes, number: int) -> bytes:
    letters = (text.encode() if isinstance(text, str) else text).upper().replace(b"U", b"T")
    masks, fault = letters.translate(_MASKS), None
    if 0 in masks:
        stray = chr(letters[masks.index(0)])
        is_protein = letters.rstrip(b"*").isalpha() and 10 * masks.count(0) > len(masks)
        fault = (
            "looks like protein, and genes must be DNA"
            if is_protein
            else f"holds {stray!r}, which is not an IUPAC nucleotide"
        )
    elif not _SHORTEST <= len(masks) <= _LONGEST:
        fault = (
            f"has {len(masks):,} letters, and a gene needs from {_SHORTEST} to {_LONGEST:,}; "
            "locate finds shorter ones"
        )
    elif letters.strip(b"ACGT") and sum(masks.translate(_CHOICES)) >= 4 * _VAGUEST * len(masks):
        fault = "would match nearly everywhere; give more definite letters"
    elif not letters.strip(letters[:1]):
        fault = "is one letter over and over, which nothing can be aligned by; locate finds it"
    if fault is not None:
        raise QueryError.about_pattern(number, fault)
    return masks


def _families_of(genes: Genes) -> list[Integers]:
    founders, offsets = list(range(len(genes.starts))), [0] * len(genes.starts)
    for gene, earlier, shift in _likenesses(genes).tolist():
        founder = founders[earlier]
        shorter, longer = sorted((genes.lengths[gene], genes.lengths[founder]))
        if shorter >= _LIKE_LENGTH * longer and abs(offsets[earlier] + shift) < longer:
            founders[gene], offsets[gene] = founder, offsets[earlier] + shift
    table = np.column_stack([np.arange(len(founders)), genes.starts, genes.lengths, offsets])
    order = np.argsort(founders, kind="stable")
    families = np.split(table[order], np.flatnonzero(np.diff(np.array(founders)[order])) + 1)
    return [family - [0, 0, 0, family[:, 3].min()] for family in families if len(family)]


def _likenesses(genes: Genes) -> Integers:
    """Rows of a gene, the earlier one with which it shares most words, and its offset in that."""
    words: Array = genes.codes.astype(np.uint32)
    width = 1
    while width < _WORD:
        words, width = words[:-width] << 2 * width | words[width:], 2 * width
    # The words are sampled by their letters, so that genes with the same letters agree.
    places = np.flatnonzero(words * np.uint32(0x9E3779B1) - np.uint32(1) < 2**32 // _SAMPLED)
    owners = np.searchsorted(genes.starts, places, side="right") - 1
    is_inside = (owners >= 0) & (places + _WORD <= (genes.starts + genes.lengths)[owners])
    places, owners = places[is_inside], owners[is_inside]
    _, firsts, inverse = np.unique(words[places], return_index=True, return_inverse=True)
    earliest, places = firsts[inverse], places - genes.starts[owners]
    votes = np.column_stack([owners, owners[earliest], places[earliest] - places])[
        owners[earliest] < owners
    ]
    votes = votes[np.lexsort(votes.T[::-1])]
    edges = np.flatnonzero(np.diff(votes, axis=0, prepend=-1).any(axis=1))
    votes, counts = votes[edges], np.diff(edges, append=len(votes))
    order = np.lexsort((-counts, votes[:, 0]))
    best = order[np.diff(votes[order, 0], prepend=-1) > 0]
    likenesses: Integers = votes[
        best[counts[best] >= _LEAST_SHARED * np.bincount(owners)[votes[best, 0]]]
    ]
    return likenesses


def seeding(
    length: int, min_identity: float, min_coverage: float, haystack: int
) -> tuple[int, int]:
    """The cheapest length of seed, and step between seeds, for a family's shortest gene.

    Any n letters at identity p have about n (1 - p) p^k streaks of k or more matches. Steps
    of s find the share (1 + p + ... + p^(s-1)) / s of those. `haystack` is the number of places
    at which a seed can occur by chance. Steps are whole codons, so that alleles share their seeds.
    """
    identity = min(max(min_identity / 100, 0.7), 0.8)
    letters = min(max(length * min_coverage / 100, min(length, 200)), _LONGEST_STRETCH)
    plans = [
        ((1 + _LOOKUPS_PER_OCCURRENCE * haystack / 4**size) / step, size, step)
        for size in range(12, 17)
        for step in (3, 6, 9, 12)
        if letters * identity**size * (1 - identity**step) / step >= _STREAKS_WANTED
    ]
    if plans:
        return min(plans)[1:]
    # Every word that blastn would start from, or shorter ones where 10 % of a gene is few letters.
    return (11 if length >= 120 else 10 if length >= 80 else 9 if length >= 40 else 8), 1
