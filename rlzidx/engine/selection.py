"""Some samples of one index, which answer as an index of just those would."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from rlzidx.engine.base import Engine
from rlzidx.engine.forms import has_terminal
from rlzidx.engine.single import Single, Unusable
from rlzidx.errors import counting_queries_from
from rlzidx.runtime.arrays import Array, Codes, Integers
from rlzidx.runtime.parallel import slices
from rlzidx.runtime.paths import FilePath
from rlzidx.search.hits import HitColumns, within_limit
from rlzidx.search.request import NO_LIMIT, Request
from rlzidx.storage.catalog import Catalog, joining
from rlzidx.storage.catalog.grouping import Grouping
from rlzidx.storage.texts import Texts

if TYPE_CHECKING:
    from rlzidx.runtime.progress import Progress
    from rlzidx.search.genes.aligning import Alignments, Thresholds
    from rlzidx.search.genes.families import Genes

_CELLS_AT_ONCE = 1 << 22


class Selection(Engine):
    """The whole index is searched, and what lies in other samples is dropped."""

    def __init__(self, whole: Single, chosen: Integers) -> None:
        """`chosen` are numbers of samples, and ascend."""
        self.whole, self.chosen = whole, chosen
        self._sequences, self._samples = joining.sequences_of(whole.sample_numbers, chosen)
        self._own_numbers = np.full(len(whole.lengths), -1)
        self._own_numbers[self._sequences] = np.arange(len(self._sequences))
        self.lengths, self.sample_count = whole.lengths[self._sequences], len(chosen)
        self.name, self.guarded = whole.name, whole.guarded
        self.is_protein, self.alphabet = whole.is_protein, whole.alphabet
        self.unknown_sections = whole.unknown_sections

    def __reduce__(self) -> tuple[Any, ...]:
        return _selection, (self.whole, self.chosen)

    @cached_property
    def catalog(self) -> Catalog:
        catalog = self.whole.catalog
        grouping = Grouping(catalog.sample_name_texts(self.chosen), self._samples)
        rule = joining.Rule.of(catalog)
        return Catalog(joining.joined([(catalog, self._sequences)], grouping, rule))

    @property
    def sample_numbers(self) -> Integers:
        return self._samples

    def in_one_index(self) -> tuple[Single, Integers]:
        return self.whole, self._sequences

    @cached_property
    def _own_index(self) -> Single:
        from rlzidx.engine.merging import merged

        return merged([self], None, has_terminal())

    def stats(self) -> dict[str, Any]:
        return self._own_index.stats()

    def check(self) -> None:
        self.whole.check()

    def save(self, path: FilePath, packed: bool | None, threads: int | None) -> None:
        from rlzidx.engine.merging import check_editable

        check_editable(self)
        self._own_index.guarded = self.guarded
        self._own_index.save(path, packed, threads)
        self.guarded = self._own_index.guarded

    def _tables(
        self, patterns: Sequence[object], request: Request, threads: int
    ) -> Iterator[Integers]:
        size = max(1, _CELLS_AT_ONCE // self.whole.sample_count)
        for part in slices(max(len(patterns), 1), size):
            with counting_queries_from(part.start):
                yield self.whole.count_by_sample(patterns[part], request, threads)[:, self.chosen]

    def count(self, patterns: Sequence[object], request: Request, threads: int) -> Integers:
        return np.concatenate([own.sum(1) for own in self._tables(patterns, request, threads)])

    def count_by_sample(
        self, patterns: Sequence[object], request: Request, threads: int
    ) -> Integers:
        return np.concatenate(list(self._tables(patterns, request, threads)))

    def locate(
        self,
        patterns: Sequence[object],
        request: Request,
        threads: int,
        limit: int = NO_LIMIT,
        sort: bool = True,
    ) -> HitColumns:
        return HitColumns.end_to_end(self.stream(patterns, request, threads, limit))

    def stream(
        self, patterns: Sequence[object], request: Request, threads: int, limit: int
    ) -> Iterator[HitColumns]:
        found = self.whole.stream(patterns, request, threads, NO_LIMIT)
        return within_limit(map(self._own_hits, found), limit)

    def _own_hits(self, hits: HitColumns) -> HitColumns:
        own = hits[self._own_numbers[hits.sequence] >= 0]
        own.sequence = self._own_numbers[own.sequence]
        return own

    def mems(self, patterns: Sequence[object], min_length: int, threads: int) -> Integers:
        """What is maximal in a part does not follow from what is maximal in the whole."""
        return self._own_index.mems(patterns, min_length, threads)

    def align(
        self, genes: "Genes", thresholds: "Thresholds", threads: int, progress: "Progress"
    ) -> "list[Alignments]":
        from rlzidx.search.genes.aligning import align_genes

        store = self.whole.pipeline.store
        found = align_genes(store, genes, thresholds, threads, progress, self._own_numbers >= 0)
        for alignments in found:
            alignments.windows[:, 0] = self._own_numbers[alignments.windows[:, 0]]
        return found

    def shared_kmers(self, queries: list[Codes], k: int, threads: int) -> Integers:
        from rlzidx.search.kmers.containment import shared_kmers

        samples = np.where(self._own_numbers >= 0, self._samples[self._own_numbers], -1)
        return shared_kmers(self.whole.pipeline.store, queries, k, samples, threads)

    def letters(self, sequence: int, start: int, end: int, is_minus: bool = False) -> bytes:
        return self.whole.letters(self._sequences.item(sequence), start, end, is_minus)

    def regions(self, sequence: Array, start: Array, end: Array, is_minus: Array) -> Texts:
        return self.whole.regions(self._sequences[sequence], start, end, is_minus)

    def whole_letters(self, first: int, last: int) -> bytes:
        return self.whole.letters_of(self._sequences[first:last])


def _selection(whole: Single | Unusable, chosen: Integers) -> Selection | Unusable:
    return whole if isinstance(whole, Unusable) else Selection(whole, chosen)
