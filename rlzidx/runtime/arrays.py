"""Private: the kinds of NumPy array that the modules pass around."""

import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Codes = NDArray[np.uint8]  # folded letters
Integers = NDArray[np.int64]
Numbers = NDArray[np.signedinteger[Any]]  # int32 where the values fit, else int64
Words = NDArray[np.uint64]  # an encoded structure

_NARROW_LIMIT = 2**31 - 1


def number_type(largest: int) -> type[np.signedinteger[Any]]:
    """The type of `Numbers` that holds `largest`. RLZIDX_WIDE=1 selects int64 at any size."""
    is_wide = largest > _NARROW_LIMIT or os.environ.get("RLZIDX_WIDE") == "1"
    return np.int64 if is_wide else np.int32


def as_numbers(values: ArrayLike) -> Numbers:
    """A contiguous array of int32 or int64, without a copy if `values` is one already."""
    array = np.asarray(values)
    return np.ascontiguousarray(array, np.int32 if array.dtype == np.int32 else np.int64)


def invert(permutation: Numbers) -> Numbers:
    inverse = np.empty(len(permutation), number_type(len(permutation)))
    inverse[permutation] = np.arange(len(permutation), dtype=inverse.dtype)
    return inverse


def sort_in_place(keys: Integers) -> Numbers:
    """Sort numbers that are not negative. Returns where each came from, ties in their order."""
    bits, narrow = len(keys).bit_length(), number_type(len(keys))
    if int(keys.max(initial=0)).bit_length() + bits > 63:
        order = np.argsort(keys, kind="stable").astype(narrow)
        keys.sort()
        return order
    # With its place in its low bits, each is sorted several times as quickly as by an argsort.
    keys <<= bits
    order = np.arange(len(keys), dtype=narrow)
    keys |= order
    keys.sort()
    np.bitwise_and(keys, (1 << bits) - 1, out=order, casting="unsafe")
    keys >>= bits
    return order


def spans(firsts: Integers, counts: Integers) -> Integers:
    """`counts[i]` consecutive numbers from each `firsts[i]`, end to end."""
    numbers: Integers = np.repeat(firsts - (np.cumsum(counts) - counts), counts)
    return numbers + np.arange(len(numbers))
