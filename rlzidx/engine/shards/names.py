"""The catalog of many shards, which reads each name from the shard that has it."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import SupportsIndex

import numpy as np

from rlzidx.engine.shards.shard import Shard
from rlzidx.errors import IndexFileError
from rlzidx.runtime.arrays import Array
from rlzidx.storage.catalog import Catalog, joining
from rlzidx.storage.catalog.grouping import Grouping
from rlzidx.storage.samples import Provenance
from rlzidx.storage.texts import Texts, decode, splice


class ShardedCatalog(Catalog):
    """Only to find or to label a sequence does it gather the names of them all."""

    is_pinned = True

    def __init__(self, shards: list[Shard]) -> None:
        self._shards = shards
        self.firsts = np.cumsum([0, *(len(shard.lengths) for shard in shards)])  # by shard
        self.first_samples = np.cumsum([0, *(len(shard.samples) for shard in shards)])
        self.lengths = np.concatenate([shard.lengths for shard in shards])
        self.samples = [name for shard in shards for name in shard.samples]
        self.sample_count, self._sample_texts = len(self.samples), Texts(self.samples)
        self.sample_numbers = np.concatenate([shard.sample_numbers for shard in shards])
        self.sample_numbers += np.repeat(self.first_samples[:-1], np.diff(self.firsts))
        self.lengths.flags.writeable = self.sample_numbers.flags.writeable = False
        if len(set(self.samples)) < self.sample_count:
            self._refuse_namesakes()

    def _refuse_namesakes(self) -> None:
        files: dict[str, str] = {}
        for shard in self._shards:
            for name in shard.samples:
                if files.setdefault(name, shard.file) != shard.file:
                    raise IndexFileError(
                        f"sample {name!r} is in both {files[name]} and {shard.file}; "
                        "remove or rename it in one"
                    )

    def by_shard(self, numbers: Array, texts_of: Callable[[Shard, Array, Array], Texts]) -> Texts:
        """`texts_of` gets a shard, its rows of `numbers`, and those sequences' numbers in it."""
        owners = np.searchsorted(self.firsts, numbers, "right") - 1
        order, texts = np.argsort(owners, kind="stable"), Texts()
        edges = np.flatnonzero(np.diff(owners[order], prepend=-1, append=-1))
        for start, end in pairwise(edges.tolist()):
            rows, owner = order[start:end], owners[order[start]]
            texts.extend(texts_of(self._shards[owner], rows, numbers[rows] - self.firsts[owner]))
        return splice((texts, np.argsort(order)))

    def _read(self, numbers: Array, read: Callable[[Catalog, Array], Texts]) -> Texts:
        def texts_of(shard: Shard, _: Array, own: Array) -> Texts:
            catalog, sequences = shard.handle.names()
            return read(catalog, sequences[own])

        return self.by_shard(numbers, texts_of)

    def _pieces(self) -> Iterator[tuple[Catalog, Array]]:
        return (shard.handle.names() for shard in self._shards)

    @cached_property
    def _rule(self) -> joining.Rule:
        return joining.Rule.of(self._shards[-1].handle.names()[0])

    @cached_property
    def _gathered(self) -> Catalog:
        grouping = Grouping(self._sample_texts, self.sample_numbers)
        return Catalog(joining.joined(self._pieces(), grouping, self._rule))

    def header_texts(self, numbers: Array, after_name: bytes = b"") -> Texts:
        return self._read(numbers, lambda catalog, own: catalog.header_texts(own, after_name))

    def name_texts(self, numbers: Array) -> Texts:
        return self._read(numbers, Catalog.name_texts)

    def sample_name_texts(self, sample_numbers: Array) -> Texts:
        return splice((self._sample_texts, sample_numbers.astype(np.int64)))

    def header(self, number: int) -> str:
        return decode(self.header_texts(np.array([number]))[0])

    def stored_name(self, number: int) -> bytes:
        return self.name_texts(np.array([number]))[0]

    def sample_name(self, sample_number: int) -> str:
        return self.samples[sample_number]

    def sample_of(self, number: int) -> str:
        return self.samples[int(self.sample_numbers[number])]

    @cached_property
    def name_starts(self) -> Array:
        return np.concatenate([catalog.name_starts[own] for catalog, own in self._pieces()])

    @property
    def mode(self) -> str | None:
        return self._rule.mode

    @property
    def sample_regexp(self) -> str | None:
        return self._rule.sample_regexp

    def provenances(self) -> list[Provenance]:
        return [Provenance((), len(self))]

    def label(self, number: int) -> str:
        return self._gathered.label(number)

    def label_texts(self, numbers: Array) -> Texts:
        return self._gathered.label_texts(numbers)

    def find(self, name_or_number: str | SupportsIndex, sample: str | None = None) -> int:
        return self._gathered.find(name_or_number, sample)

    def matches(self, text: str, sample: str | None = None, by_header: bool = True) -> list[int]:
        return self._gathered.matches(text, sample, by_header)

    def numbers_of(self, sample: str) -> Array:
        if sample not in self.samples:
            return self._gathered.numbers_of(sample)  # for its error
        return np.flatnonzero(self.sample_numbers == self.samples.index(sample))
