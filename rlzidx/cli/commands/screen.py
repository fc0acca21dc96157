"""List the loci of genes, with identity and coverage. A locus may have indels, or be cut short.

Of the genes that hit one locus, only the best is listed. Positions are 1-based and inclusive;
start and end are on the forward strand.

Example:
  rlzidx screen genomes.rlz -f resfinder.fa --summary
"""

import argparse
from collections.abc import Iterable
from contextlib import closing
from itertools import chain

import numpy as np

from rlzidx.cli import messages, queries
from rlzidx.cli.arguments import Options, Parser
from rlzidx.engine.single import Engine
from rlzidx.index import engine_of
from rlzidx.io.output import Write, open_output
from rlzidx.io.pattern_batches import Batch
from rlzidx.results.fasta import FastaWriter
from rlzidx.results.loci import Loci
from rlzidx.results.writing import PlaceTable, Table, Words, decimals, words
from rlzidx.runtime.progress import Progress
from rlzidx.runtime.resources import thread_count
from rlzidx.search.genes.families import Genes
from rlzidx.search.genes.screen import Thresholds, screen
from rlzidx.storage.catalog import Catalog
from rlzidx.storage.texts import Texts, decode

_TITLES = (
    *("query", "sample", "sequence", "strand", "start", "end"),
    *("query_start", "query_end", "query_length", "identity", "coverage", "gaps", "at_end"),
)
_CELLS_AT_ONCE = 1 << 20


def add_arguments(parser: Parser) -> None:
    queries.add_patterns(parser)
    for name, meaning in ("identity", "equal columns"), ("coverage", "of the gene aligned"):
        parser.add_argument(
            f"--min-{name}",
            metavar="P",
            type=_per_cent,
            default=80,
            help=f"keep loci with at least P per cent {meaning} (default: 80)",
        )
    parser.add_argument("--all", action="store_true", help="keep every gene that hits a locus")
    form = parser.add_mutually_exclusive_group()
    form.add_argument(
        "--summary",
        action="store_true",
        help="write the number of loci, for samples by the genes found",
    )
    form.add_argument("--fasta", action="store_true", help="write the loci's sequences")


def _per_cent(text: str) -> float:
    try:
        if 0 <= float(text) <= 100:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number from 0 to 100")


def run(options: Options) -> None:
    thresholds = Thresholds.checked(options.min_identity, options.min_coverage, options.all)
    engine = engine_of(queries.load_index(options))
    named = Batch(Texts(), [])
    for batch in queries.read_batches(options, engine, queries.BATCH_PATTERNS, degenerate=True):
        named.names.extend(batch.names)
        named.patterns.extend(batch.patterns)
    with queries.naming_culprit(named):
        genes = Genes.checked(named.patterns)
    pipeline = engine.pipeline
    with open_output(options.output, options.index, options.pattern_file) as write:
        with closing(Progress(messages.wants_progress())) as progress:
            found = screen(pipeline, genes, thresholds, thread_count(options.threads), progress)
            found = chain([next(found)], found)  # The work is done before the first batch comes.
        if options.summary:
            _write_summary(write, engine.catalog, named.names, found)
        elif options.fasta:
            _write_sequences(write, engine, named.names, found)
        else:
            _write_loci(
                PlaceTable(write, engine.catalog, _TITLES, False, False), named.names, found
            )


def _write_loci(table: PlaceTable, names: Texts, found: Iterable[Loci]) -> None:
    for loci in found:
        in_gene = loci.query_start + 1, loci.query_end, loci.query_length
        at_end = Words(loci.at_end, Texts(["false", "true"]))
        extras = *in_gene, decimals(loci.identity), decimals(loci.coverage), loci.gaps, at_end
        table.add(Words(loci.query, names), loci, loci.gaps, extras)


def _write_sequences(write: Write, engine: Engine, names: Texts, found: Iterable[Loci]) -> None:
    """Each is read in its gene's direction."""
    fasta = FastaWriter(write, engine)
    for loci in found:
        for number, locus in zip(loci.sequence.tolist(), loci, strict=True):
            figures = f"identity={locus.identity:.2f} coverage={locus.coverage:.2f}"
            remark = f"query={decode(names[locus.query])} sample={locus.sample} {figures}"
            fasta.add_region(number, locus.start, locus.end, locus.strand == "-", remark)


def _write_summary(write: Write, catalog: Catalog, names: Texts, found: Iterable[Loci]) -> None:
    """As abricate's does, it has a row for every sample but no column for a gene that none has."""
    pairs = [
        (loci.query.astype(np.int32), catalog.sample_numbers[loci.sequence].astype(np.int32))
        for loci in found
    ]
    genes, samples = (np.concatenate(column) for column in zip(*pairs, strict=True))
    present, columns = np.unique(genes, return_inverse=True)
    table = Table(write, ["sample", *(decode(names[gene]) for gene in present.tolist())])
    step = max(1, _CELLS_AT_ONCE // max(1, len(present)))
    for first in range(0, catalog.sample_count, step):
        rows = np.arange(first, min(first + step, catalog.sample_count))
        counts = np.zeros((len(rows), len(present)), np.int64)
        is_here = (first <= samples) & (samples <= rows[-1])
        np.add.at(counts, (samples[is_here] - first, columns[is_here]), 1)
        table.add(words(catalog.sample_name_texts(rows)), *[counts][: len(present)])
    if missing := len(names) - len(present):
        reason = "found nowhere, or only where another is better"
        messages.note(
            f"no column for {missing:,} of {messages.counted(len(names), 'gene')}: {reason}"
        )
