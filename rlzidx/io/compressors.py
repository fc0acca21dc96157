"""Compression of a command's output, chosen by the suffix of the file's name."""

import os
import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from rlzidx.io.compression import quickest_zlib
from rlzidx.storage.suffixes import COMPRESSIONS

_BGZF_HEADER = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0"  # The block's size follows.
_BGZF_END = _BGZF_HEADER + b"\x1b\0\x03\0" + bytes(8)
_BGZF_TEXT_BYTES = 0xFF00  # so that a block stays within 64 kB even if it does not compress


@contextmanager
def compressing(path: str, file: IO[bytes]) -> Iterator[Callable[[bytes], object]]:
    """Yield the function that writes to `file` what a file called `path` should hold."""
    kind = COMPRESSIONS.get(os.path.splitext(path)[1][1:].lower())
    if kind is None:
        yield file.write
        return
    compressor: Any
    if kind == "bgzf":
        compressor = _Bgzf()
    elif kind == "zstd":
        from rlzidx.storage import zstd

        compressor = zstd.with_checksum()
    else:
        import bz2
        import lzma

        compressor = bz2.BZ2Compressor() if kind == "bzip2" else lzma.LZMACompressor()
    yield lambda data: file.write(compressor.compress(data))
    file.write(compressor.flush())


class _Bgzf:
    """Gzip in blocks, which samtools can index. Bio.bgzf writes it with the much slower zlib."""

    def __init__(self) -> None:
        self._zlib, self._rest = quickest_zlib(), b""

    def compress(self, data: bytes) -> bytes:
        data = self._rest + data
        whole = len(data) - len(data) % _BGZF_TEXT_BYTES
        self._rest = data[whole:]
        starts = range(0, whole, _BGZF_TEXT_BYTES)
        return b"".join(self._block(data[start : start + _BGZF_TEXT_BYTES]) for start in starts)

    def flush(self) -> bytes:
        return (self._block(self._rest) if self._rest else b"") + _BGZF_END

    def _block(self, text: bytes) -> bytes:
        deflater = self._zlib.compressobj(wbits=-15)
        packed: bytes = deflater.compress(text) + deflater.flush()
        size = struct.pack("<H", len(_BGZF_HEADER) + len(packed) + 9)  # less one
        return _BGZF_HEADER + size + packed + struct.pack("<II", self._zlib.crc32(text), len(text))
