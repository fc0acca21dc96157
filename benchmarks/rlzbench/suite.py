"""What the parts of one run share: collections, built indexes and the results."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import rlzidx

from .data.catalogue import fasta_files
from .data.collection import Collection
from .errors import Unavailable, check_equal
from .modes import Mode
from .peers.base import IndexCache, Peer
from .peers.baseline import Baseline
from .release import CURRENT
from .results import OURS, Entry, Results


def log(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@dataclass
class Suite:
    mode: Mode
    work: Path
    data: Path
    scratch: Path
    results: Results
    peers: list[Peer]
    peer_indexes: IndexCache
    # Among `peers` too, so that its index is measured as theirs are.
    baseline: Baseline | None
    # Collections given as files rather than by name.
    own_files: dict[str, list[Path]]
    _collections: dict[str, Collection] = field(default_factory=dict)
    _built: dict[str, Path] = field(default_factory=dict)

    def collections(self, names: Iterable[str]) -> Iterator[Collection]:
        """Those of the collections that can be had. The rest are recorded as missing."""
        for name in names:
            if name not in self._collections:
                with self.recording_absence("collections", name):
                    self._collections[name] = self._open(name)
            if name in self._collections:
                log(f"  {name}")
                yield self._collections[name]

    @contextmanager
    def recording_absence(self, *keys: str) -> Iterator[None]:
        try:
            yield
        except Unavailable as reason:
            log(f"    {keys[-1]}: {reason}")
            self.results.put(*keys, entry={"status": str(reason)})

    def index_path(self, collection: Collection) -> Path:
        """Our index of the collection, built and measured once per run."""
        if collection.name not in self._built:
            path = self.scratch / f"{collection.name}.rlz"
            cost = CURRENT.build(collection.files, path).cost()
            with rlzidx.load(path) as index:
                stats = index.stats()
            check_equal(stats["N"], collection.bases, f"bases in {collection.name}")
            entry: Entry = {**cost, "bytes": path.stat().st_size, "stats": stats}
            self.results.put("build", collection.name, OURS, entry=entry)
            self._built[collection.name] = path
        return self._built[collection.name]

    def peer_folders(
        self, collection: Collection, wanted: Callable[[Peer], bool]
    ) -> dict[Peer, Path]:
        """The indexes of the wanted peers that can be had. The rest are recorded as missing."""
        folders = {}
        for peer in filter(wanted, self.peers):
            with self.recording_absence("build", collection.name, peer.name):
                folders[peer] = self.peer_folder(collection, peer)
        return folders

    def peer_folder(self, collection: Collection, peer: Peer) -> Path:
        folder, cost = self.peer_indexes.get(peer, collection)
        self.results.put("build", collection.name, peer.name, entry=cost)
        return folder

    def _open(self, name: str) -> Collection:
        files = self.own_files.get(name) or fasta_files(name, self.work, self.data)
        collection = Collection(name, files, self.work / "cache")
        if self.results.get("collections", name, "fingerprint") != collection.fingerprint:
            self.results.forget(name)
        entry = {
            "fingerprint": collection.fingerprint,
            "sequences": len(collection.lengths),
            "bases": collection.bases,
        }
        self.results.put("collections", name, entry=entry)
        return collection
