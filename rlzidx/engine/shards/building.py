"""Build a folder of shards. Each worker builds whole shards, and writes them itself.

A shard's *plan* is a hash of all that it is made from. A file whose plan is still the same is
finished, so a build that was stopped, or is given more input, makes only the rest.
"""

import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, closing, suppress
from functools import partial
from typing import NamedTuple

import numpy as np
import xxhash

from rlzidx._version import __version__
from rlzidx.construction import jobs
from rlzidx.engine.base import Engine
from rlzidx.engine.doubles import warn_of_namesakes
from rlzidx.engine.editing import chosen_samples
from rlzidx.engine.inputs import Input, warn_of_idle_options
from rlzidx.engine.merging import with_samples
from rlzidx.engine.pooling import warn_of_pooled_genomes
from rlzidx.engine.shards.stock import Shelf, Stock
from rlzidx.engine.single import Single
from rlzidx.errors import IndexFileError, collecting_warnings, give_warning
from rlzidx.io.sample_lists import SampleList
from rlzidx.io.sources import Source, names_of_sources
from rlzidx.runtime.arrays import Integers
from rlzidx.runtime.parallel import Threads, Workers, ordered_map, slices
from rlzidx.runtime.paths import absolute, is_file_on_disk
from rlzidx.runtime.progress import Progress
from rlzidx.runtime.workers import workers_of
from rlzidx.storage import index_file, shard_list
from rlzidx.storage.catalog import Catalog, joining
from rlzidx.storage.catalog.grouping import Grouping
from rlzidx.storage.index_file import Sections
from rlzidx.storage.shard_list import Entry, ShardList
from rlzidx.storage.texts import splice

_PROCESSES_PAY_FROM = 20_000_000  # bytes of input
_MOST_WARNINGS = 20


class Cutting(NamedTuple):
    size: int  # samples in a shard
    only: SampleList | None
    exclude: SampleList | None

    def shards_of(self, samples: list[str]) -> list[Integers]:
        chosen = chosen_samples(samples, self.only, self.exclude)
        return [chosen[part] for part in slices(len(chosen), self.size)]


class _FromFiles(NamedTuple):
    plan: str
    size: int
    sources: list[Source]
    samples: list[str]

    def sections(self, options: jobs.Options) -> Sections:
        mode = "file" if len(self.samples) == 1 else options.samples
        engine = Single(jobs.from_files(self.sources, None, options._replace(samples=mode)))
        warn_of_pooled_genomes(engine)
        return with_samples(engine, self.samples).sections


class _FromStock(NamedTuple):
    plan: str
    size: int
    shelves: list[Shelf]
    names: Sections

    def sections(self, options: jobs.Options) -> Sections:
        inputs = ((shelf.input, shelf.batches(options.ungap)) for shelf in self.shelves)
        return jobs.from_batches(self.names, inputs, options.threads)


_Recipe = _FromFiles | _FromStock


def build_folder(folder: str, inputs: list[Input], cutting: Cutting, options: jobs.Options) -> None:
    warn_of_idle_options(inputs, options)
    with ExitStack() as stack:
        stack.enter_context(shard_list.writing(folder))
        old = shard_list.check_own(folder)
        progress = stack.enter_context(closing(Progress(options.progress)))
        if len(inputs) == 1 and isinstance(inputs[0], list) and _are_samples(inputs[0], options):
            recipes: list[_Recipe] = list(_of_files(inputs[0], cutting, options))
        else:
            stack.callback(_delete, spool := absolute(os.path.join(folder, ".spool")))
            recipes = list(_of_stock(spool, inputs, cutting, options, progress))
        _build(absolute(folder), recipes, ShardList([], cutting.size), old, options, progress)


def _are_samples(sources: list[Source], options: jobs.Options) -> bool:
    """Whether each file is one, and any worker can read it."""
    by_file = options.samples == "file" or (options.samples is None and len(sources) > 1)
    paths = [source.archive or source.path for source in sources]
    can_be_read = all(map(is_file_on_disk, paths))
    return (
        by_file and options.naming.sample is None and can_be_read and len({*sources}) == len(paths)
    )


def _plan(*facts: object) -> str:
    return xxhash.xxh3_128_hexdigest(ascii((__version__, *facts)).encode())


def _of_files(sources: list[Source], cutting: Cutting, options: jobs.Options) -> Iterator[_Recipe]:
    names = names_of_sources(sources)
    files: dict[str, list[Source]] = {name: [] for name in names.values()}
    for own in sources:
        whole = own._replace(path=absolute(own.path), archive=own.archive and absolute(own.archive))
        files[names[own.named_as]].append(whole)
    samples, name = list(files), options.naming.name
    for numbers in cutting.shards_of(samples):
        chosen = [samples[number] for number in numbers.tolist()]
        read = [source for sample in chosen for source in files[sample]]
        states = [os.stat(source.archive or source.path) for source in read]
        stamps = [(state.st_size, state.st_mtime_ns) for state in states]
        plan = _plan(read, chosen, stamps, options.samples, options.ungap, name and name.pattern)
        yield _FromFiles(plan, sum(size for size, _ in stamps), read, chosen)


