"""Phrase-rank predecessors: from rows of the FM-index to ranges of distinct phrases.

    forward:  key = first row of the phrase                    fields: length, source, extra runs
    reverse:  key = first row of its reverse complement        field: forward rank

Both are sorted by key, then length. A place in the second is called an *ending*: phrases that
end alike are neighbours there. A last row closes `forward`. Every phrase has a run in the
BWT; the extra runs are those that the phrases before it have beyond one each.

The phrases that start with X are those with a key among X's rows, less those shorter than X.
The shorter ones share X's first row, so they come first.
"""

from rlzidx.succinct._keyed cimport Keyed, keys_below
from rlzidx.succinct._packed cimport cell, first_at_least
from rlzidx.succinct.bits cimport Range, i64

ctypedef struct Ranks:
    i64 count
    Keyed forward
    Keyed reverse


cdef inline i64 length_of(const Ranks* ranks, i64 phrase) noexcept nogil:
    return cell(&ranks.forward.field[0], phrase)


cdef inline i64 source_of(const Ranks* ranks, i64 phrase) noexcept nogil:
    return cell(&ranks.forward.field[1], phrase)


cdef inline i64 first_run_of(const Ranks* ranks, i64 phrase) noexcept nogil:
    return phrase + cell(&ranks.forward.field[2], phrase)


cdef inline i64 phrase_of_ending(const Ranks* ranks, i64 ending) noexcept nogil:
    return cell(&ranks.reverse.field[0], ending)


cdef inline Range starting_with(const Ranks* ranks, Range rows, i64 length) noexcept nogil:
    """The phrases that start with the string of this length at these rows."""
    cdef Range found = Range(
        keys_below(&ranks.forward, rows.first), keys_below(&ranks.forward, rows.last)
    )
    if found.first < found.last and length_of(ranks, found.first) < length:
        found.first = first_at_least(&ranks.forward.field[0], found.first, found.last, length)
    return found


cdef inline Range ending_with(const Ranks* ranks, Range rows, i64 length) noexcept nogil:
    """The endings of the phrases that end with a string, given its reverse complement's rows."""
    cdef Range found = Range(
        keys_below(&ranks.reverse, rows.first), keys_below(&ranks.reverse, rows.last)
    )
    cdef i64 high = found.last, middle = found.first
    while found.first < high:
        if length_of(ranks, phrase_of_ending(ranks, middle)) < length:
            found.first = middle + 1
        else:
            high = middle
        middle = (found.first + high) >> 1
    return found
