"""Add genomes to an index, without the files that it was built from.

The index is replaced in one step. A second append to the same index waits for the first.

Example:
  rlzidx append genomes.rlz new/*.fa.gz
"""

import time

from rlzidx.cli import arguments, messages
from rlzidx.cli.arguments import Options, Parser
from rlzidx.cli.commands.upgrade import open_for_rewriting
from rlzidx.storage import index_file


def add_arguments(parser: Parser) -> None:
    parser.add_argument("index", metavar="INDEX", help="the index file to extend")
    arguments.add_genomes(parser)
    arguments.add_samples(parser, "as the index was built")
    arguments.add_ungap(parser)
    arguments.add_id_regexp(parser)
    arguments.add_threads(parser)


def run(options: Options) -> None:
    started = time.monotonic()
    paths = arguments.genome_paths(options)
    with index_file.locked(options.index):
        old = open_for_rewriting(options.index)
        new = old.append(
            paths,
            samples=options.samples,
            threads=options.threads,
            ungap=options.ungap,
            id_regexp=options.id_regexp,
            progress=messages.wants_progress(),
        )
        new.save(options.index)
    messages.summarize_saved(options.index, new, started)
