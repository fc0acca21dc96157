"""What the parts of one run share: collections, built indexes and the results."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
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
from .shares import largest_share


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
    # Where the large collections and a typing scheme are, if flags say so.
    sources: dict[str, Path]
    _collections: dict[str, Collection] = field(default_factory=dict)
    _built: dict[str, Path] = field(default_factory=dict)
    # Peers that were turned away from a whole collection, each with the part that it can take.
    _shares: dict[Peer, Collection] = field(default_factory=dict)

    def collections(self, names: Iterable[str]) -> Iterator[Collection]:
        """Those of the collections that can be had. The rest are recorded as missing."""
        for name in names:
            if name not in self._collections:
                with self.recording_absence("collections", name):
                    self._collections[name] = self._open(name)
            if name in self._collections:
                log(f"  {name}")
                yield self._collections[name]

    def leading_parts(self) -> Iterator[tuple["Suite", Collection]]:
        """The parts for the peers just turned away, each with a suite that has only its peers."""
        shares = dict(self._shares)
        self._shares.clear()
        for part in {part.name: part for part in shares.values()}.values():
            log(f"  {part.name}")
            self._record(part)
            peers = [peer for peer, share in shares.items() if share.name == part.name]
            yield replace(self, peers=peers), part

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
        if peer.may_take_part and collection.is_large and not collection.whole:
            peer.require(collection)
            share = largest_share(
                collection,
                lambda part: self.peer_indexes.get(peer, part)[1],
                self.mode.peer_minutes,
            )
            if share is not collection:
                self._shares[peer] = share
                raise Unavailable(f"skipped: too costly to build; see {share.name}")
        folder, cost = self.peer_indexes.get(peer, collection)
        self.results.put("build", collection.name, peer.name, entry=cost)
        return folder

    def _open(self, name: str) -> Collection:
        files = self.own_files.get(name) or fasta_files(name, self.work, self.data, self.sources)
        collection = Collection(name, files, self.work / "cache")
        self._record(collection)
        return collection

    def _record(self, collection: Collection) -> None:
        name = collection.name
        if self.results.get("collections", name, "fingerprint") != collection.fingerprint:
            self.results.forget(name)
        entry = {
            "fingerprint": collection.fingerprint,
            "sequences": len(collection.lengths),
            "bases": collection.bases,
        }
        self.results.put("collections", name, entry=entry)
