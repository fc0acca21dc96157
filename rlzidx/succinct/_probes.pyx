"""Python access to the structures that are not public, so that tests can try each alone."""

from rlzidx.succinct._elias_fano cimport (
    Ascending,
    Entry,
    bind_ascending,
    count_below,
    last_at_most,
    neighbours_at,
    value_at,
)
from rlzidx.succinct._extrema cimport Maxima, bind_maxima, next_at_least, previous_at_least
from rlzidx.succinct._keyed cimport Keyed, bind_keyed, keys_below
from rlzidx.succinct._partition cimport (
    Part,
    Partition,
    bind_partition,
    part_at_place,
    span_of,
    start_of,
)
from rlzidx.succinct._steps cimport Steps, bind_steps, step_value
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport (
    Range,
    i64,
    popcount,
    popcount_portable,
    select_in_word,
    select_portable,
    u64,
)


def word_operations(u64 word):
    """The popcount and every select, tuned and portable, so that tests can compare them."""
    ones = popcount_portable(word)
    return (
        (popcount(word), [select_in_word(word, rank) for rank in range(ones)]),
        (ones, [select_portable(word, rank) for rank in range(ones)]),
    )


cdef class Probe:
    """Keeps a structure's words alive. The caller keeps arguments in range."""

    cdef Reader reader

    def __cinit__(self, words, *_):
        self.reader = Reader(words, "probed")


cdef class EliasFano(Probe):
    cdef Ascending array

    def __cinit__(self, words):
        bind_ascending(&self.array, self.reader)

    def get(self, i64 i):
        return value_at(&self.array, i)

    def neighbours(self, i64 i):
        cdef Range pair = neighbours_at(&self.array, i)
        return pair.first, pair.last

    def count_below(self, i64 value):
        return count_below(&self.array, value)

    def last_at_most(self, i64 value):
        cdef Entry entry = last_at_most(&self.array, value)
        return entry.number, entry.value


cdef class RangeMaxima(Probe):
    cdef Maxima tree

    def __cinit__(self, words):
        bind_maxima(&self.tree, self.reader)

    def previous_at_least(self, i64 end, i64 least):
        return previous_at_least(&self.tree, end, least)

    def next_at_least(self, i64 start, i64 least):
        return next_at_least(&self.tree, start, least)


cdef class KeyedTable(Probe):
    cdef Keyed table

    def __cinit__(self, words, i64 largest_key):
        bind_keyed(&self.table, 0, largest_key, self.reader)

    def keys_below(self, i64 key):
        return keys_below(&self.table, key)


cdef class PartitionedRange(Probe):
    cdef Partition partition

    def __cinit__(self, words):
        bind_partition(&self.partition, self.reader)

    def start(self, i64 number):
        return start_of(&self.partition, number)

    def span(self, i64 number):
        cdef Range span = span_of(&self.partition, number)
        return span.first, span.last

    def part_at(self, i64 place):
        cdef Part part = part_at_place(&self.partition, place)
        return part.number, part.span.first, part.span.last


cdef class StepFunction(Probe):
    cdef Steps steps

    def __cinit__(self, words, i64 largest_key):
        bind_steps(&self.steps, largest_key, self.reader)

    def value(self, i64 key):
        return step_value(&self.steps, self.steps.zones, key)
