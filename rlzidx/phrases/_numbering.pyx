"""Numbers for the distinct phrases as they first appear, so that a use costs 4 bytes."""

cimport cython

import numpy as np

from rlzidx.succinct.bits cimport i64, prefetch, u64
from rlzidx.succinct.numbers cimport Numbers, number_at, prefetch_number, set_number, view_numbers
from rlzidx.succinct.vector cimport Vector, drain, push_pair, release

from rlzidx.runtime.arrays import number_type

cdef enum:
    LOOKAHEAD = 16


@cython.final
cdef class PhraseCollector:
    """A hash table of (handle, length) pairs."""

    cdef Vector distinct
    cdef object table  # of numbers, by open addressing; -1 is free
    cdef Numbers slots

    def __cinit__(self):
        self.make_room(0)

    def __dealloc__(self):
        release(&self.distinct)

    cdef inline i64 home(self, const i64* phrase) noexcept nogil:
        cdef u64 mixed = (phrase[0] * 0x9E3779B97F4A7C15ULL + phrase[1]) * 0xD6E8FEB86659FD93ULL
        return (mixed ^ mixed >> 32) & (self.slots.count - 1)

    cdef inline i64 slot(self, const i64* phrase) noexcept nogil:
        cdef i64 i = self.home(phrase)
        cdef const i64* held
        while number_at(&self.slots, i) >= 0:
            held = self.distinct.values + 2 * number_at(&self.slots, i)
            if held[0] == phrase[0] and held[1] == phrase[1]:
                break
            i = (i + 1) & (self.slots.count - 1)
        return i

    cdef int make_room(self, most) except -1:
        cdef i64 i
        size = 2 << max(9, most.bit_length())
        self.table = None
        self.table = np.full(size, -1, number_type(size))
        self.slots = view_numbers(self.table)
        with nogil:
            for i in range(self.distinct.size // 2):
                set_number(&self.slots, self.slot(self.distinct.values + 2 * i), i)
        return 0

    def number(self, const i64[:, ::1] phrases):
        """The number of each of these phrases."""
        cdef i64 count = phrases.shape[0], most = self.distinct.size // 2 + count, i, slot
        if 3 * most > 2 * self.slots.count:
            self.make_room(most)
        result = np.empty(count, number_type(most))
        cdef Numbers numbers = view_numbers(result)
        with nogil:
            for i in range(count):
                slot = self.home(&phrases[min(i + 2 * LOOKAHEAD, count - 1), 0])
                prefetch_number(&self.slots, slot)
                slot = self.home(&phrases[min(i + LOOKAHEAD, count - 1), 0])
                prefetch(self.distinct.values + 2 * max(0, number_at(&self.slots, slot)))
                slot = self.slot(&phrases[i, 0])
                if number_at(&self.slots, slot) < 0:
                    push_pair(&self.distinct, phrases[i, 0], phrases[i, 1])
                    if self.distinct.failed:
                        break
                    set_number(&self.slots, slot, self.distinct.size // 2 - 1)
                set_number(&numbers, i, number_at(&self.slots, slot))
        if self.distinct.failed:
            raise MemoryError
        return result

    def finish(self):
        """The distinct pairs, by number. The collector starts afresh."""
        self.table = None
        try:
            return drain(&self.distinct).reshape(-1, 2)
        finally:
            self.make_room(0)
