"""Give samples other names. Their sequences keep their headers.

The index is replaced in one step, as by `append`.

Example:
  rlzidx rename genomes.rlz -f old_and_new.tsv
"""

import time

import rlzidx
from rlzidx.cli import messages
from rlzidx.cli.arguments import Options, Parser


def add_arguments(parser: Parser) -> None:
    parser.add_argument("index", metavar="INDEX", help="the index to change")
    parser.add_argument(
        "-f", "--file", metavar="FILE", required=True, help="a table of old names and new ones"
    )


def run(options: Options) -> None:
    started = time.monotonic()
    with rlzidx.load(options.index, lock=True) as old:
        new = old.rename(options.file)
        new.save(options.index)
        messages.summarize_saved(options.index, new, started)
