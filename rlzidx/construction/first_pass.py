"""Read the input files once, in any number of places, with one result.

The first file is drafted against the dictionary as it grows. Each later file is drafted against a
snapshot of the dictionary, and then gives up its new stretches here, in input order. Which
snapshot a file gets depends only on its place in the input, so no timing, thread count or
executor can change the index:

    files 1-7 use the dictionary as it was after 1 file, 8-31 after 4, 32-127 after 16, ...
"""

import os
import re
from collections.abc import Callable, Generator, Iterator
from contextlib import AbstractContextManager, closing, nullcontext, suppress
from functools import partial
from itertools import chain, groupby

from rlzidx.construction import tasks
from rlzidx.construction.collection import Collection
from rlzidx.construction.drafts import DraftedBatch, batches_of_file, draft_batches
from rlzidx.construction.tasks import File
from rlzidx.errors import give_warning
from rlzidx.io.sources import Opener, Source
from rlzidx.reference._growth import View
from rlzidx.runtime.parallel import Workers, ordered_map
from rlzidx.runtime.paths import absolute, is_file_on_disk
from rlzidx.runtime.progress import Progress
from rlzidx.runtime.workers import Executor, workers_of
from rlzidx.storage.suffixes import COMPRESSED, COMPRESSIONS, FLAT_FILES, any_of

_PROCESSES_PAY_FROM = 100_000_000  # bytes of input; starting them costs about a second
# Threads read FASTA mostly without the GIL, and share the dictionary. Beyond so many, or for files
# that Biopython parses line by line, processes do better.
_MOST_THREADS = 4
_FLAT_FILE = re.compile(any_of(FLAT_FILES) + COMPRESSED, re.IGNORECASE)
_LONGEST_FOR_A_THREAD = 64_000_000  # bytes; a longer file is drafted by all of them together
_TASK_BYTES = 4_000_000
_TASK_FILES = 256
_COST_OF_SENDING = 50_000  # one file's draft, in bytes read
_GROWTH_WORTH_A_SNAPSHOT = 1.125

_Files = Generator[tuple[Source, Iterator[DraftedBatch]], None, None]


def read_files(
    collection: Collection,
    sources: list[Source],
    threads: int,
    executor: Executor | None,
    progress: Progress,
) -> None:
    """Add every file to the collection."""
    costs = [_cost(source) for source in sources]
    progress.begin("reading", len(sources), "files")
    with (
        _other_processes([own.path for own in sources], costs, threads, executor) as workers,
        closing(Opener()) as opener,
        closing(_Reader(collection, opener, sources, costs, workers, threads).files()) as files,
    ):
        last = None
        for source, batches in files:
            goes_on = source.accession is not None and source.named_as == last
            collection.add_input(last := source.named_as, batches, progress, goes_on)
            progress.advance(1)


def _cost(source: Source) -> int | None:
    """About how many bytes reading a file is worth, or None if only this process can read it."""
    path, factor = source.path, 5 if source.path.rpartition(".")[2] in COMPRESSIONS else 1
    if source.archive is not None:  # It is held whole to be handed on.
        return source.size * factor if source.size * factor <= _LONGEST_FOR_A_THREAD else None
    if not is_file_on_disk(path):
        return None
    return os.path.getsize(path) * factor


def _other_processes(
    paths: list[str], costs: list[int | None], threads: int, executor: Executor | None
) -> AbstractContextManager[Workers | None]:
    if executor is not None:
        return workers_of(executor, threads, tasks.__name__, tasks.forget_dictionary)
    if _processes_pay(paths, costs, threads):
        from rlzidx.runtime.processes import Processes

        with suppress(OSError):  # They start up while this process reads the first file.
            return Processes(min(threads, len(paths) - 1), tasks.__name__, "Bio.SeqIO")
    return nullcontext()


