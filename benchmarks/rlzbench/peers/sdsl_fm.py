"""An FM-index from sdsl-lite, through a driver compiled against the installed package."""

from collections.abc import Sequence
from pathlib import Path

import xxhash

from ..data.collection import Collection
from ..errors import BenchmarkError, Unavailable
from ..files import kept
from ..process import Run, run
from .base import Answer, Peer

SOURCE = Path(__file__).with_suffix(".cpp")
FLAGS = ["-std=c++14", "-O3", "-DNDEBUG", "-march=native"]
LIBRARIES = ["-lsdsl", "-ldivsufsort", "-ldivsufsort64"]


class SdslFm(Peer):
    name = "sdsl-fm"
    programs = ("c++",)
    operations = ("count", "locate")
    max_collection_bases = 200_000_000
    max_batch_patterns = 200
    max_batch_bases = 200_000

    def __init__(self, cache: Path) -> None:
        self._driver = cache / f"sdsl_fm-{xxhash.xxh32_hexdigest(SOURCE.read_bytes())}"

    def require(self, collection: Collection) -> None:
        super().require(collection)
        try:
            kept(self._driver, _compile)
        except BenchmarkError as error:
            raise Unavailable("missing: the driver does not compile without libsdsl-dev") from error

    def build(self, collection: Collection, folder: Path) -> Run:
        return run([self._driver, "build", "index", collection.text_path], folder)

    def search(self, folder: Path, operation: str, patterns: Sequence[bytes], work: Path) -> Answer:
        (work / "patterns").write_bytes(b"\n".join(patterns))
        done = run([self._driver, operation, folder / "index", "patterns"], work)
        return Answer(done.number("search="), int(done.number("hits=")), done.number("load="))


def _compile(driver: Path) -> None:
    run(["c++", *FLAGS, "-o", driver, SOURCE, *LIBRARIES], driver.parent)
