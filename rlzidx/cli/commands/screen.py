"""List the loci of genes, with identity and coverage. A locus may have indels, or be cut short.

Of the genes that hit one locus, only the best is listed. Positions are 1-based and inclusive;
start and end are on the forward strand. With --calls, each copy gets a status instead: exact,
disrupted, split, incomplete or variant. Unread letters then never count against a gene.

Example:
  rlzidx screen genomes.rlz -f resfinder.fa --calls --cds
"""

from typing import Any

import rlzidx
from rlzidx.cli import arguments, genes, messages, queries
from rlzidx.cli.arguments import Options, Parser, UsageError


def add_arguments(parser: Parser) -> None:
    queries.add_patterns(parser)
    genes.add_thresholds(parser)
    parser.add_argument("--calls", action="store_true", help="write each copy's status")
    genes.add_coding(parser, "with --calls, look for early stops and frameshifts")
    parser.add_argument("--all", action="store_true", help="keep every gene that hits a locus")
    parser.add_argument(
        "--query-header", action="store_true", help="add a last column with the gene's whole header"
    )
    arguments.add_groups(parser)
    form = parser.add_mutually_exclusive_group()
    form.add_argument(
        "--summary",
        action="store_true",
        help="write the number of loci, or the best status, for samples by the genes found",
    )
    form.add_argument("--fasta", action="store_true", help="write the loci's sequences")


def run(options: Options) -> None:
    if options.query_header and (options.fasta or options.summary):
        raise UsageError(
            "--query-header adds a column to the loci, so it cannot go with --fasta or --summary"
        )
    if options.calls and (options.all or options.fasta):
        raise UsageError("--calls cannot go with --all or --fasta")
    if not options.calls and (options.cds or options.circular):
        raise UsageError("--cds and --circular go with --calls")
    if arguments.groups(options)["by"] is not None and (
        options.summary or options.query_header or not options.calls
    ):
        raise UsageError("--by goes with --calls, but not with --summary or --query-header")
    form = arguments.checked_format(options)
    index = queries.load_index(options)
    keywords = genes.keywords(options, "query_header")
    with rlzidx.open_output(
        options.output, options.index, options.pattern_file, options.metadata
    ) as file:
        loci: Any
        if options.calls:
            keywords |= arguments.keywords(options, "cds", "table", "circular", "metadata", "by")
            loci = index.calls(queries.patterns(options), **keywords)
        else:
            loci = index.screen(queries.patterns(options), all_alleles=options.all, **keywords)
        table = loci.summary() if options.summary else loci
        table.write(file, form)
    messages.notes(table.notes)
