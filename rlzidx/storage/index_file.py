"""The index file: named, typed, aligned arrays under checksums. See docs/format.md.

    header (64 bytes) | table (64 bytes per section) | sections, each padded to 64 bytes

Each section's sum is in the table, the table's sum is in the header, and the header ends with
its own. That last sum therefore depends on every byte, and serves as the file's digest.
"""

import mmap
import os
import stat
import struct
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

import numpy as np
import xxhash

from rlzidx.errors import IndexFileError
from rlzidx.runtime.arrays import Array
from rlzidx.runtime.paths import FilePath, absolute, descriptor_named_by
from rlzidx.storage import atomic

Sections = dict[str, Array]

FORMAT_VERSION = 3
PACKED_SIZES = "packed.sizes"  # the section that makes a file a packed one
MAGIC = b"\x89RLZIDX\n"

_ALIGNMENT = 64
_NAME_BYTES = 32
_HEADER = struct.Struct("<8sIIQQ24x")  # magic, version, section count, file size, table sum
_SUM = struct.Struct("<Q")
_HEADER_BYTES = _HEADER.size + _SUM.size
_ENTRY = struct.Struct("<32s8sQQQ")  # name, type, offset, element count, sum
_TYPES: dict[bytes, np.dtype[Any]] = {
    b"uint8": np.dtype("<u1"),
    b"uint32": np.dtype("<u4"),
    b"uint64": np.dtype("<u8"),
    b"int64": np.dtype("<i8"),
}


class IndexFile(NamedTuple):
    """An open file. The mapping lasts as long as any of its read-only `sections`."""

    sections: Sections
    path: str
    digest: int
    version: int


class _Header(NamedTuple):
    version: int
    section_count: int
    file_size: int
    table_sum: int
    digest: int


def read(path: FilePath, check_sums: bool = True, checked: tuple[str, ...] = ()) -> IndexFile:
    """Map an index file. Without `check_sums`, only the sections' own sums are skipped.

    Those whose names start with any of `checked` never are.
    """
    path = os.fsdecode(path)
    try:
        header, content = _map(path)
        sections = _sections(header, memoryview(content), ("",) if check_sums else checked)
        # An older or a packed file is read whole in any case.
        if not check_sums and (header.version < FORMAT_VERSION or PACKED_SIZES in sections):
            _sections(header, memoryview(content), ("",))
    except FileNotFoundError:
        raise IndexFileError(f"{path}: no such index file") from None
    except OSError as error:
        raise IndexFileError(f"{path}: cannot read the index: {error.strerror}") from None
    except IndexFileError as error:
        raise IndexFileError(f"{path}: {error}") from None
    return IndexFile(sections, absolute(path), header.digest, header.version)


def write(
    path: FilePath, sections: Sections, replaces: int | None = None, like: str | None = None
) -> int:
    """Write an index file atomically and return its digest.

    `replaces` is the digest of the file that these sections extend. If another index has taken
    its place since, nothing is written, for that one's additions would be lost. The file gets the
    permissions of `like`, by default those of the one that it replaces.
    """
    path = os.fsdecode(path)
    pieces = _serialize(sections)
    digest = _parse_header(bytes(pieces[0])).digest
    with locked(path):
        check_writable(path)
        with _explaining_failure(path):
            if replaces is not None and stored_digest(path) not in (None, replaces, digest):
                raise IndexFileError(
                    f"{path}: the index has changed since it was loaded; load it and edit it again"
                )
            with atomic.replacing(path, like=like) as file:
                for piece in pieces:
                    file.write(piece)
    return digest


@contextmanager
def locked(path: FilePath) -> Iterator[None]:
    """Keep every other writer of this index waiting. `write` may be called inside."""
    path = os.fsdecode(path)
    with ExitStack() as stack:
        with _explaining_failure(path):
            stack.enter_context(atomic.locked(path))
        yield


def check_writable(path: FilePath) -> None:
    """Raise IndexFileError unless an index can be put at `path` without harming another file."""
    path = os.fsdecode(path)
    with _explaining_failure(path):
        if descriptor_named_by(path) is not None:
            raise IndexFileError(f"{path}: is an open stream; an index needs a file of its own")
        if os.path.exists(path) and not os.path.isdir(path):
            is_empty = os.path.isfile(path) and os.path.getsize(path) == 0
            if not (is_empty or is_index(path)):
                raise IndexFileError(f"{path}: exists and is not an index, so it is not replaced")
        atomic.check_replaceable(path)


def is_index(path: FilePath) -> bool:
    """Whether `path` is a regular file that begins as an index does, sound or not."""
    path = os.fsdecode(path)
    if not os.path.isfile(path):
        return False
    with atomic.reading(path) as file:
        return file.read(len(MAGIC)) == MAGIC


def version_of(sections: Sections) -> int:
    """The format of some sections, told without their file's header."""
    if "names.header_text" in sections:
        return 1
    mark = "names.entries" if PACKED_SIZES in sections else "positions.rows"
    return 2 if mark in sections else FORMAT_VERSION


def file_size(sections: Sections) -> int:
    """The number of bytes that `write` would write."""
    arrays = sum(_padded(array.nbytes) for array in sections.values())
    return _HEADER_BYTES + _ENTRY.size * len(sections) + arrays


def component_sizes(sections: Sections) -> dict[str, int]:
    """The bytes of the file by the first part of the sections' names. The rest is "container"."""
    sizes: dict[str, int] = {}
    for name, array in sorted(sections.items()):
        component = name.partition(".")[0]
        sizes[component] = sizes.get(component, 0) + array.nbytes
    return sizes | {"container": file_size(sections) - sum(sizes.values())}


