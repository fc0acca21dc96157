"""List every product of each primer pair, on both strands.

Primers are written 5' to 3' and may hold IUPAC letters. A product includes its primers.
How many samples gave a product is reported on standard error.

Example:
  rlzidx pcr genomes.rlz -F GTGYCAGCMGCCGCGGTAA -R GGACTACNVGGGTWTCTAAT -m 1
"""

import rlzidx
from rlzidx.cli import arguments, messages, primers
from rlzidx.cli.arguments import Options, Parser, UsageError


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
    arguments.add_format(parser)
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
    form = arguments.checked_format(options)
    keywords = arguments.keywords(options, *primers.KEYWORDS, "min_length", "missing")
    tables = arguments.load_index(options).iter_amplicons(primers.assays(options), **keywords)
    with rlzidx.open_output(options.output, options.index, options.primers) as file:
        tables.write(file, form, header=options.header)
    messages.notes(tables.notes)
