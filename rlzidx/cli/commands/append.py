"""Add genomes to an index, without the files that it was built from.

The index is replaced in one step. A second append to the same index waits for the first.

Example:
  rlzidx append genomes.rlz new/*.fa.gz
"""

import time

import rlzidx
from rlzidx.cli import arguments, messages
from rlzidx.cli.arguments import Options, Parser


def add_arguments(parser: Parser) -> None:
    parser.add_argument("index", metavar="INDEX", help="the index to extend")
    arguments.add_genomes(parser)
    existing = parser.add_mutually_exclusive_group().add_argument
    existing("--skip-existing", action="store_true", help="leave out samples whose names it has")
    existing("--replace", action="store_true", help="let new samples replace those of their names")
    arguments.add_samples(parser, "as the index was built")
    arguments.add_ungap(parser)
    arguments.add_regexps(parser)
    arguments.add_threads(parser)


def run(options: Options) -> None:
    started = time.monotonic()
    arguments.check_genomes(options)
    names = "file_list", "samples", "threads", "ungap", "id_regexp", "sample_regexp", "recursive"
    keywords = arguments.keywords(options, *names, "skip_existing", "replace")
    with rlzidx.load(options.index, lock=True) as old:
        new = old.append(options.genomes, progress=messages.wants_progress(), **keywords)
        new.save(options.index, threads=options.threads)
        messages.summarize_saved(options.index, new, started)
