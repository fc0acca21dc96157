"""List the occurrences of each pattern, on both strands.

Positions are on the forward strand, 1-based and inclusive (0-based and half-open with --bed).

Example:
  rlzidx locate genomes.rlz -p GTGYCAGCMGCCGCGGTAA -d -m 1
"""

from rlzidx.cli import arguments, queries
from rlzidx.cli.arguments import Options, Parser
from rlzidx.cli.output import open_output
from rlzidx.cli.tables import Sites, Words
from rlzidx.cli.waiting import wait_for_each
from rlzidx.index import engine_of

_HEADER = ("query", "sample", "sequence", "strand", "start", "end", "mismatches")


def add_arguments(parser: Parser) -> None:
    queries.add_arguments(parser)
    parser.add_argument(
        "--limit",
        metavar="N",
        type=arguments.whole_number(0),
        help="stop after N hits of each pattern, not necessarily its first N",
    )
    parser.add_argument("--bed", action="store_true", help="write BED6; the score is mismatches")


def run(options: Options) -> None:
    index = queries.load_index(options)
    search = queries.search_options(options)
    with open_output(options.output, options.index, options.pattern_file) as write:
        sites = Sites(write, engine_of(index).catalog, _HEADER, options.bed)
        for batch in queries.batches(options, index, queries.BATCH_PATTERNS):
            with queries.naming_culprit(batch):
                found = index.iter_locate(batch.patterns, limit=options.limit, **search)
                for hits in wait_for_each(found):
                    query = Words(hits.query, batch.names)
                    sites.add(query, hits, score=hits.mismatches, extras=[hits.mismatches])
        sites.finish()
