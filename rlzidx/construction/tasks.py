"""The task that a worker runs: a few paths and a snapshot of the dictionary give their drafts."""

import threading
import time
from dataclasses import dataclass, field
from typing import NamedTuple

from rlzidx._version import __version__
from rlzidx.construction.drafts import DraftedBatch, draft_file
from rlzidx.errors import RlzidxError
from rlzidx.io.problems import collecting_warnings
from rlzidx.reference._growth import GrowingDictionary, View

_LEAST_IDLE_SECONDS = 2.0
_IDLE_TIMES_MAKING = 10


@dataclass(frozen=True)
class Snapshot:
    """The dictionary at one moment. Equal digests let a worker reuse its hash table."""

    digest: int
    codes: bytes = field(compare=False, repr=False)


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


def draft_files(
    paths: list[str], snapshot: Snapshot, ungap: bool, version: str
) -> list[DraftedFile]:
    """`version` is that of the rlzidx that asks."""
    if version != __version__:
        raise RlzidxError(f"a worker has rlzidx {__version__}, and needs {version}")
    try:
        return draft_paths(paths, _kept.take(snapshot), ungap)
    finally:
        _kept.forget_if_left_idle()


def draft_paths(paths: list[str], view: View, ungap: bool) -> list[DraftedFile]:
    files = []
    for path in paths:
        with collecting_warnings() as messages:
            files.append(DraftedFile(list(draft_file(path, view, ungap)), messages))
    return files
