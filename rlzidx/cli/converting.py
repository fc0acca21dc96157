"""What `pack` and `unpack` share: write an index in its other form."""

import time
import warnings

import rlzidx
from rlzidx.cli import arguments, messages
from rlzidx.cli.arguments import Options, Parser


def add_arguments(parser: Parser, given: str, result: str) -> None:
    parser.add_argument("index", metavar=given, help="the file to read")
    arguments.add_index_to_write(parser, result)
    arguments.add_threads(parser)


def convert(options: Options, packed: bool) -> None:
    started = time.monotonic()
    arguments.check_index_to_write(options)
    with warnings.catch_warnings():  # The result has the newest format in any case.
        warnings.simplefilter("ignore", rlzidx.RlzidxWarning)
        index = rlzidx.load(options.index)
    index.save(options.output, packed=packed, threads=options.threads)
    messages.summarize_saved(options.output, index, started)
