"""Replace a file in one step, and keep other writers out meanwhile. Failures are OSError."""

import errno
import fcntl
import os
import stat
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import BinaryIO

from rlzidx.runtime import system
from rlzidx.storage.permissions import copy_permissions


class _Lock(ExitStack):
    """Holds a file locked, and each that takes its place, until it is closed."""

    descriptor: int | None = None  # of the latest

    def take(self, descriptor: int) -> None:
        """Wait for the lock. The descriptor is closed with it."""
        self.callback(os.close, descriptor)
        self.descriptor = descriptor
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        except OSError as error:
            # The last two are one number on Linux, but not on macOS.
            if error.errno not in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP):
                raise
        else:
            # Closing alone would leave the lock with any child that was forked meanwhile.
            self.callback(fcntl.flock, descriptor, fcntl.LOCK_UN)


class _HeldLocks(threading.local):
    """The paths that this thread has locked."""

    def __init__(self) -> None:
        self.by_path: dict[str, _Lock] = {}


_held = _HeldLocks()


@contextmanager
def locked(path: str) -> Iterator[None]:
    """Wait for, and hold, an exclusive lock on the file at `path`, if there is one.

    The lock is on the file itself, so nothing is left behind by a kill. A thread that holds it
    may take it again.
    """
    target = os.path.realpath(path)
    if target in _held.by_path:
        yield
        return
    with _Lock() as lock:
        _lock_current_file(target, lock)
        try:
            _held.by_path[target] = lock
            yield
        finally:
            _held.by_path.pop(target, None)


def reading(path: str) -> BinaryIO:
    """Open a file that this thread may have locked. SMB then refuses any other descriptor."""
    lock = _held.by_path.get(os.path.realpath(path)) if _held.by_path else None
    if lock is not None and lock.descriptor is not None and _is_at(path, lock.descriptor):
        os.lseek(lock.descriptor, 0, os.SEEK_SET)
        return open(os.dup(lock.descriptor), "rb")
    return open(path, "rb")


@contextmanager
def replacing(path: str, durable: bool = True, like: str | None = None) -> Iterator[BinaryIO]:
    """Yield a file that takes the place of `path`, or of what it links to, if the block succeeds.

    With `durable`, the content reaches the disk before the name does.
    """
    target = os.path.realpath(path)
    temporary = _temporary_name(target)
    try:
        with open(temporary, "x+b") as file:
            copy_permissions(like or target, file.fileno())
            yield file
            file.flush()
            if durable:
                _sync(file.fileno())
            if target in _held.by_path:
                # A lock belongs to an inode, so the new file must arrive already locked.
                _held.by_path[target].take(os.dup(file.fileno()))
        os.replace(temporary, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise
    if durable:
        _sync_folder(os.path.dirname(target))


def check_replaceable(path: str) -> None:
    """Raise what `replacing(path)` would meet only at its end."""
    target = os.path.realpath(path)
    if path.endswith(os.sep) or os.path.isdir(target):
        raise IsADirectoryError(errno.EISDIR, "it names a folder")
    with suppress(FileNotFoundError):
        _check_old_file(target, os.stat(target))
    if not os.path.isdir(os.path.dirname(target)):
        raise FileNotFoundError(errno.ENOENT, "its folder does not exist")
    temporary = _temporary_name(target)
    try:
        open(temporary, "xb").close()
    finally:
        with suppress(OSError):
            os.unlink(temporary)


def _check_old_file(target: str, status: os.stat_result) -> None:
    # Renaming would get round the write protection of the file itself.
    if not os.access(target, os.W_OK, effective_ids=os.access in os.supports_effective_ids):
        raise PermissionError(errno.EACCES, "it is write-protected")
    if any(mount.point == target for mount in system.mounts()):
        raise OSError(
            errno.EBUSY, "it is mounted on its own, so it cannot be replaced; mount its folder"
        )
    folder = os.stat(os.path.dirname(target))
    if folder.st_mode & stat.S_ISVTX and os.geteuid() not in (0, status.st_uid, folder.st_uid):
        raise PermissionError(errno.EPERM, "only its owner may replace it in this folder")


def _lock_current_file(target: str, lock: _Lock) -> None:
    with suppress(FileNotFoundError):
        while stat.S_ISREG(os.stat(target).st_mode):
            try:
                # NFS grants exclusive locks only on files that are open for writing.
                descriptor = os.open(target, os.O_RDWR)
            except OSError:
                descriptor = os.open(target, os.O_RDONLY)
            lock.take(descriptor)
            # The previous holder may have renamed a new file into place while we waited.
            if _is_at(target, descriptor):
                return
            lock.descriptor = None
            lock.close()


def _is_at(path: str, descriptor: int) -> bool:
    return os.path.samestat(os.fstat(descriptor), os.stat(path))


def _temporary_name(target: str) -> str:
    return os.path.join(os.path.dirname(target), f".rlzidx-{os.urandom(8).hex()}.tmp")


def _sync(descriptor: int) -> None:
    """On macOS, fsync leaves the data in the drive's cache. Some file systems have no other way."""
    if (full := getattr(fcntl, "F_FULLFSYNC", None)) is not None:
        with suppress(OSError):
            fcntl.fcntl(descriptor, full)
            return
    os.fsync(descriptor)


def _sync_folder(folder: str) -> None:
    # The file is in place by now, so a folder that cannot be synced is no reason to fail.
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            _sync(descriptor)
        finally:
            os.close(descriptor)
