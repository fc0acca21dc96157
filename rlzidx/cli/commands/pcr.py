"""List every product of each primer pair, on both strands.

Primers are written 5' to 3' and may hold IUPAC letters. A product includes its primers.
How many samples gave a product is reported on standard error.

Example:
  rlzidx pcr genomes.rlz -F GTGYCAGCMGCCGCGGTAA -R GGACTACNVGGGTWTCTAAT -m 1
"""

from collections.abc import Iterator

import numpy as np

from rlzidx.analyses.amplicons import Amplicons, PrimerHits
from rlzidx.cli import arguments, messages, primers
from rlzidx.cli.arguments import Options, Parser, UsageError
from rlzidx.engine.single import Engine
from rlzidx.errors import QueryError
from rlzidx.index import engine_of
from rlzidx.io.output import Write, open_output
from rlzidx.io.primer_names import PrimerSet
from rlzidx.results.fasta import FastaWriter
from rlzidx.results.writing import PlaceTable, Table, repeated, words
from rlzidx.runtime.arrays import Array
from rlzidx.search.request import Request
from rlzidx.storage.catalog import Catalog

_Results = Iterator[tuple[str, Amplicons]]
_HEADER = (
    *("pair", "sample", "sequence", "strand", "start", "end", "length"),
    *("forward_mismatches", "reverse_mismatches"),
)


def add_arguments(parser: Parser) -> None:
    primers.add_arguments(parser)
    arguments.add_mismatches(parser, "in each primer")
    arguments.add_edits(parser, "in each primer")
    arguments.add_three_prime(parser, "a primer")
    parser.add_argument(
        "--min-length",
        metavar="N",
        type=arguments.whole_number(0),
        default=0,
        help="keep products of at least N bases (default: 0)",
    )
    arguments.add_header(parser)
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--bed", action="store_true", help="write BED6; the score is mismatches")
    form.add_argument("--fasta", action="store_true", help="write the products' sequences")
    form.add_argument("--missing", action="store_true", help="list the samples with no product")
    arguments.add_index_and_output(parser)


def run(options: Options) -> None:
    if options.min_length > options.max_length:
        raise UsageError(f"--min-length is more than --max-length, which is {options.max_length}")
    if options.header and (options.fasta or options.missing):
        raise UsageError(
            "--header adds a column to the products, so it cannot go with --fasta or --missing"
        )
    arguments.check_differences(options)
    primers.check_usage(options)
    engine = engine_of(arguments.load_index(options))
    results = _amplify(engine, primers.primer_sets(options, engine), options)
    with open_output(options.output, options.index, options.primers) as write:
        if options.fasta:
            _write_sequences(write, engine, results)
        elif options.missing:
            _write_missing(write, engine.catalog, results)
        else:
            _write_products(
                PlaceTable(write, engine.catalog, _HEADER, options.bed, options.header), results
            )


def _amplify(engine: Engine, primer_sets: list[PrimerSet], options: Options) -> _Results:
    request = Request.checked(
        "both", options.mismatches, True, options.three_prime, options.circular, options.edits
    )
    for own in primer_sets:
        name = own.name
        try:
            hits = PrimerHits.find(engine.searches(request), own, request, options.threads)
        except QueryError as error:
            raise QueryError(f"{name}: {error}") from None
        products = hits.products(options.min_length, options.max_length)
        yield name, products
        gave = _samples_with(engine.catalog, products)
        longer = None if len(products) else hits.shortest_beyond(options.max_length)
        messages.note(
            f"{name}: {messages.counted(len(products), 'product')} "
            f"in {int(gave.sum()):,} of {messages.counted(len(gave), 'sample')}"
            + (f"; one of {longer:,} bases needs a larger --max-length" if longer else "")
        )


def _samples_with(catalog: Catalog, products: Amplicons) -> Array:
    gave = np.zeros(catalog.sample_count, bool)
    gave[catalog.sample_numbers[products.sequence]] = True
    return gave


def _write_products(table: PlaceTable, results: _Results) -> None:
    for name, products in results:
        forward, reverse = products.forward_mismatches, products.reverse_mismatches
        extras = [products.end - products.start, forward, reverse]
        table.add(repeated(name, len(products)), products, forward + reverse, extras)


def _write_missing(write: Write, catalog: Catalog, results: _Results) -> None:
    table = Table(write, ("pair", "sample"))
    for name, products in results:
        missing = np.flatnonzero(~_samples_with(catalog, products))
        table.add(repeated(name, len(missing)), words(catalog.sample_name_texts(missing)))


def _write_sequences(write: Write, engine: Engine, results: _Results) -> None:
    """Each product starts with its forward primer."""
    fasta, catalog = FastaWriter(write, engine), engine.catalog
    for name, products in results:
        columns = products.sequence, products.start, products.end, products.strand < 0
        for number, start, end, reverse in zip(*(c.tolist() for c in columns), strict=True):
            fasta.add_region(
                number, start, end, reverse, f"pair={name} sample={catalog.sample_of(number)}"
            )
