"""A list of numbers as one section: their count, and a Zstandard frame of their bytes.

The numbers are LEB128, but all their first bytes come first, then all second bytes, and so on. Each
of these *planes* has its own statistics, and gets its own entropy code.
"""

import numpy as np

from rlzidx.errors import IndexFileError
from rlzidx.runtime.arrays import Array, Integers
from rlzidx.storage import zstd
from rlzidx.storage.index_file import Sections

_LEVEL = 9  # Nearly all the gain is in the entropy code, which every level has.
_COUNT_BYTES = 8
_MOST_PLANES = 8
_MORE = 128  # is set in a byte that is not its number's last


def encode_stream(numbers: Array) -> Array:
    """None of the numbers is negative, or 2**56 or more."""
    planes: list[bytes] = []
    rest = numbers
    while not planes or len(rest):
        more = rest >= _MORE
        planes.append((rest.astype(np.uint8) | more * np.uint8(_MORE)).tobytes())
        rest = rest[more] >> 7
    count = len(numbers).to_bytes(_COUNT_BYTES, "little")
    return np.frombuffer(count + zstd.Compressor(_LEVEL).frame(*planes), np.uint8)


def stream_length(sections: Sections, name: str) -> int:
    """How many numbers a stream declares, which is no more than its size allows."""
    section = sections.get(name)
    if section is None or section.dtype != np.uint8 or len(section) <= _COUNT_BYTES:
        raise damaged(name)
    count = int.from_bytes(section[:_COUNT_BYTES].tobytes(), "little")
    if count > zstd.MAX_RATIO * len(section):
        raise damaged(name)
    return count


def decode_stream(sections: Sections, name: str) -> Integers:
    count = stream_length(sections, name)
    try:
        content = zstd.decompress(sections[name][_COUNT_BYTES:].data, _MOST_PLANES * count)
    except ValueError:
        raise damaged(name) from None
    planes: list[Array] = []
    rest = np.frombuffer(content, np.uint8)
    while not planes or count:
        if count > len(rest) or len(planes) == _MOST_PLANES:
            raise damaged(name)
        planes.append(rest[:count])
        rest, count = rest[count:], int(np.count_nonzero(rest[:count] >= _MORE))
    if len(rest):
        raise damaged(name)
    numbers: Integers = np.zeros(0, np.int64)
    for plane in reversed(planes):
        higher, numbers = numbers, (plane & (_MORE - 1)).astype(np.int64)
        numbers[plane >= _MORE] |= higher << 7
    return numbers


def damaged(name: str) -> IndexFileError:
    return IndexFileError(f"the index is damaged: section {name} is missing or malformed")
