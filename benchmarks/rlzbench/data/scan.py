"""Finding many patterns in one pass over a text, fast enough for billions of letters.

The text is cut into blocks of 16 letters. A hit of 31 letters or more covers a whole block, so only
the blocks that hash like some 16 letters of a pattern are looked at one by one.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

BLOCK = 16
MIN_LENGTH = 2 * BLOCK - 1
HASH_BITS = 22
MULTIPLIERS = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F], np.uint64)


def scan(patterns: Sequence[bytes], text: bytes) -> list[list[int]]:
    """The sorted starts of each pattern."""
    if min(map(len, patterns)) < MIN_LENGTH:
        raise ValueError(f"a pattern needs at least {MIN_LENGTH} letters")
    places = defaultdict(list)
    for number, pattern in enumerate(patterns):
        for offset in range(BLOCK):
            places[pattern[offset : offset + BLOCK]].append((number, offset))
    is_wanted = np.zeros(1 << HASH_BITS, np.bool_)
    is_wanted[_hashes(b"".join(places))] = True
    starts: list[list[int]] = [[] for _ in patterns]
    for at in (np.flatnonzero(is_wanted[_hashes(text)]) * BLOCK).tolist():
        for number, offset in places.get(text[at : at + BLOCK], ()):
            if offset <= at and text.startswith(patterns[number], at - offset):
                starts[number].append(at - offset)
    return [sorted(found) for found in starts]


def _hashes(text: bytes) -> NDArray[np.uint64]:
    """One for each whole block."""
    words = np.frombuffer(text, np.uint64, len(text) // BLOCK * 2).reshape(-1, 2)
    return (words @ MULTIPLIERS) >> np.uint64(64 - HASH_BITS)
