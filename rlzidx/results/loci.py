"""The result of a screen."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from rlzidx.errors import counted
from rlzidx.results.columns import Columns, Words
from rlzidx.results.counts import BySample, Counts
from rlzidx.results.hits import QueryNames
from rlzidx.results.layout import Layout, NamedGenomes, at_hand, names_of
from rlzidx.results.table import Table
from rlzidx.runtime.arrays import Array
from rlzidx.storage.texts import Texts, decode

_CELLS_AT_ONCE = 1 << 20


class Locus(NamedTuple):
    """One alignment of a gene. Positions are 0-based and half-open; `start` and `end` are on the
    forward strand, and `query_start` and `query_end` in the gene.

    `identity` is equal columns over all columns, and `coverage` the aligned letters of the gene
    over its length, both per cent. `gaps` counts columns with a gap. `at_end` says that the
    sequence ends before the gene does.

    >>> gene = "GGATCCGTTAGATTACAGTAGCTTCAGTT"
    >>> rlzidx.build_from_records([("a", gene[:25])]).screen(gene)[0].at_end
    True
    """

    query: int
    sample: str
    name: str
    strand: str
    start: int
    end: int
    query_start: int
    query_end: int
    query_length: int
    identity: float
    coverage: float
    gaps: int
    at_end: bool


class Loci(Table[Locus]):
    """A table of `Locus` rows, by query, sequence and start. Its columns are like those of `Hits`.

    >>> gene = "GGATCCGTTAGATTACAGTAGCTTCAGTT"
    >>> loci = rlzidx.build_from_records([("a", gene * 2), ("b", "ACGT")]).screen(gene)
    >>> loci.start.tolist(), loci.summary().counts.tolist()
    ([0, 29], [[2], [0]])
    """

    def summary(self) -> Counts:
        """The number of loci, for every sample by the genes that were found, as abricate gives it.

        Raises:
            QueryError: if these loci came out of a pickle.
        """
        genomes, gene_parts, sample_parts = at_hand(self._genomes), [], []
        for columns in self._in_parts():
            names: Texts = columns["query_name"].texts
            gene_parts.append(columns["query_name"].numbers.astype(np.int32))
            sample_parts.append(genomes.sample_numbers[columns["sequence"]].astype(np.int32))
        found, genes = np.unique(np.concatenate(gene_parts), return_inverse=True)
        samples = np.concatenate(sample_parts)

        def rows(first: int, last: int) -> Columns:
            counts = np.zeros((last - first, len(found)), np.int64)
            is_here = (first <= samples) & (samples < last)
            np.add.at(counts, (samples[is_here] - first, genes[is_here]), 1)
            sample = Words(np.arange(first, last), genomes.catalog.sample_name_texts)
            return Columns(sample=sample, cells=counts)

        count, step = genomes.sample_count, max(1, _CELLS_AT_ONCE // max(1, len(found)))
        parts = [partial(rows, first, min(first + step, count)) for first in range(0, count, step)]
        titles = tuple(decode(names[gene]) for gene in found.tolist())
        layout = Layout(BySample, ("sample",), cell_titles=titles)
        return Counts(layout, parts, None, note_of_missing(len(found), len(names)))


def note_of_missing(found: int, given: int) -> list[str]:
    cause = "found nowhere, or only where another is better"
    return [f"no column for {given - found:,} of {counted(given, 'gene')}: {cause}"] * (
        found < given
    )


def with_query_header(layout: Layout) -> Layout:
    last = ("query_header",)
    return layout._replace(titles=layout.titles + last, extras=layout.extras + last)


_LAYOUT = Layout(
    Locus,
    tuple("sequence" if field == "name" else field for field in Locus._fields),
    ("sequence",),
    fasta_remark="query={query_name} sample={sample} identity={identity:.2f} "
    "coverage={coverage:.2f}",
)


def loci_table(
    parts: list[Callable[[], dict[str, Array]]],
    names: QueryNames,
    genomes: NamedGenomes,
    headers: Texts | None,
) -> Loci:
    def named(make: Callable[[], dict[str, Array]]) -> Columns:
        loci = make()
        of_query = {"query_name": Words(loci["query"], names.texts)}
        if headers is not None:
            of_query["query_header"] = Words(loci["query"], headers)
        return Columns(**loci, **names_of(genomes, loci["sequence"]), **of_query)

    layout = names.layout(_LAYOUT)
    layout = layout if headers is None else with_query_header(layout)
    return Loci(layout, [partial(named, make) for make in parts], genomes)
