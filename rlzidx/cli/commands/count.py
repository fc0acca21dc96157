"""Count the occurrences of each pattern, on both strands, in all or per sample.

Example:
  rlzidx count genomes.rlz -f probes.fa -m 1 --by-sample
"""

import rlzidx
from rlzidx.cli import arguments, queries
from rlzidx.cli.arguments import Options, Parser


def add_arguments(parser: Parser) -> None:
    queries.add_arguments(parser)
    parser.add_argument("--by-sample", action="store_true", help="write one column per sample")
    arguments.add_groups(parser)


def run(options: Options) -> None:
    form = arguments.checked_format(options)
    index, keywords = queries.load_index(options), queries.search_options(options)
    keywords |= arguments.groups(options)
    counts = index.iter_count(queries.patterns(options), by_sample=options.by_sample, **keywords)
    with rlzidx.open_output(
        options.output, options.index, options.pattern_file, options.metadata
    ) as file:
        counts.write(file, form)
