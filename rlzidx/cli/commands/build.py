"""Make an index from FASTA files. It holds every header and base, so it can replace them.

An index is an input too, and keeps its samples. So this also merges, and with --only subsets.

Example:
  rlzidx build -o genomes.rlz genomes/*.fa.gz
"""

import time

import rlzidx
from rlzidx.cli import arguments, cluster, messages
from rlzidx.cli.arguments import Options, Parser


def add_arguments(parser: Parser) -> None:
    arguments.add_index_to_write(parser)
    arguments.add_genomes(parser)
    parser.add_argument(
        "--reference",
        metavar="SAMPLE_OR_FASTA",
        help="what to compress against; changes size and speed only (default: the first sample)",
    )
    arguments.add_samples(parser, "file for several inputs, else pansn if it fits, else record")
    arguments.add_ungap(parser)
    arguments.add_regexps(parser)
    arguments.add_threads(parser)
    arguments.add_selection(parser)
    parser.add_argument(
        "--shard-size",
        metavar="N",
        type=arguments.whole_number(1),
        help="make -o a folder of indexes with N samples each",
    )
    arguments.add_scheduler(parser, "read the files, or build the shards,")


def run(options: Options) -> None:
    started = time.monotonic()
    arguments.check_genomes(options)
    arguments.check_index_to_write(options)
    names = "output", "file_list", "reference", "samples", "threads", "ungap", "id_regexp"
    keywords = arguments.keywords(options, *names, "sample_regexp", "recursive")
    keywords |= arguments.keywords(options, "only", "exclude", "shard_size")
    keywords["progress"] = messages.wants_progress()
    with cluster.connected(options.scheduler) as client:
        index = rlzidx.build(options.genomes, executor=client, **keywords)
        messages.summarize_saved(options.output, index, started)
