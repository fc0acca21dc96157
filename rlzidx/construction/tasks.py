"""The task that a worker runs: a few paths and a snapshot of the dictionary give their drafts."""

import threading
import time
from dataclasses import dataclass
from typing import NamedTuple

import xxhash

from rlzidx.construction.drafts import DraftedBatch, batches_of_file, draft_batch
from rlzidx.errors import collecting_warnings
from rlzidx.io.streams import read_bytes, without_compression
from rlzidx.reference._growth import GrowingDictionary, View

# A path, and for a file in an archive its content, which only one reader can get in order.
File = tuple[str, list[bytes] | None]

_LEAST_IDLE_SECONDS = 2.0
_IDLE_TIMES_MAKING = 10


@dataclass(frozen=True, repr=False)
class Snapshot:
    """The dictionary at one moment. Equal digests let a worker reuse its hash table."""

    digest: int
    codes: bytes

    @classmethod
    def of(cls, view: View) -> "Snapshot":
        codes = view.codes().tobytes()
        return cls(xxhash.xxh3_128_intdigest(codes), codes)


class DraftedFile(NamedTuple):
    batches: list[DraftedBatch]
    warnings: list[str]


class _KeptDictionary:
    """The last snapshot's hash table. No executor says that a build is over, so it expires."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._digest = 0
        self._view: View | None = None
        self._idle_seconds = _LEAST_IDLE_SECONDS
        self._timer: threading.Timer | None = None

    def take(self, snapshot: Snapshot) -> View:
        with self._lock:
            if self._timer is not None:
                self._timer.cancel()
            if self._view is None or self._digest != snapshot.digest:
                self._view, started = None, time.monotonic()
                self._view, self._digest = GrowingDictionary(snapshot.codes).view(), snapshot.digest
                making = time.monotonic() - started
                self._idle_seconds = max(_LEAST_IDLE_SECONDS, _IDLE_TIMES_MAKING * making)
            return self._view

    def forget_if_left_idle(self) -> None:
        with self._lock:
            if self._timer is not None:
                self._timer.cancel()
            self._timer = threading.Timer(self._idle_seconds, forget_dictionary)
            self._timer.daemon = True
            self._timer.start()

    def forget(self) -> None:
        with self._lock:
            self._view = None


_kept = _KeptDictionary()


def forget_dictionary() -> None:
    _kept.forget()


def draft_from_snapshot(snapshot: Snapshot, ungap: bool, files: list[File]) -> list[DraftedFile]:
    try:
        return draft_files(_kept.take(snapshot), ungap, files)
    finally:
        _kept.forget_if_left_idle()


def draft_files(view: View, ungap: bool, files: list[File]) -> list[DraftedFile]:
    drafted = []
    for path, content in files:
        chunks = read_bytes(path) if content is None else without_compression(path, iter(content))
        with collecting_warnings() as messages:
            batches = [draft_batch(view, batch) for batch in batches_of_file(path, chunks, ungap)]
            drafted.append(DraftedFile(batches, messages))
    return drafted
