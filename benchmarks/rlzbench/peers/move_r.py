"""Move-r (github.com/LukasNalbach/Move-r), in either of its locate modes."""

import shutil
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..data.collection import Collection
from ..process import Run, run
from .base import Answer, Peer, write_pizza_chili


class MoveR(Peer):
    programs = ("move-r-build", "move-r-count", "move-r-locate")
    operations = ("count", "locate")
    max_batch_bases = 300_000

    def __init__(self, name: str, support: str) -> None:
        self.name = name
        self._support = support

    def build(self, collection: Collection, folder: Path) -> Run:
        # Without Big-BWT installed the default mode overwrites its input, hence -c sa and a copy.
        text = shutil.copyfile(collection.text_path, folder / "text")
        options = ["-c", "sa", "-p", "1", "-s", self._support]
        done = run(["move-r-build", *options, "-o", "index", text], folder)
        text.unlink()
        return done

    def search(self, folder: Path, operation: str, patterns: Sequence[bytes], work: Path) -> Answer:
        (index,) = folder.glob("index.move-r*")
        queries, report = write_pizza_chili(patterns, work), work / "move-r-report"
        report.unlink(missing_ok=True)
        done = run([f"move-r-{operation}", "-m", report, "text", index, queries], work)
        done = replace(done, output=report.read_text())
        seconds = done.number(f"time_{operation}=") / 1e9
        return Answer(seconds, int(done.number("num_occurrences=")), done.wall_seconds - seconds)
