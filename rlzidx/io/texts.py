"""Many short strings as two arrays: their bytes end to end, and where each one ends."""

from collections.abc import Iterable, Sequence

import numpy as np

from rlzidx.io.index_file import Array


class Texts:
    """Reads what `pack` wrote, one string at a time. Raises ValueError if the arrays disagree."""

    def __init__(self, text: Array, ends: Array) -> None:
        last = int(ends[-1]) if len(ends) else 0
        if text.dtype != np.uint8 or last != len(text) or (ends[1:] < ends[:-1]).any():
            raise ValueError("the ends do not divide the text")
        self._text = text.data
        self._ends = ends

    def __len__(self) -> int:
        return len(self._ends)

    def __getitem__(self, number: int) -> bytes:
        start = self._ends.item(number - 1) if number else 0
        return self._text[start : self._ends.item(number)].tobytes()


def pack(strings: Iterable[bytes]) -> tuple[Array, Array]:
    """The text and the ends of `strings`."""
    strings = list(strings)
    ends = np.cumsum([len(string) for string in strings], dtype=np.int64)
    return np.frombuffer(b"".join(strings), np.uint8), narrowed(ends)


def narrowed(numbers: Array | Sequence[int]) -> Array:
    """`numbers`, none negative, in the smallest unsigned type of the index file that holds them."""
    wide = np.asarray(numbers, np.int64)
    largest = int(wide.max(initial=0))
    return wide.astype(np.uint8 if largest < 2**8 else np.uint32 if largest < 2**32 else np.uint64)


def encode(text: str) -> bytes:
    """UTF-8, in which the undecodable bytes of a file name or an argument stay as they were."""
    try:
        return text.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError:
        return text.encode("utf-8", "backslashreplace")


def decode(data: bytes) -> str:
    return data.decode("utf-8", "surrogateescape")


def first_word(header: bytes) -> bytes:
    """A sequence's name. Only ASCII white space ends it, as in samtools."""
    words = header.split(None, 1)
    return words[0] if words else b""
