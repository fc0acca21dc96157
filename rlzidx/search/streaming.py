"""Locate in bounded memory: the sorted hits of a batch of patterns, so many at a time."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from rlzidx.runtime.parallel import run_all
from rlzidx.search._patterns import Patterns
from rlzidx.search._sweep import Sweep
from rlzidx.search.hits import HitColumns
from rlzidx.search.pipeline import Grouped, Pipeline, list_hits, pattern_cost, task_length
from rlzidx.search.request import Request

_HITS_SORTED_AT_ONCE = 1 << 20  # a pattern with more is swept
_FIRST_TASK = 128  # patterns, before anything is known of their hits


def stream_hits(
    pipeline: Pipeline, batch: Patterns, request: Request, limit: int, threads: int
) -> Iterator[HitColumns]:
    counts = np.zeros(batch.count, np.int64)

    def find(task: tuple[int, int]) -> Grouped:
        searcher = pipeline.searcher(request)
        stop, groups = searcher.find(batch, *task, counts, limit, _HITS_SORTED_AT_ONCE)
        return Grouped(range(task[0], stop), groups)

    longest = task_length(batch.count, pattern_cost(batch, request), threads)
    first, step = 0, min(longest, _FIRST_TASK)
    while first < batch.count:
        end = min(first + step * threads, batch.count)
        done: list[Grouped] = []  # the tasks up to the first that was cut short
        for task in run_all(find, list(pairwise([*range(first, end, step), end])), threads):
            if not done or done[-1].queries.stop == task.queries.start:
                done.append(task)
        last = done[-1].queries.stop
        if last == first:
            yield from _swept(pipeline, batch, first, request, limit)
            first += 1
            continue
        hits = list_hits(done, batch, counts, True, threads)
        # Aim the next tasks at half the budget, so that few are cut short and done again.
        fitting = (last - first) * _HITS_SORTED_AT_ONCE // (2 * len(hits) + 1)
        first, step = last, max(1, min(longest, 4 * step, fitting))
        yield hits.with_true_ends(request.edits)


def _swept(
    pipeline: Pipeline, batch: Patterns, query: int, request: Request, limit: int
) -> Iterator[HitColumns]:
    lengths = batch.lengths[query : query + 1]
    sweep = Sweep(pipeline.store, lengths[0], *pipeline.searcher(request).find_sites(batch, query))
    while count := len((columns := sweep.take(min(limit, _HITS_SORTED_AT_ONCE)))[0]):
        limit -= count
        yield HitColumns(columns, np.array([query]), lengths, count).with_true_ends(request.edits)
