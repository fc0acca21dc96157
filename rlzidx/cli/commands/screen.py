"""List the loci of genes, with identity and coverage. A locus may have indels, or be cut short.

Of the genes that hit one locus, only the best is listed. Positions are 1-based and inclusive;
start and end are on the forward strand.

Example:
  rlzidx screen genomes.rlz -f resfinder.fa --summary
"""

import argparse

import rlzidx
from rlzidx.cli import arguments, messages, queries
from rlzidx.cli.arguments import Options, Parser, UsageError


def add_arguments(parser: Parser) -> None:
    queries.add_patterns(parser)
    for name, meaning in ("identity", "equal columns"), ("coverage", "of the gene aligned"):
        parser.add_argument(
            f"--min-{name}",
            metavar="P",
            type=_per_cent,
            default=80,
            help=f"keep loci with at least P per cent {meaning} (default: 80)",
        )
    parser.add_argument("--all", action="store_true", help="keep every gene that hits a locus")
    parser.add_argument(
        "--query-header", action="store_true", help="add a last column with the gene's whole header"
    )
    form = parser.add_mutually_exclusive_group()
    form.add_argument(
        "--summary",
        action="store_true",
        help="write the number of loci, for samples by the genes found",
    )
    form.add_argument("--fasta", action="store_true", help="write the loci's sequences")


def _per_cent(text: str) -> float:
    try:
        if 0 <= float(text) <= 100:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number from 0 to 100")


def run(options: Options) -> None:
    if options.query_header and (options.fasta or options.summary):
        raise UsageError(
            "--query-header adds a column to the loci, so it cannot go with --fasta or --summary"
        )
    form = arguments.checked_format(options)
    index = queries.load_index(options)
    keywords = arguments.keywords(
        options, "min_identity", "min_coverage", "query_header", "threads"
    )
    keywords |= {"all_alleles": options.all, "progress": messages.wants_progress()}
    with rlzidx.open_output(options.output, options.index, options.pattern_file) as file:
        loci = index.screen(queries.patterns(options), **keywords)
        table = loci.summary() if options.summary else loci
        table.write(file, form)
    messages.notes(table.notes)
