"""Timing calls in this process."""

import gc
from collections.abc import Callable, Sequence
from time import perf_counter
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

import rlzidx

from .data.patterns import Batch

T = TypeVar("T")

# A short pattern can have tens of thousands of hits. Located, this many take about 150 MB.
MAX_LOCATED_HITS = 4_000_000
# Counts by sample take 8 bytes for each pattern and sample.
MAX_CELLS = 8_000_000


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


def within_hit_limit(counts: NDArray[np.int64], limit: int = MAX_LOCATED_HITS) -> int:
    """How many patterns have about `limit` hits, given the counts of a sample of them."""
    return max(1, limit * len(counts) // max(1, int(counts.sum())))


def within_cell_limit(index: rlzidx.Index) -> int:
    """How many patterns may be counted by sample at once."""
    return max(1, MAX_CELLS // len(index.samples))
