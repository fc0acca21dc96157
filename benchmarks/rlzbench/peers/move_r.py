"""Move-r (github.com/LukasNalbach/Move-r), in each of its locate and build modes."""

import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..data.collection import LARGE_BASES, Collection
from ..data.fasta import reverse_complement
from ..errors import Unavailable
from ..process import Command, Run, run
from .base import Answer, Peer, write_pizza_chili


class MoveR(Peer):
    programs: tuple[str, ...] = ("move-r-build", "move-r-count", "move-r-locate")
    operations: tuple[str, ...] = ("count", "locate")
    may_take_part = True
    max_batch_bases = 300_000

    def __init__(self, name: str, support: str, construction: str = "sa") -> None:
        self.name = name
        self._support, self._construction = support, construction

    def build(self, collection: Collection, folder: Path) -> Run:
        construction = "bigbwt" if collection.is_large else self._construction
        options = ["-c", construction, "-p", "1", "-s", self._support]
        return _build_from_copy(["move-r-build", *options], collection, folder)

    def require(self, collection: Collection) -> None:
        super().require(collection)
        if collection.is_large and not shutil.which("bigbwt"):
            raise Unavailable("missing: bigbwt is not on PATH")

    def search(self, folder: Path, operation: str, patterns: Sequence[bytes], work: Path) -> Answer:
        return _query(f"move-r-{operation}", [], folder, patterns, work)


class MoveRBigBwt(MoveR):
    """Built by prefix-free parsing, with Big-BWT (github.com/alshai/Big-BWT).

    The index is the same as the suffix array's, so only its build is measured.
    """

    programs = ("move-r-build", "bigbwt")
    operations = ()
    max_collection_bases = LARGE_BASES  # Beyond, move-r itself is built in this way.

    def __init__(self) -> None:
        super().__init__("move-r-bigbwt", "locate_move", "bigbwt")


class MoveRb(Peer):
    """The bidirectional index in Move-r's repository. It is given each pattern's two strands."""

    name = "move-rb"
    programs = ("move-rb-build", "move-rb-locate")
    operations = ("align",)
    spans_sequences = True
    max_collection_bases = 200_000_000

    def build(self, collection: Collection, folder: Path) -> Run:
        options = ["-c", "sa", "-p", "1", "-s", "locate_move"]
        return _build_from_copy(["move-rb-build", *options], collection, folder)

    def align(self, folder: Path, patterns: Sequence[bytes], mismatches: int, work: Path) -> Answer:
        return self._locate(folder, "hamming", mismatches, patterns, work)

    def time_edits(self, folder: Path, edits: int, work: Path, patterns: Sequence[bytes]) -> float:
        """Per pattern. It may report a site more than once, so its hits are not compared."""
        return self._locate(folder, "edit", edits, patterns, work).seconds / len(patterns)

    def _locate(
        self, folder: Path, distance: str, most: int, patterns: Sequence[bytes], work: Path
    ) -> Answer:
        options: Command = ["-d", distance, "-s", "min_u", "-k", most]
        both = [*patterns, *map(reverse_complement, patterns)]
        return _query("move-rb-locate", options, folder, both, work)


def _build_from_copy(command: Command, collection: Collection, folder: Path) -> Run:
    """A copy, since the bigbwt mode rewrites its input in place."""
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        shutil.copyfile(collection.text_path, Path(scratch, "text"))
        return run([*command, "-o", folder / "index", "text"], Path(scratch))


def _query(
    program: str, options: Command, folder: Path, patterns: Sequence[bytes], work: Path
) -> Answer:
    (index,) = folder.glob("index.move-r*")
    queries, report = write_pizza_chili(patterns, work), work / "move-r-report"
    report.unlink(missing_ok=True)
    done = run([program, "-m", report, "text", *options, index, queries], work)
    done = replace(done, output=report.read_text())
    seconds = done.number(f"time_{program.rpartition('-')[2]}=") / 1e9
    return Answer(seconds, int(done.number("num_occurrences=")), done.wall_seconds - seconds)
