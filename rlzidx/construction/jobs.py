"""The ways to make an index's sections: from files or records, by appending, from another form."""

import os
from collections.abc import Iterable, Sequence
from contextlib import closing
from difflib import get_close_matches
from typing import NamedTuple

from rlzidx.construction import appending, format1, format2, unpacking
from rlzidx.construction.collection import Collection
from rlzidx.construction.drafts import (
    Batch,
    Record,
    batches_of_file,
    batches_of_letters,
    batches_of_records,
    draft_batches,
)
from rlzidx.construction.first_pass import read_files
from rlzidx.construction.remarks import remark_on
from rlzidx.construction.reusing import Sequences, add_sequences
from rlzidx.construction.second_pass import freeze
from rlzidx.errors import InputError
from rlzidx.io.inputs import expand_inputs
from rlzidx.io.sources import Source, genomes_of
from rlzidx.packed.archive import Archive
from rlzidx.phrases._store import Store
from rlzidx.runtime.arrays import Integers
from rlzidx.runtime.paths import FilePath
from rlzidx.runtime.progress import Progress
from rlzidx.runtime.resources import thread_count
from rlzidx.runtime.workers import Executor
from rlzidx.storage import index_file, samples
from rlzidx.storage.catalog import Catalog
from rlzidx.storage.catalog.describing import describe
from rlzidx.storage.catalog.naming import Naming
from rlzidx.storage.index_file import Sections
from rlzidx.storage.texts import Texts

Part = Iterable[bytes] | Sequences  # the letters of each sequence, or the index that has them


class Options(NamedTuple):
    samples: str | None
    threads: int
    progress: bool
    executor: Executor | None
    ungap: bool
    naming: Naming
    is_part: bool = False  # of a larger collection, and so not to be judged by its size

    @classmethod
    def checked(
        cls,
        mode: str | None,
        threads: int | None,
        progress: bool,
        executor: Executor | None,
        ungap: bool,
        id_regexp: str | None,
        sample_regexp: str | None,
    ) -> "Options":
        samples.check_mode(mode)
        naming, cores = Naming.checked(id_regexp, sample_regexp), thread_count(threads)
        return cls(mode, cores, progress, executor, bool(ungap), naming)


def from_files(files: list[Source], reference: FilePath | None, options: Options) -> Sections:
    if options.samples is None and len({own.named_as for own in files}) == 1 and files[0].accession:
        options = options._replace(samples="file")  # A chromosome and its plasmids are one genome.
    collection = Collection(options.ungap)
    collection.is_settled = reference is not None
    sample = None if reference is None else _start_from(collection, reference, files, options)
    with closing(Progress(options.progress)) as progress:
        read_files(collection, files, options.threads, options.executor, progress)
        return _finish(collection, sample, None, options, progress)


def from_records(records: Iterable[Record], reference: str | None, options: Options) -> Sections:
    collection = Collection(options.ungap)
    collection.is_settled = reference is not None
    with closing(Progress(options.progress)) as progress:
        _read_records(collection, records, options.threads, progress)
        if not collection.headers:
            raise InputError("no sequences: no records were given")
        return _finish(collection, reference, None, options, progress)


def from_texts(texts: Texts, threads: int) -> Sections:
    """An index for the package's own use, with numbers for names and no remarks."""
    collection, progress = Collection(ungap=False), Progress(shown=False)
    _read_records(collection, ((str(n), text) for n, text in enumerate(texts)), threads, progress)
    names = describe(collection.headers, collection.lengths(), collection.inputs, "record")
    return names | freeze(collection, threads, progress)


def from_parts(
    parts: Sequence[Part], threads: int, shown: bool, old: Store | None = None
) -> Sections:
    """All sections but the catalog's. With `old`, the parts are appended to that."""
    collection = Collection(ungap=False) if old is None else appending.resume(old, False)
    # The samples of one index have voted on its dictionary already.
    collection.is_settled = len(parts) == 1 and isinstance(parts[0], Sequences)
    with closing(Progress(shown)) as progress:
        progress.begin("reading")
        for part in parts:
            if isinstance(part, Sequences):
                add_sequences(collection, part, threads)
            else:
                _read_batches(collection, None, batches_of_letters(part), threads, progress)
        if old is not None:
            return appending.extend(old, collection, threads, progress)
        return freeze(collection, threads, progress)


def from_batches(
    names: Sections, inputs: Iterable[tuple[str | None, Iterable[Batch]]], threads: int
) -> Sections:
    """`names` is their catalog. An input with no path is an index, whose letters draw no remark."""
    collection, progress = Collection(ungap=False), Progress(shown=False)
    for path, batches in inputs:
        _read_batches(collection, path, batches, threads, progress)
    collection.input_of_kind = {kind: own for kind, own in collection.input_of_kind.items() if own}
    sections = names | freeze(collection, threads, progress)
    remark_on(sections, collection, None, judges_size=False)
    return sections


def _read_batches(
    collection: Collection,
    path: str | None,
    batches: Iterable[Batch],
    threads: int,
    progress: Progress,
) -> None:
    drafted = draft_batches(batches, collection.dictionary.view, threads)
    collection.add_input(path, drafted, progress)


def _read_records(
    collection: Collection, records: Iterable[Record], threads: int, progress: Progress
) -> None:
    progress.begin("reading")
    _read_batches(
        collection, None, batches_of_records(records, collection.ungap), threads, progress
    )


def appended(store: Store, files: list[Source], options: Options) -> Sections:
    collection = appending.resume(store, options.ungap)
    with closing(Progress(options.progress)) as progress:
        read_files(collection, files, options.threads, options.executor, progress)
        return _finish(collection, None, store, options, progress)


def upgraded(old: Sections, shows_progress: bool) -> Sections:
    with closing(Progress(shows_progress)) as progress:
        older = format1 if index_file.version_of(old) == 1 else format2
        sections: Sections = older.derive_sections(old, thread_count(None), progress)
        return sections


def unpacked(
    archive: Archive, lengths: Integers, threads: int | None, shows_progress: bool
) -> Sections:
    with closing(Progress(shows_progress)) as progress:
        return unpacking.derive_sections(archive, lengths, thread_count(threads), progress)


def _start_from(
    collection: Collection, reference: FilePath, files: list[Source], options: Options
) -> str | None:
    """Start the dictionary from a reference that is a file; else return the sample it names."""
    name = os.fsdecode(reference)
    provenances = [samples.provenance_of(own.named_as, 1) for own in files]
    by_file = samples.samples_by_file(provenances, options.samples) and not options.naming.sample
    known = samples.names_of_files(provenances) if by_file else []
    if name in known:
        return name
    if os.path.exists(name) or not isinstance(reference, str):
        for source, chunks in genomes_of(expand_inputs(name)):
            batches = batches_of_file(source.path, chunks, options.ungap)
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
    sections = describe(
        headers,
        collection.lengths(),
        collection.inputs,
        options.samples,
        previous,
        options.naming,
    )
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
    remark_on(sections, collection, store, not options.is_part)
    return sections
