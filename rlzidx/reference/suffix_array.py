"""The one adapter to pydivsufsort, which sorts the suffixes of bytes."""

import numpy as np

from rlzidx.runtime.arrays import Codes, Numbers, number_type


def sort_suffixes(text: Codes) -> Numbers:
    """The suffix array of a non-empty text, on one thread."""
    from pydivsufsort import divsufsort
    from threadpoolctl import threadpool_limits

    # divsufsort refuses read-only arrays, and its OpenMP would take every core.
    writable = np.require(text, requirements=["C", "W"])
    with threadpool_limits(1, user_api="openmp"):
        return np.asarray(divsufsort(writable, force64=number_type(len(text)) is np.int64))
