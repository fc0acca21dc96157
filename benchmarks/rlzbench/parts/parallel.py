"""Building from gzipped FASTA with one core and with two."""

import shutil
from pathlib import Path

from xopen import xopen

from ..data.collection import Collection
from ..errors import check_equal
from ..files import kept
from ..suite import Suite


def measure(suite: Suite, collection: Collection) -> None:
    folder = kept(collection.folder / "gzipped", lambda out: _compress(collection, out))
    files, entry, built = sorted(folder.iterdir()), {}, []
    for threads in (1, 2):
        out = suite.scratch / "gzipped.rlz"
        entry[str(threads)] = suite.build(files, out, threads).cost()
        built.append(out.read_bytes())
    check_equal(built[0] == built[1], True, "one and two threads write the same bytes")
    suite.results.put("parallel", collection.name, entry=entry)


def _compress(collection: Collection, folder: Path) -> None:
    folder.mkdir()
    for number, path in enumerate(collection.files):
        target = folder / f"{number:06d}.fa.gz"
        with xopen(path, "rb", threads=0) as plain, xopen(target, "wb", threads=0) as out:
            shutil.copyfileobj(plain, out)
