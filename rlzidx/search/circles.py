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
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rlzidx.errors import QueryError
from rlzidx.results.table import in_order
from rlzidx.runtime.arrays import Integers
from rlzidx.runtime.resources import thread_count
from rlzidx.search._patterns import Patterns, as_text, several
from rlzidx.search._searcher import EDIT_LIMIT, NO_LIMIT
from rlzidx.search.hits import Hits
from rlzidx.search.pipeline import Pattern, Pipeline
from rlzidx.search.request import Request, checked_limit
from rlzidx.storage.texts import Texts

_NARROWEST_SIDE = 32  # Sides are powers of two, so that few indexes serve all lengths of pattern.
_PATTERNS_AT_ONCE = 1 << 14
_LEVEL_RUN = 16  # letters beyond a pattern's reach in which its distance may stay level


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

    def count(self, patterns: Iterable[Pattern], request: Request, threads: int | None) -> Integers:
        texts = _texts_of(patterns)
        if request.edits:
            counts: Integers = np.zeros(len(texts), np.int64)
        else:
            counts = self._linear.count(texts, request, threads)
        for hits in self._uncounted(texts, request, thread_count(threads)):
            np.add.at(counts, hits.query, 1)
        return counts

    def count_by_sample(
        self, patterns: Iterable[Pattern], request: Request, threads: int | None
    ) -> Integers:
        texts = _texts_of(patterns)
        if request.edits:
            table: Integers = np.zeros((len(texts), self._linear.catalog.sample_count), np.int64)
        else:
            table = self._linear.count_by_sample(texts, request, threads)
        for hits in self._uncounted(texts, request, thread_count(threads)):
            np.add.at(table, (hits.query, self._linear.catalog.sample_numbers[hits.sequence]), 1)
        return table

    def locate(
        self,
        patterns: Iterable[Pattern],
        request: Request,
        limit: int | None,
        sort: bool,
        threads: int | None,
    ) -> Hits:
        texts = _texts_of(patterns)
        linear = self._linear.locate(
            texts, request, None if request.edits else limit, sort, threads
        )
        linear = self._far_from_origins(linear, Patterns(texts).lengths, request.edits)
        hits = _merged([linear, *self._across(texts, request, thread_count(threads))])
        if limit is None:
            return hits
        return _within_limit(hits, checked_limit(limit), np.zeros(len(texts), np.int64))

    def stream(
        self, patterns: Iterator[object], request: Request, limit: int, threads: int
    ) -> Iterator[Hits]:
        done = 0
        while texts := _texts_of(islice(patterns, _PATTERNS_AT_ONCE)):
            given = np.zeros(len(texts), np.int64)
            with _numbering_from(done):
                for hits in self._stream_batch(texts, request, limit, threads):
                    hits = _within_limit(hits, limit, given)
                    yield hits._like(
                        hits.query + done, hits.sequence, hits.start, hits.end, hits._tags
                    )
            done += len(texts)

    def _stream_batch(
        self, texts: list[Any], request: Request, limit: int, threads: int
    ) -> Iterator[Hits]:
        """Hits across origins are few, and wait until the linear ones have come as far."""
        stream = self._stream_linear(texts, request, limit, threads)
        first = list(islice(stream, 1))  # A bad pattern is refused before any seam is indexed.
        waiting = list(self._across(texts, request, threads))
        for linear in chain(first, stream):
            if len(linear):
                hits = _merged([linear, *waiting])
                last = linear.query[-1], linear.sequence[-1], linear.start[-1]
                is_later = hits.start > last[2]
                is_later = (hits.sequence > last[1]) | (hits.sequence == last[1]) & is_later
                is_later = (hits.query > last[0]) | (hits.query == last[0]) & is_later
                waiting = [hits[is_later]]
                yield hits[~is_later]
        if waiting:
            yield _merged(waiting)

    def _uncounted(self, texts: list[Any], request: Request, threads: int) -> Iterator[Hits]:
        if request.edits:
            yield from self._stream_linear(texts, request, NO_LIMIT, threads)
        yield from self._across(texts, request, threads)

    def _stream_linear(
        self, texts: list[Any], request: Request, limit: int, threads: int
    ) -> Iterator[Hits]:
        lengths = Patterns(texts).lengths
        for hits in self._linear.stream(
            iter(texts), request, NO_LIMIT if request.edits else limit, threads
        ):
            yield self._far_from_origins(hits, lengths, request.edits)

    def _far_from_origins(self, hits: Hits, pattern_lengths: Integers, edits: int) -> Hits:
        if not edits:
            return hits
        lengths = self._linear.catalog.lengths[hits.sequence]
        past_origin = np.where(hits.strand > 0, hits.end, lengths - hits.start) % lengths
        is_far: NDArray[np.bool_] = past_origin > pattern_lengths[hits.query] + edits + 1
        return hits[is_far]

    def _across(self, texts: list[Any], request: Request, threads: int) -> Iterator[Hits]:
        """The hits that the linear search leaves to the seams, in no order."""
        reaches = Patterns(texts).lengths + (request.edits + 1 if request.edits else 0)
        needs = np.maximum(reaches + (_LEVEL_RUN if request.edits else 0), _NARROWEST_SIDE)
        sides = 1 << np.ceil(np.log2(needs)).astype(np.int64)
        for side in np.unique(sides).tolist():
            if (seams := self._seams_of(side, threads)) is None:
                continue
            queries = np.flatnonzero(sides == side)
            own = (texts[query] for query in queries.tolist())
            for hits in seams.pipeline.stream(own, request, NO_LIMIT, threads):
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
                columns, linear = (sequences[kept], starts[kept], hits._tags[kept]), self._linear
                yield Hits(linear.catalog, linear.store, columns, query[kept], sizes[kept], 1)

    def _seams_of(self, side: int, threads: int) -> _Seams | None:
        """Those of the sequences long enough for a pattern that needs such a side, if any are."""
        with self._lock:
            if side not in self._seams:
                lengths = self._linear.catalog.lengths
                sequences = np.flatnonzero(lengths > max(0, side // 4 - EDIT_LIMIT - _LEVEL_RUN))
                sides = np.minimum(side, 2 * lengths[sequences])
                texts = self._linear.store.regions(
                    sequences, -sides, sides, np.zeros(len(sides), np.uint8)
                )
                seams = (
                    _Seams(self._index_texts(texts, threads), sequences, sides) if texts else None
                )
                self._seams[side] = seams
            return self._seams[side]


def _texts_of(patterns: Iterable[object]) -> list[Any]:
    return [as_text(pattern) for pattern in several(patterns)]


def _merged(parts: list[Hits]) -> Hits:
    """All of them, in the public order."""
    names = "query", "sequence", "start", "end", "_wide_tags"
    hits = parts[0]._like(
        *(np.concatenate([getattr(part, name) for part in parts]) for name in names)
    )
    hits._is_circular = True
    return in_order(hits)


def _within_limit(hits: Hits, limit: int, given: Integers) -> Hits:
    """`given` counts each pattern's earlier hits, and is brought up to date."""
    ordinals = np.arange(len(hits)) - np.searchsorted(hits.query, hits.query) + given[hits.query]
    given += np.bincount(hits.query, minlength=len(given))
    return hits[ordinals < limit]


@contextmanager
def _numbering_from(first: int) -> Iterator[None]:
    try:
        yield
    except QueryError as error:
        if error.query is None or error.reason is None:
            raise
        fault = error.reason.removeprefix("the pattern ")
        raise QueryError.about_pattern(first + error.query, fault) from None
