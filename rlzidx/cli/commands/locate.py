"""List the occurrences of each pattern, on both strands.

Positions are on the forward strand, 1-based and inclusive (0-based and half-open with --bed).

Example:
  rlzidx locate genomes.rlz -p GTGYCAGCMGCCGCGGTAA -d -m 1
"""

from rlzidx.cli import arguments, queries
from rlzidx.cli.arguments import Options, Parser, UsageError
from rlzidx.index import engine_of
from rlzidx.io.output import open_output
from rlzidx.results.writing import PlaceTable, Words, words
from rlzidx.search.hits import matched_texts

_HEADER = ("query", "sample", "sequence", "strand", "start", "end", "mismatches")
_LETTERS_AT_ONCE = 1 << 24


def add_arguments(parser: Parser) -> None:
    queries.add_arguments(parser)
    parser.add_argument(
        "--limit",
        metavar="N",
        type=arguments.whole_number(0),
        help="stop after N hits of each pattern, not necessarily its first N",
    )
    parser.add_argument("--bed", action="store_true", help="write BED6; the score is mismatches")
    parser.add_argument(
        "--matched", action="store_true", help="add a column with the letters that were hit"
    )
    arguments.add_flank(parser, "--matched")
    arguments.add_header(parser)


def run(options: Options) -> None:
    if options.flank and not options.matched:
        raise UsageError("--flank needs --matched")
    index = queries.load_index(options)
    search = queries.search_options(options, index)
    titles = [*_HEADER, *["matched"] * options.matched]
    with open_output(options.output, options.index, options.pattern_file) as write:
        table = PlaceTable(write, engine_of(index).catalog, titles, options.bed, options.header)
        for batch in queries.batches(options, index, queries.BATCH_PATTERNS):
            if options.matched:
                longest = max(map(len, batch.patterns)) + 2 * options.flank
                search["batch_size"] = max(1, _LETTERS_AT_ONCE // max(longest, 1))
            with queries.naming_culprit(batch):
                found = index.iter_locate(batch.patterns, limit=options.limit, **search)
                for hits in found:
                    matched = [words(matched_texts(hits, options.flank))] if options.matched else []
                    query = Words(hits.query, batch.names)
                    table.add(query, hits, hits.mismatches, [hits.mismatches], matched)
        table.finish()
