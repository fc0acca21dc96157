"""List the sequences, in input order: sample, name and length.

Example:
  rlzidx list genomes.rlz
"""

import rlzidx
from rlzidx.cli import arguments
from rlzidx.cli.arguments import Options, Parser


def add_arguments(parser: Parser) -> None:
    arguments.add_format(parser)
    arguments.add_index_and_output(parser)
    arguments.add_header(parser)


def run(options: Options) -> None:
    form = arguments.checked_format(options)
    index = arguments.load_index(options)
    with rlzidx.open_output(options.output, options.index) as file:
        index.sequences.write(file, form, header=options.header)
