"""Make an index from FASTA files. It holds every header and base, so it can replace them.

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
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="read and parse the files on this Dask cluster"
    )


def run(options: Options) -> None:
    started = time.monotonic()
    arguments.check_genomes(options)
    arguments.check_index_to_write(options)
    names = "output", "file_list", "reference", "samples", "threads", "ungap", "id_regexp"
    keywords = arguments.keywords(options, *names, "sample_regexp", "recursive")
    keywords["progress"] = messages.wants_progress()
    with cluster.connected(options.scheduler) as client:
        index = rlzidx.build(options.genomes, executor=client, **keywords)
    messages.summarize_saved(options.output, index, started)
