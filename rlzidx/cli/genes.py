"""The options that the commands about genes share."""

import argparse
from typing import Any

from rlzidx.cli import arguments, messages
from rlzidx.cli.arguments import Options, Parser, UsageError


def add_thresholds(parser: Parser, identity: int = 80, coverage: int = 80) -> None:
    for name, meaning, default in (
        ("identity", "equal columns", identity),
        ("coverage", "of the gene aligned", coverage),
    ):
        parser.add_argument(
            f"--min-{name}",
            metavar="P",
            type=_per_cent,
            default=default,
            help=f"keep loci with at least P per cent {meaning} (default: {default})",
        )


def _per_cent(text: str) -> float:
    try:
        if 0 <= float(text) <= 100:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number from 0 to 100")


def add_coding(parser: Parser, effect: str) -> None:
    parser.add_argument("--cds", action="store_true", help=f"the genes code for proteins: {effect}")
    parser.add_argument(
        "--table",
        metavar="N",
        type=arguments.whole_number(1),
        default=11,
        help="with --cds, NCBI's number for the genetic code (default: 11, bacterial)",
    )
    arguments.add_circular(parser)


def keywords(options: Options, *names: str) -> dict[str, Any]:
    """The thresholds, the threads, the progress bar, and these."""
    if "table" in getattr(options, "given_options", ()) and not options.cds:
        raise UsageError("--table goes with --cds")
    shared = arguments.keywords(options, "min_identity", "min_coverage", "threads", *names)
    return shared | {"progress": messages.wants_progress()}
