"""The one adapter to pydivsufsort, which sorts the suffixes of the dictionary's bytes."""

import os

import numpy as np

from rlzidx.arrays import Codes, SuffixArray

_NARROW_LIMIT = 2**31 - 1


def needs_wide(length: int) -> bool:
    """Whether a text is sorted with 64-bit entries. RLZIDX_WIDE=1 forces that at any size."""
    return length > _NARROW_LIMIT or os.environ.get("RLZIDX_WIDE") == "1"


def sort_suffixes(text: Codes, threads: int = 1) -> SuffixArray:
    """The suffix array of a non-empty text, as int32 or int64."""
    from pydivsufsort import divsufsort
    from threadpoolctl import threadpool_limits

    # divsufsort refuses read-only arrays, and its OpenMP would take every core.
    writable = np.require(text, requirements=["C", "W"])
    with threadpool_limits(threads, user_api="openmp"):
        return np.asarray(divsufsort(writable, force64=needs_wide(len(text))))
