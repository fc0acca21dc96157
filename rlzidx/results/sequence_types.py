"""The result of typing: each sample's alleles and the type that they make, and the new alleles."""

from collections.abc import Iterator

import numpy as np

from rlzidx.analyses.genes.sequence_types import NOTHING, LocusTypes
from rlzidx.errors import counted
from rlzidx.results.columns import Columns, Words
from rlzidx.results.counts import BySample, Grid
from rlzidx.results.layout import Layout, NamedGenomes
from rlzidx.storage.texts import Texts

_NO_ALLELE = "0"  # in a profile


def types_table(
    loci: dict[str, LocusTypes], types: dict[tuple[str, ...], str], genomes: NamedGenomes
) -> Grid:
    texts = [NOTHING, *(cell for own in loci.values() for cell in own.cells)]
    firsts = np.cumsum([1, *(len(own.cells) for own in loci.values())], dtype=np.int32)
    cells = np.zeros((genomes.sample_count, 1 + len(loci)), np.int32)
    for column, own in enumerate(loci.values()):
        cells[:, 1 + column] = firsts[column] + own.cell
    for row in cells if types else ():
        profile = (texts[cell] for cell in row[1:].tolist())
        if found := types.get(tuple(_NO_ALLELE if own == NOTHING else own for own in profile)):
            row[0] = len(texts)
            texts.append(found)
    samples = Words(np.arange(len(cells)), genomes.catalog.sample_name_texts)
    columns = Columns(sample=samples, cells=Words(cells, Texts(texts)))
    note = f"a known type for {np.count_nonzero(cells[:, 0]):,} of {counted(len(cells), 'sample')}"
    layout = Layout(BySample, ("sample",), cell_titles=("ST", *loci))
    return Grid(layout, [lambda: columns], None, [note if types else "the scheme has no profiles"])


def novel_records(loci: dict[str, LocusTypes], genomes: NamedGenomes) -> Iterator[bytes]:
    """As FASTA, once each."""
    for locus, own in loci.items():
        for number, (letters, (nearest, samples)) in enumerate(own.novel.items(), 1):
            first = genomes.catalog.sample_name(samples[0])
            header = (
                f">{locus}_new{number} nearest={nearest} samples={len(samples)} first={first}\n"
            )
            yield header.encode(errors="surrogateescape") + letters + b"\n"
