"""Searches in which every sequence is a circle: the linear hits, and those across an origin.

The letters round each origin make a *seam*. The seams get a small index of their own, once, so
a pattern costs one more search and no pass over the sequences.

    sequence   [ABCD..........WXYZ]            seam   [WXYZ|ABCD]
                                                       side  side

A hit across the origin starts within its sequence and ends past the length, at most twice that.

With edits, whether a hit is one depends on the letters around its 3' end. So all the hits with that
end *near* an origin, within a pattern's reach after it, come from the seams.
"""

import threading
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from rlzidx.runtime.arrays import Integers
from rlzidx.search._patterns import Patterns
from rlzidx.search._searcher import EDIT_LIMIT, NO_LIMIT
from rlzidx.search.hits import HitColumns
from rlzidx.search.pipeline import Pipeline
from rlzidx.search.request import Request
from rlzidx.search.streaming import stream_hits
from rlzidx.storage.texts import Texts

_NARROWEST_SIDE = 32  # Sides are powers of two, so that few indexes serve all lengths of pattern.
_LEVEL_STRETCH = 16  # letters beyond a pattern's reach in which its distance may stay level


class _Seams(NamedTuple):
    pipeline: Pipeline
    sequences: Integers  # of the seams
    sides: Integers  # letters on each side of each origin


class Circles:
    """Has the batch searches of a `Pipeline`. `index_texts` makes one of any sequences."""

    def __init__(self, linear: Pipeline, index_texts: Callable[[Texts, int], Pipeline]) -> None:
        self._linear, self._index_texts = linear, index_texts
        self._seams: dict[int, _Seams | None] = {}
        self._lock = threading.Lock()

    def count(self, batch: Patterns, request: Request, threads: int) -> Integers:
        if request.edits:
            counts: Integers = np.zeros(batch.count, np.int64)
        else:
            counts = self._linear.count(batch, request, threads)
        for hits in self._uncounted(batch, request, threads):
            np.add.at(counts, hits.query, 1)
        return counts

    def count_by_sample(self, batch: Patterns, request: Request, threads: int) -> Integers:
        catalog = self._linear.catalog
        if request.edits:
            table: Integers = np.zeros((batch.count, catalog.sample_count), np.int64)
        else:
            table = self._linear.count_by_sample(batch, request, threads)
        for hits in self._uncounted(batch, request, threads):
            np.add.at(table, (hits.query, catalog.sample_numbers[hits.sequence]), 1)
        return table

    def hits(
        self, batch: Patterns, request: Request, threads: int, limit: int, sort: bool
    ) -> HitColumns:
        most = NO_LIMIT if request.edits else limit
        linear = self._linear.hits(batch, request, threads, most, sort)
        linear = self._far_from_origins(linear, batch, request.edits)
        hits = HitColumns.joined([linear, *self._across(batch, request, threads)])
        if limit == NO_LIMIT:
            return hits
        return _within_limit(hits, limit, np.zeros(batch.count, np.int64))

    def stream(
        self, batch: Patterns, request: Request, limit: int, threads: int
    ) -> Iterator[HitColumns]:
        """Hits across origins are few, and wait until the linear ones have come as far."""
        given = np.zeros(batch.count, np.int64)
        stream = self._stream_linear(batch, request, limit, threads)
        first = list(islice(stream, 1))  # A bad pattern is refused before any seam is indexed.
        waiting = list(self._across(batch, request, threads))
        for linear in filter(len, chain(first, stream)):
            hits = HitColumns.joined([linear, *waiting])
            last = linear.query[-1], linear.sequence[-1], linear.start[-1]
            is_later = hits.start > last[2]
            is_later = (hits.sequence > last[1]) | (hits.sequence == last[1]) & is_later
            is_later = (hits.query > last[0]) | (hits.query == last[0]) & is_later
            waiting = [hits[is_later]]
            yield _within_limit(hits[~is_later], limit, given)
        if waiting:
            yield _within_limit(HitColumns.joined(waiting), limit, given)

    def _uncounted(self, batch: Patterns, request: Request, threads: int) -> Iterator[HitColumns]:
        if request.edits:
            yield from self._stream_linear(batch, request, NO_LIMIT, threads)
        yield from self._across(batch, request, threads)

    def _stream_linear(
        self, batch: Patterns, request: Request, limit: int, threads: int
    ) -> Iterator[HitColumns]:
        most = NO_LIMIT if request.edits else limit
        for hits in stream_hits(self._linear, batch, request, most, threads):
            yield self._far_from_origins(hits, batch, request.edits)

    def _far_from_origins(self, hits: HitColumns, batch: Patterns, edits: int) -> HitColumns:
        if not edits:
            return hits
        lengths = self._linear.catalog.lengths[hits.sequence]
        past_origin = np.where(hits.strand > 0, hits.end, lengths - hits.start) % lengths
        return hits[past_origin > batch.lengths[hits.query] + edits + 1]

    def _across(self, batch: Patterns, request: Request, threads: int) -> Iterator[HitColumns]:
        """The hits that the linear search leaves to the seams, in no order."""
        reaches = batch.lengths + (request.edits + 1 if request.edits else 0)
        needs = np.maximum(reaches + (_LEVEL_STRETCH if request.edits else 0), _NARROWEST_SIDE)
        sides = 1 << np.ceil(np.log2(needs)).astype(np.int64)
        for side in np.unique(sides).tolist():
            if (seams := self._seams_of(side, threads)) is None:
                continue
            queries = np.flatnonzero(sides == side)
            own = Patterns([batch.texts[query] for query in queries.tolist()])
            for hits in stream_hits(seams.pipeline, own, request, NO_LIMIT, threads):
                sequences, query = seams.sequences[hits.sequence], queries[hits.query]
                lengths = self._linear.catalog.lengths[sequences]
                # From the origin:
                starts, ends = (
                    place - seams.sides[hits.sequence] for place in (hits.start, hits.end)
                )
                if request.edits:
                    past_origin = np.where(hits.strand > 0, ends, -starts)
                    kept = (past_origin >= 0) & (
                        past_origin <= np.minimum(reaches[query], lengths - 1)
                    )
                else:
                    kept = (-lengths <= starts) & (starts < 0) & (ends > 0)
                sizes, starts = ends - starts, starts % lengths
                kept &= starts + sizes <= 2 * lengths
                columns = sequences[kept], starts[kept], hits.tags[kept]
                yield HitColumns(columns, query[kept], sizes[kept], 1)

    def _seams_of(self, side: int, threads: int) -> _Seams | None:
        """Those of the sequences long enough for a pattern that needs such a side, if any are."""
        with self._lock:
            if side not in self._seams:
                lengths = self._linear.catalog.lengths
                sequences = np.flatnonzero(
                    lengths > max(0, side // 4 - EDIT_LIMIT - _LEVEL_STRETCH)
                )
                sides = np.minimum(side, 2 * lengths[sequences])
                texts = self._linear.store.regions(
                    sequences, -sides, sides, np.zeros(len(sides), np.uint8)
                )
                seams = (
                    _Seams(self._index_texts(texts, threads), sequences, sides) if texts else None
                )
                self._seams[side] = seams
            return self._seams[side]


def _within_limit(hits: HitColumns, limit: int, given: Integers) -> HitColumns:
    """`given` counts each pattern's earlier hits, and is brought up to date."""
    ordinals = np.arange(len(hits)) - np.searchsorted(hits.query, hits.query) + given[hits.query]
    given += np.bincount(hits.query, minlength=len(given))
    return hits[ordinals < limit]
