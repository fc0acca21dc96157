"""The STPD-index (github.com/regindex/STPD-index), which takes one text of only A, C, G and T.

Removing the separators and the other letters makes joins, and a pattern can match across one.
Such hits are timed, but left out of the number that is compared with rlzidx's.
"""

import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..data.collection import Collection
from ..files import kept
from ..process import Run, run
from .base import Answer, Peer, write_queries

BUILDER = "build_store_stpd_index"
# The builder runs this program by this path, relative to the current folder.
HELPER = Path("build/sources/path-decomp-src/stpd_small")
# Kept beside the index's folder, so that it does not count towards the size.
JOINS = "stpd-joins.npy"


class Stpd(Peer):
    name = "stpd"
    programs = (BUILDER, HELPER.name)
    operations = ("locate",)
    kinds = ("present",)  # Its timer leaves out the patterns that it does not find.
    max_collection_bases = 200_000_000

    def build(self, collection: Collection, folder: Path) -> Run:
        letters = np.frombuffer(collection.text, np.uint8)
        is_base = np.isin(letters, np.frombuffer(b"ACGT", np.uint8))
        removed = np.flatnonzero(~is_base)
        joins = np.unique(removed - np.arange(len(removed)))
        kept(collection.folder / JOINS, lambda path: np.save(path, joins))
        with tempfile.TemporaryDirectory(dir=folder) as name:
            scratch = Path(name)
            letters[is_base].tofile(scratch / "text")
            (scratch / HELPER).parent.mkdir(parents=True)
            (scratch / HELPER).symlink_to(_program(HELPER.name))
            return run([BUILDER, "-i", "text", "-o", folder / "index"], scratch)

    def search(self, folder: Path, operation: str, patterns: Sequence[bytes], work: Path) -> Answer:
        queries = write_queries(patterns, work)
        # The `locate` on PATH may be the system's, which finds files.
        locate = _program(BUILDER).with_name("locate")
        done = run([locate, "-i", folder / "index", "-p", queries], work)
        seconds = done.number("Elapsed time while running pattern matching queries =")
        # A header line per pattern, then a line with the last position of each of its hits.
        lines = Path(f"{queries}.occs").read_text().splitlines()[1::2]
        lasts = np.array(" ".join(lines).split(), np.int64)
        joins = np.load(folder.with_name(JOINS))
        firsts = lasts - len(patterns[0]) + 1
        unbroken = joins.searchsorted(firsts, "right") == joins.searchsorted(lasts, "right")
        return Answer(seconds, int(unbroken.sum()))


def _program(name: str) -> Path:
    return Path(shutil.which(name) or name).resolve()
