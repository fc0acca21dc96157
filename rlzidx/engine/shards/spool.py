"""A *spool* is a file of letters, end to end, from which each shard's builder reads its own.

It serves where a sample is not a file: the samples are known only once every header is read, and a
compressed file or a pipe cannot be entered in the middle.
"""

from collections.abc import Iterator
from contextlib import closing
from typing import BinaryIO

import numpy as np
import xxhash

from rlzidx.construction import jobs
from rlzidx.engine.base import Engine
from rlzidx.engine.merging import lots_of
from rlzidx.io.records import read_records, without_gaps
from rlzidx.io.sources import Source, genomes_of
from rlzidx.runtime.arrays import Integers
from rlzidx.runtime.progress import Progress
from rlzidx.storage.catalog import Catalog
from rlzidx.storage.catalog.describing import describe
from rlzidx.storage.texts import Texts


class Spool:
    def __init__(self, file: BinaryIO, progress: Progress) -> None:
        self._file, self._progress = file, progress
        self.digests: list[int] = []  # by sequence

    def _add(self, letters: bytes) -> None:
        self._file.write(letters)
        self.digests.append(xxhash.xxh3_64_intdigest(letters))
        self._progress.advance(1)

    def add_index(self, engine: Engine) -> Catalog:
        for lot in lots_of(engine):
            for letters in jobs.sequences_in(lot):
                self._add(letters)
        return engine.catalog

    def add_files(self, sources: list[Source], options: jobs.Options) -> Catalog:
        headers, lengths = Texts(), []
        inputs: list[tuple[str | None, int]] = []
        with closing(genomes_of(sources)) as genomes:
            for source, chunks in genomes:
                goes_on = source.accession and inputs and inputs[-1][0] == source.named_as
                before = len(headers) - (inputs.pop()[1] if goes_on else 0)
                records = read_records(source.path, chunks)
                for header, letters in map(without_gaps, records) if options.ungap else records:
                    headers.append(header)
                    lengths.append(len(letters))
                    self._add(letters)
                inputs.append((source.named_as, len(headers) - before))
        sizes = np.array(lengths, np.int64)
        return Catalog(describe(headers, sizes, inputs, options.samples, None, options.naming))


def read_spool(path: str, starts: Integers, lengths: Integers) -> Iterator[jobs.Lot]:
    with open(path, "rb") as file:
        for number, start in enumerate(starts.tolist()):
            file.seek(start)
            yield file.read(lengths.item(number)), lengths[number : number + 1]