def digest_of(sections: Sections) -> int:
    """The digest that `write` would return."""
    return _parse_header(bytes(_serialize(sections)[0])).digest


def _padded(size: int) -> int:
    return size + -size % _ALIGNMENT


def _serialize(sections: Sections) -> list[bytes | memoryview]:
    """The pieces of the file in order, header first. Arrays are not copied."""
    offset = _HEADER_BYTES + _ENTRY.size * len(sections)
    table = bytearray()
    body: list[bytes | memoryview] = []
    for name, array in sorted(sections.items()):
        type_name = array.dtype.name.encode()
        if not _is_section_name(name.encode()) or array.ndim != 1 or type_name not in _TYPES:
            raise ValueError(f"cannot store section {name!r}: {array.dtype}, {array.ndim}-D")
        data = np.ascontiguousarray(array, _TYPES[type_name]).view(np.uint8).data
        padding = bytes(_padded(len(data)) - len(data))
        checksum = xxhash.xxh3_64(data)
        checksum.update(padding)
        table += _ENTRY.pack(name.encode(), type_name, offset, len(array), checksum.intdigest())
        body += [data, padding]
        offset += len(data) + len(padding)
    table_sum = xxhash.xxh3_64_intdigest(table)
    header = _HEADER.pack(MAGIC, FORMAT_VERSION, len(sections), offset, table_sum)
    return [header + _SUM.pack(xxhash.xxh3_64_intdigest(header)), bytes(table), *body]


def _is_section_name(name: bytes) -> bool:
    return 0 < len(name) <= _NAME_BYTES and name.isascii() and name.decode().isprintable()


def _map(path: str) -> tuple[_Header, mmap.mmap]:
    # Asked before opening, which would block on a named pipe.
    mode = os.stat(path).st_mode
    if stat.S_ISDIR(mode):
        raise IndexFileError("is a folder, not an index file")
    if not stat.S_ISREG(mode):
        raise IndexFileError("is a pipe or a device; an index must be a regular file")
    with atomic.reading(path) as file:
        header = _parse_header(file.read(_HEADER_BYTES))
        size = os.fstat(file.fileno()).st_size
        if size < header.file_size:
            raise IndexFileError(f"the index is truncated: {size:,} of {header.file_size:,} bytes")
        if size > header.file_size:
            raise _damaged(f"{size - header.file_size:,} bytes follow its end")
        return header, mmap.mmap(file.fileno(), size, access=mmap.ACCESS_READ)


def _parse_header(start: bytes) -> _Header:
    if not start:
        raise IndexFileError("the file is empty, not an index")
    if not MAGIC.startswith(start[: len(MAGIC)]):
        hint = " (it looks like FASTA; `rlzidx build` makes an index)" if start[:1] == b">" else ""
        raise IndexFileError(f"not an rlzidx index{hint}")
    if len(start) < _HEADER_BYTES:
        raise IndexFileError("the index is truncated within its header")
    _, version, section_count, size, table_sum = _HEADER.unpack_from(start)
    (digest,) = _SUM.unpack_from(start, _HEADER.size)
    if digest != xxhash.xxh3_64_intdigest(start[: _HEADER.size]) or version == 0:
        raise _damaged("its header fails its checksum")
    if version > FORMAT_VERSION:
        raise IndexFileError(
            f"the index is too new: it has format {version} and this rlzidx reads up to "
            f"{FORMAT_VERSION}; install a newer rlzidx"
        )
    return _Header(version, section_count, size, table_sum, digest)


def _sections(header: _Header, content: memoryview, checked: tuple[str, ...]) -> Sections:
    following = _HEADER_BYTES + _ENTRY.size * header.section_count
    table = content[_HEADER_BYTES:following]
    if following > len(content) or xxhash.xxh3_64_intdigest(table) != header.table_sum:
        raise _damaged("its table of sections fails its checksum")
    sections: Sections = {}
    for field, type_name, offset, count, checksum in _ENTRY.iter_unpack(table):
        field = field.rstrip(b"\0")
        if not _is_section_name(field) or field.decode() in sections:
            raise _damaged("a section has a bad or repeated name")
        name = field.decode()
        dtype = _TYPES.get(type_name.rstrip(b"\0"))
        if dtype is None:
            raise _damaged(f"section {name} has an unknown type")
        end = offset + _padded(count * dtype.itemsize)
        if offset != following or end > len(content):
            raise _damaged(f"section {name} is out of place")
        if name.startswith(checked) and xxhash.xxh3_64_intdigest(content[offset:end]) != checksum:
            raise _damaged(f"section {name} fails its checksum")
        sections[name] = np.frombuffer(content, dtype, count, offset)
        following = end
    if following != len(content):
        raise _damaged("its sections do not fill it")
    return sections


def stored_digest(path: str) -> int | None:
    """None when there is no sound index at `path`, and so nothing to lose."""
    try:
        if os.path.isfile(path):
            with atomic.reading(path) as file:
                return _parse_header(file.read(_HEADER_BYTES)).digest
    except (OSError, IndexFileError):
        pass
    return None


def _damaged(reason: str) -> IndexFileError:
    return IndexFileError(f"the index is damaged: {reason}")


@contextmanager
def _explaining_failure(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise IndexFileError(f"{path}: cannot write the index: {error.strerror}") from None
