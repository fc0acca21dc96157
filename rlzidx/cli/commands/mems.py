"""List the maximal exact matches of reads or contigs, with their counts on both strands.

A maximal match is a stretch of a query that occurs in the collection and lies in no longer such
stretch. Positions are in the query, 1-based and inclusive.

Example:
  rlzidx mems genomes.rlz -f reads.fq -l 31
"""

from rlzidx.cli import arguments, queries
from rlzidx.cli.arguments import Options, Parser
from rlzidx.index import engine_of
from rlzidx.io.output import open_output
from rlzidx.results.writing import Table, Words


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
    index = queries.load_index(options)
    with open_output(options.output, options.index, options.pattern_file) as write:
        table = Table(write, ("query", "start", "end", "count"))
        for batch in queries.read_batches(options, engine_of(index), queries.BATCH_PATTERNS, False):
            with queries.naming_culprit(batch):
                found = index.mems(
                    batch.patterns, min_length=options.min_length, threads=options.threads
                )
            table.add(Words(found.query, batch.names), found.start + 1, found.end, found.count)
