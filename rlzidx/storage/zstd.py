"""Zstandard frames for the file's sections, with a bound on what each may unpack to."""

import sys
from functools import cache
from typing import Any

# No frame unpacks to more than this many times its size, so damage cannot exhaust memory.
MAX_RATIO = 1024


def with_checksum(level: int = 3) -> Any:
    """A ZstdCompressor whose frames end with one."""
    parameter = _zstd().CompressionParameter
    options = {parameter.compression_level: level, parameter.checksum_flag: 1}
    return _zstd().ZstdCompressor(options=options)


class Compressor:
    def __init__(self, level: int) -> None:
        self._compressor = with_checksum(level)

    def frame(self, *parts: bytes) -> bytes:
        """Each part gets its own entropy code. Zeros follow if MAX_RATIO calls for them."""
        *early, last = parts
        blocks = [self._compressor.compress(part, self._compressor.FLUSH_BLOCK) for part in early]
        frame = b"".join([*blocks, self._compressor.compress(last, self._compressor.FLUSH_FRAME)])
        return frame.ljust(sum(map(len, parts)) // MAX_RATIO + 1, b"\0")


def with_any_window() -> Any:
    """A ZstdDecompressor for users' files, whose window `zstd --long` may have made any size."""
    window = _zstd().DecompressionParameter.window_log_max
    return _zstd().ZstdDecompressor(options={window: window.bounds()[1]})


def decompress(frame: bytes | memoryview, most: int = sys.maxsize) -> bytes:
    """Raises ValueError if the frame is damaged, or holds too much or more than `most` bytes."""
    decompressor = _zstd().ZstdDecompressor()
    try:
        content: bytes = decompressor.decompress(frame, min(most + 1, MAX_RATIO * len(frame)))
    except _zstd().ZstdError as error:
        raise ValueError(str(error)) from None
    if not decompressor.eof or len(content) > most:
        raise ValueError("the frame does not end where it should")
    return content


@cache
def _zstd() -> Any:
    """Imported on first use, since a count needs none."""
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        from backports import zstd
    return zstd
