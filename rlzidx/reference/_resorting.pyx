"""The suffix array of a text of integers that has grown at its end, from the one it had before.

Both texts end with a unique 0, which the new symbols have pushed back. Two old suffixes keep their
order unless the comparison ran into that 0. So all keep theirs up to the *tail*: from the first one
that, but for the 0, occurs again. The tail is sorted afresh, and merged in by binary search.
"""

import numpy as np

from rlzidx.succinct.bits cimport i64
from rlzidx.succinct.numbers cimport Numbers, number_at, set_number, view_numbers

from rlzidx.runtime.arrays import number_type
from rlzidx.reference._sais import sort_integer_suffixes

cdef enum:
    STEPS_PER_SYMBOL = 32  # of the whole text, beyond which sorting it all is the quicker
    STEPS_PER_PROBE = 32  # for its two reads from memory


cdef inline i64 shared(const Numbers* text, i64 left, i64 right, i64 limit) noexcept nogil:
    cdef i64 length = 0
    while length < limit and number_at(text, left + length) == number_at(text, right + length):
        length += 1
    return length


cdef i64 find_tail(const Numbers* text, const Numbers* order) noexcept nogil:
    """Where the tail starts. A suffix that occurs again is a prefix of the next in order."""
    cdef i64 end = order.count - 1, start = end, row, suffix, other, steps = 0
    for row in range(1, order.count - 1):
        suffix, other = number_at(order, row), number_at(order, row + 1)
        # Only a suffix longer than any found so far matters, and few of those can be prefixes.
        if other < suffix < start and (
            number_at(text, other + end - 1 - suffix) == number_at(text, end - 1)
        ):
            other = shared(text, suffix, other, end - suffix)
            steps += other
            if steps > STEPS_PER_SYMBOL * order.count:
                return 0
            if other == end - suffix:
                start = suffix
    return start


def resort_suffixes(text, old_order, alphabet_size):
    """Falls back on sorting the whole text, if that is the quicker."""
    cdef Numbers symbols = view_numbers(text), old = view_numbers(old_order)
    cdef i64 start, length = symbols.count, kept = 0, row
    with nogil:
        start = find_tail(&symbols, &old)
    if 8 * (length - start) > length:  # A binary search for each would cost more than a sort.
        return sort_integer_suffixes(text, alphabet_size)
    distinct, tail = np.unique(text[start:], return_inverse=True)
    tail_order = sort_integer_suffixes(tail, len(distinct))
    result = np.empty(length, number_type(length))
    cdef Numbers added = view_numbers(tail_order), order = view_numbers(result)
    cdef i64 steps = STEPS_PER_SYMBOL * length, i, suffix, low, high, middle, other, equal
    cdef i64 first = added.count  # The kept suffixes wait at the end, and move forward in turn.
    with nogil:
        for row in range(old.count):
            if number_at(&old, row) < start:
                set_number(&order, first + kept, number_at(&old, row))
                kept += 1
        for i in range(added.count):
            suffix, low, high = start + number_at(&added, i), first, length
            while low < high and steps > 0:
                middle = (low + high) >> 1
                other = number_at(&order, middle)
                equal = shared(&symbols, suffix, other, length - suffix)
                steps -= STEPS_PER_PROBE + equal
                if number_at(&symbols, other + equal) < number_at(&symbols, suffix + equal):
                    low = middle + 1
                else:
                    high = middle
            for row in range(first, low):
                set_number(&order, row - added.count + i, number_at(&order, row))
            set_number(&order, low - added.count + i, suffix)
            first = low
    return result if steps > 0 else sort_integer_suffixes(text, alphabet_size)
