"""Decompression of a stream of byte chunks, chosen by content. Nothing here seeks."""

import io
import re
from collections.abc import Iterator
from itertools import chain
from typing import IO, Any, cast

from rlzidx.errors import InputError
from rlzidx.io.problems import describe, input_error

_MAGIC = re.compile(
    rb"(?P<gzip>\x1f\x8b)"
    rb"|(?P<bzip2>BZh[1-9](?:1AY&SY|\x17rE8P\x90))"
    rb"|(?P<xz>\xfd7zXZ\x00)"
    rb"|(?P<zstd>\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)"  # pzstd opens with a skippable frame
)
_MAGIC_LENGTH = 10
# A download is sometimes compressed again on its way. The bound stops a self-containing archive.
_MAX_LAYERS = 4

_BGZF_HEADER = re.compile(rb"\x1f\x8b\x08\x04.{6}\x06\x00BC\x02\x00(..)", re.DOTALL)
_BGZF_MAX_BLOCK = 1 << 16


def peek(chunks: Iterator[bytes], size: int) -> tuple[bytes, Iterator[bytes]]:
    """At least `size` leading bytes (fewer only at the end), and the whole stream again."""
    head = b""
    for chunk in chunks:
        head += chunk
        if len(head) >= size:
            break
    return head, chain([head] if head else [], chunks)


def decompress(path: str, chunks: Iterator[bytes], chunk_size: int) -> Iterator[bytes]:
    """The stream without its compression, if it has any."""
    for _ in range(_MAX_LAYERS):
        head, chunks = peek(chunks, _MAGIC_LENGTH)
        magic = _MAGIC.match(head)
        if magic is None:
            break
        chunks = _unpack(path, str(magic.lastgroup), chunks, chunk_size)
    return chunks


def _unpack(path: str, kind: str, chunks: Iterator[bytes], chunk_size: int) -> Iterator[bytes]:
    unpack = _unpack_with_xopen if kind in ("gzip", "zstd") else _unpack_each_stream
    offset = 0
    try:
        for chunk in unpack(kind, chunks, chunk_size):
            offset += len(chunk)
            yield chunk
    except (InputError, MemoryError):
        raise
    except ImportError as error:
        raise input_error(path, f"cannot read {kind} here ({describe(error)})") from error
    except Exception as error:  # Each back end that xopen may pick has its own exception class.
        state = "truncated" if isinstance(error, EOFError) else "damaged"
        cause = f"{state} {kind} data after {offset:,} unpacked bytes ({describe(error)})"
        raise input_error(path, cause) from error


def _unpack_with_xopen(kind: str, chunks: Iterator[bytes], chunk_size: int) -> Iterator[bytes]:
    from xopen import xopen

    if kind == "gzip":
        chunks = _require_bgzf_end(chunks)
    source = cast(IO[bytes], _ChunkFile(chunks))
    with xopen(source, "rb", threads=0, format="gz" if kind == "gzip" else "zst") as stream:
        while chunk := stream.read(chunk_size):
            yield chunk


def _unpack_each_stream(kind: str, chunks: Iterator[bytes], chunk_size: int) -> Iterator[bytes]:
    """Concatenated bzip2 or xz streams.

    The file classes behind xopen take a damaged stream after the first for trailing garbage and
    report a normal end, which would lose most of a file made by pbzip2 or ``cat``.
    """
    import bz2
    import lzma

    decoder: bz2.BZ2Decompressor | lzma.LZMADecompressor | None = None
    for data in chunks:
        while data or (decoder is not None and not decoder.needs_input):
            if decoder is None:
                data = data.lstrip(b"\0")  # Streams may be padded with zeros.
                if not data:
                    break
                decoder = bz2.BZ2Decompressor() if kind == "bzip2" else lzma.LZMADecompressor()
            if chunk := decoder.decompress(data, chunk_size):
                yield chunk
            data = b""
            if decoder.eof:
                data, decoder = decoder.unused_data, None
    if decoder is not None:
        raise EOFError("the end-of-stream marker is missing")


def _require_bgzf_end(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Catch BGZF cut between blocks, which is valid gzip but lacks the closing empty block."""
    tail = b""
    for chunk in chunks:
        tail = (tail + chunk[-_BGZF_MAX_BLOCK:])[-_BGZF_MAX_BLOCK:]
        yield chunk
    for header in _BGZF_HEADER.finditer(tail):
        block_end = header.start() + int.from_bytes(header[1], "little") + 1
        if block_end == len(tail) and any(tail[-4:]):  # A block ends with its unpacked size.
            raise EOFError("the BGZF end-of-file block is missing")


class _ChunkFile(io.RawIOBase):
    """Chunks as a readable file, so that sniffed bytes need not be read again from a pipe."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        # Fill the buffer: gzip readers take a short read inside a member's header for the end.
        filled = 0
        while filled < len(buffer):
            self._rest = self._rest or memoryview(next(self._chunks, b""))
            size = min(len(buffer) - filled, len(self._rest))
            if size == 0:
                break
            buffer[filled : filled + size] = self._rest[:size]
            self._rest = self._rest[size:]
            filled += size
        return filled
