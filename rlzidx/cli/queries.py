"""The options that the commands which take patterns share."""

import os
from typing import Any

import rlzidx
from rlzidx.cli import arguments, messages
from rlzidx.cli.arguments import Options, Parser, UsageError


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
    given = parser.add_mutually_exclusive_group(required=True)
    given.add_argument(
        "-p",
        "--pattern",
        dest="pattern_lists",
        metavar="PATTERN",
        action="append",
        nargs="+",
        help="a pattern; repeat the option, or use spaces or commas, for several",
    )
    given.add_argument(
        "-f",
        "--pattern-file",
        metavar="FILE",
        help=(
            "patterns as FASTA, FASTQ, one per line, a table or a primer.bed; - for standard input"
        ),
    )
    arguments.add_threads(parser)
    arguments.add_format(parser)
    # In `-p ACGT x.rlz` the option swallows the index, which `load_index` takes back.
    arguments.add_index_and_output(parser).required = False


def load_index(options: Options) -> "rlzidx.Index":
    if options.index is None:
        lists = [texts for texts in options.pattern_lists or () if len(texts) > 1]
        if not lists:
            raise UsageError("the following arguments are required: INDEX")
        options.index = lists[-1].pop()
    index = arguments.load_index(options)
    for text in (text for texts in options.pattern_lists or () for text in texts):
        if not text.isalpha() and os.path.isfile(text):
            messages.warning(f"searching for the letters {text!r}; use -f to read that file")
    return index


def patterns(options: Options) -> "rlzidx.PatternReader":
    if options.pattern_file is not None:
        return rlzidx.read_patterns(options.pattern_file)
    return rlzidx.read_patterns([text for texts in options.pattern_lists for text in texts])


def wants_progress(options: Options) -> bool:
    return options.pattern_file is not None and messages.wants_progress_beside(options.output)


def search_options(options: Options) -> dict[str, Any]:
    """The keyword arguments of `iter_count` and `iter_locate`."""
    arguments.check_differences(options)
    names = "mismatches", "edits", "degenerate", "three_prime", "circular", "threads"
    return arguments.keywords(options, *names) | {
        "strand": "+" if options.only_positive_strand else "both",
        "progress": wants_progress(options),
    }
