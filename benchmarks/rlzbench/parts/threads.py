"""Batches on one thread against the same batches on two, round by round."""

from functools import partial
from itertools import product

import rlzidx

from ..data.collection import Collection
from ..data.patterns import Batch, draw_batches, draw_sample
from ..errors import check_equal
from ..results import Entry
from ..rounds import compare, in_turn, size_lasting
from ..suite import Suite
from ..timing import forward_call, seconds_per_item, within_hit_limit
from .exact import OPERATIONS, workload

LENGTHS = (32, 150)
MAX_PATTERNS = 1_000_000
# Far more than other parts locate at once, since a short batch would time the threads' start.
MAX_LOCATED_HITS = 40_000_000


def measure(suite: Suite, collection: Collection) -> None:
    """Ratios are of one thread's time to two threads', so they are speeds."""
    with rlzidx.load(suite.index_path(collection)) as index:
        entry = {
            workload(operation, length): _compare(suite, collection, index, operation, length)
            for operation, length in product(OPERATIONS, LENGTHS)
        }
    suite.results.put("threads", collection.name, entry=entry)


def _compare(
    suite: Suite, collection: Collection, index: rlzidx.Index, operation: str, length: int
) -> Entry:
    def draw(size: int, purpose: str) -> Batch:
        return draw_batches(collection.text, "present", length, size, 1, purpose)[0]

    def time(threads: int, batch: Batch) -> float:
        return seconds_per_item(forward_call(index, operation, threads), [batch]) * len(batch)

    counts = index.count_many(draw_sample(collection.text, "present", length), strand="+")
    limit = MAX_PATTERNS
    if operation == "locate":
        limit = min(limit, within_hit_limit(counts, MAX_LOCATED_HITS))
    size = size_lasting(suite.mode.batch_seconds, lambda n: time(1, draw(n, f"trial {n}")), limit)
    pairs = []
    for number in range(suite.mode.rounds):
        batch = draw(size, f"threads {operation} {number}")
        pairs.append(in_turn(number, partial(time, 1, batch), partial(time, 2, batch)))
    _check(index, operation, batch)
    return compare(pairs) | {"patterns": size}


def _check(index: rlzidx.Index, operation: str, batch: Batch) -> None:
    """On a whole timed batch, since a small one may never be split between threads."""
    expected = index.count_many(batch, strand="+", threads=1)
    if operation == "count":
        counts = index.count_many(batch, strand="+", threads=2)
        check_equal(counts.tolist(), expected.tolist(), "counts with two threads")
    else:
        hits = index.locate_many(batch, strand="+", sort=False, threads=2)
        check_equal(len(hits), int(expected.sum()), "hits with two threads")
