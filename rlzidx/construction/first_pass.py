"""Read the input files once, in any number of places, with one result.

The first file is drafted against the dictionary as it grows. Each later file is drafted against a
snapshot of the dictionary, and then gives up its new stretches here, in input order. Which
snapshot a file gets depends only on its place in the input, so no timing, thread count or
executor can change the index:

    files 1-7 use the dictionary as it was after 1 file, 8-31 after 4, 32-127 after 16, ...
"""

import multiprocessing
import os
import re
import warnings
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from functools import cached_property
from typing import NamedTuple

import xxhash

from rlzidx.construction.collection import Collection
from rlzidx.construction.drafts import DraftedBatch, batches_of_file, draft_batches
from rlzidx.construction.tasks import DraftedFile, Snapshot, draft_paths
from rlzidx.construction.workers import Executor, Pending, Workers, process_pool, workers_of
from rlzidx.errors import RlzidxWarning
from rlzidx.reference._growth import View
from rlzidx.runtime.paths import descriptor_named_by
from rlzidx.runtime.progress import Progress

_POOL_PAYS_FROM = 100_000_000  # bytes of input; starting a pool costs about a second
# Threads read FASTA mostly without the GIL, and share the dictionary. Beyond so many, or for files
# that Biopython parses line by line, processes do better.
_MOST_THREADS = 4
_FLAT_FILE = re.compile(r"\.(gb|gbk|gbf|gbff|genbank|embl)(\.\w+)?$", re.IGNORECASE)
_LONGEST_FOR_A_THREAD = 64_000_000  # bytes; a longer file is drafted by all of them together
_TASK_BYTES = 4_000_000
_TASK_FILES = 256
_COST_OF_SENDING = 50_000  # one file's draft, in bytes read


class _Moment:
    """The dictionary after some number of files."""

    def __init__(self, view: View) -> None:
        self.view = view

    @cached_property
    def snapshot(self) -> Snapshot:
        """A copy to send to other processes."""
        codes = self.view.codes().tobytes()
        return Snapshot(xxhash.xxh3_128_intdigest(codes), codes)


class _Task(NamedTuple):
    numbers: range
    pending: Pending | None  # None for files that are read here


def read_files(
    collection: Collection,
    paths: list[str],
    threads: int,
    executor: Executor | None,
    progress: Progress,
) -> None:
    """Add every file to the collection."""
    costs = [_cost(path) for path in paths]
    progress.begin("reading", len(paths), "files")
    with ExitStack() as stack:
        workers: Workers | None = None
        if executor is not None:
            workers = stack.enter_context(closing(workers_of(executor, threads)))
        elif _pool_pays(paths, costs, threads):
            workers = stack.enter_context(process_pool(min(threads, len(paths) - 1)))
        schedule = _Schedule(collection, paths, costs, workers, threads)
        for path, records in stack.enter_context(closing(schedule.files())):
            collection.add_input(path, progress.counting(records))
            progress.advance(1)


def _cost(path: str) -> int | None:
    """About how many bytes reading a file is worth, or None if only this process can read it."""
    if path == "-" or not os.path.isfile(path) or descriptor_named_by(path) is not None:
        return None
    is_compressed = path.endswith((".gz", ".bgz", ".bz2", ".xz", ".zst"))
    return os.path.getsize(path) * (5 if is_compressed else 1)


def _pool_pays(paths: list[str], costs: list[int | None], threads: int) -> bool:
    may_fork = not multiprocessing.current_process().daemon
    # Sending a tiny file's draft back costs more than reading the file.
    gain = sum(cost - _COST_OF_SENDING for cost in costs[1:] if cost is not None)
    enough = len(costs) > 2 and gain >= _POOL_PAYS_FROM
    is_flat = 2 * sum(bool(_FLAT_FILE.search(path)) for path in paths) > len(paths)
    return threads > (1 if is_flat else _MOST_THREADS) and enough and may_fork


