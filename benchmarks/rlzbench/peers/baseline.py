"""Another release of rlzidx, usually an earlier one, in an environment of its own."""

from pathlib import Path

import xxhash

from ..data.collection import Collection
from ..process import Run, run
from ..release import Release
from .base import Peer

INDEX = "index.rlz"
WHERE = "import rlzidx; print(rlzidx.__version__); print(*rlzidx.__path__)"


class Baseline(Peer):
    name = "baseline"

    def __init__(self, python: Path) -> None:
        self.release = Release.of_environment(python)
        found = run([*self.release.python, "-c", WHERE], python.parent)
        self.version, package = found.output.splitlines()
        digest = xxhash.xxh3_64()
        for path in sorted(Path(package).rglob("*")):
            if path.suffix in (".py", ".so"):
                digest.update(path.read_bytes())
        self._fingerprint = digest.hexdigest()

    @property
    def folder_name(self) -> str:
        """Named by the release's code, since two commits may report one version."""
        return f"{self.name}-{self._fingerprint}"

    def build(self, collection: Collection, folder: Path) -> Run:
        return self.release.build(collection.files, folder / INDEX)
