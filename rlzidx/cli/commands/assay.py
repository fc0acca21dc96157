"""Say for each sample whether a PCR assay works on it, and tell failure from missing data.

  perfect    a product in which every oligo matches
  tolerated  a product within -m for each oligo, with no mismatch in a primer's last letters
  no_data    an oligo's place has ambiguous letters or lies beyond the sequence's end
  failed     the locus is there, and definite bases rule a product out
  absent     no trace of the locus

Example:
  rlzidx assay genomes.rlz --primers scheme.primer.bed --html report.html
"""

import os
from contextlib import ExitStack

import numpy as np

from rlzidx.analyses.assays.judging import (
    NO_DATA,
    ROLES,
    STATUSES,
    TOLERATED,
    Outcome,
    checked_rules,
    run_assay,
)
from rlzidx.cli import arguments, messages, primers
from rlzidx.cli.arguments import Options, Parser, UsageError
from rlzidx.errors import QueryError
from rlzidx.index import engine_of
from rlzidx.io.output import open_output
from rlzidx.results.assays import StatusCount, VariantCount, variant_counts
from rlzidx.results.page import Page, coverage
from rlzidx.results.writing import Table, Words, repeated, words
from rlzidx.runtime.arrays import Array
from rlzidx.runtime.resources import thread_count
from rlzidx.storage.texts import Texts

_MISMATCHES = 2
_NOTHING = "."
_PLACE_TITLES = "assay", "sample", "status", "sequence", "strand", "start", "end"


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
    arguments.add_index_and_output(parser)


def run(options: Options) -> None:
    primers.check_usage(options)
    arguments.check_differences(options)
    if options.probe is not None and options.primers is not None:
        raise UsageError("--probe goes with -F and -R; a file of primers gives its own probes")
    if options.html is not None and os.path.realpath(options.html) == os.path.realpath(
        options.output
    ):
        raise UsageError("--html needs a file of its own")
    rules = checked_rules(
        options.mismatches, options.edits, options.three_prime, options.max_length, options.circular
    )
    engine = engine_of(arguments.load_index(options))
    catalog, primer_sets = engine.catalog, primers.primer_sets(options, engine, options.probe)
    roles = ROLES[: 2 + any(own.probes for own in primer_sets)]
    titles = (
        (*_PLACE_TITLES, *roles)
        if options.by_sample
        else VariantCount._fields
        if options.variants
        else StatusCount._fields
    )
    page = Page(os.path.basename(options.index), catalog, rules)
    with ExitStack() as stack:
        table = Table(
            stack.enter_context(open_output(options.output, options.index, options.primers)), titles
        )
        if options.html is not None:
            write_page = stack.enter_context(
                open_output(options.html, options.index, options.primers)
            )
        if options.by_sample:
            samples = words(catalog.sample_name_texts(np.arange(catalog.sample_count)))
            names = Texts([_NOTHING])
            names.extend(catalog.name_texts(np.arange(len(catalog))))
        for own in primer_sets:
            try:
                outcome = run_assay(engine, own, rules, thread_count(options.threads))
            except QueryError as error:
                raise QueryError(f"{own.name}: {error}") from None
            if options.by_sample:
                _add_samples(table, outcome, samples, names, len(roles))
            elif options.variants:
                _add_variants(table, outcome)
            else:
                table.add(words([outcome.name]), outcome.counts()[np.newaxis])
            if options.html is not None:
                page.add(outcome)
            messages.note(_summary(outcome))
        if options.html is not None:
            write_page(page.html())


def _summary(outcome: Outcome) -> str:
    counts = outcome.counts().tolist()
    with_data = messages.counted(sum(counts) - counts[NO_DATA], "sample")
    return (
        f"{outcome.name}: works in {sum(counts[: TOLERATED + 1]):,} of {with_data} with data "
        f"({coverage(counts)}); no data in {counts[NO_DATA]:,}"
    )


def _add_samples(
    table: Table, outcome: Outcome, samples: Words, names: Texts, role_count: int
) -> None:
    variants = (outcome.variants_of_role(role) for role in range(role_count))
    table.add(
        repeated(outcome.name, len(outcome.status)),
        samples,
        Words(outcome.status, Texts(STATUSES)),
        Words(outcome.sequence + 1, names),
        Words(outcome.strand + 1, Texts(["-", _NOTHING, "+"])),
        _numbers(outcome.start + 1, outcome.sequence < 0),
        _numbers(outcome.end, outcome.sequence < 0),
        *(Words(numbers, Texts(text or _NOTHING for text in texts)) for numbers, texts in variants),
    )


def _numbers(values: Array, is_missing: Array) -> Words:
    distinct, numbers = np.unique(np.where(is_missing, -1, values), return_inverse=True)
    return Words(
        numbers, Texts(_NOTHING if value < 0 else str(value) for value in distinct.tolist())
    )


def _add_variants(table: Table, outcome: Outcome) -> None:
    rows = variant_counts(outcome)
    texts = (words([str(row[place]) for row in rows]) for place in range(len(VariantCount._fields)))
    table.add(*texts)
