"""Make an index. The machinery is imported on first use, so that queries start quickly."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rlzidx.construction.drafts import Record
    from rlzidx.index import Index
    from rlzidx.runtime.paths import FilePath
    from rlzidx.runtime.workers import Executor
    from rlzidx.storage.index_file import Sections


def build(
    paths: FilePath | Iterable[FilePath],
    reference: FilePath | None = None,
    samples: str | None = None,
    threads: int | None = None,
    progress: bool = False,
    *,
    executor: Executor | None = None,
    ungap: bool = False,
    id_regexp: str | None = None,
    sample_regexp: str | None = None,
    recursive: bool = False,
    file_list: FilePath | None = None,
    output: FilePath | None = None,
) -> Index:
    """Index genomes from files.

    The same input gives the same index, byte for byte, on any threads or executor.

    Args:
        paths: FASTA, GFF3, GenBank or EMBL files, compressed or not; folders, tar or zip archives
            of them; or "-".
        reference: a sample's name or a FASTA file, by default the first sample. It changes size
            and speed, never answers.
        samples: "file", "record" or "pansn": how sequences are grouped.
        threads: by default, every core.
        progress: draw a bar on standard error.
        executor: a `concurrent.futures.Executor` or a Dask client, whose workers read the files.
        ungap: drop "-" and "." from the sequences.
        id_regexp: its first group, in each header, is the sequence's name.
        sample_regexp: its first group, in each header, is the sample's name.
        recursive: search the subfolders even of a folder that has genomes of its own.
        file_list: a file of more paths, one on a line.
        output: save the index here. Whether that can be done is found out before the work.

    Raises:
        InputError: for a file that cannot be read, naming it and the line; or a bad option.
        MemoryLimitError: if the build would not fit in memory.

    >>> _ = pathlib.Path("genomes.fa").write_text(">a\\nGATTACA\\n>b\\nGATTTCA\\n")
    >>> rlzidx.build("genomes.fa")
    <Index: 2 samples, 2 sequences, 14 letters>
    """
    from rlzidx.construction import jobs
    from rlzidx.io.inputs import given_paths
    from rlzidx.storage import index_file

    options = jobs.Options.checked(
        samples, threads, progress, executor, ungap, id_regexp, sample_regexp, recursive
    )
    given = given_paths(paths, file_list)
    if output is not None:
        index_file.check_writable(output)
    index = _index_of(jobs.from_files(given, reference, options))
    if output is not None:
        index.save(output)
    return index


def build_from_records(
    records: Iterable[Record],
    *,
    reference: str | None = None,
    samples: str | None = None,
    threads: int | None = None,
    progress: bool = False,
    ungap: bool = False,
    id_regexp: str | None = None,
    sample_regexp: str | None = None,
) -> Index:
    """Index sequences from memory, one at a time.

    Args:
        records: any iterable of SeqRecords or (name, sequence) pairs.
        reference, samples, threads, progress, ungap, id_regexp, sample_regexp: as for `build`.

    Raises:
        InputError, MemoryLimitError: as `build` does.

    >>> rlzidx.build_from_records([("a", "GATTACA"), ("b", "GATTTCA")])
    <Index: 2 samples, 2 sequences, 14 letters>
    """
    from rlzidx.construction import jobs

    options = jobs.Options.checked(
        samples, threads, progress, None, ungap, id_regexp, sample_regexp
    )
    return _index_of(jobs.from_records(records, reference, options))


def _index_of(sections: Sections) -> Index:
    from rlzidx.engine.pooling import warn_of_pooled_genomes
    from rlzidx.engine.single import Engine
    from rlzidx.index import Index

    warn_of_pooled_genomes(engine := Engine(sections))
    return Index(engine)
