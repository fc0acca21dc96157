"""Move-r (github.com/LukasNalbach/Move-r), in each of its locate and build modes."""

import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..data.collection import Collection
from ..process import Command, Run, run
from .base import Answer, Peer, write_pizza_chili


class MoveR(Peer):
    programs: tuple[str, ...] = ("move-r-build", "move-r-count", "move-r-locate")
    operations: tuple[str, ...] = ("count", "locate")
    max_batch_bases = 300_000

    def __init__(self, name: str, support: str, construction: str = "sa") -> None:
        self.name = name
        self._options = ["-c", construction, "-p", "1", "-s", support]

    def build(self, collection: Collection, folder: Path) -> Run:
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            # A copy, since the bigbwt mode rewrites its input in place.
            shutil.copyfile(collection.text_path, Path(scratch, "text"))
            command: Command = ["move-r-build", *self._options, "-o", folder / "index", "text"]
            return run(command, Path(scratch))

    def search(self, folder: Path, operation: str, patterns: Sequence[bytes], work: Path) -> Answer:
        (index,) = folder.glob("index.move-r*")
        queries, report = write_pizza_chili(patterns, work), work / "move-r-report"
        report.unlink(missing_ok=True)
        done = run([f"move-r-{operation}", "-m", report, "text", index, queries], work)
        done = replace(done, output=report.read_text())
        seconds = done.number(f"time_{operation}=") / 1e9
        return Answer(seconds, int(done.number("num_occurrences=")), done.wall_seconds - seconds)


class MoveRBigBwt(MoveR):
    """Built by prefix-free parsing, with Big-BWT (github.com/alshai/Big-BWT).

    The index is the same as the suffix array's, so only its build is measured.
    """

    programs = ("move-r-build", "bigbwt")
    operations = ()

    def __init__(self) -> None:
        super().__init__("move-r-bigbwt", "locate_move", "bigbwt")
