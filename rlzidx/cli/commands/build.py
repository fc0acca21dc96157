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
    arguments.add_id_regexp(parser)
    arguments.add_threads(parser)
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="read and parse the files on this Dask cluster"
    )


def run(options: Options) -> None:
    started = time.monotonic()
    paths = arguments.genome_paths(options)
    arguments.check_index_to_write(options)
    with cluster.connected(options.scheduler) as client:
        index = rlzidx.build(
            paths,
            reference=options.reference,
            samples=options.samples,
            threads=options.threads,
            ungap=options.ungap,
            id_regexp=options.id_regexp,
            progress=messages.wants_progress(),
            executor=client,
        )
    index.save(options.output)
    messages.summarize_saved(options.output, index, started)
