"""Make an index. The machinery is imported on first use, so that queries start quickly."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable
from contextlib import nullcontext
from typing import TYPE_CHECKING

from rlzidx.errors import IndexFileError, InputError

if TYPE_CHECKING:
    from rlzidx.construction.drafts import Record
    from rlzidx.index import Index
    from rlzidx.io.sample_lists import SampleList
    from rlzidx.runtime.paths import FilePath
    from rlzidx.runtime.workers import Executor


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
    only: SampleList | None = None,
    exclude: SampleList | None = None,
    shard_size: int | None = None,
) -> Index:
    """Index genomes from files.

    The same input gives the same index, byte for byte, on any threads or executor.

    Args:
        paths: FASTA, GFF3, GenBank or EMBL files, compressed or not; folders, tar or zip archives
            of them; "-"; or indexes, which keep their samples.
        reference: a sample's name or a FASTA file, by default the first sample. It changes size
            and speed, never answers.
        samples: "file", "record" or "pansn": how sequences are grouped.
        threads: by default, every core.
        progress: draw a bar on standard error.
        executor: a `concurrent.futures.Executor` or a Dask client, whose workers read the files,
            or build whole shards.
        ungap: drop "-" and "." from the sequences.
        id_regexp: its first group, in each header, is the sequence's name.
        sample_regexp: its first group, in each header, is the sample's name.
        recursive: search the subfolders even of a folder that has genomes of its own.
        file_list: a file of more paths, one on a line.
        output: save the index here. Whether that can be done is found out before the work.
        only, exclude: which samples to keep, as for `Index.select`.
        shard_size: make `output` a folder of shards with so many samples each. A build that was
            stopped goes on from its finished shards.

    Raises:
        InputError: for a file that cannot be read, naming it and the line; or a bad option.
        MemoryLimitError: if the build would not fit in memory.

    >>> _ = pathlib.Path("genomes.fa").write_text(">a\\nGATTACA\\n>b\\nGATTTCA\\n")
    >>> rlzidx.build("genomes.fa")
    <Index: 2 samples, 2 sequences, 14 letters>
    """
    from rlzidx.construction import jobs
    from rlzidx.engine.adding import built
    from rlzidx.engine.inputs import inputs_of
    from rlzidx.index import Index, load
    from rlzidx.io.inputs import given_paths
    from rlzidx.storage import index_file

    options = jobs.Options.checked(
        samples, threads, progress, executor, ungap, id_regexp, sample_regexp
    )
    given = given_paths(paths, file_list)
    if shard_size is not None:
        from rlzidx.engine.shards.building import Cutting, build_folder

        if output is None or reference is not None or operator.index(shard_size) < 1:
            raise InputError(
                "`shard_size` must be 1 or more, and needs `output` but no `reference`"
            )
        cutting = Cutting(shard_size, only, exclude)
        build_folder(os.fsdecode(output), inputs_of(given, recursive), cutting, options)
        return load(output, executor=executor)
    if output is None:
        return Index(built(inputs_of(given, recursive), reference, options, only, exclude))
    if os.fsdecode(output).endswith(os.sep) and not os.path.isfile(os.fsdecode(output)[:-1]):
        raise IndexFileError(
            f"{os.fsdecode(output)}: cannot write the index: it names a folder; with `shard_size`, "
            "that gets shards"
        )
    index_file.check_writable(output)
    # With its output among its inputs, a build is an edit, and keeps other writers waiting.
    is_edit = os.path.exists(output) and os.path.realpath(os.fsdecode(output)) in map(
        os.path.realpath, given
    )
    with load(output, lock=True) if is_edit else nullcontext() as old:
        index = Index(built(inputs_of(given, recursive), reference, options, only, exclude))
        index.save(output, packed=old is not None and "packed" in old.stats()["components"])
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
    from rlzidx.engine.pooling import warn_of_pooled_genomes
    from rlzidx.engine.single import Single
    from rlzidx.index import Index

    options = jobs.Options.checked(
        samples, threads, progress, None, ungap, id_regexp, sample_regexp
    )
    warn_of_pooled_genomes(engine := Single(jobs.from_records(records, reference, options)))
    return Index(engine)
