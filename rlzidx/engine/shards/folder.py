"""The engine of a folder of shards."""

import os
import weakref
from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from functools import partial, reduce
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from rlzidx.engine.base import Engine
from rlzidx.engine.shards import merging
from rlzidx.engine.shards.asking import Asker, Question, call
from rlzidx.engine.shards.names import ShardedCatalog
from rlzidx.engine.shards.shard import Shard, close_shards
from rlzidx.errors import IndexFileError, counted, counting_queries_from, give_warning
from rlzidx.runtime.arrays import Array, Codes, Integers
from rlzidx.runtime.paths import FilePath, absolute
from rlzidx.runtime.progress import Progress
from rlzidx.runtime.resources import require_memory
from rlzidx.search.hits import HitColumns, within_limit
from rlzidx.search.request import NO_LIMIT, Request
from rlzidx.storage import index_file, shard_list
from rlzidx.storage.shard_list import Entry, ShardList
from rlzidx.storage.suffixes import SHARD_LIST
from rlzidx.storage.texts import Texts

if TYPE_CHECKING:
    from rlzidx.runtime.workers import Executor
    from rlzidx.search.genes.aligning import Alignments, Thresholds
    from rlzidx.search.genes.families import Genes

_SUMMED = "n", "N", "r", "d", "runs", "bytes"
_FEW_CELLS = 1 << 22


class Folder(NamedTuple):
    """As it was when it was loaded."""

    path: str
    listed: ShardList
    check_sums: bool


