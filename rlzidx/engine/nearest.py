"""The queries of `nearest`, which are whole genomes, and the samples nearest to each."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import groupby
from typing import NamedTuple

import numpy as np

from rlzidx.engine.base import Engine
from rlzidx.engine.inputs import inputs_of
from rlzidx.errors import QueryError, give_warning
from rlzidx.io.records import read_records
from rlzidx.io.sources import Source, genomes_of, names_of_sources
from rlzidx.reference._alphabet import CODE_OF_LETTER
from rlzidx.runtime.arrays import Codes
from rlzidx.runtime.progress import Progress
from rlzidx.storage.samples import provenance_of

_BASES = 4
_LETTERS_AT_ONCE, _CELLS_AT_ONCE = 1 << 26, 1 << 22


class Query(NamedTuple):
    name: str
    codes: Codes  # its sequences, with a letter that is no base between them
    own_sample: int | None = None  # which is left out of its rows

    @classmethod
    def of(cls, name: str, sequences: Iterable[bytes]) -> "Query":
        return cls(name, np.frombuffer(b"N".join(sequences).translate(CODE_OF_LETTER), np.uint8))

    def kmer_count(self, k: int) -> int:
        breaks = np.flatnonzero(self.codes >= _BASES)
        return int((np.diff(breaks, prepend=-1, append=len(self.codes)) - k).clip(0).sum())


def query_of_sample(engine: Engine, sample: str) -> Query:
    numbers = engine.catalog.numbers_of(sample).tolist()
    query = Query.of(sample, (engine.whole_letters(number, number + 1) for number in numbers))
    return query._replace(own_sample=engine.sample_numbers.item(numbers[0]))


def queries_in(paths: list[str]) -> Iterator[Query]:
    """One for each file, and for each sample of an index."""
    inputs = inputs_of(paths, False)
    names = names_of_sources([own for run in inputs if isinstance(run, list) for own in run])
    for own in inputs:
        if isinstance(own, Engine):
            samples = own.catalog.samples
            yield from (query_of_sample(own, name)._replace(own_sample=None) for name in samples)
        else:
            yield from _of_files(own, names)


def _of_files(sources: list[Source], names: dict[str, str]) -> Iterator[Query]:
    with closing(genomes_of(sources)) as genomes:
        for path, files in groupby(genomes, lambda file: file[0].named_as):
            records = (own for source, chunks in files for own in read_records(source.path, chunks))
            name = names.get(path) or provenance_of(path, 0).parts[-1]
            yield Query.of(name, (letters for _, letters in records))


def nearest(
    engine: Engine, queries: Iterable[Query], k: int, top: int, threads: int, progress: Progress
) -> Iterator[tuple[str, int, int, int]]:
    """Rows of a query's name, a sample's number, the k-mers, and those that the sample lacks."""
    if engine.is_protein:
        raise QueryError("the collection is protein, and only the k-mers of DNA can be compared")
    progress.begin_count("comparing", "genomes")
    for lot in _lots(queries, engine.sample_count, k):
        shared = engine.shared_kmers([query.codes for query in lot], k, threads)
        for query, counts in zip(lot, shared, strict=True):
            order, total = np.argsort(-counts, kind="stable"), query.kmer_count(k)
            order = order[order != query.own_sample][:top]
            if not counts[order].any():
                others = "any other sample" if query.own_sample is not None else "the collection"
                message = f"{query.name!r} shares no {k}-mer with {others}, so none is near"
                give_warning(message)
            yield from ((query.name, n, total, total - counts.item(n)) for n in order.tolist())
        progress.advance(len(lot))


def _lots(queries: Iterable[Query], sample_count: int, k: int) -> Iterator[list[Query]]:
    """Those of a lot share the work of reading the phrases."""
    lot: list[Query] = []
    letters = 0
    for query in queries:
        if query.kmer_count(k) == 0:
            raise QueryError(f"{query.name!r} has no k-mer: nowhere are there {k} bases in a row")
        lot.append(query)
        letters += len(query.codes)
        if letters >= _LETTERS_AT_ONCE or len(lot) * sample_count >= _CELLS_AT_ONCE:
            yield lot
            lot, letters = [], 0
    if lot:
        yield lot
