"""Hits as the search lists them: NumPy columns, with no names."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rlzidx.runtime.arrays import Array, Integers
from rlzidx.search._listing import minus_tag
from rlzidx.search._searcher import EDIT_BITS, NO_LIMIT, PRIMARY_TAG


class HitColumns:
    """The search fills in `sequence`, `start` and a tag. The rest is made when first read."""

    def __init__(
        self,
        columns: tuple[Integers, Integers, Array],
        queries: Integers,
        lengths: Integers,
        counts: Integers | int,
    ) -> None:
        """The last three say which pattern, of what length, has how many hits."""
        self.sequence, self._starts, self.tags = columns
        self._queries, self._lengths, self._counts = queries, lengths, counts

    @classmethod
    def end_to_end(cls, parts: "Iterable[HitColumns]") -> "HitColumns":
        rows: list[tuple[Array, ...]] = [(*np.zeros((4, 0), np.int64), np.zeros(0, np.int32))]
        rows += ((own.query, own.sequence, own.start, own.end, own._wide_tags) for own in parts)
        query, sequence, start, end, tags = map(np.concatenate, zip(*rows, strict=True))
        return cls((sequence, start, tags), query, end - start, 1)

    @classmethod
    def joined(cls, parts: "list[HitColumns]") -> "HitColumns":
        """All of them, sorted."""
        hits = cls.end_to_end(parts)
        return hits[sorting_order(hits.query, hits.sequence, hits.start, hits.strand, hits.end)]

    def moved(self, first_sequence: int, first_query: int = 0) -> "HitColumns":
        """From a part of a collection and of a batch to the whole."""
        columns = self.sequence + first_sequence, self._starts, self.tags
        return HitColumns(columns, self._queries + first_query, self._lengths, self._counts)

    def __len__(self) -> int:
        return len(self.sequence)

    def __getitem__(self, which: Any) -> "HitColumns":
        start = self.start[which]
        columns = self.sequence[which], start, self.tags[which]
        return HitColumns(columns, self.query[which], self.end[which] - start, 1)

    def in_parts(self, size: int) -> "Iterator[HitColumns]":
        firsts = range(0, len(self), size)
        return (self if len(self) <= size else self[first : first + size] for first in firsts)

    @cached_property
    def query(self) -> Integers:
        return np.repeat(self._queries, self._counts)

    @cached_property
    def start(self) -> Integers:
        _ = self.end  # Made now, in case the caller goes on to change the starts in place.
        return self._starts

    @cached_property
    def end(self) -> Integers:
        return self._starts + np.repeat(self._lengths, self._counts)

    @cached_property
    def strand(self) -> NDArray[np.int8]:
        """+1 where the pattern matches, -1 where its reverse complement does."""
        return np.where(self.tags & minus_tag(self.tags), np.int8(-1), np.int8(1))

    @cached_property
    def mismatches(self) -> NDArray[np.int32]:
        return np.asarray((self.tags & (minus_tag(self.tags) - 1)) >> 1, np.int32)

    @property
    def is_primary(self) -> NDArray[np.bool_]:
        return np.asarray(self.tags & PRIMARY_TAG, np.bool_)

    @property
    def _wide_tags(self) -> NDArray[np.int32]:
        """The tags in the one form that holds those of any search."""
        minus = np.where(self.strand < 0, minus_tag(self.mismatches), 0)
        return np.asarray(minus | self.mismatches << 1 | self.tags & PRIMARY_TAG, np.int32)

    def with_true_ends(self, edits: int) -> "HitColumns":
        """From hits as the search for so many edits lists them, with their lengths in the tags."""
        if not edits:
            return self
        excess = self.mismatches >> EDIT_BITS
        columns = self.sequence, self.start, self.tags - (excess << EDIT_BITS + 1)
        return HitColumns(columns, self.query, self.end - self.start + excess - edits, 1)


def within_limit(parts: Iterable[HitColumns], limit: int) -> Iterator[HitColumns]:
    """Each query's first hits. The parts are in the order of their queries."""
    last, done = -1, 0  # the query that the part before ended with, and its hits so far
    for hits in parts:
        if limit == NO_LIMIT or len(hits) == 0:
            yield hits
            continue
        query = hits.query
        ranks = np.arange(len(query)) - np.searchsorted(query, query) + done * (query == last)
        last, done = query.item(-1), ranks.item(-1) + 1
        yield hits[ranks < limit]


def sorting_order(query: Array, sequence: Array, start: Array, strand: Array, end: Array) -> Array:
    """Of hits or loci: by these in turn, with + before -."""
    return np.lexsort((end, -strand, start, sequence, query))
