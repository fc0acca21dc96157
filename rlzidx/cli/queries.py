"""What the commands that take patterns share: options, and patterns in batches of bounded size."""

import os
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

from rlzidx.cli import arguments, messages
from rlzidx.cli.arguments import Options, Parser, UsageError
from rlzidx.cli.letter_watch import LetterWatch, shortened
from rlzidx.cli.primers import letters_in_index
from rlzidx.engine.single import Engine
from rlzidx.errors import QueryError
from rlzidx.index import engine_of
from rlzidx.io.oligos import Notation
from rlzidx.io.pattern_batches import Batch, in_notation, rebatch
from rlzidx.storage.texts import Texts

if TYPE_CHECKING:
    from rlzidx.index import Index

BATCH_PATTERNS = 1 << 15
_BATCH_LETTERS = 1 << 23
_COMMA = re.compile(r",(?![^\[\](){}]{0,40}[\])}])")  # unless it is within brackets, as in [A,G]


def add_arguments(parser: Parser) -> None:
    """Those of `count` and `locate`."""
    add_patterns(parser)
    parser.add_argument(
        "-P", "--only-positive-strand", action="store_true", help="search the forward strand only"
    )
    arguments.add_mismatches(parser, "in a hit")
    arguments.add_edits(parser, "in a hit")
    parser.add_argument(
        "-d",
        "--degenerate",
        action="store_true",
        help="let IUPAC letters in a pattern match the bases that they stand for",
    )
    parser.add_argument(
        "-i", "--ignore-case", action="store_true", help="no effect: case is always ignored"
    )
    arguments.add_three_prime(parser, "a pattern")
    arguments.add_circular(parser)


def add_patterns(parser: Parser) -> None:
    """Where the patterns come from, the threads, the index and the output."""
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
        help=(
            "patterns as FASTA, FASTQ, one per line, a table or a primer.bed; - for standard input"
        ),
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
    for text in (text for group in options.pattern_groups or () for text in group):
        if not text.isalpha() and os.path.isfile(text):
            messages.warning(f"searching for the letters {text!r}; use -f to read that file")
    return index


def search_options(options: Options, index: "Index") -> dict[str, Any]:
    """The keyword arguments that every batch search of an index takes."""
    arguments.check_differences(options)
    if engine_of(index).is_protein and not options.only_positive_strand:
        messages.warning("this is protein, where only the forward strand makes sense; use -P")
    return {
        "edits": options.edits,
        "strand": "+" if options.only_positive_strand else "both",
        "mismatches": options.mismatches,
        "degenerate": options.degenerate,
        "three_prime": options.three_prime,
        "circular": options.circular,
        "threads": options.threads,
    }


def batches(options: Options, index: "Index", size: int) -> Iterator[Batch]:
    """The patterns of `count` or `locate`, with a warning of letters that will not match."""
    watch = LetterWatch(_notation(engine_of(index), options.degenerate))
    for batch in read_batches(options, engine_of(index), size, options.degenerate):
        watch.look_at(batch)
        yield batch


def read_batches(options: Options, engine: Engine, size: int, degenerate: bool) -> Iterator[Batch]:
    """The patterns, at most `size` at a time. A terminal is shown how many of a file's are done."""
    if options.pattern_file is None:
        yield from rebatch(
            _typed_patterns(options, _notation(engine, degenerate)), size, _BATCH_LETTERS
        )
        return
    from rlzidx.io.patterns import read_patterns
    from rlzidx.runtime.progress import Progress

    named = read_patterns(
        options.pattern_file, _notation(engine, degenerate), partial(letters_in_index, engine)
    )
    with closing(Progress(messages.wants_progress_beside(options.output))) as progress:
        for number, batch in enumerate(rebatch(named, size, _BATCH_LETTERS)):
            if number == 0:
                progress.begin_count("searching", "patterns")
            yield batch
            progress.advance(len(batch.patterns))


def _notation(engine: Engine, degenerate: bool) -> Notation:
    return Notation(degenerate, engine.is_protein, engine.alphabet)


@contextmanager
def naming_culprit(batch: Batch) -> Iterator[None]:
    """Make an error about one pattern of `batch` give its name, not its number."""
    try:
        yield
    except QueryError as error:
        if error.query is None:
            raise
        name = shortened(batch.names[error.query])
        raise QueryError(f"pattern {name}: {error.reason}") from None


def _typed_patterns(options: Options, notation: Notation) -> Iterator[Batch]:
    texts = (text for group in options.pattern_groups for text in group)
    names = Texts(name.strip() for text in texts for name in _COMMA.split(text))
    yield in_notation(Batch(names, list(names)), notation)
