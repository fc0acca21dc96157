"""Write regions as FASTA, as `samtools faidx` does.

A region is name, name:start, name:start-end or {name}:start-end, 1-based and inclusive.
name@sample picks among equal names, and name@#N is the one in row N of `rlzidx list`.
A whole header can stand for a name.
With no region, the whole collection or --sample is written with the original headers.

Example:
  rlzidx extract genomes.rlz chr1:1,001-2,000
"""

import rlzidx
from rlzidx.cli import arguments
from rlzidx.cli.arguments import Options, Parser, UsageError


def add_arguments(parser: Parser) -> None:
    arguments.add_index_and_output(parser)
    parser.add_argument("regions", nargs="*", default=[], metavar="REGION", help="what to write")
    parser.add_argument(
        "-r",
        "--region-file",
        metavar="FILE",
        help="regions, one per line, or BED; - for standard input",
    )
    parser.add_argument(
        "--bed", metavar="FILE", help="regions as BED; strand - is reverse-complemented"
    )
    arguments.add_flank(parser, "each region")
    arguments.add_circular(parser)
    parser.add_argument(
        "-c",
        "--continue",
        dest="continue_",
        action="store_true",
        help="warn of a missing name, and go on",
    )
    parser.add_argument("--sample", metavar="NAME", help="look only in this sample")
    parser.add_argument(
        "-i",
        "--reverse-complement",
        action="store_true",
        help="write the reverse complement, with /rc after the name",
    )
    parser.add_argument(
        "-n",
        "--length",
        metavar="WIDTH",
        type=arguments.whole_number(0),
        default=60,
        help="letters per line, or 0 for one line (default: 60)",
    )
    arguments.add_threads(parser)


def run(options: Options) -> None:
    if options.region_file == options.bed == "-":
        raise UsageError("standard input cannot be both -r and --bed")
    has_regions = bool(options.regions) or (options.region_file, options.bed) != (None, None)
    if options.flank and not has_regions:
        raise UsageError("--flank needs regions")
    index, inputs = arguments.load_index(options), (options.index, options.region_file, options.bed)
    names = "region_file", "bed", "sample", "flank", "circular", "reverse_complement", "length"
    keywords = arguments.keywords(options, *names, "continue_", "threads")
    with rlzidx.open_output(options.output, *inputs) as file:
        index.write_fasta(file, options.regions or None, **keywords)
