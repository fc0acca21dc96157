"""The other ways to call rlzidx: default options, by sample, one pattern at a time, loading."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import rlzidx

from ..data.collection import Collection
from ..data.patterns import Batch, draw_batches, draw_sample
from ..errors import check_equal
from ..process import Command, run
from ..release import CURRENT
from ..results import Entry
from ..rounds import all_in_turn, alternate, compare, compare_runs
from ..suite import Suite
from ..timing import forward_call, seconds_per_item, within_cell_limit, within_hit_limit

LENGTH = 32
RATIOS = (
    ("count defaults", "count forward"),
    ("locate defaults", "locate forward"),
    ("count singly", "count defaults"),
)


def measure(suite: Suite, collection: Collection) -> None:
    path = suite.index_path(collection)
    sample = draw_sample(collection.text, "present", LENGTH)
    with rlzidx.load(path) as index:
        entry, ratios = _time_batches(suite, collection, index, sample)
        expected = index.count(sample[0])
    count = CURRENT.command("count", path, "-p", sample[0].decode())
    check_equal(int(run(count, suite.scratch).output.split()[-1]), expected, "the command's count")
    commands: list[Command] = [count, [sys.executable, "-c", "import numpy"]]
    runs = alternate(suite.mode.rounds, *(partial(run, each, suite.scratch) for each in commands))
    start_up = compare_runs(runs)["wall_seconds"]
    ratios["command / import numpy"] = start_up
    entry |= {
        "command": start_up["top"],
        "import numpy": start_up["bottom"],
        "load": time_load(path, check_sums=True),
        "load unchecked": time_load(path, check_sums=False),
    }
    suite.results.put("calls", collection.name, entry=entry)
    suite.results.put("call-ratios", collection.name, entry=ratios)


def time_load(path: Path, check_sums: bool) -> float:
    def load(paths: list[Path]) -> None:
        with rlzidx.load(paths[0], check_sums=check_sums):
            pass

    return seconds_per_item(load, [[path]] * 5)


def _time_batches(
    suite: Suite, collection: Collection, index: rlzidx.Index, sample: Batch
) -> tuple[Entry, Entry]:
    """The median time of each call, and the RATIOS."""
    calls: dict[str, Callable[[Batch], object]] = {
        "count forward": forward_call(index, "count"),
        "count defaults": lambda batch: index.count_many(batch, threads=1),
        "count singly": lambda batch: [index.count(pattern) for pattern in batch],
        "count by sample": lambda batch: index.count_by_sample(batch, threads=1),
        "locate forward": forward_call(index, "locate"),
        "locate defaults": lambda batch: index.locate_many(batch, threads=1),
    }
    by_hits, rounds = within_hit_limit(index.count_many(sample, strand="+")), []
    limits = dict.fromkeys(("locate forward", "locate defaults"), by_hits)
    limits["count by sample"] = min(by_hits, within_cell_limit(index))
    for number in range(suite.mode.rounds):
        sides = {}
        for name, call in calls.items():
            limit = limits.get(name, 10 * by_hits)
            size, purpose = min(suite.mode.large_batch, limit), f"{name} {number}"
            batches = draw_batches(collection.text, "present", LENGTH, size, 1, purpose)
            sides[name] = partial(seconds_per_item, call, batches)
        rounds.append(all_in_turn(number, sides))
    sample = sample[: min(limits.values())]
    singly = [index.count(pattern) for pattern in sample]
    check_equal(index.count_many(sample).tolist(), singly, "counts in a batch, against singly")
    check_equal(len(index.locate_many(sample)), sum(singly), "hits in a batch, against singly")
    by_sample = index.count_by_sample(sample).sum(axis=1).tolist()
    check_equal(by_sample, singly, "counts by sample, against singly")
    ratios = {
        f"{top} / {bottom}": compare([(times[top], times[bottom]) for times in rounds])
        for top, bottom in RATIOS
    }
    return {name: median(times[name] for times in rounds) for name in calls}, ratios
