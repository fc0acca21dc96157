"""The r-index (github.com/nicolaprezza/r-index). Its timers count whole milliseconds."""

from collections.abc import Sequence
from pathlib import Path

from ..data.collection import Collection
from ..process import Run, run
from .base import Answer, Peer, write_pizza_chili


class RIndex(Peer):
    name = "r-index"
    programs = ("ri-build", "ri-count", "ri-locate")
    operations = ("count", "locate")
    max_collection_bases = 200_000_000
    max_batch_bases = 100_000

    def build(self, collection: Collection, folder: Path) -> Run:
        return run(["ri-build", "-divsufsort", "-o", "index", collection.text_path], folder)

    def search(self, folder: Path, operation: str, patterns: Sequence[bytes], work: Path) -> Answer:
        queries = write_pizza_chili(patterns, work)
        done = run([f"ri-{operation}", folder / "index.ri", queries], work)
        return Answer(
            done.number("Total time :") / 1e3,
            int(done.number("occ_t =")),
            done.number("Load time :") / 1e3,
        )
