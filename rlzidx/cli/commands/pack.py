"""Write the packed form of an index: everything that it holds, in a file to keep or send.

Every command opens a packed file, but a search has to derive the index first.

Example:
  rlzidx pack genomes.rlz -o genomes.rlza
"""

from rlzidx.cli import converting
from rlzidx.cli.arguments import Options, Parser


def add_arguments(parser: Parser) -> None:
    converting.add_arguments(parser, "INDEX", "PACKED")


def run(options: Options) -> None:
    converting.convert(options, packed=True)
