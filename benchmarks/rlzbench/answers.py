"""Digests of an index's answers, by which two indexes are compared.

This imports nothing from the suite, since a baseline's interpreter runs it too.
"""

import hashlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

import rlzidx


def digest(numbers: NDArray[Any]) -> str:
    return hashlib.sha256(numbers.astype(np.int64).tobytes()).hexdigest()


def digest_hits(index: rlzidx.Index, patterns: list[bytes]) -> str:
    """Of the hits on both strands, sorted here so that the index's own order does not matter."""
    hits = index.locate_many(patterns, sort=False, threads=1)
    columns = np.stack([hits.strand, hits.start, hits.sequence, hits.query])
    return digest(columns[:, np.lexsort(columns)])
