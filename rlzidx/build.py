"""Make an index. The machinery is imported on first use, so that queries start quickly."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rlzidx.construction.drafts import Record
    from rlzidx.construction.workers import Executor
    from rlzidx.index import Index
    from rlzidx.io.index_file import FilePath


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
) -> Index:
    """Index FASTA, GenBank or EMBL files, compressed or not, folders of them, or "-".

    `reference` is a sample's name or a FASTA file, and by default the first sample. It changes
    size and speed, never answers. `samples` is "file", "record" or "pansn". `threads` defaults to
    every core. `progress` draws a bar on standard error. `executor` is a
    `concurrent.futures.Executor` or a Dask client whose workers read the files. The same input
    gives the same index, byte for byte, whatever the last three are.

    >>> _ = pathlib.Path("genomes.fa").write_text(">a\\nGATTACA\\n>b\\nGATTTCA\\n")
    >>> rlzidx.build("genomes.fa")
    <Index: 2 samples, 2 sequences, 14 letters>
    """
    from rlzidx.construction import jobs
    from rlzidx.index import Index

    options = jobs.Options.checked(samples, threads, progress, executor, ungap, id_regexp)
    return Index(jobs.from_files(paths, reference, options))


def build_from_records(
    records: Iterable[Record],
    *,
    reference: str | None = None,
    samples: str | None = None,
    threads: int | None = None,
    progress: bool = False,
    ungap: bool = False,
    id_regexp: str | None = None,
) -> Index:
    """Index SeqRecords or (name, sequence) pairs, one at a time. Options are as for `build`.

    >>> rlzidx.build_from_records([("a", "GATTACA"), ("b", "GATTTCA")])
    <Index: 2 samples, 2 sequences, 14 letters>
    """
    from rlzidx.construction import jobs
    from rlzidx.index import Index

    options = jobs.Options.checked(samples, threads, progress, None, ungap, id_regexp)
    return Index(jobs.from_records(records, reference, options))
