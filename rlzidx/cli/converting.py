"""What `pack` and `unpack` share: write an index in its other form."""

import time

from rlzidx.cli import arguments, messages
from rlzidx.cli.arguments import Options, Parser
from rlzidx.engine.single import open_engine
from rlzidx.index import Index


def add_arguments(parser: Parser, source: str, result: str) -> None:
    parser.add_argument("index", metavar=source, help="the file to read")
    arguments.add_index_to_write(parser, result)
    arguments.add_threads(parser)


def convert(options: Options, packed: bool) -> None:
    started = time.monotonic()
    arguments.check_index_to_write(options)
    engine = open_engine(options.index, quiet=True)
    engine.save(options.output, packed, options.threads)
    messages.summarize_saved(options.output, Index(engine), started)