def _of_stock(
    spool: str, inputs: list[Input], cutting: Cutting, options: jobs.Options, progress: Progress
) -> Iterator[_Recipe]:
    if len(inputs) > 1 or (isinstance(inputs[0], list) and inputs[0][0].accession):
        options = options._replace(samples=options.samples or "file")
    progress.begin_count("reading", "sequences")
    with open(spool, "wb") as file:
        stock = Stock(file, progress)
        catalogs = [
            stock.add_index(own) if isinstance(own, Engine) else stock.add_files(own, options)
            for own in inputs
        ]
    warn_of_namesakes([name for catalog in catalogs for name in catalog.samples])
    grouping = joining.grouping_of(catalogs)
    rule = joining.Rule.shared_by(map(joining.Rule.of, catalogs))
    whole = catalogs[0]
    if len(catalogs) > 1:
        whole = Catalog(joining.joined(map(joining.whole, catalogs), grouping, rule))
    order = np.argsort(whole.sample_numbers, kind="stable")
    edges = np.searchsorted(whole.sample_numbers[order], np.arange(whole.sample_count + 1))
    for samples in cutting.shards_of(whole.samples):
        own = np.sort(np.concatenate([order[edges[n] : edges[n + 1]] for n in samples.tolist()]))
        numbers = np.searchsorted(samples, whole.sample_numbers[own])
        own_grouping = Grouping(splice((grouping.samples, samples)), numbers)
        names = joining.joined([(whole, own)], own_grouping, rule)
        shelves = stock.shelves_of(own)
        digests = xxhash.xxh3_128_hexdigest(b"".join(one.places[:, 2].tobytes() for one in shelves))
        plan = _plan(index_file.digest_of(names), digests, options.ungap)
        yield _FromStock(plan, int(whole.lengths[own].sum()), shelves, names)


def _build(
    folder: str,
    recipes: list[_Recipe],
    new: ShardList,
    old: ShardList,
    options: jobs.Options,
    progress: Progress,
) -> None:
    file = None
    for recipe in recipes:
        new.entries.append(Entry(file := shard_list.name_after(file), None, recipe.plan))
    paths = _paths_for(folder, new, old)
    missing = [job for job in zip(paths, recipes, strict=True) if not _is_sound(job[0])]
    progress.begin("building", len(missing), "shards")
    messages: dict[str, None] = {}
    with _workers(options, [recipe for _, recipe in missing]) as workers:
        threads = 1 if options.executor else max(1, options.threads // workers.count)
        own = options._replace(threads=threads, progress=False, executor=None, is_part=True)
        for said in ordered_map(partial(_build_shard, own), missing, workers):
            messages |= dict.fromkeys(said)
            progress.advance(1)
    progress.close()
    for message in list(messages)[:_MOST_WARNINGS]:
        give_warning(message)
    for number, (entry, path) in enumerate(zip(new.entries, paths, strict=True)):
        if (digest := index_file.stored_digest(path)) is None:
            raise IndexFileError(f"{path} is not there; the workers must share this folder")
        new.entries[number] = entry._replace(digest=digest)
        if path != os.path.join(folder, entry.file):
            os.replace(path, shard_list.staged(folder, entry.file))
    shard_list.commit(folder, new, old)
    for name in os.listdir(folder):  # what stopped builds have left
        if name.startswith((".shard-", ".rlzidx-")):
            _delete(os.path.join(folder, name))


def _paths_for(folder: str, new: ShardList, old: ShardList) -> list[str]:
    """Where each shard is to be built, if it is not there already."""
    paths = [os.path.join(folder, entry.file) for entry in new.entries]
    if not (old.entries and old.is_finished):
        wanted = {(entry.file, entry.plan) for entry in new.entries}
        for entry in old.entries:
            if (entry.file, entry.plan) not in wanted:
                _delete(os.path.join(folder, entry.file))
        shard_list.write_list(folder, new)
        return paths
    # A finished collection stays as it is until all that is to replace it is ready.
    return [
        path
        if entry._replace(digest=index_file.stored_digest(path)) in old.entries[number : number + 1]
        else os.path.join(folder, f".{entry.file}.{entry.plan}")
        for number, (entry, path) in enumerate(zip(new.entries, paths, strict=True))
    ]


def _is_sound(path: str) -> bool:
    try:
        index_file.read(path)
    except IndexFileError:
        _delete(path)
        return False
    return True


def _workers(options: jobs.Options, recipes: list[_Recipe]) -> AbstractContextManager[Workers]:
    if options.executor is not None:
        return workers_of(options.executor, options.threads, __name__)
    count = max(1, min(options.threads, len(recipes)))
    if count > 1 and sum(recipe.size for recipe in recipes) >= _PROCESSES_PAY_FROM:
        from rlzidx.runtime.processes import Processes

        with suppress(OSError):
            return Processes(count, __name__)
    return Threads(count)


def _build_shard(options: jobs.Options, job: tuple[str, _Recipe]) -> list[str]:
    """Runs on a worker, and returns the warnings."""
    path, recipe = job
    with collecting_warnings() as messages:
        index_file.write(path, recipe.sections(options))
    return messages


def _delete(path: str) -> None:
    with suppress(FileNotFoundError):
        os.unlink(path)
