"""Take samples out of an index. Nothing of their names or their own letters stays in the file.

The index is replaced in one step, as by `append`.

Example:
  rlzidx remove genomes.rlz isolate17 isolate23
"""

import time

import rlzidx
from rlzidx.cli import arguments, messages
from rlzidx.cli.arguments import Options, Parser, UsageError


def add_arguments(parser: Parser) -> None:
    parser.add_argument("index", metavar="INDEX", help="the index to change")
    parser.add_argument("samples", nargs="*", default=[], metavar="SAMPLE", help="a sample's name")
    parser.add_argument("-f", "--file", metavar="FILE", help="more names, one per line")
    arguments.add_threads(parser)


def run(options: Options) -> None:
    started = time.monotonic()
    if not options.samples and options.file is None:
        raise UsageError("give at least one SAMPLE, or -f FILE")
    keywords = arguments.keywords(options, "file", "threads")
    with rlzidx.load(options.index, lock=True) as old:
        new = old.remove(options.samples, progress=messages.wants_progress(), **keywords)
        new.save(options.index, threads=options.threads)
        messages.summarize_saved(options.index, new, started)
