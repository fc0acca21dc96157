"""The options that give primers, and the primer sets that they stand for."""

from functools import partial
from typing import TYPE_CHECKING

from rlzidx.analyses.amplicons import checked_primer_set
from rlzidx.cli import arguments
from rlzidx.cli.arguments import Options, Parser, UsageError
from rlzidx.engine.single import Engine
from rlzidx.errors import QueryError

if TYPE_CHECKING:
    from rlzidx.io.primer_names import PrimerSet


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


def primer_sets(options: Options, engine: Engine, probe: str | None = None) -> list["PrimerSet"]:
    from rlzidx.io.primers import read_primers

    if options.primers is not None:
        return read_primers(options.primers, partial(letters_in_index, engine))
    return [checked_primer_set(options.forward, options.reverse, probe)]


def letters_in_index(engine: Engine, name: str, start: int, end: int, is_minus: bool) -> str:
    """For a primer.bed that has no letters of its own."""
    number = engine.catalog.find(name)
    if end > engine.catalog.lengths[number]:
        raise QueryError(
            f"{name} there has only {engine.catalog.lengths[number]:,} letters, not {end:,}"
        )
    return engine.letters(number, start, end, is_minus).decode()
