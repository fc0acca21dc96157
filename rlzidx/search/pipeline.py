"""The query pipeline: check a request, spread its patterns over threads, and gather the columns.

Locating takes two steps. The first finds groups of hits and so their exact number; the second
writes them straight into columns of that length.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from rlzidx.errors import MemoryLimitError
from rlzidx.phrases._store import Store
from rlzidx.runtime.arrays import Integers
from rlzidx.runtime.parallel import run_all
from rlzidx.runtime.resources import available_memory, require_memory
from rlzidx.search._listing import Groups, tag_type
from rlzidx.search._owners import Owners
from rlzidx.search._patterns import Patterns
from rlzidx.search._searcher import Searcher
from rlzidx.search.hits import HitColumns
from rlzidx.search.request import STRANDS, Request
from rlzidx.storage.catalog import Catalog

_BYTES_PER_HIT = 56  # its group at worst, and every column
_FEW_HITS = 1 << 22  # no need to ask how much memory there is
# A task is long enough to be worth a thread, and short enough for Ctrl-C. In exact searches:
_SHORTEST_TASK, _LONGEST_TASK = 256, 1 << 16
_SHARES_PER_THREAD = 4  # of what is left, since some patterns take far longer than others


class Grouped(NamedTuple):
    queries: range  # the patterns that were completed
    groups: Groups


class Pipeline:
    """Any number of threads may share one. It takes every sequence for linear.

    If `is_guarded`, it refuses a pattern that would match nearly everywhere.
    """

    def __init__(self, store: Store, catalog: Catalog, is_guarded: bool = True) -> None:
        self.store, self.catalog, self._is_guarded = store, catalog, is_guarded
        # Single exact searches reuse scratch space; popping from a list is atomic.
        self._idle: dict[str, list[Searcher]] = {strand: [] for strand in STRANDS}

    @cached_property
    def _owners(self) -> Owners:
        return Owners(self.store, self.catalog.sample_numbers)

    def searcher(self, request: Request) -> Searcher:
        return Searcher(self.store, request, self._is_guarded)

    def count_exact(self, pattern: object, strand: str, limit: int) -> int:
        try:
            searcher = self._idle[strand].pop()
        except (KeyError, IndexError):
            searcher = self.searcher(Request.checked(strand))
        count = searcher.count_one(pattern, limit)
        self._idle[strand].append(searcher)
        return count

    def count(self, batch: Patterns, request: Request, threads: int) -> Integers:
        counts = np.empty(batch.count, np.int64)

        def count(task: range) -> None:
            self.searcher(request).count(batch, task.start, task.stop, counts)

        run_all(count, split_into_tasks(batch, request, threads), threads)
        return counts

    def count_by_sample(self, batch: Patterns, request: Request, threads: int) -> Integers:
        cells = batch.count * self.catalog.sample_count
        if cells > _FEW_HITS:
            require_memory(8 * cells, f"a table of {cells:,} counts", "give fewer patterns at once")
        counts = np.empty(batch.count, np.int64)
        table = np.zeros((batch.count, self.catalog.sample_count), np.int64)
        owners = self._owners

        def tally(task: range) -> None:
            self.searcher(request).tally(batch, task.start, task.stop, counts, owners, table)

        run_all(tally, split_into_tasks(batch, request, threads), threads)
        return table

    def hits(
        self, batch: Patterns, request: Request, threads: int, limit: int, sort: bool
    ) -> HitColumns:
        counts = np.zeros(batch.count, np.int64)
        allowance = _Allowance()

        def find(task: range) -> list[Grouped]:
            searcher, found = self.searcher(request), []
            while True:
                budget, is_final = allowance.left()
                stop, groups = searcher.find(batch, task.start, task.stop, counts, limit, budget)
                allowance.spend(int(counts[task.start : stop].sum()))
                found.append(Grouped(range(task.start, stop), groups))
                if stop == task.stop:
                    return found
                allowance.widen(is_final)
                task = range(stop, task.stop)

        parts = run_all(find, split_into_tasks(batch, request, threads), threads)
        found = [item for part in parts for item in part]
        return list_hits(found, batch, counts, sort, threads).with_true_ends(request.edits)


def list_hits(
    found: list[Grouped], batch: Patterns, counts: Integers, sort: bool, threads: int
) -> HitColumns:
    """The hits of consecutive patterns."""
    first, last = (found[0].queries.start, found[-1].queries.stop) if found else (0, 0)
    offsets = np.zeros(last - first + 1, np.int64)
    np.cumsum(counts[first:last], out=offsets[1:])
    total = offsets[-1]
    tag = np.dtype(tag_type(found[0].groups.mismatches if found else 0))
    # One allocation takes fewer page faults.
    block = np.empty(2 * total + total * tag.itemsize // 8 + 1, np.int64)
    columns = block[:total], block[total : 2 * total], block[2 * total :].view(tag)[:total]

    def write(item: Grouped) -> None:
        start, stop = item.queries.start, item.queries.stop
        rows = slice(offsets[start - first], offsets[stop - first])
        sequences, starts, tags = columns
        item.groups.write(counts[start:stop], sort, sequences[rows], starts[rows], tags[rows])

    run_all(write, found, threads)
    return HitColumns(
        columns, np.arange(first, last), batch.lengths[first:last], counts[first:last]
    )


class _Allowance:
    """How many more hits may be held. Memory is looked up only when a result grows large."""

    def __init__(self) -> None:
        self._total = _FEW_HITS
        self._spent: list[int] = []  # appended to by several threads

    def left(self) -> tuple[int, bool]:
        """The number, and whether it is as large as it can be."""
        total = self._total
        return max(0, total - sum(self._spent)), total > _FEW_HITS

    def spend(self, hits: int) -> None:
        self._spent.append(hits)

    def widen(self, was_final: bool) -> None:
        """Called when a task needed more than was left."""
        if was_final:
            raise MemoryLimitError(
                f"more than {self._total:,} hits do not fit in memory; "
                "use iter_locate, count or a limit"
            )
        self._total = max(_FEW_HITS + 1, available_memory() // _BYTES_PER_HIT)


def pattern_cost(batch: Patterns, request: Request) -> int:
    """Roughly how many exact searches for a short pattern take as long as one of the batch's."""
    differences = min(request.mismatches + 2 * request.edits, 4)
    return (1 + int(batch.lengths.sum()) // (256 * batch.count or 1)) << 3 * differences


def task_length(left: int, cost: int, threads: int) -> int:
    """How many of the patterns that are left go in the next call."""
    share = left if threads == 1 else left // (_SHARES_PER_THREAD * threads)
    return max(1, min(max(share, _SHORTEST_TASK // cost), _LONGEST_TASK // cost))


def split_into_tasks(batch: Patterns, request: Request, threads: int) -> list[range]:
    """Tasks shrink: long ones seldom wait for the GIL, and short last ones leave no thread idle."""
    cost = pattern_cost(batch, request) if batch.count > 1 else 1
    tasks, first = [], 0
    while left := batch.count - first:
        tasks.append(range(first, first + min(left, task_length(left, cost, threads))))
        first = tasks[-1].stop
    return tasks
