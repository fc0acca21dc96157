"""List the samples nearest to each genome: those that lack the fewest of its k-mers, exactly.

Each file is one query, from a plasmid to a whole draft.

Example:
  rlzidx nearest genomes.rlz new_isolate.fa --top 5
"""

import rlzidx
from rlzidx.cli import arguments, messages
from rlzidx.cli.arguments import Options, Parser, UsageError


def add_arguments(parser: Parser) -> None:
    arguments.add_index_and_output(parser)
    add = parser.add_argument
    add("genomes", nargs="*", default=[], metavar="GENOME", help="anything that `build` reads")
    add("--sample", metavar="NAME", help="a sample of the index, in place of a GENOME")
    add("-k", type=arguments.whole_number(1, 63), default=31, help="from 1 to 63 (default: 31)")
    add(
        "--top",
        metavar="N",
        type=arguments.whole_number(1),
        default=10,
        help="list N samples for each query (default: 10)",
    )
    arguments.add_threads(parser)
    arguments.add_format(parser)


def run(options: Options) -> None:
    if bool(options.genomes) == (options.sample is not None):
        raise UsageError("give either a GENOME or --sample NAME")
    form, index = arguments.checked_format(options), arguments.load_index(options)
    keywords = arguments.keywords(options, "sample", "k", "top", "threads")
    keywords["progress"] = messages.wants_progress()
    with rlzidx.open_output(options.output, options.index, *options.genomes) as file:
        index.nearest(options.genomes or None, **keywords).write(file, form)
