"""List the occurrences of each pattern, on both strands.

Positions are on the forward strand, 1-based and inclusive (0-based and half-open with --bed).

Example:
  rlzidx locate genomes.rlz -p GTGYCAGCMGCCGCGGTAA -d -m 1
"""

import rlzidx
from rlzidx.cli import arguments, queries
from rlzidx.cli.arguments import Options, Parser, UsageError


def add_arguments(parser: Parser) -> None:
    queries.add_arguments(parser)
    parser.add_argument(
        "--limit",
        metavar="N",
        type=arguments.whole_number(0),
        help="stop after N hits of each pattern, not necessarily its first N",
    )
    parser.add_argument("--bed", action="store_true", help="write BED6; the score is mismatches")
    parser.add_argument(
        "--matched", action="store_true", help="add a column with the letters that were hit"
    )
    arguments.add_flank(parser, "--matched")
    arguments.add_header(parser)


def run(options: Options) -> None:
    form = arguments.checked_format(options)
    if options.flank and not options.matched:
        raise UsageError("--flank needs --matched")
    index, keywords = queries.load_index(options), queries.search_options(options)
    hits = index.iter_locate(queries.patterns(options), limit=options.limit, **keywords)
    columns = arguments.keywords(options, "header", "matched", "flank")
    with rlzidx.open_output(options.output, options.index, options.pattern_file) as file:
        hits.write(file, form, **columns)
