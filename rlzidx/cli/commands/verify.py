"""Check an index file and, given FASTA files, that each of their records comes back exactly.

Headers and letters are compared, case included. The exit status is 0 only if all is well.

Example:
  rlzidx verify genomes.rlz genomes/*.fa.gz
"""

import rlzidx
from rlzidx.cli import arguments, messages
from rlzidx.cli.arguments import Options, Parser


def add_arguments(parser: Parser) -> None:
    parser.add_argument("index", metavar="INDEX", help="the index file")
    arguments.add_genomes(parser)
    arguments.add_ungap(parser)


def run(options: Options) -> None:
    arguments.check_genomes(options, required=False)
    index = rlzidx.load(options.index)
    keywords = arguments.keywords(options, "file_list", "ungap", "recursive")
    covered = index.verify(options.genomes, **keywords)
    outcome = messages.counted(len(index.sequences), "sequence")
    if covered:
        outcome = f"every record given comes back exactly ({covered:,} of {outcome})"
    messages.note(f"{options.index}: OK: {outcome}")
