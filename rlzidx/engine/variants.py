"""The queries of `variants`, which are genes or a region, each compared with every sample."""

from typing import Any

from rlzidx.analyses.genes.calls import Settings
from rlzidx.analyses.genes.changes import compare
from rlzidx.engine.base import Engine
from rlzidx.engine.extracting import RegionReader
from rlzidx.engine.genes import named_genes
from rlzidx.errors import QueryError
from rlzidx.io.letters import NUCLEOTIDES
from rlzidx.results.variants import Compared
from rlzidx.runtime.progress import Progress
from rlzidx.search.genes.families import Genes


def compared_queries(
    engine: Engine, genes: Any, region: str | None, settings: Settings, progress: Progress
) -> tuple[list[Compared], bool]:
    """And whether they came from `read_patterns`."""
    if (genes is None) == (region is None):
        raise QueryError("give either genes or a region")
    if isinstance(genes, str) and (
        genes.upper().strip(NUCLEOTIDES + "-") or engine.catalog.matches(genes)
    ):
        region = genes
    if region is not None:
        return [_of_region(engine, region, settings, progress)], False
    named, queries = named_genes(engine, genes), []
    if len(named.genes.lengths) == 0:
        raise QueryError("no genes were given")
    progress.begin("comparing", len(named.genes.lengths), "genes")
    for number in range(len(named.genes.lengths)):
        letters, name = named.genes.letters(number), named.name(number)
        comparison = compare(engine, letters, settings, Progress(False))
        queries.append(Compared(number, name, comparison, name, len(letters)))
        progress.advance(1)
    return queries, named.names.were_read


def _of_region(engine: Engine, text: str, settings: Settings, progress: Progress) -> Compared:
    _, sequence, start, end, _ = RegionReader(engine.catalog, None, 0, False).of_text(text)
    try:
        letters = Genes.checked([engine.letters(sequence, start, end)]).letters(0)
    except QueryError as error:
        raise QueryError(f"region {text!r}: {error.reason}") from None
    before = engine.letters(sequence, max(0, start - 1), start).upper()
    contig = engine.catalog.name(sequence), engine.lengths.item(sequence)
    return Compared(0, text, compare(engine, letters, settings, progress), *contig, start, before)
