"""The loops over every header or name: split, hash and compare them, and group them in samples."""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcmp

import numpy as np

from rlzidx.storage._texts cimport Text, Texts, text_at, text_of


cdef inline bint is_space(uint8_t byte) noexcept:
    """Only ASCII white space ends a name, as in samtools."""
    return byte == c" " or c"\t" <= byte <= c"\r"


cdef inline Text first_word(Text header) noexcept:
    cdef int64_t start = 0, end
    while start < header.size and is_space(header.data[start]):
        start += 1
    end = start
    while end < header.size and not is_space(header.data[end]):
        end += 1
    return Text(header.data + start, end - start)


def name_spans(Texts headers not None):
    """Where the name starts and ends in each header, as two columns."""
    array = np.empty((headers.count, 2), np.int64)
    cdef int64_t[:, ::1] spans = array
    cdef Text header, name
    cdef int64_t number
    for number in range(headers.count):
        header = text_at(headers, number)
        name = first_word(header)
        spans[number, 0] = name.data - header.data
        spans[number, 1] = spans[number, 0] + name.size
    return array


def split_texts(Texts texts not None, const int64_t[:] places not None):
    """What comes before each text's place, and the rest. A place past the end is the end."""
    cdef Texts fronts = Texts(), rests = Texts()
    cdef Text text
    cdef int64_t number, size
    if places.shape[0] != texts.count:
        raise ValueError("each text needs a place")
    for number in range(texts.count):
        text = text_at(texts, number)
        size = max(0, min(places[number], text.size))
        fronts.add(Text(text.data, size))
        rests.add(Text(text.data + size, text.size - size))
    return fronts, rests


cdef inline uint64_t hashed(Text text) noexcept:
    """32 bits. This is part of the file format."""
    cdef uint64_t state = 0
    cdef int64_t at
    for at in range(text.size):
        state = (state + text.data[at] + 1) * 0x9E3779B97F4A7C15ULL
        state ^= state >> 32
    return state * 0x9E3779B97F4A7C15ULL >> 32


def hash_of(bytes name not None):
    """The hash under which the catalog files a name."""
    return hashed(text_of(name))


def hashes_of(Texts names not None):
    """The hash of each name."""
    array = np.empty(names.count, np.uint32)
    cdef uint32_t[::1] hashes = array
    cdef int64_t number
    for number in range(hashes.shape[0]):
        hashes[number] = hashed(text_at(names, number))
    return array


cdef inline bint are_equal(Text left, Text right) noexcept:
    return left.size == right.size and memcmp(left.data, right.data, left.size) == 0


def equal_rows(Texts left not None, Texts right not None):
    """For each number that both lists have, whether its two texts are equal."""
    array = np.empty(min(left.count, right.count), bool)
    cdef uint8_t[::1] flags = array.view(np.uint8)
    cdef int64_t number
    for number in range(flags.shape[0]):
        flags[number] = are_equal(text_at(left, number), text_at(right, number))
    return array


@cython.final
@cython.internal
cdef class TextSet:
    """A hash table of at most `capacity` members of a Texts, which holds only their numbers."""

    cdef Texts texts
    cdef uint32_t[::1] slots  # a member's number plus 1, or 0; at least half are free

    def __cinit__(self, Texts texts not None, int64_t capacity):
        if capacity >> 31:
            raise OverflowError("too many sequences")
        self.texts = texts
        self.slots = np.zeros(2 * capacity + 1, np.uint32)

    cdef int64_t first_like(self, Text text, int64_t number) noexcept:
        """The member that equals `text`. If there is none, `number` becomes that member."""
        cdef uint64_t size = self.slots.shape[0], slot = hashed(text) * size >> 32
        while self.slots[slot]:
            if are_equal(text_at(self.texts, self.slots[slot] - 1), text):
                return self.slots[slot] - 1
            slot = slot + 1 if slot + 1 < size else 0
        self.slots[slot] = number + 1
        return number


