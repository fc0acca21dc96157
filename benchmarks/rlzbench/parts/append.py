"""Appending against building afresh: the time of one append, and the size after many.

A collection of many files is divided by file, and a collection of one file by record.
"""

import shutil
import tempfile
from functools import partial
from itertools import islice, pairwise
from pathlib import Path

import rlzidx

from ..answers import digest_hits
from ..data.collection import Collection
from ..data.fasta import read_fasta, write_fasta
from ..data.patterns import draw_sample
from ..errors import Unavailable, check_equal
from ..process import Run
from ..release import CURRENT
from ..rounds import alternate, compare_runs
from ..suite import Suite
from ..timing import within_hit_limit

RECORDS = 100


def measure_one(suite: Suite, collection: Collection) -> None:
    """Append the last file, or the last records. Ratios are of its cost to a whole build's."""
    units = _units(collection)
    added = 1 if len(collection.files) > 1 else min(RECORDS, units // 2)
    with tempfile.TemporaryDirectory(dir=suite.scratch) as name:
        old, grown, fresh = (Path(name, f"{stem}.rlz") for stem in ("old", "grown", "fresh"))
        first, last = _divide(collection, [0, units - added, units], Path(name))
        CURRENT.build(first, old, threads=None)

        def append() -> Run:
            shutil.copyfile(old, grown)
            return CURRENT.append(last, grown)

        build = partial(CURRENT.build, collection.files, fresh)
        pairs = alternate(suite.mode.build_rounds, append, build)
        _check(collection, grown, fresh)
    suite.results.put("append", collection.name, entry=compare_runs(pairs))


def measure_many(suite: Suite, collection: Collection) -> None:
    """Build from the first of several equal portions, and append the others one at a time."""
    units, fresh = _units(collection), suite.index_path(collection)
    portions = min(units, suite.mode.appends + 1)
    bounds = [units * number // portions for number in range(portions + 1)]
    with tempfile.TemporaryDirectory(dir=suite.scratch) as name:
        grown = Path(name, "grown.rlz")
        first, *others = _divide(collection, bounds, Path(name))
        CURRENT.build(first, grown)
        for files in others:
            CURRENT.append(files, grown)
        _check(collection, grown, fresh)
        sizes = {"bytes": grown.stat().st_size, "fresh_bytes": fresh.stat().st_size}
    suite.results.put("appends", collection.name, entry={"appends": len(others), **sizes})


def _units(collection: Collection) -> int:
    if collection.units < 2:
        raise Unavailable("skipped: one sequence cannot be divided")
    return collection.units


def _divide(collection: Collection, bounds: list[int], folder: Path) -> list[list[Path]]:
    """The files of each portion, which holds the units between two neighbouring bounds."""
    if len(collection.files) > 1:
        return [collection.files[start:end] for start, end in pairwise(bounds)]
    records = read_fasta(collection.files[0])
    return [
        [write_fasta(folder / f"{start}.fa", islice(records, end - start))]
        for start, end in pairwise(bounds)
    ]


def _check(collection: Collection, grown_path: Path, fresh_path: Path) -> None:
    what, last = f"of {collection.name} after appending", len(collection.lengths) - 1
    with rlzidx.load(grown_path) as grown, rlzidx.load(fresh_path) as fresh:
        check_equal(grown.stats()["N"], collection.bases, f"bases {what}")
        check_equal(grown.extract(last), fresh.extract(last), f"the last sequence {what}")
        sample = draw_sample(collection.text, "present", 32)
        sample = sample[: within_hit_limit(fresh.count_many(sample))]
        check_equal(digest_hits(grown, sample), digest_hits(fresh, sample), f"hits {what}")
