"""What `count` and `locate` share: their options, and patterns in batches of bounded size."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rlzidx.cli import arguments, messages
from rlzidx.cli.arguments import Options, Parser, UsageError
from rlzidx.errors import QueryError
from rlzidx.index import engine_of
from rlzidx.io._tidy import first_ambiguous
from rlzidx.io.pattern_batches import Batch, rebatch
from rlzidx.io.texts import Texts, decode

if TYPE_CHECKING:
    from rlzidx.index import Index

BATCH_PATTERNS = 1 << 15
_BATCH_LETTERS = 1 << 23


def add_arguments(parser: Parser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "-p",
        "--pattern",
        dest="pattern_groups",
        metavar="PATTERN",
        action="append",
        nargs="+",
        help="a pattern; repeat the option, or use spaces or commas, for several",
    )
    source.add_argument(
        "-f",
        "--pattern-file",
        metavar="FILE",
        help="patterns as FASTA, FASTQ or one per line; - for standard input",
    )
    parser.add_argument(
        "-P", "--only-positive-strand", action="store_true", help="search the forward strand only"
    )
    arguments.add_mismatches(parser, "in a hit")
    parser.add_argument(
        "-d",
        "--degenerate",
        action="store_true",
        help="let IUPAC letters in a pattern match the bases that they stand for",
    )
    parser.add_argument(
        "-i", "--ignore-case", action="store_true", help="no effect: case is always ignored"
    )
    arguments.add_threads(parser)
    # In `-p ACGT x.rlz` the option swallows the index, which `load_index` takes back.
    arguments.add_index_and_output(parser).required = False


def load_index(options: Options) -> "Index":
    if options.index is None:
        groups = [group for group in options.pattern_groups or () if len(group) > 1]
        if not groups:
            raise UsageError("the following arguments are required: INDEX")
        options.index = groups[-1].pop()
    index = arguments.load_index(options)
    if engine_of(index).is_protein and not options.only_positive_strand:
        messages.warning("this is protein, where only the forward strand makes sense; use -P")
    for text in (text for group in options.pattern_groups or () for text in group):
        if not text.isalpha() and os.path.isfile(text):
            messages.warning(f"searching for the letters {text!r}; use -f to read that file")
    return index


def search_options(options: Options) -> dict[str, Any]:
    """The keyword arguments that every batch search of an index takes."""
    return {
        "strand": "+" if options.only_positive_strand else "both",
        "mismatches": options.mismatches,
        "degenerate": options.degenerate,
        "threads": options.threads,
    }


def batches(options: Options, index: "Index", size: int) -> Iterator[Batch]:
    """The patterns, at most `size` at a time. Points out, once, IUPAC letters without -d."""
    watching = not (options.degenerate or engine_of(index).is_protein)
    for batch in rebatch(_named_patterns(options), size, _BATCH_LETTERS):
        if watching and (first := first_ambiguous(batch.patterns)) is not None:
            watching = False
            messages.warning(
                f"pattern {_shortened(batch.names[first])} holds IUPAC letters, which match only "
                "themselves; use -d to match the bases that they stand for"
            )
        yield batch


@contextmanager
def naming_culprit(batch: Batch) -> Iterator[None]:
    """Make an error about one pattern of `batch` give its name, not its number."""
    try:
        yield
    except QueryError as error:
        if error.query is None:
            raise
        name = _shortened(batch.names[error.query])
        raise QueryError(f"pattern {name}: {error.reason}") from None


def _named_patterns(options: Options) -> Iterator[Batch]:
    if options.pattern_file is not None:
        from rlzidx.io.patterns import read_patterns

        return read_patterns(options.pattern_file)
    typed = ",".join(text for group in options.pattern_groups for text in group).split(",")
    names = Texts(map(str.strip, typed))
    return iter([Batch(names, list(names))])


def _shortened(stored_name: bytes) -> str:
    name = decode(stored_name)
    return repr(name if len(name) <= 60 else f"{name[:57]}...")
