"""Say for each sample whether a PCR assay works on it, and tell failure from missing data.

  perfect    a product in which every oligo matches
  tolerated  a product within -m for each oligo, with no mismatch in a primer's last letters
  no_data    an oligo's place has ambiguous letters or lies beyond the sequence's end
  failed     the locus is there, and definite bases rule a product out
  absent     no trace of the locus

Example:
  rlzidx assay genomes.rlz --primers scheme.primer.bed --html report.html
"""

from contextlib import ExitStack

import rlzidx
from rlzidx.cli import arguments, messages, primers
from rlzidx.cli.arguments import Options, Parser, UsageError

_MISMATCHES = 2


def add_arguments(parser: Parser) -> None:
    primers.add_arguments(parser)
    parser.add_argument("--probe", metavar="SEQ", help="a probe that must lie between -F and -R")
    arguments.add_mismatches(parser, "in each oligo", _MISMATCHES)
    arguments.add_edits(parser, "in each oligo")
    arguments.add_three_prime(parser, "a primer", 3)
    form = parser.add_mutually_exclusive_group()
    form.add_argument(
        "--by-sample", action="store_true", help="write each sample's status and variants"
    )
    form.add_argument("--variants", action="store_true", help="write each oligo's variants")
    parser.add_argument("--html", metavar="FILE", help="also write a report as one page")
    arguments.add_groups(parser)
    arguments.add_format(parser)
    arguments.add_index_and_output(parser)


def run(options: Options) -> None:
    primers.check_usage(options)
    arguments.check_differences(options)
    if options.probe is not None and options.primers is not None:
        raise UsageError("--probe goes with -F and -R; a file of primers gives its own probes")
    arguments.check_own_file(options, "html")
    form = arguments.checked_format(options)
    index, assays = arguments.load_index(options), primers.assays(options, options.probe)
    keywords = arguments.keywords(options, *primers.KEYWORDS) | arguments.groups(options)
    inputs = options.index, options.primers, options.metadata
    with ExitStack() as stack:
        file, *pages = (
            stack.enter_context(rlzidx.open_output(path, *inputs))
            for path in (options.output, options.html)
            if path is not None
        )
        report = index.assays(assays, progress=messages.wants_progress(), **keywords)
        summary, by_sample, variants = report
        table = by_sample if options.by_sample else variants if options.variants else summary
        table.write(file, form)
        for page in pages:
            report.write_html(page)
    messages.notes(summary.notes)
