"""Passes over `Numbers` for the encoders, without the 64-bit copies that NumPy would make."""

import numpy as np

from rlzidx.succinct.bits cimport i64, u8
from rlzidx.succinct.numbers cimport Numbers, number_at, prefetch_number, set_number, view_numbers

from rlzidx.runtime.arrays import number_type

cdef enum:
    LOOKAHEAD = 32


def gather(values, places, i64 shift=0, into=None):
    """`values[places + shift]`, where a place below 0 counts from the end.

    `into` may be `places` itself.
    """
    result = np.empty(len(places), values.dtype) if into is None else into
    cdef Numbers given = view_numbers(values), i = view_numbers(places)
    cdef Numbers target = view_numbers(result)
    cdef i64 done, place
    with nogil:
        for done in range(i.count):
            prefetch_number(&given, number_at(&i, min(done + LOOKAHEAD, i.count - 1)))
            place = number_at(&i, done) + shift
            set_number(&target, done, number_at(&given, place + given.count * (place < 0)))
    return result


def running_totals(values, places):
    """0, and then the sums of ever more of `values[places]`."""
    cdef Numbers given = view_numbers(values), i = view_numbers(places)
    cdef i64 done, total = 0
    with nogil:
        for done in range(i.count):
            total += number_at(&given, number_at(&i, done))
    result = np.zeros(i.count + 1, number_type(total))
    cdef Numbers target = view_numbers(result)
    total = 0
    with nogil:
        for done in range(i.count):
            total += number_at(&given, number_at(&i, done))
            set_number(&target, done + 1, total)
    return result


def where(const u8[::1] flags):
    """The places of the flags that are set, and then the number of flags."""
    result = np.empty(np.count_nonzero(flags) + 1, number_type(flags.shape[0]))
    cdef Numbers places = view_numbers(result)
    cdef i64 place, count = 0
    with nogil:
        for place in range(flags.shape[0]):
            set_number(&places, count, place)
            count += flags[place] != 0
        set_number(&places, count, flags.shape[0])
    return result


def counting_sort(keys, i64 key_count):
    """A stable counting sort: the places in order of key, and where each key's begin and end."""
    order = np.empty(len(keys), number_type(len(keys)))
    edges = np.zeros(key_count + 2, order.dtype)
    cdef Numbers given = view_numbers(keys), places = view_numbers(order)
    cdef Numbers ends = view_numbers(edges)
    cdef i64 i, key
    with nogil:
        for i in range(given.count):
            key = number_at(&given, i) + 2
            set_number(&ends, key, number_at(&ends, key) + 1)
        for key in range(2, key_count + 2):
            set_number(&ends, key, number_at(&ends, key) + number_at(&ends, key - 1))
        for i in range(given.count):
            prefetch_number(&ends, number_at(&given, min(i + LOOKAHEAD, given.count - 1)))
            key = number_at(&given, i) + 1
            set_number(&places, number_at(&ends, key), i)
            set_number(&ends, key, number_at(&ends, key) + 1)
    return order, edges[:key_count + 1]


def rows_of_samples(order, i64 interval):
    """The inverse of a suffix array at the multiples of `interval`, a power of two."""
    cdef Numbers suffixes = view_numbers(order)
    cdef i64[::1] rows = np.empty((suffixes.count - 1) // interval + 1, np.int64)
    cdef i64 row
    with nogil:
        for row in range(suffixes.count):
            if number_at(&suffixes, row) & (interval - 1) == 0:
                rows[number_at(&suffixes, row) // interval] = row
    return np.asarray(rows)


def follow_cycle(successors):
    """The places that are visited from place 0 on, in as many steps as there are places."""
    result = np.empty(len(successors), successors.dtype)
    cdef Numbers following = view_numbers(successors), visited = view_numbers(result)
    cdef i64 step, place = 0
    if len(successors) and not 0 <= successors.min() <= successors.max() < len(successors):
        raise IndexError("a successor is out of range")
    with nogil:
        for step in range(following.count):
            set_number(&visited, step, place)
            place = number_at(&following, place)
    return result
