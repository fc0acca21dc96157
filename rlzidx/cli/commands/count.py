"""Count the occurrences of each pattern, on both strands, in all or per sample.

Example:
  rlzidx count genomes.rlz -f probes.fa -m 1 --by-sample
"""

from rlzidx.cli import queries
from rlzidx.cli.arguments import Options, Parser
from rlzidx.io.output import open_output
from rlzidx.results.writing import Table, words

BATCH_CELLS = 1 << 22


def add_arguments(parser: Parser) -> None:
    queries.add_arguments(parser)
    parser.add_argument("--by-sample", action="store_true", help="write one column per sample")


def run(options: Options) -> None:
    index = queries.load_index(options)
    search = queries.search_options(options, index)
    titles = index.samples if options.by_sample else ["count"]
    count = index.count_by_sample if options.by_sample else index.count_many
    size = min(queries.BATCH_PATTERNS, max(BATCH_CELLS // len(titles), 1))
    with open_output(options.output, options.index, options.pattern_file) as write:
        table = Table(write, ["query", *titles])
        for batch in queries.batches(options, index, size):
            with queries.naming_culprit(batch):
                counts = count(batch.patterns, **search)
            table.add(words(batch.names), counts)
