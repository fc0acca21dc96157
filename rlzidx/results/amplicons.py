"""The results of in-silico PCR: the products, or the samples that have none."""

from typing import Any, NamedTuple

import numpy as np

from rlzidx.analyses.amplicons import PrimerHits
from rlzidx.errors import counted
from rlzidx.results.columns import Columns, Words
from rlzidx.results.layout import Layout, NamedGenomes, names_of
from rlzidx.results.table import Table
from rlzidx.runtime.arrays import Array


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


class Amplicons(Table[Amplicon]):
    """A table of `Amplicon` rows, by sequence, start, end and strand.

    Its columns are like those of `Hits`. One from `iter_amplicons` also has the column `pair`.

    >>> index = rlzidx.build_from_records([("chr1", "ACGGTTCAGCTTCAGC")])
    >>> index.amplicons("ACGG", "GCTG").length.tolist()
    [10, 16]
    """


class Missing(NamedTuple):
    pair: str
    sample: str


_MISMATCHES = "forward_mismatches", "reverse_mismatches"
_LAYOUT = Layout(
    Amplicon,
    ("pair", "sample", "sequence", "strand", "start", "end", "length", *_MISMATCHES),
    ("sequence",),
    bed_score=_MISMATCHES,
    fasta_remark="pair={pair} sample={sample}",
)


def amplicons_table(
    products: dict[str, Array], pair: str, genomes: NamedGenomes, shows_pair: bool
) -> Amplicons:
    sequence = products["sequence"]
    pairs = Words.repeating(pair, len(sequence))
    columns = Columns(**products, **names_of(genomes, sequence), pair=pairs)
    layout = _LAYOUT._replace(extras=("sequence", "pair")) if shows_pair else _LAYOUT
    return Amplicons(layout, [lambda: columns], genomes)


def pcr_table(
    hits: PrimerHits, lengths: tuple[int, int], pair: str, genomes: NamedGenomes, missing: bool
) -> Table[Any]:
    """The products or the samples without any, and a note."""
    counts = hits.product_counts(*lengths)
    has_product = np.zeros(genomes.sample_count, bool)
    has_product[genomes.sample_numbers[counts > 0]] = True
    table: Table[Any]
    if missing:
        samples = Words(np.flatnonzero(~has_product), genomes.catalog.sample_name_texts)
        columns = Columns(pair=Words.repeating(pair, len(samples)), sample=samples)
        table = Table(Layout(Missing, Missing._fields), [lambda: columns], None)
    else:
        table = amplicons_table(hits.products(*lengths), pair, genomes, shows_pair=True)
    note = (
        f"{pair}: {counted(int(counts.sum()), 'product')} "
        f"in {int(has_product.sum()):,} of {counted(len(has_product), 'sample')}"
    )
    if longer := None if has_product.any() else hits.shortest_beyond(lengths[1]):
        note += f"; one of {longer:,} bases needs a larger `max_length`"
    table.notes.append(note)
    return table
