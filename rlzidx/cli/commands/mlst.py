"""Give each sample's sequence type and alleles, by a scheme in PubMLST's layout.

  7      that allele, exactly            7,12   two exact alleles
  ~7     a new allele, nearest to 7      -      nothing, or no known profile
  7?     part of an allele

Example:
  rlzidx mlst genomes.rlz --scheme pubmlst/saureus
"""

import rlzidx
from rlzidx.cli import arguments, genes, messages
from rlzidx.cli.arguments import Options, Parser


def add_arguments(parser: Parser) -> None:
    parser.add_argument(
        "--scheme",
        metavar="DIR",
        required=True,
        help="a folder with LOCUS.tfa for each locus, and a table of profiles",
    )
    parser.add_argument("--novel", metavar="FILE", help="write the new alleles here, as FASTA")
    genes.add_thresholds(parser, 95, 50)
    arguments.add_threads(parser)
    arguments.add_format(parser)
    arguments.add_index_and_output(parser)


def run(options: Options) -> None:
    arguments.check_own_file(options, "novel")
    form, index = arguments.checked_format(options), arguments.load_index(options)
    with rlzidx.open_output(options.output, options.index) as file:
        table = index.mlst(options.scheme, **genes.keywords(options, "novel"))
        table.write(file, form)
    messages.notes(table.notes)
