"""Timing calls in this process. Every figure is the best of a few repeats."""

import gc
from collections.abc import Callable, Sequence
from time import perf_counter
from typing import TypeVar

import rlzidx

from .data.patterns import Batch

T = TypeVar("T")

MAX_BATCH_HITS = 4_000_000


def seconds_per_item(call: Callable[[list[T]], object], batches: Sequence[list[T]]) -> float:
    """The best time per item over the batches, each run once. Freeing the answer counts."""
    times = []
    gc.disable()
    try:
        for batch in batches:
            start = perf_counter()
            call(batch)
            times.append((perf_counter() - start) / len(batch))
    finally:
        gc.enable()
    return min(times)


def forward_call(
    index: rlzidx.Index, operation: str, threads: int = 1
) -> Callable[[Batch], object]:
    """The public batch call that does the peers' work: one strand, hits in any order."""
    if operation == "count":
        return lambda batch: index.count_many(batch, strand="+", threads=threads)
    return lambda batch: index.locate_many(batch, strand="+", sort=False, threads=threads)


def within_hit_limit(index: rlzidx.Index, sample: Batch) -> int:
    """How many patterns like these to locate at once, so that the hits fit in about 150 MB."""
    hits = int(index.count_many(sample, strand="+").sum())
    return max(1, MAX_BATCH_HITS * len(sample) // max(1, hits))
