"""Building and searching beside another release, round by round, with one thread."""

from functools import partial
from itertools import product

import rlzidx

from ..data.collection import Collection
from ..data.patterns import KINDS, Batch, draw_batches, draw_sample
from ..errors import Unavailable, check_equal
from ..peers.baseline import INDEX, Baseline
from ..release import CURRENT
from ..results import Entry
from ..rounds import alternate, compare, compare_runs, in_turn, size_lasting
from ..searcher import Searcher, open_searcher
from ..suite import Suite, log
from ..timing import MAX_HITS, within_hit_limit
from .exact import OPERATIONS, workload

MAX_BATCH_BASES = 20_000_000
# Hits on one strand in the sample whose every hit is compared.
MAX_COMPARED_HITS = 200_000


def measure_build(suite: Suite, collection: Collection) -> None:
    """Ratios are of our cost to the baseline's."""
    ours, theirs = (
        partial(release.build, collection.files, suite.scratch / "side-by-side.rlz")
        for release in (CURRENT, _baseline(suite).release)
    )
    entry = compare_runs(alternate(suite.mode.build_rounds, ours, theirs))
    suite.results.put("baseline-build", collection.name, entry=entry)


def measure_search(suite: Suite, collection: Collection) -> None:
    """Ratios are of the baseline's time to ours, so they are speeds."""
    baseline, path = _baseline(suite), suite.index_path(collection)
    folder = suite.peer_folder(collection, baseline)
    entry: Entry = {}
    with (
        rlzidx.load(path) as index,
        open_searcher(baseline.release, folder / INDEX) as theirs,
        open_searcher(CURRENT, path) as ours,
    ):
        for kind, length in product(KINDS, suite.mode.exact_batches):
            try:
                entry |= _compare_searches(suite, collection, index, (theirs, ours), kind, length)
            except Unavailable as reason:
                log(f"    {kind} {length}: {reason}")
    suite.results.put("baseline-search", collection.name, entry=entry)


def _baseline(suite: Suite) -> Baseline:
    if suite.baseline is None:
        raise Unavailable("skipped: no --baseline was given")
    return suite.baseline


def _compare_searches(
    suite: Suite,
    collection: Collection,
    index: rlzidx.Index,
    sides: tuple[Searcher, Searcher],
    kind: str,
    length: int,
) -> Entry:
    mode, entry = suite.mode, {}

    def both(operation: str, batch: Batch, number: int = 0) -> tuple[float, float]:
        theirs, ours = in_turn(number, *(partial(side, operation, batch) for side in sides))
        what = f"{workload(operation, length, kind)} in {collection.name}, against the baseline"
        check_equal(ours.digest, theirs.digest, what)
        return theirs.seconds, ours.seconds

    def time_batch(operation: str, size: int) -> float:
        (batch,) = draw_batches(collection.text, kind, length, size, 1, f"trial {operation} {size}")
        return sum(both(operation, batch))

    sample = draw_sample(collection.text, kind, length, mode.exact_batches[length])
    counts = index.count_many(sample, strand="+")
    both("hits", sample[: within_hit_limit(counts, MAX_COMPARED_HITS)])
    for operation in OPERATIONS:
        by_hits = within_hit_limit(counts, MAX_HITS[operation])
        limit = min(mode.large_batch, MAX_BATCH_BASES // length, by_hits)
        size = size_lasting(mode.batch_seconds, partial(time_batch, operation), limit)
        batches = draw_batches(collection.text, kind, length, size, mode.rounds, operation)
        pairs = [both(operation, batch, number) for number, batch in enumerate(batches)]
        entry[workload(operation, length, kind)] = compare(pairs) | {"patterns": size}
    return entry
