"""The argument parser, and the options that several commands share."""

import argparse
import os
import sys
from collections.abc import Callable
from typing import Any, NoReturn

import rlzidx
from rlzidx.cli import cluster, messages

Options = argparse.Namespace


class UsageError(Exception):
    """The command line itself is wrong: exit status 2."""


class _StoreOnce(argparse.Action):
    """Argparse would keep only the last of a repeated option, and drop the rest in silence."""

    def __call__(
        self, parser: object, options: Options, value: object, flag: object = None
    ) -> None:
        given = vars(options).setdefault("given_options", set())
        if flag is not None and self.dest in given:
            raise UsageError(f"{flag} is given twice, but takes one value")
        given.add(self.dest)
        setattr(options, self.dest, value)


class Parser(argparse.ArgumentParser):
    """Reports a mistake as UsageError. The part of `text` from "Example:" on ends the help."""

    def __init__(self, prog: str, text: str | None) -> None:
        description, title, examples = (text or "").partition("Example:")
        super().__init__(
            prog,
            description=description,
            epilog=title.lower() + examples,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            # An abbreviation would stop working when a later release adds an option.
            allow_abbrev=False,
        )
        self.register("action", None, _StoreOnce)

    def error(self, message: str) -> NoReturn:
        raise UsageError(message)


def whole_number(least: int, most: int = 2**62) -> Callable[[str], int]:
    """An argument type for integers within bounds."""

    def parse(text: str) -> int:
        try:
            number = int(text)
        except ValueError:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number") from None
        if not least <= number <= most:
            bound = f"at least {least}" if number < least else f"at most {most}"
            raise argparse.ArgumentTypeError(f"must be {bound}, not {number}")
        return number

    return parse


def add_index_and_output(parser: Parser) -> argparse.Action:
    """The arguments of every command that reads an index and writes data. Returns the first."""
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        default="-",
        help="write here, not to standard output; .gz, .bz2, .xz or .zst compresses",
    )
    parser.add_argument(
        "--skip-checksums",
        action="store_true",
        help="open a very large index sooner, trusting that it is not damaged",
    )
    add_selection(parser)
    add_scheduler(parser, "search a folder's shards")
    return parser.add_argument("index", metavar="INDEX", help="an index file, or a folder of them")


def add_selection(parser: Parser) -> None:
    names = "a file of names, or names joined by commas"
    parser.add_argument("--only", metavar="LIST", help=f"take just these samples: {names}")
    parser.add_argument("--exclude", metavar="LIST", help="leave these samples out")


def add_groups(parser: Parser) -> None:
    parser.add_argument("--metadata", metavar="FILE", help="a table with a row for each sample")
    parser.add_argument(
        "--by",
        metavar="COLUMN",
        help="group the samples by this column of it; COLUMN:year or COLUMN:month cuts a date",
    )


def groups(options: Options) -> dict[str, Any]:
    if (options.metadata is None) != (options.by is None):
        raise UsageError("--metadata and --by go together")
    return keywords(options, "metadata", "by")


def add_scheduler(parser: Parser, work: str) -> None:
    parser.add_argument("--scheduler", metavar="ADDRESS", help=f"{work} on this Dask cluster")


def add_format(parser: Parser) -> None:
    parser.add_argument(
        "--format",
        choices=("tsv", "csv", "xlsx"),
        help="of the table (default: tsv); xlsx keeps a spreadsheet from changing names",
    )


def checked_format(options: Options) -> str:
    """What `write` is to be given, for --format or for a command's own --bed or --fasta."""
    for other in "bed", "fasta":
        if getattr(options, other, False):
            if options.format is not None:
                raise UsageError(f"give --{other} or --format, not both")
            return other
    if options.format == "xlsx" and options.output == "-" and sys.stdout and sys.stdout.isatty():
        raise UsageError("a workbook is not text, so it is not written to a terminal; use -o FILE")
    if options.format is None and options.output.lower().endswith(".xlsx"):
        messages.warning(
            f"{options.output} gets tab-separated text; a workbook needs --format xlsx"
        )
    return str(options.format or "tsv")


def check_own_file(options: Options, name: str) -> None:
    """For an option that names a second file to write."""
    path = getattr(options, name)
    if path is not None and os.path.realpath(path) == os.path.realpath(options.output):
        raise UsageError(f"--{name} needs a file of its own")


