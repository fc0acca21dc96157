"""Building with one core against two, round by round.

A collection of many files is gzipped first. A collection of one file is read as it is.
"""

import shutil
from functools import partial
from pathlib import Path

from xopen import xopen

from ..data.collection import Collection
from ..errors import check_equal
from ..files import kept
from ..process import Run
from ..release import CURRENT
from ..rounds import alternate, compare_runs
from ..suite import Suite


def measure(suite: Suite, collection: Collection) -> None:
    """Ratios are of one core's cost to two cores', so that of wall time is a speed."""
    files, out, built = collection.files, suite.scratch / "parallel.rlz", set()
    if len(files) > 1:
        folder = kept(collection.folder / "gzipped", partial(_compress, collection))
        files = sorted(folder.iterdir())

    def build(threads: int) -> Run:
        done = CURRENT.build(files, out, threads)
        built.add(out.read_bytes())
        return done

    pairs = alternate(suite.mode.build_rounds, partial(build, 1), partial(build, 2))
    check_equal(len(built), 1, "different files written by one and two threads")
    suite.results.put("parallel", collection.name, entry=compare_runs(pairs))


def _compress(collection: Collection, folder: Path) -> None:
    folder.mkdir()
    for number, path in enumerate(collection.files):
        target = folder / f"{number:06d}.fa.gz"
        with xopen(path, "rb", threads=0) as plain, xopen(target, "wb", threads=0) as out:
            shutil.copyfileobj(plain, out)
