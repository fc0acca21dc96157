"""Where results go: standard output, or a file that appears only once complete."""

import codecs
import fcntl
import io
import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, Protocol

from rlzidx.errors import RlzidxError
from rlzidx.runtime.paths import FilePath, descriptor_named_by
from rlzidx.storage import atomic, index_file
from rlzidx.storage.suffixes import SHARD_LIST

Write = Callable[[bytes], object]


class Writable(Protocol):
    def write(self, data: Any, /) -> object: ...


Destination = FilePath | Writable

_BUFFER_BYTES = 1 << 16
_PIPE_BYTES = 1 << 20


@contextmanager
def open_output(path: FilePath, *inputs: FilePath | None) -> Iterator[Writable]:
    """Open a binary file as the command's -o does, to learn before long work that it cannot be.

    Args:
        path: "-" is standard output. A file appears only once the `with` block is complete, and is
            compressed if its name ends in .gz, .bgz, .bz2, .xz or .zst.
        inputs: files that must not be overwritten. An index never is.

    Raises:
        RlzidxError: if it cannot be written.

    >>> with rlzidx.open_output("hits.tsv.gz") as file:
    ...     rlzidx.build_from_records([("a", "GATTACA")]).locate("TAC").write(file)
    """
    path = os.fsdecode(path)
    try:
        with ExitStack() as stack:
            buffer = _Buffer(_open_writer(stack, path, inputs))
            try:
                yield buffer
            except RlzidxError:
                with suppress(OSError):
                    buffer.flush()
                raise
            buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        name = "standard output" if path == "-" else path
        raise RlzidxError(f"{name}: cannot write: {error.strerror or error}") from None


@contextmanager
def writing_to(file: Destination, binary: str = "") -> Iterator[Write]:
    """A path is opened and closed here; an open file, of text or of bytes, is left open.

    `binary` names what is to be written, if that is not text.
    """
    if isinstance(file, str | os.PathLike):
        with open_output(file) as opened, writing_to(opened, binary) as write:
            yield write
    elif binary and hasattr(file, "isatty") and file.isatty():
        raise RlzidxError(f"{binary} is not text, so it is not written to a terminal")
    elif binary and isinstance(file, io.TextIOBase):
        raise RlzidxError(f"{binary} is not text, so its file must be opened with 'wb'")
    elif isinstance(file, io.TextIOBase):
        decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
        yield lambda data: file.write(decoder.decode(data))
    else:
        yield file.write


class _Buffer:
    """Gathers small writes. Unlike io's, it is dropped on Ctrl-C rather than wait for a reader."""

    def __init__(self, pass_on: Write) -> None:
        self._pass_on = pass_on
        self._pending = bytearray()

    def write(self, data: bytes) -> None:
        if len(self._pending) + len(data) >= _BUFFER_BYTES:
            self.flush()
        if len(data) >= _BUFFER_BYTES:
            self._pass_on(data)
        else:
            self._pending += data

    def flush(self) -> None:
        if self._pending:
            self._pass_on(bytes(self._pending))
            self._pending.clear()

    def isatty(self) -> bool:
        return isinstance(self._pass_on, _DescriptorWriter) and os.isatty(self._pass_on.descriptor)


def _open_writer(stack: ExitStack, path: str, inputs: tuple[FilePath | None, ...]) -> Write:
    if path == "-":
        return _standard_output()
    if os.path.isfile(path):
        folders = [os.fsdecode(own) for own in inputs if own and os.path.isdir(own)]
        inputs += tuple(os.path.join(folder, SHARD_LIST) for folder in folders)
        if any(_same_file(path, 0 if other == "-" else other) for other in inputs if other):
            raise RlzidxError(f"{path}: is an input of this command, so it is not overwritten")
        if index_file.is_index(path):
            raise RlzidxError(f"{path}: is an index, so it is not overwritten")
    # Renaming a new file over what /dev/stderr leads to would lose what is there.
    if (descriptor := descriptor_named_by(path)) is not None:
        return _standard_output() if descriptor == 1 else _DescriptorWriter(descriptor)
    if os.path.exists(path) and not os.path.isfile(path):
        return _DescriptorWriter(stack.enter_context(open(path, "wb", 0)).fileno())
    from rlzidx.io.compressors import compressing

    atomic.check_replaceable(path)
    file = stack.enter_context(atomic.replacing(path, durable=False))
    return stack.enter_context(compressing(path, file))


def _same_file(path: str, other: FilePath | int) -> bool:
    try:
        return os.path.samestat(os.stat(path), os.stat(other))
    except OSError:
        return False


def _standard_output() -> Write:
    if sys.stdout is None:
        raise OSError("it is closed")
    sys.stdout.flush()
    try:
        return _DescriptorWriter(sys.stdout.fileno())
    except io.UnsupportedOperation:  # A caller of main() has put its own stream there.
        return sys.stdout.buffer.write


class _DescriptorWriter:
    def __init__(self, descriptor: int) -> None:
        self.descriptor = descriptor
        if sys.platform == "linux" and stat.S_ISFIFO(os.fstat(descriptor).st_mode):
            # A roomier pipe lets the reader work while the next piece is being decoded.
            with suppress(OSError):
                fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)

    def __call__(self, data: bytes) -> None:
        rest = memoryview(data)
        while rest:
            try:
                rest = rest[os.write(self.descriptor, rest) :]
            except BlockingIOError:
                import select

                select.select([], [self.descriptor], [])
