"""Write regions as FASTA, as `samtools faidx` does.

A region is name, name:start, name:start-end or {name}:start-end, 1-based and inclusive.
name@sample picks among equal names, and name@#N is the one in row N of `rlzidx list`.
A whole header can stand for a name.
With no region, the whole collection or --sample is written with the original headers.

Example:
  rlzidx extract genomes.rlz chr1:1,001-2,000
"""

import numpy as np

from rlzidx.cli import arguments
from rlzidx.cli.arguments import Options, Parser, UsageError
from rlzidx.cli.regions import requested_regions
from rlzidx.index import engine_of
from rlzidx.io.output import open_output
from rlzidx.results.fasta import DEFAULT_WIDTH, REVERSE_MARK, FastaWriter
from rlzidx.runtime.resources import thread_count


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
        dest="goes_on",
        action="store_true",
        help="warn of a missing name, and go on",
    )
    parser.add_argument("--sample", metavar="NAME", help="look only in this sample")
    parser.add_argument(
        "-i",
        "--reverse-complement",
        dest="reverse",
        action="store_true",
        help=f"write the reverse complement, with {REVERSE_MARK} after the name",
    )
    parser.add_argument(
        "-n",
        "--length",
        dest="width",
        metavar="WIDTH",
        type=arguments.whole_number(0),
        default=DEFAULT_WIDTH,
        help=f"letters per line, or 0 for one line (default: {DEFAULT_WIDTH})",
    )
    arguments.add_threads(parser)


def run(options: Options) -> None:
    if options.region_file == options.bed == "-":
        raise UsageError("standard input cannot be both -r and --bed")
    has_regions = bool(options.regions) or (options.region_file, options.bed) != (None, None)
    if options.flank and not has_regions:
        raise UsageError("--flank needs regions")
    engine = engine_of(arguments.load_index(options))
    catalog, sample = engine.catalog, options.sample
    numbers = None if sample is None else catalog.numbers_of(sample)
    with open_output(options.output, options.index, options.region_file, options.bed) as write:
        fasta = FastaWriter(write, engine, options.width, thread_count(options.threads))
        if has_regions:
            for header, region, reverse in requested_regions(catalog, options):
                fasta.add(header + REVERSE_MARK * reverse, *region[:3], reverse)
        else:
            numbers = np.arange(len(catalog)) if numbers is None else numbers
            fasta.add_whole(numbers, REVERSE_MARK * options.reverse, options.reverse)
