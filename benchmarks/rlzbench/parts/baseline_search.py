"""Searching beside another release, round by round, with one thread. The answers must agree.

Ratios are of the baseline's time per pattern to ours, so they are speeds.
"""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import product

import rlzidx

from ..data.collection import Collection
from ..data.patterns import KINDS, Batch, draw_batches, draw_sample
from ..errors import Unavailable, check_equal
from ..results import Entry
from ..rounds import compare, in_turn, size_lasting
from ..searcher import Searcher, open_searcher
from ..suite import Suite, log
from ..timing import within_cell_limit, within_hit_limit
from .baseline import sides
from .exact import OPERATIONS, workload

LENGTH = 32
# As `search_child` defines them.
QUERIES = ("count", "count-both", "by-sample", "locate", "locate-defaults")
MAX_BATCH_BASES = 20_000_000
# Hits in the sample whose every hit is compared.
MAX_COMPARED_HITS = 400_000


def measure(suite: Suite, collection: Collection) -> None:
    """Every query, on patterns of LENGTH from the text."""
    _measure(suite, collection, QUERIES, [("present", LENGTH)])


def measure_lengths(suite: Suite, collection: Collection) -> None:
    """Count and locate on one strand, on patterns of every kind and length."""
    _measure(suite, collection, OPERATIONS, product(KINDS, suite.mode.exact_batches))


def _measure(
    suite: Suite, collection: Collection, queries: Sequence[str], cases: Iterable[tuple[str, int]]
) -> None:
    baseline, current = sides(suite, collection)
    entry = suite.results.section("baseline-search", collection.name)
    with (
        rlzidx.load(current[1]) as index,
        open_searcher(*baseline) as theirs,
        open_searcher(*current) as ours,
    ):
        for kind, length in cases:
            try:
                entry |= _compare(suite, collection, index, (theirs, ours), queries, kind, length)
            except Unavailable as reason:
                log(f"    {kind} {length}: {reason}")
    suite.results.put("baseline-search", collection.name, entry=entry)


def _compare(
    suite: Suite,
    collection: Collection,
    index: rlzidx.Index,
    searchers: tuple[Searcher, Searcher],
    queries: Sequence[str],
    kind: str,
    length: int,
) -> Entry:
    mode, entry = suite.mode, {}

    def both(query: str, batch: Batch, number: int = 0) -> tuple[float, float]:
        theirs, ours = in_turn(number, *(partial(side, query, batch) for side in searchers))
        what = f"{workload(query, length, kind)} in {collection.name}, against the baseline"
        check_equal(ours.digest, theirs.digest, what)
        return theirs.seconds / len(batch), ours.seconds / len(batch)

    def time_batch(query: str, size: int) -> float:
        (batch,) = draw_batches(collection.text, kind, length, size, 1, f"trial {query} {size}")
        return sum(both(query, batch)) * size

    sample = draw_sample(collection.text, kind, length)
    counts = index.count_many(sample)
    both("hits", sample[: within_hit_limit(counts, MAX_COMPARED_HITS)])
    by_hits = within_hit_limit(counts)
    by_memory = {
        "locate": by_hits,
        "locate-defaults": by_hits,
        "by-sample": min(by_hits, within_cell_limit(index)),
    }
    most = min(mode.large_batch, MAX_BATCH_BASES // length)
    for query in queries:
        limit = min(most, by_memory.get(query, most))
        size = size_lasting(mode.batch_seconds, partial(time_batch, query), limit)
        batches = draw_batches(collection.text, kind, length, size, mode.rounds, query)
        pairs = [both(query, batch, number) for number, batch in enumerate(batches)]
        entry[workload(query, length, kind)] = compare(pairs) | {"patterns": size}
    return entry
