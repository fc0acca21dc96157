"""Suffix sorting over an integer alphabet by induced sorting (Nong, Zhang and Chan, 2009).

Linear time. A suffix is *rising* (S-type) if it is smaller than the next one, and a *valley*
(LMS) if it is rising and the one before is not. An implicit smallest symbol ends the text.
"""

import numpy as np

from libc.stdint cimport int32_t

from rlzidx.succinct.bits cimport i64, prefetch, u8

from rlzidx.runtime.arrays import number_type

cdef enum:
    EMPTY = -1
    LOOKAHEAD = 24

ctypedef fused number:
    int32_t
    i64


def sort_integer_suffixes(text, i64 alphabet_size):
    """The suffix array of a text whose symbols lie in [0, alphabet_size)."""
    text = np.ascontiguousarray(text, number_type(max(len(text), alphabet_size)))
    order = np.empty_like(text)
    if len(text) and text.itemsize == 4:
        sort_into[int32_t](text, alphabet_size, order)
    elif len(text):
        sort_into[i64](text, alphabet_size, order)
    return order


cdef inline bint is_valley(const u8[::1] rising, i64 place) noexcept nogil:
    return place > 0 and rising[place] and not rising[place - 1]


cdef int sort_into(const number[::1] text, i64 alphabet_size, number[::1] order) except -1:
    cdef i64 length = text.shape[0], place, i, valleys, names
    cdef u8[::1] rising = np.zeros(length, np.uint8)
    cdef number[::1] edges = np.zeros(alphabet_size + 1, np.asarray(order).dtype)
    cdef number[::1] cursors = np.empty_like(edges[1:])
    with nogil:
        for place in reversed(range(length - 1)):
            rising[place] = text[place] < text[place + 1] + rising[place + 1]
        for place in range(length):
            edges[text[place] + 1] += 1
        for i in range(alphabet_size):
            edges[i + 1] += edges[i]
            cursors[i] = edges[i + 1]
        order[:] = EMPTY
        for place in range(length):
            if is_valley(rising, place):
                cursors[text[place]] -= 1
                order[cursors[text[place]]] = place
        induce(text, edges, cursors, order)
        valleys = gather_valleys(rising, order)
        names = name_valleys(text, rising, order, valleys)

    # The valleys' names, in text order, now end `order`; their suffix array goes in its front.
    cdef number[::1] reduced = order[length - valleys:]
    if names < valleys:
        sort_into(reduced, names, order[:valleys])
    else:
        for i in range(valleys):
            order[reduced[i]] = i

    with nogil:
        i = 0
        for place in range(length):
            if is_valley(rising, place):
                reduced[i] = place
                i += 1
        for i in range(valleys):
            order[i] = reduced[order[i]]
        for i in range(valleys, length):
            order[i] = EMPTY
        for i in range(alphabet_size):
            cursors[i] = edges[i + 1]
        for i in reversed(range(valleys)):
            prefetch(&text[order[max(0, i - LOOKAHEAD)]])
            place, order[i] = order[i], EMPTY
            cursors[text[place]] -= 1
            order[cursors[text[place]]] = place
        induce(text, edges, cursors, order)
    return 0


cdef inline void fetch_for(
    const number[::1] text, const number[::1] cursors, i64 later, i64 sooner
) noexcept nogil:
    """For two suffixes that are yet to be met: the symbol before one, the cursor of the other."""
    prefetch(&text[max(0, later - 1)])
    prefetch(&cursors[text[max(0, sooner - 1)]])


cdef void induce(
    const number[::1] text, const number[::1] edges, number[::1] cursors, number[::1] order
) noexcept nogil:
    """From the placed valleys, place the falling suffixes and then the rising ones.

    Two neighbouring symbols tell the kind, which spares a wait for `rising`.
    """
    cdef i64 length = text.shape[0], i, place, symbol
    for i in range(cursors.shape[0]):
        cursors[i] = edges[i]
    for i in range(-1, length):
        if i + 2 * LOOKAHEAD < length:
            fetch_for(text, cursors, order[i + 2 * LOOKAHEAD], order[i + LOOKAHEAD])
        place = length - 1 if i < 0 else order[i] - 1
        # So far there are only falling suffixes and valleys, and no rising one comes before those
        # with an equal symbol.
        if place >= 0 and (i < 0 or text[place] >= text[place + 1]):
            order[cursors[text[place]]] = place
            cursors[text[place]] += 1
    for i in range(cursors.shape[0]):
        cursors[i] = edges[i + 1]
    for i in reversed(range(length)):
        if i >= 2 * LOOKAHEAD:
            fetch_for(text, cursors, order[i - 2 * LOOKAHEAD], order[i - LOOKAHEAD])
        place = order[i] - 1
        if place < 0:
            continue
        symbol = text[place]
        # Before an equal symbol it is of that suffix's kind. The rising ones end their bucket.
        if symbol < text[place + 1] or (symbol == text[place + 1] and i >= cursors[symbol]):
            cursors[symbol] -= 1
            order[cursors[symbol]] = place


cdef i64 gather_valleys(const u8[::1] rising, number[::1] order) noexcept nogil:
    """Move the valleys to the front of `order`, clear the rest, and return their number."""
    cdef i64 valleys = 0, i, place
    for i in range(order.shape[0]):
        prefetch(&rising[order[min(i + LOOKAHEAD, order.shape[0] - 1)]])
        place, order[i] = order[i], EMPTY
        if is_valley(rising, place):
            order[valleys] = place
            valleys += 1
    return valleys


cdef bint same_stretch(
    const number[::1] text, const u8[::1] rising, i64 left, i64 right
) noexcept nogil:
    """Whether two valleys spell the same up to and including the valley after each."""
    cdef i64 step
    for step in range(text.shape[0] - max(left, right)):
        if text[left + step] != text[right + step] or rising[left + step] != rising[right + step]:
            return False
        if step and is_valley(rising, left + step):
            return True
    return False


cdef i64 name_valleys(
    const number[::1] text, const u8[::1] rising, number[::1] order, i64 valleys
) noexcept nogil:
    """Name the sorted valleys' stretches, pack the names at the end of `order`, count them."""
    cdef i64 names = 0, i, ahead, end = order.shape[0]
    for i in range(valleys):
        ahead = order[min(i + LOOKAHEAD, valleys - 1)]
        prefetch(&text[ahead])
        prefetch(&rising[ahead])
        prefetch(&order[valleys + (ahead >> 1)])
        if i == 0 or not same_stretch(text, rising, order[i - 1], order[i]):
            names += 1
        order[valleys + (order[i] >> 1)] = names - 1  # valleys are never adjacent
    for i in reversed(range(valleys, order.shape[0])):
        if order[i] != EMPTY:
            end -= 1
            order[end] = order[i]
    return names