def first_equals(Texts texts not None):
    """For each text, the number of the first that equals it."""
    array = np.empty(texts.count, np.uint32)
    cdef uint32_t[::1] firsts = array
    cdef TextSet seen = TextSet(texts, firsts.shape[0])
    cdef int64_t number
    for number in range(firsts.shape[0]):
        firsts[number] = seen.first_like(text_at(texts, number), number)
    return array


cdef int64_t pansn_prefix(Text name) noexcept:
    """The size of sample#haplotype in sample#haplotype#contig, or 0 for any other name."""
    cdef int64_t at, first_mark = -1
    for at in range(name.size - 1):
        if name.data[at] == c"#":
            if at == first_mark + 1:  # an empty field
                return 0
            if first_mark >= 0:
                return at
            first_mark = at
    return 0


def are_pansn(Texts names not None):
    """For each name, whether it has the form sample#haplotype#contig."""
    array = np.empty(names.count, bool)
    cdef uint8_t[::1] flags = array.view(np.uint8)
    cdef int64_t number
    for number in range(flags.shape[0]):
        flags[number] = pansn_prefix(text_at(names, number)) > 0
    return array


@cython.final
cdef class Grouper:
    """Assigns the sequences called `names` to samples, an input at a time and in order."""

    cdef readonly Texts samples  # their names, all different
    cdef readonly object numbers  # the sample of each sequence
    cdef uint32_t[::1] sample_of  # the same array
    cdef Texts names
    cdef int64_t done  # sequences assigned so far
    cdef TextSet sample_set
    cdef uint32_t[::1] repeats  # per sample x: how many of x~2, x~3, ... have been tried
    cdef TextSet prefix_set  # each sample#haplotype so far
    cdef list prefix_samples  # and its sample

    def __cinit__(self, Texts names not None):
        self.names, self.samples = names, Texts()
        self.sample_of = self.numbers = np.zeros(names.count, np.uint32)
        self.repeats = np.zeros(names.count, np.uint32)
        self.sample_set = TextSet(self.samples, names.count)
        self.prefix_set, self.prefix_samples = TextSet(Texts(), names.count), []

    def add_file(self, bytes sample not None, int64_t count):
        """Make one sample of the next `count` sequences."""
        self.check_count(count)
        if count:
            self.numbers[self.done : self.done + count] = self.new_sample(text_of(sample))
            self.done += count

    def add_records(self, int64_t count, bint by_pansn):
        """Make a sample of each of the next `count` sequences, or of each sample#haplotype."""
        cdef int64_t number, size
        cdef Text name
        self.check_count(count)
        for number in range(self.done, self.done + count):
            name = text_at(self.names, number)
            size = pansn_prefix(name) if by_pansn else 0
            if size:
                self.sample_of[number] = self.shared_sample(Text(name.data, size))
            else:
                self.sample_of[number] = self.new_sample(name if name.size else text_of(b"unnamed"))
        self.done += count

    cdef int check_count(self, int64_t count) except -1:
        if not 0 <= count <= self.sample_of.shape[0] - self.done:
            raise ValueError("the inputs have more records than there are names")
        return 0

    cdef int64_t shared_sample(self, Text prefix) except -1:
        cdef Texts prefixes = self.prefix_set.texts
        cdef int64_t number = self.prefix_set.first_like(prefix, prefixes.count)
        if number == prefixes.count:
            prefixes.add(prefix)
            self.prefix_samples.append(self.new_sample(prefix))
        return self.prefix_samples[number]

    cdef int64_t new_sample(self, Text wanted) except -1:
        """Repeats of x become x~2, x~3 and so on. Later names never change earlier ones."""
        cdef int64_t number = self.samples.count
        cdef int64_t original = self.sample_set.first_like(wanted, number), holder = original
        cdef Text name = wanted
        cdef bytes numbered
        while holder != number:
            self.repeats[original] += 1
            numbered = b"%b~%d" % (wanted.data[:wanted.size], self.repeats[original] + 1)
            name = text_of(numbered)
            holder = self.sample_set.first_like(name, number)
        self.samples.add(name)
        return number
