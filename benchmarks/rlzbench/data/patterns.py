"""Seeded batches of patterns.

present  a window of the text that holds only A, C, G and T
mutated  the same with one substitution, so almost always absent
random   random bases: absent, unless short enough to occur by chance
"""

import mmap
import zlib

import numpy as np

from ..errors import Unavailable
from .population import random_bases

KINDS = ("present", "mutated", "random")
MAX_DRAWS_PER_PATTERN = 200

Batch = list[bytes]


def draw_batches(
    text: bytes | mmap.mmap, kind: str, length: int, size: int, repeats: int, purpose: str
) -> list[Batch]:
    """One batch per repeat, and other batches for another `purpose`.

    No timing then meets patterns whose part of the index an earlier timing has left in the cache.
    """
    rng = np.random.default_rng([length, zlib.crc32(f"{kind} {purpose}".encode())])
    if kind == "random":
        return [[random_bases(length, rng) for _ in range(size)] for _ in range(repeats)]
    batches = [_windows(text, length, size, rng) for _ in range(repeats)]
    if kind == "mutated":
        return [[substitute(pattern, rng) for pattern in batch] for batch in batches]
    return batches


def draw_sample(text: bytes | mmap.mmap, kind: str, length: int, size: int = 200) -> Batch:
    """Patterns that are never timed, for estimating hits and checking answers."""
    return draw_batches(text, kind, length, size, 1, "sample")[0]


def substitute(sequence: bytes, rng: np.random.Generator) -> bytes:
    place = int(rng.integers(len(sequence)))
    letter = b"ACGT".replace(sequence[place : place + 1], b"")[rng.integers(3)]
    return sequence[:place] + bytes([letter]) + sequence[place + 1 :]


def _windows(text: bytes | mmap.mmap, length: int, size: int, rng: np.random.Generator) -> Batch:
    found: Batch = []
    for _ in range(MAX_DRAWS_PER_PATTERN if len(text) >= length else 0):
        starts = rng.integers(len(text) - length + 1, size=size).tolist()
        windows = (text[start : start + length] for start in starts)
        found += [window for window in windows if not window.translate(None, b"ACGT")]
        if len(found) >= size:
            return found[:size]
    raise Unavailable(f"skipped: too few stretches of {length} unambiguous bases")


def diverge(sequence: bytes, share: float, rng: np.random.Generator, indels: float = 0.1) -> bytes:
    """Change about `share` of the columns. `indels` of the changes add or drop up to 3 bases."""
    pieces, done = [], 0
    for place in np.flatnonzero(rng.random(len(sequence)) < share / (1 + indels)).tolist():
        if place >= done:
            kind, size = rng.random(), int(rng.integers(1, 4))
            pieces.append(sequence[done:place])
            if kind >= indels:
                pieces.append(substitute(sequence[place : place + 1], rng))
            elif kind < indels / 2:
                pieces.append(random_bases(size, rng))
            done = place + (1 if kind >= indels else 0 if kind < indels / 2 else size)
    return b"".join([*pieces, sequence[done:]])
