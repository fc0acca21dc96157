"""Screen a collection for genes: turn their alignments into loci, and keep the best at each."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np

from rlzidx.analyses.genomes import Genomes
from rlzidx.errors import QueryError
from rlzidx.runtime.arrays import Array
from rlzidx.runtime.progress import Progress
from rlzidx.search.genes._ranking import best_at_locus
from rlzidx.search.genes.aligning import NO_ALIGNMENTS, Alignments, Thresholds
from rlzidx.search.genes.families import Genes
from rlzidx.search.hits import sorting_order

LocusColumns = dict[str, Array]  # the numbers in a `Locus`, with `sequence` and `score`


def screen(
    genomes: Genomes, genes: Genes, thresholds: Thresholds, threads: int, progress: Progress
) -> list[Callable[[], LocusColumns]]:
    """Functions that give the loci in order, a part each. The searching is done by then."""
    if genomes.is_protein:
        raise QueryError("the collection is protein, and only DNA can be screened for genes")
    found = genomes.align(genes, thresholds, threads, progress)
    if not (thresholds.all_alleles and found):
        # Each family is thinned out first, so that all alleles at all loci are never held.
        parts = [best_loci(loci_of(family, genes, genomes)) for family in found or [NO_ALIGNMENTS]]
        return [partial(_sorted, best_loci(joined(parts)))]

    def loci_of_gene(gene: int) -> LocusColumns:
        return _sorted(
            joined([loci_of(own.of_gene(gene), genes, genomes) for own in by_gene[gene]])
        )

    # Every allele at every locus may be a great many rows, so they are made a gene at a time.
    by_gene = defaultdict(list)
    for alignments in found:
        for gene in alignments.genes():
            by_gene[gene].append(alignments)
    return [partial(loci_of_gene, gene) for gene in sorted(by_gene)]


def loci_of(alignments: Alignments, genes: Genes, genomes: Genomes) -> LocusColumns:
    (sequence, origin, is_minus), rows = alignments.in_each_window()
    _, query, query_start, query_end, first, last, score, equal, gaps = rows.T
    start = np.where(is_minus, origin - last, origin + first)
    end, length = start + last - first, genes.lengths[query]
    unaligned = query_start, length - query_end
    before, after = np.where(is_minus, unaligned[::-1], unaligned)  # along the forward strand
    return {
        "sequence": sequence,
        "query": query,
        "strand": np.where(is_minus, np.int8(-1), np.int8(1)),
        "start": start,
        "end": end,
        "query_start": query_start,
        "query_end": query_end,
        "query_length": length,
        "identity": 200 * equal / (query_end - query_start + last - first + gaps),
        "coverage": 100 * (query_end - query_start) / length,
        "gaps": gaps,
        "at_end": (before > start) | (after > genomes.lengths[sequence] - end),
        "score": score,
    }


def best_loci(loci: LocusColumns) -> LocusColumns:
    is_exact = (loci["identity"] == 100) & (loci["coverage"] == 100)
    return take(loci, winners_of(loci, is_exact))


def winners_of(loci: LocusColumns, ranks: Array) -> Array:
    """Whether each is the best at its locus: by rank, score, identity, coverage and then query.

    A rank, such as that of an exact allele, does not count against a better score of a gene that
    is over twice as long.
    """
    order = np.lexsort((loci["start"], loci["sequence"]))
    loci, ranks = take(loci, order), ranks[order].astype(np.int64)
    keys = [-loci["strand"], loci["query"], -loci["coverage"], -loci["identity"], -loci["score"]]
    places = loci["sequence"], loci["start"], loci["end"]
    winners = best_at_locus(*places, np.lexsort(keys))
    ranks *= 2 * loci["query_length"] >= loci["query_length"][winners]
    if (ranks > ranks[winners]).any():
        winners = best_at_locus(*places, np.lexsort([*keys, -ranks]))
    wins = np.zeros(len(order), bool)
    wins[order] = winners == np.arange(len(order))
    return wins


def _sorted(loci: LocusColumns) -> LocusColumns:
    keys = (loci[name] for name in ("query", "sequence", "start", "strand", "end"))
    return take(loci, sorting_order(*keys))


def take(loci: LocusColumns, which: Array | slice) -> LocusColumns:
    return {name: column[which] for name, column in loci.items()}


def joined(parts: list[LocusColumns]) -> LocusColumns:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