def load_index(options: Options) -> "rlzidx.Index":
    """It stays open until the command ends."""
    client = options.resources.enter_context(cluster.connected(options.scheduler))
    index = rlzidx.load(options.index, check_sums=not options.skip_checksums, executor=client)
    options.resources.enter_context(index)
    if options.only is None and options.exclude is None:
        return index
    return index.select(options.only, options.exclude)


def keywords(options: Options, *names: str) -> dict[str, Any]:
    """Some options, for a call whose arguments have the same names."""
    return {name: getattr(options, name) for name in names}


def add_index_to_write(parser: Parser, metavar: str = "INDEX") -> None:
    parser.add_argument("-o", "--output", metavar=metavar, required=True, help="the file to write")


def check_index_to_write(options: Options) -> None:
    if options.output in ("-", ""):
        raise UsageError("-o needs a file name: an index cannot go to standard output")


def add_threads(parser: Parser) -> None:
    parser.add_argument(
        "-t",
        "-j",
        "--threads",
        metavar="N",
        type=whole_number(1, 4096),
        help="use at most N cores (default: all)",
    )


def add_mismatches(parser: Parser, where: str, default: int = 0) -> None:
    parser.add_argument(
        "-m",
        "--max-mismatch",
        dest="mismatches",
        metavar="K",
        type=whole_number(0, 32767),
        default=default,
        help=f"allow up to K substitutions {where} (default: {default})",
    )


def add_edits(parser: Parser, where: str) -> None:
    parser.add_argument(
        "-e",
        "--edits",
        metavar="K",
        type=whole_number(0, 127),
        default=0,
        help=f"allow up to K substitutions, insertions and deletions {where}, in place of -m",
    )


def check_differences(options: Options) -> None:
    if options.edits and options.mismatches and "mismatches" in options.given_options:
        raise UsageError("give -m or -e, not both: an edit may be a substitution")


def add_three_prime(parser: Parser, what: str, default: int = 0) -> None:
    parser.add_argument(
        "--three-prime",
        metavar="N",
        type=whole_number(0),
        default=default,
        help=f"allow no difference in the last N letters of {what} (default: {default})",
    )


def add_circular(parser: Parser) -> None:
    parser.add_argument(
        "--circular",
        action="store_true",
        help="take every sequence for a circle; what crosses its origin ends past its length",
    )


def add_flank(parser: Parser, what: str) -> None:
    parser.add_argument(
        "--flank",
        metavar="N",
        type=whole_number(0),
        default=0,
        help=f"add N letters on each side of {what}",
    )


def add_header(parser: Parser) -> None:
    parser.add_argument(
        "--header", action="store_true", help="add a last column with the whole header"
    )


def add_ungap(parser: Parser) -> None:
    parser.add_argument("--ungap", action="store_true", help="drop - and . from the sequences")


def add_regexps(parser: Parser) -> None:
    parser.add_argument(
        "--id-regexp",
        metavar="RE",
        help=(
            "name a sequence by the first group of this pattern in its header (default: its "
            "first word)"
        ),
    )
    parser.add_argument(
        "--sample-regexp",
        metavar="RE",
        help="name a sequence's sample by the first group of this pattern in its header",
    )


def add_genomes(parser: Parser) -> None:
    parser.add_argument(
        "genomes",
        nargs="*",
        default=[],
        metavar="FASTA",
        help=(
            "a FASTA, GFF3, GenBank or EMBL file, compressed or not; a folder, tar or zip of them; "
            "an index; - for stdin"
        ),
    )
    parser.add_argument(
        "--recursive", action="store_true", help="search subfolders even beside genomes"
    )
    parser.add_argument("--file-list", metavar="FILE", help="read more paths here, one per line")


def check_genomes(options: Options, required: bool = True) -> None:
    if options.file_list == "-" and "-" in options.genomes:
        raise UsageError("standard input cannot be both the file list and a genome")
    if required and not options.genomes and options.file_list is None:
        raise UsageError("give at least one FASTA file, or --file-list")


def add_samples(parser: Parser, default: str) -> None:
    parser.add_argument(
        "--samples",
        choices=("file", "record", "pansn"),
        help=f"one sample per file, per record, or per sample#haplotype (default: {default})",
    )
