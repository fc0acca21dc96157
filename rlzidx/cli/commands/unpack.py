"""Derive the index from a packed file, once, so that searches start at once.

Example:
  rlzidx unpack genomes.rlza -o genomes.rlz
"""

from rlzidx.cli import converting
from rlzidx.cli.arguments import Options, Parser


def add_arguments(parser: Parser) -> None:
    converting.add_arguments(parser, "PACKED", "INDEX")


def run(options: Options) -> None:
    converting.convert(options, packed=False)
