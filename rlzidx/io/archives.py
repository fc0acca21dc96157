"""The files in a tar or zip archive, one at a time and in its order. Nothing is written to disk."""

import stat
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from typing import IO, Any, NamedTuple

from rlzidx.errors import InputError
from rlzidx.io import streams
from rlzidx.io.compression import peek
from rlzidx.io.problems import describe, input_error

_TAR_BLOCK = 512
_LONGEST_READ = 1 << 24  # bytes of a header, whose size the archive may state as anything
_ZIP_MAGICS = streams.ZIP_MAGIC, b"PK\x05\x06"  # the second is that of an empty one


class Member(NamedTuple):
    """A file in an archive. Its `chunks` are good until the next is asked for; a link has none."""

    name: str
    size: int
    chunks: Iterator[bytes] | None


def kind_of(chunks: Iterator[bytes]) -> tuple[str | None, Iterator[bytes]]:
    """One of "tar", "zip" and None, for a stream without compression; and that stream again."""
    opening, chunks = peek(chunks, _TAR_BLOCK)
    if opening.startswith((b"ustar\0", b"ustar  \0"), 257):
        return "tar", chunks
    return "zip" if opening.startswith(_ZIP_MAGICS) else None, chunks


def is_archive(path: str) -> bool:
    """Of a regular file. Damage is left for whoever reads it."""
    try:
        with closing(streams.read_bytes(path)) as chunks:
            return kind_of(chunks)[0] is not None
    except InputError:
        return False


def members_of(path: str) -> Generator[Member, None, None]:
    """Of a regular file that `is_archive`."""
    with closing(streams.read_bytes(path)) as stream:
        kind, chunks = kind_of(stream)
        yield from tar_members(path, chunks) if kind == "tar" else _zip_members(path)


def tar_members(path: str, chunks: Iterator[bytes]) -> Iterator[Member]:
    import tarfile

    file: Any = _Forward(chunks)
    with _explaining(path, "tar"), tarfile.open(fileobj=file, mode="r:") as archive:
        while (entry := archive.next()) is not None:
            archive.members.clear()  # type: ignore[attr-defined]  # It would keep them all.
            if entry.isreg():
                own = _chunks_of(path, "tar", archive.extractfile(entry))
                yield Member(entry.name, entry.size, own)
            elif entry.issym() or entry.islnk():
                yield Member(entry.name, 0, None)
        # The library takes a cut or a damaged header for the end, and stops at the first end.
        if file.last != bytes(_TAR_BLOCK):
            raise EOFError("its closing block is missing")
        while rest := file.read(streams.BLOCK_SIZE):
            if rest.strip(b"\0"):
                raise ValueError("data follows its end; give joined archives one by one")


def _zip_members(path: str) -> Iterator[Member]:
    import zipfile

    # Given a path, the library would keep it open for any member that is left half read.
    with _explaining(path, "zip"), open(path, "rb") as file, zipfile.ZipFile(file) as archive:
        for entry in archive.infolist():
            if entry.flag_bits & 1:
                raise input_error(path, "the zip archive is encrypted; unpack it first")
            if stat.S_ISLNK(entry.external_attr >> 16):
                yield Member(entry.filename, 0, None)
            elif not entry.is_dir():
                own = _chunks_of(path, "zip", archive.open(entry))
                yield Member(entry.filename.replace("\\", "/"), entry.file_size, own)


def _chunks_of(path: str, kind: str, file: IO[bytes] | None) -> Iterator[bytes]:
    assert file is not None
    with _explaining(path, kind), file:
        while chunk := file.read(streams.BLOCK_SIZE):
            yield chunk


@contextmanager
def _explaining(path: str, kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except NotImplementedError as error:
        raise input_error(path, f"{describe(error)}; unpack the archive first") from error
    except Exception as error:  # The libraries raise many classes.
        reason = describe(error).replace("unexpected end of data", "it ends within a file")
        cause = f"a truncated or damaged {kind} archive ({reason})"
        raise input_error(path, cause) from error


class _Forward:
    """A stream as a file that can seek only forwards, which is all that a tar needs."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._rest = chunks, memoryview(b"")
        self._place = 0
        self.last = b""  # what the latest read gave

    def tell(self) -> int:
        return self._place

    def seekable(self) -> bool:
        return True

    def seek(self, place: int) -> None:
        if place < self._place:
            raise ValueError("a header points backwards")
        while place > self._place and self._take(place - self._place):
            pass

    def read(self, size: int) -> bytes:
        if not 0 <= size <= _LONGEST_READ:
            raise ValueError(f"a header has {size:,} bytes")
        pieces, end = [], self._place + size
        while end > self._place and (piece := self._take(end - self._place)):
            pieces.append(piece)
        self.last = b"".join(pieces)
        return self.last

    def _take(self, most: int) -> memoryview:
        self._rest = self._rest or memoryview(next(self._chunks, b""))
        piece, self._rest = self._rest[:most], self._rest[most:]
        self._place += len(piece)
        return piece
