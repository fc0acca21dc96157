"""List the maximal exact matches of reads or contigs, with their counts on both strands.

A maximal match is a stretch of a query that occurs in the collection and lies in no longer such
stretch. Positions are in the query, 1-based and inclusive.

Example:
  rlzidx mems genomes.rlz -f reads.fq -l 31
"""

import rlzidx
from rlzidx.cli import arguments, queries
from rlzidx.cli.arguments import Options, Parser


def add_arguments(parser: Parser) -> None:
    queries.add_patterns(parser)
    parser.add_argument(
        "-l",
        "--min-length",
        metavar="N",
        type=arguments.whole_number(1),
        default=19,
        help="list matches of at least N letters (default: 19)",
    )


def run(options: Options) -> None:
    form = arguments.checked_format(options)
    index = queries.load_index(options)
    keywords = arguments.keywords(options, "min_length", "threads")
    progress = queries.wants_progress(options)
    with rlzidx.open_output(options.output, options.index, options.pattern_file) as file:
        matches = index.iter_mems(queries.patterns(options), progress=progress, **keywords)
        matches.write(file, form)
