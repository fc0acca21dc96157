"""Locate in bounded memory: sorted batches of hits, however many patterns and hits there are."""

import operator
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from rlzidx.errors import QueryError
from rlzidx.runtime.parallel import run_all
from rlzidx.runtime.resources import thread_count
from rlzidx.search._patterns import Patterns, is_one_pattern, several
from rlzidx.search._sweep import Sweep
from rlzidx.search.hits import Hits
from rlzidx.search.pipeline import Found, Pipeline, pattern_cost, task_length
from rlzidx.search.request import Request, checked_limit

if TYPE_CHECKING:
    from rlzidx.search.circles import Circles

_HITS_SORTED_AT_ONCE = 1 << 20  # a pattern with more is swept
_PATTERNS_AT_ONCE = 1 << 16
_FIRST_TASK = 128  # patterns, before anything is known of their hits


def one_or_several(patterns: Any) -> Iterable[Any]:
    return [patterns] if is_one_pattern(patterns) else several(patterns)


def stream_hits(
    searches: "Pipeline | Circles",
    patterns: Any,
    request: Request,
    limit: int | None,
    threads: int | None,
    size: int,
) -> Iterator[Hits]:
    """Non-empty batches of at most `size` hits. The options are checked at once."""
    if operator.index(size) < 1:
        raise QueryError(f"batch_size must be 1 or more, not {size}")
    stream = searches.stream(
        iter(one_or_several(patterns)), request, checked_limit(limit), thread_count(threads)
    )
    return (
        hits if len(hits) <= size else hits[first : first + size]
        for hits in stream
        for first in range(0, len(hits), size)
    )


class Stream(NamedTuple):
    pipeline: Pipeline
    request: Request
    limit: int
    threads: int

    def of_patterns(self, patterns: Iterator[object]) -> Iterator[Hits]:
        done = 0
        while (batch := Patterns(islice(patterns, _PATTERNS_AT_ONCE), done)).count:
            yield from self.of_batch(batch)
            done += batch.count

    def of_batch(self, batch: Patterns) -> Iterator[Hits]:
        counts = np.zeros(batch.count, np.int64)

        def find(task: tuple[int, int]) -> Found:
            searcher = self.pipeline.searcher(self.request)
            stop, groups = searcher.find(batch, *task, counts, self.limit, _HITS_SORTED_AT_ONCE)
            return Found(range(task[0], stop), groups)

        longest = task_length(batch.count, pattern_cost(batch, self.request), self.threads)
        first, step = 0, min(longest, _FIRST_TASK)
        while first < batch.count:
            end = min(first + step * self.threads, batch.count)
            tasks = list(pairwise([*range(first, end, step), end]))
            found: list[Found] = []
            for item in run_all(find, tasks, self.threads):
                if not found or found[-1].queries.stop == item.queries.start:
                    found.append(item)
            last = found[-1].queries.stop
            if last == first:
                yield from self.of_frequent(batch, first)
                first += 1
                continue
            hits = self.pipeline.list_hits(found, batch, counts, True, self.threads)
            # Aim the next tasks at half the budget, so that few are cut short and done again.
            fitting = (last - first) * _HITS_SORTED_AT_ONCE // (2 * len(hits) + 1)
            first, step = last, max(1, min(longest, 4 * step, fitting))
            yield hits

    def of_frequent(self, batch: Patterns, query: int) -> Iterator[Hits]:
        lengths, numbers = batch.lengths[query : query + 1], np.array([batch.first + query])
        sites, groups = self.pipeline.searcher(self.request).find_sites(batch, query)
        sweep = Sweep(self.pipeline.store, lengths[0], sites, groups)
        del sites, groups
        left = self.limit
        while count := len((columns := sweep.take(min(left, _HITS_SORTED_AT_ONCE)))[0]):
            left -= count
            yield Hits(self.pipeline.catalog, self.pipeline.store, columns, numbers, lengths, count)
