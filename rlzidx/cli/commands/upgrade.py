"""Rewrite an index in the newest format, in one step. Its answers stay the same.

Every command opens an older file as it is, but has to convert it in memory each time.
Earlier releases of rlzidx cannot read the result.

Example:
  rlzidx upgrade genomes.rlz
"""

import time

import rlzidx
from rlzidx.cli import messages
from rlzidx.cli.arguments import Options, Parser


def add_arguments(parser: Parser) -> None:
    parser.add_argument("index", metavar="INDEX", help="the index file to rewrite")


def run(options: Options) -> None:
    started = time.monotonic()
    has_changed = rlzidx.upgrade(options.index)
    index = rlzidx.load(options.index, check_sums=False)
    if has_changed:
        messages.summarize_saved(options.index, index, started)
    else:
        version = index.stats()["format_version"]
        messages.note(f"{options.index} has format {version} already, the newest")