def _processes_pay(paths: list[str], costs: list[int | None], threads: int) -> bool:
    # Sending a tiny file's draft back costs more than reading the file.
    gain = sum(cost - _COST_OF_SENDING for cost in costs[1:] if cost is not None)
    enough = len(costs) > 2 and gain >= _PROCESSES_PAY_FROM
    is_flat = 2 * sum(bool(_FLAT_FILE.search(path)) for path in paths) > len(paths)
    return threads > (1 if is_flat else _MOST_THREADS) and enough


def _epoch(number: int) -> int:
    """After how many files the snapshot for this file, which is not the first, is taken."""
    return 1 << 2 * (max(number.bit_length() - 2, 0) // 2)


class _Reader:
    """Without `workers`, the files are read by threads."""

    def __init__(
        self,
        collection: Collection,
        opener: Opener,
        sources: list[Source],
        costs: list[int | None],
        workers: Workers | None,
        threads: int,
    ) -> None:
        self._dictionary, self._ungap = collection.dictionary, collection.ungap
        self._opener, self._sources, self._costs = opener, sources, costs
        self._workers, self._threads = workers, threads

    def files(self) -> _Files:
        """Each file's batches, which the caller adds to the collection before it asks for more."""
        yield from self._read_here(0, self._dictionary.view)
        latest, done = self._dictionary.view(), 1
        for _, numbers in groupby(range(1, len(self._sources)), _epoch):
            with closing(self._read(numbers, latest)) as files:
                for file in files:
                    yield file
                    done += 1
                    is_due = 2 * done < len(self._sources) and _epoch(2 * done) == done
                    if is_due and len(self._dictionary) > _GROWTH_WORTH_A_SNAPSHOT * len(latest):
                        latest = self._dictionary.view()

    def _read(self, numbers: Iterator[int], view: View) -> _Files:
        """Files that have the same snapshot."""
        for is_read_here, run in groupby(numbers, self._is_read_here):
            if is_read_here:
                for number in run:
                    yield from self._read_here(number, lambda: view)
            else:
                yield from self._read_by_tasks(list(run), view)

    def _read_here(self, number: int, view: Callable[[], View]) -> _Files:
        for source, chunks in self._opener.genomes(self._sources[number]):
            batches = batches_of_file(source.path, chunks, self._ungap)
            yield source, draft_batches(batches, view, self._threads)

    def _is_read_here(self, number: int) -> bool:
        if (cost := self._costs[number]) is None:
            return True
        return self._workers is None and (self._threads == 1 or cost > _LONGEST_FOR_A_THREAD)

    def _read_by_tasks(self, numbers: list[int], view: View) -> _Files:
        if self._workers is None:
            draft = partial(tasks.draft_files, view, self._ungap)
            lots = self._lots(numbers, self._threads, _TASK_BYTES)
        else:
            draft = partial(tasks.draft_from_snapshot, tasks.Snapshot.of(view), self._ungap)
            # An Executor gets the snapshot with every task, which must be worth that.
            lots = self._lots(numbers, self._workers.count, max(_TASK_BYTES, 16 * len(view)))
        with closing(ordered_map(draft, lots, self._workers or self._threads)) as results:
            drafted = chain.from_iterable(results)
            for number, (batches, messages) in zip(numbers, drafted, strict=True):
                for message in messages:
                    give_warning(message)
                yield self._sources[number], iter(batches)

    def _lots(self, numbers: list[int], worker_count: int, enough: int) -> Iterator[list[File]]:
        """The files of each task: `enough` bytes, or less so as to leave some for each worker."""
        lot: list[File] = []
        size = 0
        for number in numbers:
            source = self._sources[number]
            path = source.path if self._workers is None else absolute(source.path)
            lot.append((path, list(self._opener.stored(source)) if source.archive else None))
            size += self._costs[number] or 0
            share = (numbers[-1] - number) // (2 * worker_count)
            if size >= enough or len(lot) >= min(share, _TASK_FILES):
                yield lot
                lot, size = [], 0
