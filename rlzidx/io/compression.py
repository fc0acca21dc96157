"""Decompression of a stream of byte chunks, chosen by content. Nothing here seeks."""

import re
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from itertools import chain
from typing import Any

from rlzidx.errors import InputError
from rlzidx.io.problems import describe, input_error, warn
from rlzidx.storage import zstd

_MAGIC = re.compile(
    rb"(?P<gzip>\x1f\x8b)"
    rb"|(?P<bzip2>BZh[1-9](?:1AY&SY|\x17rE8P\x90))"
    rb"|(?P<xz>\xfd7zXZ\x00)"
    rb"|(?P<zstd>\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)"  # pzstd opens with a skippable frame
)
_MAGIC_LENGTH = 10
# A download is sometimes compressed again on its way. The bound stops a self-containing archive.
_MAX_LAYERS = 4

_BGZF_HEADER = re.compile(rb"\x1f\x8b\x08\x04.{6}\x06\x00BC\x02\x00", re.DOTALL)
_BGZF_HEADER_LENGTH = 16
_GZIP_WINDOW = 31  # zlib's code for a gzip member
_FEW_ZEROS = 28  # Any more may once have been a stream.
_LONGEST_GZIP_HEADER = 1 << 20


@cache
def quickest_zlib() -> Any:
    """A module with zlib's functions. ISA-L is installed on the machines that it runs on."""
    try:
        return import_module("isal.isal_zlib")
    except ImportError:
        return import_module("zlib")


def peek(chunks: Iterator[bytes], size: int) -> tuple[bytes, Iterator[bytes]]:
    """At least `size` leading bytes (fewer only at the end), and the whole stream again."""
    opening = b""
    for chunk in chunks:
        opening += chunk
        if len(opening) >= size:
            break
    return opening, chain([opening] if opening else [], chunks)


def decompress(path: str, chunks: Iterator[bytes], chunk_size: int) -> Iterator[bytes]:
    """The stream without its compression, if it has any."""
    for _ in range(_MAX_LAYERS):
        opening, chunks = peek(chunks, _MAGIC_LENGTH)
        magic = _MAGIC.match(opening)
        if magic is None:
            break
        chunks = _unpack(path, str(magic.lastgroup), chunks, chunk_size)
    return chunks


def _unpack(path: str, kind: str, chunks: Iterator[bytes], chunk_size: int) -> Iterator[bytes]:
    offset = 0
    try:
        for chunk in _unpack_each_member(path, kind, chunks, chunk_size):
            offset += len(chunk)
            yield chunk
    except (InputError, MemoryError):
        raise
    except ImportError as error:
        raise input_error(path, f"cannot read {kind} here ({describe(error)})") from error
    except Exception as error:  # Each library has its own exception class.
        state = "truncated" if isinstance(error, EOFError) else "damaged"
        cause = f"{state} {kind} data after {offset:,} unpacked bytes ({describe(error)})"
        raise input_error(path, cause) from error


def _unpack_each_member(
    path: str, kind: str, chunks: Iterator[bytes], chunk_size: int
) -> Iterator[bytes]:
    """Concatenated gzip, bzip2, xz or zstd.

    The usual file classes take a zeroed or damaged member after the first for padding or trailing
    garbage, which would lose much of a file made by bgzip, pbzip2 or ``cat`` without a word.
    """
    decoder: Any = None
    zeros, is_bgzf, was_empty = 0, False, True  # as of the last member
    for data in chunks:
        while data or (decoder is not None and not decoder.needs_input):
            if decoder is None:
                zeros += len(data) - len(data := data.lstrip(b"\0"))
                if not data:
                    break
                if zeros and (kind != "xz" or (zeros > _FEW_ZEROS and zeros % 4)):
                    raise ValueError(f"{zeros:,} zeros stand where a block should")
                if zeros > _FEW_ZEROS:
                    warn(path, f"{zeros:,} zeros between streams are either padding or lost data")
                decoder, zeros, was_empty = _new_decoder(kind), 0, True
            if chunk := decoder.decompress(data, chunk_size):
                was_empty = False
                yield chunk
            data = b""
            if decoder.eof:
                is_bgzf = kind == "gzip" and bool(_BGZF_HEADER.match(decoder.header))
                data, decoder = decoder.unused_data, None
    if decoder is not None:
        raise EOFError("the end-of-stream marker is missing")
    if zeros and (is_bgzf or kind == "zstd"):
        raise ValueError(f"{zeros:,} zeros stand where a block should")
    if is_bgzf and not was_empty:
        raise EOFError("the BGZF end-of-file block is missing")
    if zeros > _FEW_ZEROS:
        warn(path, f"it ends with {zeros:,} zeros, which are either padding or lost data")


def _new_decoder(kind: str) -> Any:
    if kind == "gzip":
        return _GzipDecoder()
    if kind == "zstd":
        return zstd.with_any_window()
    import bz2
    import lzma

    return bz2.BZ2Decompressor() if kind == "bzip2" else lzma.LZMADecompressor()


class _GzipDecoder:
    """One member, with the interface of the other decoders."""

    def __init__(self) -> None:
        self._inflater = quickest_zlib().decompressobj(_GZIP_WINDOW)
        self.header = self.unused_data = b""  # the latter is what follows the member
        self.needs_input, self.eof = True, False
        self._has_header = False

    def decompress(self, data: bytes, most: int) -> bytes:
        if not self._has_header:  # ISA-L takes one that comes in two pieces for damage.
            data = self.header = self.header + data
            if not _has_gzip_header(data) and len(data) < _LONGEST_GZIP_HEADER:
                return b""
            self.header, self._has_header = data[:_BGZF_HEADER_LENGTH], True
        inflater = self._inflater
        chunk: bytes = inflater.decompress(inflater.unconsumed_tail + data, most)
        self.needs_input = len(chunk) < most and not inflater.unconsumed_tail
        self.eof, self.unused_data = inflater.eof, inflater.unused_data
        return chunk


def _has_gzip_header(start: bytes) -> bool:
    """Whether these bytes reach past a member's header, or cannot be the start of one."""
    if not b"\x1f\x8b".startswith(start[:2]):
        return True
    flags, end = start[3:4] or b"\0", 10
    has_sum, has_extra, *has_texts = (flags[0] & bit for bit in (2, 4, 8, 16))
    if has_extra:
        end += 2 + int.from_bytes(start[end : end + 2], "little")
    for _ in filter(None, has_texts):  # a name, a comment
        end = start.find(0, end) + 1 or len(start)
    return len(start) > end + 2 * bool(has_sum)
