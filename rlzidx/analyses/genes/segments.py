"""A *segment* is a stretch of one sequence that holds a copy of a gene, or a part of one.

The screen gives the local alignments, however short. Those that follow each other in the gene and
in the sequence make a segment, whatever lies between them.
"""

from typing import NamedTuple

import numpy as np

from rlzidx.analyses.genes.screening import LocusColumns, best_loci, joined, loci_of, take
from rlzidx.analyses.genomes import Genomes
from rlzidx.analyses.reading import Points
from rlzidx.runtime.arrays import Array, Integers
from rlzidx.search.genes.aligning import Alignments
from rlzidx.search.genes.families import Genes

_LONGEST_INSERTION = 20_000
_LONGEST_OVERLAP = 50  # in the gene, as where an insertion doubles its target
_MARGIN = 20  # letters, for gaps in what is not aligned yet
_LEAST_SHARE = 0.2  # of a gene, in a segment that lies within its sequence
# Of the letters in one that runs past an end. Less is a chance likeness to some of a long gene,
# which would be costly to lay along it.
_LEAST_SHARE_AT_END = 0.02


class Segments(NamedTuple):
    starts: Points  # each facing along the gene, and perhaps beyond its sequence's start
    sizes: Integers
    covered: Integers  # letters of the gene that the screen has aligned in it

    def take(self, which: Array) -> "Segments":
        return Segments(self.starts.take(which), self.sizes[which], self.covered[which])


def segments_of(
    found: list[Alignments], genes: Genes, family: Integers, genomes: Genomes, slack: int = 0
) -> Segments:
    """`found` are of one family, whose table is one of `Genes.families`.

    A segment has room for every member, and for an allele that is `slack` letters longer.
    """
    loci = joined([best_loci(loci_of(own, genes, genomes)) for own in found])
    offset = family[np.searchsorted(family[:, 0], loci["query"]), 3]
    length = int((family[:, 2] + family[:, 3]).max())
    pieces = _along_strands(loci, offset)
    firsts = _chain_starts(pieces, length)
    lasts = np.append(firsts[1:], len(offset)) - 1
    before, after = pieces["from"][firsts] + slack, length - pieces["to"][lasts] + slack
    start = pieces["start"][firsts] - before - _MARGIN * (before > 0)
    end = pieces["end"][lasts] + after + _MARGIN * (after > 0)
    sequence, strand = pieces["sequence"][firsts], pieces["strand"][firsts]
    low, high = np.sort([start * strand, end * strand], axis=0)
    covered = np.add.reduceat(pieces["to"] - pieces["from"], firsts)
    inside = np.minimum(high, genomes.lengths[sequence]) - low.clip(0)
    may_be_part = (inside < high - low) & (covered >= _LEAST_SHARE_AT_END * inside)
    is_kept = (covered >= _LEAST_SHARE * length) | may_be_part
    return Segments(Points(sequence, strand, start * strand), end - start, covered).take(is_kept)


def _along_strands(loci: LocusColumns, offset: Integers) -> LocusColumns:
    """In order along each strand, where positions then rise. `from` and `to` are in the family."""
    strand = loci["strand"].astype(np.int64)
    start, end = np.sort([loci["start"] * strand, loci["end"] * strand], axis=0)
    pieces = {"sequence": loci["sequence"], "strand": strand, "start": start, "end": end}
    pieces |= {"from": loci["query_start"] + offset, "to": loci["query_end"] + offset}
    return take(pieces, np.lexsort((end, start, strand, loci["sequence"])))


def _chain_starts(pieces: LocusColumns, length: int) -> Integers:
    earlier, later = take(pieces, np.s_[:-1]), take(pieces, np.s_[1:])
    in_gene, in_sequence = later["from"] - earlier["to"], later["start"] - earlier["end"]
    goes_on = (later["sequence"] == earlier["sequence"]) & (later["strand"] == earlier["strand"])
    goes_on &= (in_gene >= -_LONGEST_OVERLAP) & (later["to"] > earlier["to"])
    goes_on &= in_sequence <= in_gene.clip(0, length) + _LONGEST_INSERTION
    return np.flatnonzero(np.append(True, ~goes_on))
