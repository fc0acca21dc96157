"""The options that give primers, and the primer sets that they stand for."""

from typing import Any

import rlzidx
from rlzidx.cli import arguments
from rlzidx.cli.arguments import Options, Parser, UsageError

KEYWORDS = "mismatches", "edits", "three_prime", "max_length", "circular", "threads"


def add_arguments(parser: Parser) -> None:
    parser.add_argument("-F", "--forward", metavar="PRIMER", help="the forward primer")
    parser.add_argument("-R", "--reverse", metavar="PRIMER", help="the reverse primer")
    parser.add_argument(
        "--primers",
        metavar="FILE",
        help="a table of name, forward, reverse; or a primer.bed, table or FASTA of x_F, x_R, ...",
    )
    parser.add_argument(
        "--max-length",
        metavar="N",
        type=arguments.whole_number(0),
        default=5000,
        help="keep products of at most N bases (default: 5000)",
    )
    arguments.add_circular(parser)
    arguments.add_threads(parser)


def check_usage(options: Options) -> None:
    typed = [primer for primer in (options.forward, options.reverse) if primer is not None]
    if len(typed) != (2 if options.primers is None else 0):
        raise UsageError("give either both -F and -R, or --primers")


def assays(options: Options, probe: str | None = None) -> list[Any]:
    if options.primers is not None:
        return rlzidx.read_assays(options.primers)
    return [("pair1", options.forward, options.reverse, probe)]
