"""Rewrite an index in the newest format, in one step. Its answers stay the same.

Every command opens an older file as it is, but has to convert it in memory each time.
Earlier releases of rlzidx cannot read the result.

Example:
  rlzidx upgrade genomes.rlz
"""

import time

from rlzidx.cli import messages
from rlzidx.cli.arguments import Options, Parser
from rlzidx.engine.single import open_engine
from rlzidx.index import Index
from rlzidx.storage import index_file


def add_arguments(parser: Parser) -> None:
    parser.add_argument("index", metavar="INDEX", help="the index file to rewrite")


def run(options: Options) -> None:
    started = time.monotonic()
    with index_file.locked(options.index):
        if (version := index_file.read(options.index).version) == index_file.FORMAT_VERSION:
            messages.note(f"{options.index} has format {version} already, the newest")
            return
        index = open_for_rewriting(options.index)
        index.save(options.index)
        messages.summarize_saved(options.index, index, started)


def open_for_rewriting(path: str) -> Index:
    """Open an index that the caller has locked. What would stop its return is found out first."""
    index_file.read(path, check_sums=False)
    index_file.check_writable(path)
    return Index(open_engine(path, quiet=True))
