"""The *stock* of a sharded build: where each sequence lies, for its shard's builder to read.

It serves where a sample is not a file, since the samples are then known only once every header is
read. A record of plain FASTA stays where it is. A compressed file, a pipe or an index cannot be
entered in the middle, so its letters are copied to the *spool*, a file that has them end to end.
"""

from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import pairwise
from typing import BinaryIO, NamedTuple

import numpy as np

from rlzidx.construction import jobs
from rlzidx.construction.drafts import Batch, batches_of_letters, batches_of_parts
from rlzidx.engine.base import Engine
from rlzidx.engine.merging import letters_of
from rlzidx.io.outline import Outline, digest, outline_of, read_outlined, read_places
from rlzidx.io.records import read_records, without_gaps
from rlzidx.io.sources import Opener, Source
from rlzidx.runtime.arrays import Integers
from rlzidx.runtime.paths import absolute
from rlzidx.runtime.progress import Progress
from rlzidx.storage.catalog import Catalog
from rlzidx.storage.catalog.describing import describe
from rlzidx.storage.texts import Texts


class Shelf(NamedTuple):
    """Some sequences of one input."""

    input: str | None  # as messages name it; None for an index
    path: str
    is_fasta: bool  # or else the spool
    places: Integers  # as in an `Outline`

    def batches(self, ungap: bool) -> Iterator[Batch]:
        if self.is_fasta:
            return batches_of_parts(read_outlined(self.path, self.places), ungap)
        return batches_of_letters(read_places(self.path, self.places))


class Stock:
    """Sequences are numbered as they are added."""

    def __init__(self, spool: BinaryIO, progress: Progress) -> None:
        self._spool, self._progress = spool, progress
        self._shelves: list[Shelf] = []
        self._firsts = [0]  # by shelf

    def shelves_of(self, numbers: Integers) -> list[Shelf]:
        """They ascend."""
        owners = np.searchsorted(self._firsts, numbers, "right") - 1
        shelves = []
        for start, end in pairwise(np.flatnonzero(np.diff(owners, prepend=-1, append=-1))):
            whole, first = self._shelves[owners[start]], self._firsts[owners[start]]
            shelves.append(whole._replace(places=whole.places[numbers[start:end] - first]))
        return shelves

    def add_index(self, engine: Engine) -> Catalog:
        self._copy(None, (("", letters) for letters in letters_of(engine)))
        return engine.catalog

    def add_files(self, sources: list[Source], options: jobs.Options) -> Catalog:
        headers, lengths = Texts(), []
        inputs: list[tuple[str | None, int]] = []
        for source, outline in self._outlines(sources, options):
            goes_on = source.accession and inputs and inputs[-1][0] == source.named_as
            before = inputs.pop()[1] if goes_on else 0
            headers.extend(outline.headers)
            lengths.append(outline.lengths)
            inputs.append((source.named_as, before + len(outline.lengths)))
        sizes = np.concatenate(lengths)
        return Catalog(describe(headers, sizes, inputs, options.samples, None, options.naming))

    def _outlines(
        self, sources: list[Source], options: jobs.Options
    ) -> Iterator[tuple[Source, Outline]]:
        how = options.ungap, options.threads, self._progress.advance
        with closing(Opener()) as opener:
            for given in sources:
                if given.archive is None and (outline := outline_of(given.path, *how)):
                    self._shelve(Shelf(given.named_as, absolute(given.path), True, outline.places))
                    yield given, outline
                    continue
                for source, chunks in opener.genomes(given):
                    records = read_records(source.path, chunks)
                    wanted = map(without_gaps, records) if options.ungap else records
                    yield source, self._copy(source.named_as, wanted)

    def _copy(self, input: str | None, records: Iterable[tuple[str, bytes]]) -> Outline:
        headers, start = Texts(), self._spool.tell()
        numbers: list[int] = []
        for header, letters in records:
            headers.append(header)
            numbers += start, len(letters), digest(letters)
            start += self._spool.write(letters)
            self._progress.advance(1)
        places = np.array(numbers, np.int64).reshape(-1, 3)
        self._shelve(Shelf(input, self._spool.name, False, places))
        return Outline(headers, places[:, 1], places)

    def _shelve(self, shelf: Shelf) -> None:
        self._shelves.append(shelf)
        self._firsts.append(self._firsts[-1] + len(shelf.places))
