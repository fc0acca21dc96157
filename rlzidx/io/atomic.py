"""Replace a file in one step, and keep other writers out meanwhile. Failures are OSError."""

import errno
import fcntl
import os
import stat
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import BinaryIO

_NO_LOCKS_HERE = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP)


class _HeldLocks(threading.local):
    """The paths that this thread has locked, each with the descriptors that hold its lock."""

    def __init__(self) -> None:
        self.by_path: dict[str, ExitStack] = {}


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
    with _lock_current_file(target) as locks:
        try:
            _held.by_path[target] = locks
            yield
        finally:
            _held.by_path.pop(target, None)


@contextmanager
def replacing(path: str, durable: bool = True) -> Iterator[BinaryIO]:
    """Yield a file that takes the place of `path`, or of what it links to, if the block succeeds.

    With `durable`, the content reaches the disk before the name does.
    """
    target = os.path.realpath(path)
    temporary = _temporary_name(target)
    try:
        with open(temporary, "xb") as file:
            _copy_mode(target, file.fileno())
            yield file
            file.flush()
            if durable:
                os.fsync(file.fileno())
            if target in _held.by_path:
                # A lock belongs to an inode, so the new file must arrive already locked.
                _lock(os.dup(file.fileno()), _held.by_path[target])
        os.replace(temporary, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise
    if durable:
        _sync_folder(os.path.dirname(target))


def check_replaceable(path: str) -> None:
    """Raise what `replacing(path)` would meet for want of a folder or of permission."""
    target = os.path.realpath(path)
    if path.endswith(os.sep) or os.path.isdir(target):
        raise IsADirectoryError(errno.EISDIR, "it names a folder")
    with suppress(FileNotFoundError):
        os.stat(target)
        # Renaming would get round the write protection of the file itself.
        if not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "it is write-protected")
    if not os.path.isdir(os.path.dirname(target)):
        raise FileNotFoundError(errno.ENOENT, "its folder does not exist")
    temporary = _temporary_name(target)
    try:
        open(temporary, "xb").close()
    finally:
        with suppress(OSError):
            os.unlink(temporary)


def _lock_current_file(target: str) -> ExitStack:
    while True:
        with ExitStack() as locks:
            try:
                # NFS grants exclusive locks only on files that are open for writing.
                access = os.O_RDWR if os.access(target, os.W_OK) else os.O_RDONLY
                if not stat.S_ISREG(os.stat(target).st_mode):
                    return ExitStack()
                descriptor = os.open(target, access)
                _lock(descriptor, locks)
                # The previous holder may have renamed a new file into place while we waited.
                if os.path.samestat(os.fstat(descriptor), os.stat(target)):
                    return locks.pop_all()
            except FileNotFoundError:
                return ExitStack()


def _lock(descriptor: int, locks: ExitStack) -> None:
    locks.callback(os.close, descriptor)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
    except OSError as error:
        if error.errno not in _NO_LOCKS_HERE:
            raise
    else:
        # Closing alone would leave the lock with any child that was forked meanwhile.
        locks.callback(fcntl.flock, descriptor, fcntl.LOCK_UN)


def _temporary_name(target: str) -> str:
    return os.path.join(os.path.dirname(target), f".rlzidx-{os.urandom(8).hex()}.tmp")


def _copy_mode(target: str, descriptor: int) -> None:
    # There may be no file yet, and some file systems have no modes.
    with suppress(OSError):
        os.fchmod(descriptor, stat.S_IMODE(os.stat(target).st_mode))


def _sync_folder(folder: str) -> None:
    # The file is in place by now, so a folder that cannot be synced is no reason to fail.
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
