"""Write regions as FASTA, as `samtools faidx` does.

A region is name, name:start, name:start-end or {name}:start-end, 1-based and inclusive.
name@sample picks among equal names, and name@#N is the one in row N of `rlzidx list`.
With no region, the whole collection or --sample is written with the original headers.

Example:
  rlzidx extract genomes.rlz chr1:1,001-2,000
"""

from collections.abc import Iterator

import numpy as np

from rlzidx.cli import arguments, messages
from rlzidx.cli.arguments import Options, Parser
from rlzidx.cli.fasta import DEFAULT_WIDTH, FastaWriter
from rlzidx.cli.output import open_output
from rlzidx.errors import QueryError
from rlzidx.index import engine_of
from rlzidx.io.catalog import Catalog
from rlzidx.io.regions import Region, parse_region

_REVERSE_MARK = "/rc"


def add_arguments(parser: Parser) -> None:
    arguments.add_index_and_output(parser)
    parser.add_argument("regions", nargs="*", default=[], metavar="REGION", help="what to write")
    parser.add_argument(
        "-r", "--region-file", metavar="FILE", help="regions, one per line; - for standard input"
    )
    parser.add_argument("--sample", metavar="NAME", help="look only in this sample")
    parser.add_argument(
        "-i",
        "--reverse-complement",
        dest="reverse",
        action="store_true",
        help=f"write the reverse complement, with {_REVERSE_MARK} after the name",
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


def run(options: Options) -> None:
    engine = engine_of(arguments.load_index(options))
    catalog, sample = engine.catalog, options.sample
    with open_output(options.output, options.index, options.region_file) as write:
        fasta = FastaWriter(write, engine, options.width)
        if options.regions or options.region_file is not None:
            for header, region in _requested_records(catalog, options):
                fasta.add(header, region.number, region.start, region.end, options.reverse)
        else:
            numbers = np.arange(len(catalog)) if sample is None else catalog.numbers_of(sample)
            fasta.add_whole(numbers, _REVERSE_MARK if options.reverse else "", options.reverse)


def _requested_records(catalog: Catalog, options: Options) -> Iterator[tuple[str, Region]]:
    def resolve(text: str, place: str) -> tuple[str, Region]:
        try:
            region = parse_region(text, catalog, options.sample)
        except QueryError as error:
            raise QueryError(f"{place}: {error}") from None
        if region.clipped:
            length = messages.counted(catalog.lengths.item(region.number), "base")
            messages.warning(f"region {text} is clipped at the end of its sequence ({length})")
        return text + _REVERSE_MARK if options.reverse else text, region

    # Arguments are checked before anything is written, but come last, as in samtools.
    typed = [resolve(text, options.index) for text in options.regions]
    if options.region_file is not None:
        from rlzidx.io.streams import read_lines

        file = "standard input" if options.region_file == "-" else options.region_file
        for number, line in enumerate(read_lines(options.region_file), 1):
            if text := line.strip():
                yield resolve(text, f"{file}, line {number}")
    yield from typed
