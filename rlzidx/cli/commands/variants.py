"""List the changes that a gene or a region has across the samples, and in how many.

Each sample's best copy is compared with the query. Changes are spelled A23403G, 21765-21770 and
22204:GAG; or with --cds D614G, H69-, 214:EPE and K67fs.

Example:
  rlzidx variants genomes.rlz MN908947.3:21563-25384 --cds
"""

import rlzidx
from rlzidx.cli import arguments, genes, messages
from rlzidx.cli.arguments import Options, Parser, UsageError


def add_arguments(parser: Parser) -> None:
    arguments.add_index_and_output(parser)
    parser.add_argument("region", nargs="?", metavar="REGION", help="name or name:start-end")
    parser.add_argument("-f", "--pattern-file", metavar="FILE", help="genes, in place of a region")
    genes.add_coding(parser, "give changes of amino acids")
    genes.add_thresholds(parser)
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--by-sample", action="store_true", help="write each sample's changes")
    form.add_argument("--alignment", action="store_true", help="write the copies as aligned FASTA")
    form.add_argument("--vcf", action="store_true", help="write VCF, with a column for each sample")
    arguments.add_groups(parser)
    arguments.add_threads(parser)
    arguments.add_format(parser)


def run(options: Options) -> None:
    if (options.region is None) == (options.pattern_file is None):
        raise UsageError("give either a REGION or -f FILE")
    form = "fasta" if options.alignment else "vcf" if options.vcf else None
    if form and options.format:
        raise UsageError("--format is for tables, so it cannot go with --alignment or --vcf")
    form = form or arguments.checked_format(options)
    names = "region", "cds", "table", "circular", "by_sample", "alignment", "vcf"
    keywords, index = genes.keywords(options, *names), arguments.load_index(options)
    given = None if options.pattern_file is None else rlzidx.read_patterns(options.pattern_file)
    with rlzidx.open_output(
        options.output, options.index, options.pattern_file, options.metadata
    ) as file:
        table = index.variants(given, **keywords, **arguments.groups(options))
        table.write(file, form)
    messages.notes(table.notes)