class Shards(Engine):
    def __init__(self, shards: list[Shard], folder: Folder, executor: "Executor | None") -> None:
        self.shards, self.folder, self.asker = shards, folder, Asker(executor)
        self._catalog, self.name = ShardedCatalog(shards), folder.path
        self.lengths, self.sample_count = self._catalog.lengths, self._catalog.sample_count
        self.alphabet = "".join(dict.fromkeys("".join(shard.alphabet for shard in shards)))
        protein = sum(int(shard.lengths.sum()) for shard in shards if shard.is_protein)
        self.is_protein = 2 * protein > self.lengths.sum().item()
        self.unknown_sections = tuple(sorted({n for own in shards for n in own.unknown_sections}))
        weakref.finalize(self, close_shards)

    def __reduce__(self) -> tuple[Any, ...]:
        return Shards, (self.shards, self.folder, None)

    def with_shards(self, shards: list[Shard]) -> "Shards":
        return Shards(shards, self.folder, self.asker.executor)

    @property
    def catalog(self) -> ShardedCatalog:
        return self._catalog

    def stats(self) -> dict[str, Any]:
        every = [shard.handle.engine().stats() for shard in self.shards]
        return every[0] | {
            "format_version": min(own["format_version"] for own in every),
            "samples": self.sample_count,
            "sequences": len(self.lengths),
            **{key: sum(own[key] for own in every) for key in _SUMMED},
            "letters": self.alphabet,
            "protein": self.is_protein,
            "components": dict(sum((Counter(own["components"]) for own in every), Counter())),
            "shards": len(every),
        }

    def check(self) -> None:
        for shard in self.shards:
            shard.handle.whole().check()

    # Searches

    def ask(self, question: Question, threads: int) -> Generator[Any, None, None]:
        return self.asker.ask(question, [shard.handle for shard in self.shards], threads)

    def _call(self, method: str, arguments: tuple[Any, ...], threads: int, *more: Any) -> Any:
        return self.ask(partial(call, method, arguments, more), threads)

    def _watched(self, patterns: Sequence[object], request: Request) -> Request:
        """One shard warns of odd characters for all: the one with the most letters of its own."""
        if not request.is_watched:
            shard = max(self.shards, key=lambda own: len(own.alphabet))
            shard.handle.engine().count(patterns, Request.checked("+"), 1)
        return request._replace(is_watched=True)

    def count(self, patterns: Sequence[object], request: Request, threads: int) -> Integers:
        counts = self._call("count", (patterns, self._watched(patterns, request)), threads)
        return sum(counts, np.zeros(len(patterns), np.int64))

    def count_by_sample(
        self, patterns: Sequence[object], request: Request, threads: int
    ) -> Integers:
        if (cells := len(patterns) * self.sample_count) > _FEW_CELLS:
            require_memory(8 * cells, f"a table of {cells:,} counts", "give fewer patterns at once")
        table = np.empty((len(patterns), self.sample_count), np.int64)
        found = self._call("count_by_sample", (patterns, self._watched(patterns, request)), threads)
        for (first, last), own in zip(pairwise(self._catalog.first_samples), found, strict=True):
            table[:, first:last] = own
        return table

    def locate(
        self,
        patterns: Sequence[object],
        request: Request,
        threads: int,
        limit: int = NO_LIMIT,
        sort: bool = True,
    ) -> HitColumns:
        arguments = patterns, self._watched(patterns, request)
        found = self._call("locate", arguments, threads, limit, sort)
        return merging.merged_hits(found, self._catalog.firsts.tolist(), limit)

    def stream(
        self, patterns: Sequence[object], request: Request, threads: int, limit: int
    ) -> Iterator[HitColumns]:
        """Patterns with too many hits are halved, down to one, which goes shard by shard."""
        request, firsts = self._watched(patterns, request), self._catalog.firsts.tolist()
        lots = [(0, len(patterns))]
        while lots:
            first, last = lots.pop()
            own = patterns[first:last]
            question = partial(merging.few_hits, own, request, limit)
            with counting_queries_from(first), closing(self.ask(question, threads)) as answers:
                found = merging.unless_too_many(answers)
            if found is not None:
                yield merging.merged_hits(found, firsts, limit).moved(0, first)
            elif last - first > 1:
                lots += [((first + last) // 2, last), (first, (first + last) // 2)]
            else:
                parts = (
                    hits.moved(sequence, first)
                    for shard, sequence in zip(self.shards, firsts, strict=False)
                    for hits in shard.handle.engine().stream(own, request, threads, limit)
                )
                yield from within_limit(parts, limit)

    def mems(self, patterns: Sequence[object], min_length: int, threads: int) -> Integers:
        found: Iterator[Integers] = self._call("mems", (patterns, min_length), threads)
        return reduce(merging.merged_mems, found)

    def align(
        self, genes: "Genes", thresholds: "Thresholds", threads: int, progress: Progress
    ) -> "list[Alignments]":
        progress.begin("aligning", len(self.shards), "shards")
        found, answers = [], self.ask(partial(_aligned, genes, thresholds), threads)
        for first, own in zip(self._catalog.firsts[:-1].tolist(), answers, strict=True):
            for alignments in own:
                alignments.windows[:, 0] += first
            found += own
            progress.advance(1)
        return found

    def shared_kmers(self, queries: list[Codes], k: int, threads: int) -> Integers:
        return np.hstack(list(self._call("shared_kmers", (queries, k), threads)))

    # Letters

    def letters(self, sequence: int, start: int, end: int, is_minus: bool = False) -> bytes:
        return self.regions(*(np.array([cell]) for cell in (sequence, start, end, is_minus)))[0]

    def regions(self, sequence: Array, start: Array, end: Array, is_minus: Array) -> Texts:
        def texts_of(shard: Shard, rows: Array, own: Array) -> Texts:
            return shard.handle.engine().regions(own, start[rows], end[rows], is_minus[rows])

        return self._catalog.by_shard(sequence, texts_of)

    def whole_letters(self, first: int, last: int) -> bytes:
        firsts, parts = self._catalog.firsts, []
        for number in range(firsts.searchsorted(first, "right") - 1, firsts.searchsorted(last)):
            low, high = firsts[number : number + 2].tolist()
            engine = self.shards[number].handle.engine()
            parts.append(engine.whole_letters(max(first, low) - low, min(last, high) - low))
        return b"".join(parts)

    # The folder

    def save(self, path: FilePath, packed: bool | None, threads: int | None) -> None:
        """To a folder, a shard at a time; or else as one index."""
        from rlzidx.engine.merging import check_editable, merged

        path = os.fsdecode(path)
        if not (path.endswith(os.sep) or os.path.isdir(path)):
            check_editable(self)
            index_file.check_writable(path)
            merged([self], threads).save(path, packed, threads)
            return
        with shard_list.writing(path):
            is_own = os.path.realpath(path) == os.path.realpath(self.folder.path)
            old = shard_list.shards_in(path)[0] if is_own else shard_list.check_own(path)
            if is_own and old.entries != self.folder.listed.entries:
                raise IndexFileError(f"{path}: the shards have changed since they were loaded")
            has_list = not is_own or shard_list.read_list(path) is not None
            kept = {entry.file: entry for entry in old.entries if is_own}
            entries = [
                kept[shard.file]
                if is_own and not shard.is_changed and packed in (None, shard.is_packed)
                else _stage(shard, path, shard.is_packed if packed is None else packed, threads)
                for shard in self.shards
            ]
            shard_list.commit(path, self.folder.listed._replace(entries=entries), old)
            if not has_list:  # A folder that was put together by hand stays so.
                os.unlink(os.path.join(path, SHARD_LIST))
            if is_own:
                saved = open_folder(path, self.folder.check_sums, None, quiet=True)
                self.shards, self.folder, self._catalog = saved.shards, saved.folder, saved.catalog


def _aligned(
    genes: "Genes", thresholds: "Thresholds", engine: Engine, threads: int
) -> "list[Alignments]":
    return engine.align(genes, thresholds, threads, Progress(False))


def _stage(shard: Shard, folder: str, packed: bool, threads: int | None) -> Entry:
    file = shard.file
    if packed != shard.is_packed:
        file = file.rpartition(".")[0] + (".rlza" if packed else ".rlz")
    sections = shard.own_index(threads).sections_as(packed, threads)
    staged = shard_list.staged(folder, file)
    return Entry(file, index_file.write(staged, sections, like=os.path.join(folder, shard.file)))


def open_folder(
    path: FilePath, check_sums: bool, executor: "Executor | None", *, quiet: bool = False
) -> Shards:
    name = os.fsdecode(path)
    listed, paths = shard_list.shards_in(name)
    shards = [
        Shard.of_file(entry.file, own, check_sums)
        for entry, own in zip(listed.entries, paths, strict=True)
    ]
    if shard_list.shards_in(name)[0] != listed:
        raise IndexFileError(f"{name}: the shards changed while they were loaded; try again")
    if (slow := sum(shard.is_old or shard.is_packed for shard in shards)) and not quiet:
        message = (
            f"{name} has {counted(slow, 'packed or older shard')}, whose index is derived in "
            "memory for each search; `rlzidx unpack` or `rlzidx upgrade` does that once and for all"
        )
        give_warning(message)
    return Shards(shards, Folder(absolute(name), listed, check_sums), executor)


def upgrade_folder(path: str) -> bool:
    shard_list.shards_in(path)
    with shard_list.writing(path):
        old = open_folder(path, True, None, quiet=True)
        shards = [shard._replace(is_changed=shard.is_old) for shard in old.shards]
        if has_old := any(shard.is_old for shard in shards):
            old.with_shards(shards).save(path, None, None)
    return has_old