def _epoch(number: int) -> int:
    """After how many files the snapshot for this file is taken."""
    return 1 << 2 * (max(number.bit_length() - 2, 0) // 2) if number else 0


class _Schedule:
    def __init__(
        self,
        collection: Collection,
        paths: list[str],
        costs: list[int | None],
        workers: Workers | None,
        threads: int,
    ) -> None:
        self._collection, self._paths, self._costs = collection, paths, costs
        self._workers, self._threads = workers, threads
        self._worker_count = threads if workers is None else workers.count
        self._own_threads = ThreadPoolExecutor(threads)  # which start only when needed
        self._moments: dict[int, _Moment] = {}
        self._tasks: deque[_Task] = deque()
        self._planned = 0

    def files(self) -> Generator[tuple[str, Iterator[DraftedBatch]], None, None]:
        """Each file's records, which the caller adds to the collection before it asks for more."""
        try:
            self._plan()
            while self._tasks:
                numbers, pending = self._tasks[0]
                drafted = None if pending is None else iter(self._wait_for(pending))
                self._tasks.popleft()
                self._plan()
                for number in numbers:
                    if drafted is None:
                        yield self._paths[number], self._read_here(number)
                    else:
                        records, messages = next(drafted)
                        for message in messages:
                            warnings.warn(message, RlzidxWarning, stacklevel=2)
                        yield self._paths[number], iter(records)
                    self._take_snapshot(number + 1)
                self._plan()
        finally:
            for task in self._tasks:
                if self._workers is not None and task.pending is not None:
                    self._workers.abandon(task.pending)
            self._own_threads.shutdown(wait=False, cancel_futures=True)

    def _wait_for(self, pending: Pending) -> list[DraftedFile]:
        return pending.result() if self._workers is None else self._workers.wait_for(pending)

    def _read_here(self, number: int) -> Iterator[DraftedBatch]:
        def view() -> View:
            return (
                self._moments[_epoch(number)].view if number else self._collection.dictionary.view()
            )

        return draft_batches(
            batches_of_file(self._paths[number], self._collection.ungap), view, self._threads
        )

    def _take_snapshot(self, done: int) -> None:
        first_user = 1 if done == 1 else 2 * done
        if first_user >= len(self._paths) or _epoch(first_user) != done:
            return
        dictionary = self._collection.dictionary
        moment = self._moments.get(done // 4)
        if moment is None or len(dictionary) > 1.125 * len(moment.view):
            moment = _Moment(dictionary.view())
        self._moments.pop(done // 16, None)
        self._moments[done] = moment

    def _is_read_here(self, number: int) -> bool:
        cost = self._costs[number]
        if number == 0 or cost is None:
            return True
        return self._workers is None and (self._threads == 1 or cost > _LONGEST_FOR_A_THREAD)

    def _plan(self) -> None:
        """Queue tasks as far ahead as keeps the workers busy and the snapshots allow."""
        while self._planned < len(self._paths) and len(self._tasks) < 3 * self._worker_count:
            first = self._planned
            if first and _epoch(first) not in self._moments:
                return
            if self._is_read_here(first):
                task = _Task(range(first, first + 1), None)
            else:
                moment = self._moments[_epoch(first)]
                last = self._end_of_task(first, 0 if self._workers is None else len(moment.view))
                task = _Task(range(first, last), self._submit(self._paths[first:last], moment))
            self._tasks.append(task)
            self._planned = task.numbers.stop

    def _submit(self, paths: list[str], moment: _Moment) -> Pending:
        if self._workers is None:
            return self._own_threads.submit(draft_paths, paths, moment.view, self._collection.ungap)
        return self._workers.submit(paths, moment.snapshot, self._collection.ungap)

    def _end_of_task(self, first: int, snapshot_size: int) -> int:
        """Take enough files to be worth sending the snapshot, yet leave some for each worker."""
        share = min(first, len(self._paths) - first) // (2 * self._worker_count)
        total = 0
        for number in range(first, first + max(1, min(share, _TASK_FILES))):
            enough = total >= max(_TASK_BYTES, 16 * snapshot_size)
            if self._is_read_here(number) or enough or _epoch(number) != _epoch(first):
                return number
            total += self._costs[number] or 0
        return number + 1
