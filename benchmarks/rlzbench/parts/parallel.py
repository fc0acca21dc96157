"""Building from gzipped FASTA with one core and with two."""

import shutil
from operator import itemgetter
from pathlib import Path

from xopen import xopen

from ..data.collection import Collection
from ..errors import check_equal
from ..files import kept
from ..results import Entry
from ..suite import Suite


def measure(suite: Suite, collection: Collection) -> None:
    folder = kept(collection.folder / "gzipped", lambda out: _compress(collection, out))
    files, out = sorted(folder.iterdir()), suite.scratch / "gzipped.rlz"
    costs: dict[int, list[Entry]] = {1: [], 2: []}
    built = set()
    for threads in [*costs] * min(suite.mode.repeats, 3):
        costs[threads].append(suite.build(files, out, threads).cost())
        built.add(out.read_bytes())
    check_equal(len(built), 1, "different files written by one and two threads")
    entry = {str(n): min(runs, key=itemgetter("wall_seconds")) for n, runs in costs.items()}
    suite.results.put("parallel", collection.name, entry=entry)


def _compress(collection: Collection, folder: Path) -> None:
    folder.mkdir()
    for number, path in enumerate(collection.files):
        target = folder / f"{number:06d}.fa.gz"
        with xopen(path, "rb", threads=0) as plain, xopen(target, "wb", threads=0) as out:
            shutil.copyfileobj(plain, out)
