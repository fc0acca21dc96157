"""The maximal exact matches of queries."""

import numpy as np

from rlzidx.phrases._store import Store
from rlzidx.runtime.arrays import Integers
from rlzidx.runtime.parallel import run_all
from rlzidx.search._mems import MatchFinder
from rlzidx.search._patterns import Patterns
from rlzidx.search.pipeline import split_into_tasks
from rlzidx.search.request import Request

_LONGEST = 1 << 60


def find_mems(store: Store, queries: Patterns, min_length: int, threads: int) -> Integers:
    """Rows of query, start, end and count."""

    def find(task: range) -> Integers:
        return MatchFinder(store).find(queries, task.start, task.stop, min(min_length, _LONGEST))

    tasks = split_into_tasks(queries, Request.checked(mismatches=1), threads)  # which costs as much
    return np.concatenate([np.zeros((0, 4), np.int64), *run_all(find, tasks, threads)])
