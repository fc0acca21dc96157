"""The maximal exact matches of queries."""

from typing import NamedTuple

import numpy as np

from rlzidx.errors import QueryError
from rlzidx.phrases._store import Store
from rlzidx.results.table import StoredTable
from rlzidx.runtime.arrays import Integers
from rlzidx.runtime.parallel import run_all
from rlzidx.search._mems import MatchFinder
from rlzidx.search._patterns import Patterns
from rlzidx.search.pipeline import split_into_tasks
from rlzidx.search.request import Request, checked_number

_LONGEST = 1 << 60


class Match(NamedTuple):
    """A 0-based, half-open stretch of a query, and how often it occurs on both strands."""

    query: int
    start: int
    end: int
    count: int  # type: ignore[assignment]


class Matches(StoredTable[Match]):
    """Maximal matches by query and start, as the NumPy columns `query`, `start`, `end`, `count`."""

    _row_type = Match
    query: Integers
    start: Integers
    end: Integers
    count: Integers


def find_mems(store: Store, queries: Patterns, min_length: int, threads: int) -> Matches:
    if (shortest := min(checked_number("min_length", min_length), _LONGEST)) == 0:
        raise QueryError("min_length must be 1 or more, not 0")

    def find(task: range) -> Integers:
        return MatchFinder(store).find(queries, task.start, task.stop, shortest)

    tasks = split_into_tasks(queries, Request.checked(mismatches=1), threads)  # which costs as much
    rows = np.concatenate(
        [np.zeros((0, len(Match._fields)), np.int64), *run_all(find, tasks, threads)]
    )
    return Matches(**dict(zip(Match._fields, rows.T.copy(), strict=True)))
