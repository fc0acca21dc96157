"""Billions of bases streamed into a build that uses every core, and never written to disk."""

import sys
from pathlib import Path

import numpy as np

import rlzidx

from ..data.patterns import Batch, draw_batches, draw_sample
from ..data.synthetic import Haplotypes, Spec, open_synthetic
from ..errors import check_equal
from ..peers.scans import find_all
from ..process import Command, run
from ..results import Entry
from ..suite import Suite, log
from ..timing import forward_call, seconds_per_item, within_hit_limit
from .calls import time_load
from .exact import OPERATIONS, workload

PACKAGE_PARENT = Path(__file__).parents[2]
CHECKED_PATTERNS = 8
LENGTHS = (32, 150)


def measure(suite: Suite) -> None:
    for spec in suite.mode.scale:
        log(f"  {spec.name}")
        suite.results.put("scale", spec.name, entry=_measure(suite, spec))


def _measure(suite: Suite, spec: Spec) -> Entry:
    cache, path = suite.work / "cache" / "synthetic", suite.scratch / f"{spec.name}.rlz"
    # Opening it here first leaves the slow simulation out of the measured process.
    source = open_synthetic(spec, cache)
    arguments: Command = [spec.kind, spec.count, spec.length, cache, path]
    done = run([sys.executable, "-m", "rlzbench.stream_build", *arguments], PACKAGE_PARENT)
    with rlzidx.load(path) as index:
        stats = index.stats()
        check_equal(stats["N"], int(done.number("bases=")), f"bases in {spec.name}")
        last = source.genome(spec.count - 1)
        queries = _time_queries(suite, index, last)
        _check(index, source, draw_batches(last, "present", 32, CHECKED_PATTERNS, 1, "check")[0])
    return {
        **done.cost(),
        **queries,
        "kind": spec.kind,
        "genomes": spec.count,
        "length": spec.length,
        "generating_seconds": done.number("generating="),
        "bytes": path.stat().st_size,
        "load_seconds": time_load(path, check_sums=True),
        "load_unchecked_seconds": time_load(path, check_sums=False),
        "stats": stats,
    }


def _time_queries(suite: Suite, index: rlzidx.Index, genome: bytes) -> Entry:
    entry = {}
    for length in LENGTHS:
        counts = index.count_many(draw_sample(genome, "present", length), strand="+")
        size = min(suite.mode.large_batch // 10, within_hit_limit(counts))
        for operation in OPERATIONS:
            batches = draw_batches(genome, "present", length, size, suite.mode.repeats, operation)
            seconds = seconds_per_item(forward_call(index, operation), batches)
            entry[workload(operation, length)] = seconds
    return entry


def _check(index: rlzidx.Index, source: Haplotypes, patterns: Batch) -> None:
    """Compare the first, middle and last genomes, and the hits in them, with regenerated ones."""
    spec = source.spec
    hits = index.locate_many(patterns, strand="+")
    located = np.bincount(hits.query, minlength=len(patterns)).tolist()
    check_equal(located, index.count_many(patterns, strand="+").tolist(), f"counts in {spec.name}")
    for number in (0, spec.count // 2, spec.count - 1):
        genome, what = source.genome(number), f"genome {number} of {spec.name}"
        check_equal(index.extract(number).encode() == genome, True, f"{what} comes back")
        for query, pattern in enumerate(patterns):
            starts = hits.start[(hits.query == query) & (hits.sequence == number)]
            check_equal(starts.tolist(), find_all(pattern, genome), f"hits in {what}")
