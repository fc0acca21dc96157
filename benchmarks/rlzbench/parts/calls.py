"""The other ways to call rlzidx: default options, one pattern at a time, loading."""

import math
import sys
from collections.abc import Callable
from itertools import product
from pathlib import Path

import rlzidx

from ..data.collection import Collection
from ..data.patterns import Batch, draw_batches, draw_sample
from ..errors import check_equal
from ..process import Command, run
from ..release import CURRENT
from ..results import Entry
from ..suite import Suite
from ..timing import MAX_HITS, forward_call, seconds_per_item, within_hit_limit

LENGTH = 32


def measure(suite: Suite, collection: Collection) -> None:
    path = suite.index_path(collection)
    sample = draw_sample(collection.text, "present", LENGTH)
    with rlzidx.load(path) as index:
        entry = _time_batches(suite, collection, index, sample)
        expected = index.count(sample[0])
    count = CURRENT.command("count", path, "-p", sample[0].decode())
    check_equal(int(run(count, suite.scratch).output.split()[-1]), expected, "the command's count")
    commands: list[Command] = [count, [sys.executable, "-c", "import numpy"]]
    rounds = [
        [run(command, suite.scratch).wall_seconds for command in commands]
        for _ in range(suite.mode.repeats)
    ]
    entry |= {
        "command": min(command for command, _ in rounds),
        "import numpy": min(numpy for _, numpy in rounds),
        "load": time_load(path, check_sums=True),
        "load unchecked": time_load(path, check_sums=False),
    }
    suite.results.put("calls", collection.name, entry=entry)


def time_load(path: Path, check_sums: bool) -> float:
    def load(paths: list[Path]) -> None:
        with rlzidx.load(paths[0], check_sums=check_sums):
            pass

    return seconds_per_item(load, [[path]] * 5)


def _time_batches(
    suite: Suite, collection: Collection, index: rlzidx.Index, sample: Batch
) -> Entry:
    calls: dict[str, Callable[[Batch], object]] = {
        "count forward": forward_call(index, "count"),
        "count defaults": lambda batch: index.count_many(batch, threads=1),
        "count singly": lambda batch: [index.count(pattern) for pattern in batch],
        "locate forward": forward_call(index, "locate"),
        "locate defaults": lambda batch: index.locate_many(batch, threads=1),
    }
    mode, entry = suite.mode, dict.fromkeys(calls, math.inf)
    counts = index.count_many(sample, strand="+")
    # Round by round, so that a slow spell of the machine falls on every call.
    for number, (name, call) in product(range(mode.repeats), calls.items()):
        size = min(mode.large_batch, within_hit_limit(counts, MAX_HITS[name.split()[0]]))
        batches = draw_batches(collection.text, "present", LENGTH, size, 1, f"{name} {number}")
        entry[name] = min(entry[name], seconds_per_item(call, batches))
    singly = [index.count(pattern) for pattern in sample]
    check_equal(index.count_many(sample).tolist(), singly, "counts in a batch, against singly")
    check_equal(len(index.locate_many(sample)), sum(singly), "hits in a batch, against singly")
    return entry
