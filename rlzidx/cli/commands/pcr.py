"""List every product of each primer pair, on both strands.

Primers are written 5' to 3' and may hold IUPAC letters. A product includes its primers.
How many samples gave a product is reported on standard error.

Example:
  rlzidx pcr genomes.rlz -F GTGYCAGCMGCCGCGGTAA -R GGACTACNVGGGTWTCTAAT -m 1
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from rlzidx.cli import arguments, messages
from rlzidx.cli.arguments import Options, Parser, UsageError
from rlzidx.cli.fasta import FastaWriter
from rlzidx.cli.output import Write, open_output
from rlzidx.cli.tables import Sites, Table, repeated, words
from rlzidx.cli.waiting import wait_for
from rlzidx.errors import QueryError
from rlzidx.index import engine_of
from rlzidx.io.catalog import Catalog
from rlzidx.io.index_file import Array
from rlzidx.io.letters import without_end_labels
from rlzidx.io.primers import PrimerPair, read_primers
from rlzidx.search.amplicons import Amplicons, check_primers

if TYPE_CHECKING:
    from rlzidx.index import Index

_Results = Iterator[tuple[str, Amplicons]]
_HEADER = (
    *("pair", "sample", "sequence", "strand", "start", "end", "length"),
    *("forward_mismatches", "reverse_mismatches"),
)


def add_arguments(parser: Parser) -> None:
    parser.add_argument("-F", "--forward", metavar="PRIMER", help="the forward primer")
    parser.add_argument("-R", "--reverse", metavar="PRIMER", help="the reverse primer")
    parser.add_argument("--primers", metavar="TABLE", help="a table of name, forward, reverse")
    arguments.add_mismatches(parser, "in each primer")
    for option, default, extreme in ("--min-length", 0, "least"), ("--max-length", 5000, "most"):
        parser.add_argument(
            option,
            metavar="N",
            type=arguments.whole_number(0),
            default=default,
            help=f"keep products of at {extreme} N bases (default: {default})",
        )
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--bed", action="store_true", help="write BED6; the score is mismatches")
    form.add_argument("--fasta", action="store_true", help="write the products' sequences")
    form.add_argument("--missing", action="store_true", help="list the samples with no product")
    arguments.add_index_and_output(parser)


def run(options: Options) -> None:
    if options.min_length > options.max_length:
        raise UsageError(f"--min-length is more than --max-length, which is {options.max_length}")
    pairs = _pairs(options)
    index = arguments.load_index(options)
    results = _amplify(index, pairs, options)
    with open_output(options.output, options.index, options.primers) as write:
        if options.fasta:
            _write_sequences(write, index, results)
        elif options.missing:
            _write_missing(write, engine_of(index).catalog, results)
        else:
            _write_sites(write, engine_of(index).catalog, results, options.bed)


def _pairs(options: Options) -> list[PrimerPair]:
    typed = [primer for primer in (options.forward, options.reverse) if primer is not None]
    if len(typed) != (2 if options.primers is None else 0):
        raise UsageError("give either both -F and -R, or --primers")
    if typed:
        forward, reverse = ("".join(without_end_labels(text.strip()).split()) for text in typed)
        check_primers(forward, reverse)
        return [PrimerPair("pair1", forward, reverse)]
    return read_primers(options.primers)


def _amplify(index: "Index", pairs: list[PrimerPair], options: Options) -> _Results:
    bounds = options.mismatches, options.min_length, options.max_length
    for name, forward, reverse in pairs:
        try:
            products = wait_for(index.amplicons, forward, reverse, *bounds)
        except QueryError as error:
            raise QueryError(f"{name}: {error}") from None
        yield name, products
        gave = _samples_with(engine_of(index).catalog, products)
        messages.note(
            f"{name}: {messages.counted(len(products), 'product')} "
            f"in {int(gave.sum()):,} of {messages.counted(len(gave), 'sample')}"
        )


def _samples_with(catalog: Catalog, products: Amplicons) -> Array:
    gave = np.zeros(catalog.sample_count, bool)
    gave[catalog.sample_numbers[products.sequence]] = True
    return gave


def _write_sites(write: Write, catalog: Catalog, results: _Results, bed: bool) -> None:
    sites = Sites(write, catalog, _HEADER, bed)
    for name, products in results:
        forward, reverse = products.forward_mismatches, products.reverse_mismatches
        extras = [products.end - products.start, forward, reverse]
        sites.add(repeated(name, len(products)), products, forward + reverse, extras)


def _write_missing(write: Write, catalog: Catalog, results: _Results) -> None:
    table = Table(write, ("pair", "sample"))
    for name, products in results:
        missing = np.flatnonzero(~_samples_with(catalog, products))
        table.add(repeated(name, len(missing)), words(catalog.sample_name_texts(missing)))


def _write_sequences(write: Write, index: "Index", results: _Results) -> None:
    """Each product starts with its forward primer, and is named as `extract` would name it."""
    fasta, catalog = FastaWriter(write, engine_of(index)), engine_of(index).catalog
    for name, products in results:
        columns = products.sequence, products.start, products.end, products.strand < 0
        for number, start, end, reverse in zip(*(c.tolist() for c in columns), strict=True):
            region = f"{catalog.label(number)}:{start + 1}-{end}{'/rc' if reverse else ''}"
            header = f"{region} pair={name} sample={catalog.sample_of(number)}"
            fasta.add(header, number, start, end, reverse)
