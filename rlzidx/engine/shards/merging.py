"""Make one answer of the shards' own."""

from collections.abc import Iterable, Sequence

import numpy as np

from rlzidx.engine.base import Engine
from rlzidx.runtime.arrays import Integers
from rlzidx.search.hits import HitColumns, within_limit
from rlzidx.search.request import Request

_HITS_AT_ONCE = 1 << 21


def merged_hits(found: Iterable[HitColumns], firsts: Iterable[int], limit: int) -> HitColumns:
    """`firsts` has the number of each shard's first sequence."""
    hits = HitColumns.end_to_end(map(HitColumns.moved, found, firsts))
    # The shards are in order, so a stable sort by query sorts by sequence too.
    return next(within_limit([hits[np.argsort(hits.query, kind="stable")]], limit))


def few_hits(
    patterns: Sequence[object], request: Request, limit: int, engine: Engine, threads: int
) -> HitColumns | None:
    """A question. None if they are too many to hold."""
    parts = unless_too_many(engine.stream(patterns, request, threads, limit))
    return None if parts is None else HitColumns.end_to_end(parts)


def unless_too_many(found: Iterable[HitColumns | None]) -> list[HitColumns] | None:
    parts, count = [], 0
    for hits in found:
        if hits is None or (count := count + len(hits)) > _HITS_AT_ONCE:
            return None
        parts.append(hits)
    return parts


def merged_mems(earlier: Integers, later: Integers) -> Integers:
    """A match that is maximal in all is so in each shard that has it, so the counts add up."""
    rows = np.concatenate([earlier, later])
    if len(rows) == 0:
        return rows
    rows = rows[np.lexsort((-rows[:, 2], rows[:, 1], rows[:, 0]))]
    firsts = np.flatnonzero(np.diff(rows[:, :3], axis=0, prepend=-1).any(axis=1))
    rows = np.column_stack([rows[firsts, :3], np.add.reduceat(rows[:, 3], firsts)])
    ends = rows[:, 0] * (rows[:, 2].max() + 1) + rows[:, 2]
    maximal: Integers = rows[ends > np.maximum.accumulate(np.append(-1, ends))[:-1]]
    return maximal
