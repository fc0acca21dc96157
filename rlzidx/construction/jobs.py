"""The ways to make an index's sections: from files or records, by appending, from another form."""

import os
from collections.abc import Iterable
from contextlib import closing
from difflib import get_close_matches
from typing import NamedTuple

from rlzidx.arrays import Integers
from rlzidx.construction import appending, format1, unpacking
from rlzidx.construction.collection import Collection
from rlzidx.construction.drafts import Record, batches_of_file, batches_of_records, draft_batches
from rlzidx.construction.first_pass import read_files
from rlzidx.construction.progress import Progress
from rlzidx.construction.remarks import remark_on
from rlzidx.construction.second_pass import freeze
from rlzidx.construction.workers import Executor
from rlzidx.errors import InputError
from rlzidx.io import samples
from rlzidx.io.catalog import Catalog, describe
from rlzidx.io.index_file import FilePath, Sections
from rlzidx.io.inputs import expand_inputs
from rlzidx.io.texts import Texts
from rlzidx.packed.archive import Archive
from rlzidx.phrases._store import Store
from rlzidx.resources import thread_count


class Options(NamedTuple):
    samples: str | None
    threads: int
    progress: bool
    executor: Executor | None = None

    @classmethod
    def checked(
        cls, mode: str | None, threads: int | None, progress: bool, executor: Executor | None = None
    ) -> "Options":
        samples.check_mode(mode)
        return cls(mode, thread_count(threads), progress, executor)


def from_files(
    paths: FilePath | Iterable[FilePath], reference: FilePath | None, options: Options
) -> Sections:
    files = expand_inputs(paths)
    collection = Collection()
    sample = None if reference is None else _start_from(collection, reference, files, options)
    with closing(Progress(options.progress)) as progress:
        read_files(collection, files, options.threads, options.executor, progress)
        return _finish(collection, sample, None, options, progress)


def from_records(records: Iterable[Record], reference: str | None, options: Options) -> Sections:
    collection = Collection()
    with closing(Progress(options.progress)) as progress:
        progress.begin("reading")
        drafted = draft_batches(
            batches_of_records(records), collection.dictionary.view, options.threads
        )
        collection.add_input(None, progress.counting(drafted))
        if not collection.headers:
            raise InputError("no sequences: no records were given")
        return _finish(collection, reference, None, options, progress)


def appended(store: Store, paths: FilePath | Iterable[FilePath], options: Options) -> Sections:
    files = expand_inputs(paths)
    collection = appending.resume(store)
    with closing(Progress(options.progress)) as progress:
        read_files(collection, files, options.threads, options.executor, progress)
        return _finish(collection, None, store, options, progress)


def upgraded(old: Sections, shows_progress: bool) -> Sections:
    with closing(Progress(shows_progress)) as progress:
        return format1.derive_sections(old, thread_count(None), progress)


def unpacked(
    archive: Archive, lengths: Integers, threads: int | None, shows_progress: bool
) -> Sections:
    with closing(Progress(shows_progress)) as progress:
        return unpacking.derive_sections(archive, lengths, thread_count(threads), progress)


def _start_from(
    collection: Collection, reference: FilePath, files: list[str], options: Options
) -> str | None:
    """Start the dictionary from a reference that is a file; else return the sample it names."""
    name = os.fsdecode(reference)
    sources = [samples.source_of(path, 1) for path in files]
    by_file = samples.groups_by_file(sources, options.samples)
    known = samples.names_of_files(sources) if by_file else []
    if name in known:
        return name
    if os.path.exists(name) or not isinstance(reference, str):
        for path in expand_inputs(name):
            batches = batches_of_file(path)
            for batch in draft_batches(batches, collection.dictionary.view, options.threads):
                collection.learn(batch.draft)
        return None
    if by_file:
        raise _unknown_reference(name, known)
    return name


def _unknown_reference(name: str, known: list[str]) -> InputError:
    close = get_close_matches(name, known[:10_000])
    hint = f"; did you mean {', '.join(close)}?" if close else ""
    return InputError(f"the reference {name!r} is neither a sample nor a file{hint}")


def _finish(
    collection: Collection,
    reference: str | None,
    store: Store | None,
    options: Options,
    progress: Progress,
) -> Sections:
    """`store` is the index that is appended to, if any."""
    previous = None if store is None else Catalog(store.sections)
    headers, collection.headers = collection.headers, Texts()
    sections = describe(headers, collection.lengths(), collection.inputs, options.samples, previous)
    del headers
    if reference is not None:
        catalog = Catalog(sections)
        if reference not in catalog.samples:
            raise _unknown_reference(reference, list(catalog.samples))
        if reference != catalog.samples[0]:
            progress.begin("changing the reference")
            collection.regrow_from(catalog.numbers_of(reference))
    if store is None:
        sections |= freeze(collection, options.threads, progress)
    else:
        sections |= appending.extend(store, collection, options.threads, progress)
    progress.close()
    remark_on(sections)
    return sections
