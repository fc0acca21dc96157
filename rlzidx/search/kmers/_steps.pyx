"""A *step* is a phrase with the letters before it. It *has* the k-mers that end in that phrase.

Those that lie within the phrase are found in one scan of H. The rest cross into it, and are looked
up once for each distinct step. Similar genomes take the same steps, so each use then costs only the
marking of a few ranges of numbers.
"""

cimport cython

import numpy as np

from libc.stdint cimport int32_t
from libc.string cimport memset

from rlzidx.phrases._distinct cimport MARKERS, length_of, source_of
from rlzidx.phrases._store cimport Parts, Store
from rlzidx.reference._alphabet cimport BASES
from rlzidx.reference._text cimport Text, prefetch_text, unpack_codes
from rlzidx.search.kmers._kmer_set cimport (
    NUMBERED_AT_ONCE,
    Kmer,
    Kmers,
    KmerSet,
    Window,
    number_along,
)
from rlzidx.succinct.bits cimport (
    check_bound,
    i64,
    low_bits,
    popcount,
    prefetch,
    swap_bytes,
    u8,
    u64,
)
from rlzidx.succinct.numbers cimport Numbers, number_at, set_number, view_numbers
from rlzidx.succinct.vector cimport Vector, push_pair, push_struct, release, struct_count

cdef enum:
    BLOCK_BITS = 8  # of H, for finding a position's stretch
    LOOKAHEAD = 8

ctypedef struct Step:
    u64 before[2]  # the last k - 1 letters before its phrase, as a Kmer
    i64 source
    i64 length
    # Its context is the phrase before, if that has k - 1 letters, or else the step before.
    u64 key  # context and phrase
    int32_t definite  # how many of the letters before are bases
    int32_t phrase
    int32_t follower  # the step that last came after it, which is likely to again
    int32_t chained  # the next in its bucket

ctypedef struct Stretch:  # of H, whose k-mers have consecutive numbers
    i64 first  # where its first k-mer ends
    i64 last
    i64 number  # of that one
    i64 direction


@cython.final
cdef class Steps:
    """Of one index and one k, for any number of queries."""

    cdef Store store
    cdef const Text* text
    cdef i64 k
    cdef Vector steps  # in the order of first use, so that a genome reads them nearly in turn
    cdef object uses  # the step of each phrase in turn, or 0 for a marker
    cdef i64[::1] firsts  # by sequence, in `uses`

    def __cinit__(self, Store store not None, i64 k):
        self.store, self.text, self.k = store, &store.parts.reference.text, k
        self.uses = store.phrase_sequence()[0]
        if len(self.uses) + store.parts.distinct.count >= 2**31 or not 1 <= k < 64:
            raise ValueError("too many phrases, or no such k")
        self.firsts = np.append(0, np.flatnonzero(self.uses < MARKERS) + 1)
        cdef i64 bits = (store.sizes()["runs"] + 1).bit_length() + 1
        cdef int32_t[::1] buckets = np.zeros(1LL << bits, np.int32)
        cdef Numbers uses = view_numbers(self.uses)
        cdef Step start
        memset(&start, 0, sizeof(Step))
        push_struct(&self.steps, &start, sizeof(Step))
        cdef i64 place, step = 0
        with nogil:
            for place in range(uses.count):
                if self.steps.failed:
                    break
                step = self.step_after(step, number_at(&uses, place), &buckets[0], bits)
                set_number(&uses, place, step)
        if self.steps.failed:
            raise MemoryError

    def __dealloc__(self):
        release(&self.steps)

    cdef i64 step_after(self, i64 last, i64 phrase, int32_t* buckets, i64 bits) noexcept nogil:
        cdef Step* steps = <Step*>self.steps.values
        if phrase < MARKERS:
            return 0
        if steps[steps[last].follower].phrase == phrase:
            return steps[last].follower
        cdef const Parts* parts = &self.store.parts
        cdef bint is_long = steps[last].length >= self.k - 1
        cdef u64 key = <u64>(steps[last].phrase if is_long else parts.distinct.count + last) << 32
        key |= phrase
        cdef int32_t* bucket = buckets + (key * 0x9E3779B97F4A7C15ULL >> (64 - bits))
        cdef i64 found = bucket[0]
        while found and steps[found].key != key:
            found = steps[found].chained
        if found:
            steps[last].follower = found
            return found
        cdef Step new = self.following(&steps[last])
        new.source = source_of(&parts.distinct, phrase)
        new.length = length_of(&parts.distinct, phrase)
        new.key, new.phrase, new.follower, new.chained = key, phrase, 0, bucket[0]
        found = bucket[0] = steps[last].follower = struct_count(&self.steps, sizeof(Step))
        push_struct(&self.steps, &new, sizeof(Step))
        return found

    cdef Step following(self, const Step* last) noexcept nogil:
        """With only what is before it filled in."""
        cdef Step step = last[0]
        cdef Kmer before = <Kmer>last.before[0] << 64 | last.before[1]
        cdef i64 count = min(last.length, self.k - 1), i
        cdef u8 codes[64]
        if count:
            unpack_codes(self.text, last.source + last.length - count, count, codes)
        for i in range(count):
            before = before << 2 | (codes[i] & 3)
            step.definite = min(step.definite + 1, self.k - 1) if codes[i] < BASES else 0
        step.before[0], step.before[1] = <u64>(before >> 64), <u64>before
        return step

    def present(self, KmerSet query not None, const i64[::1] samples not None, i64 sample_count):
        """By sample, the query's places whose k-mer it has. `samples` is by sequence, or -1."""
        if query.kmers.k != self.k or samples.shape[0] != self.store.sequence_count:
            raise ValueError("another k, or another index")
        cdef Marker marker = Marker(self, query)
        cdef i64[::1] counts = np.zeros(sample_count, np.int64)
        cdef const i64[::1] order = np.argsort(samples, kind="stable")
        cdef Numbers uses = view_numbers(self.uses)
        cdef i64 i, sequence, sample, place
        with nogil:
            for i in range(order.shape[0]):
                sequence = order[i]
                sample = samples[sequence]
                if not 0 <= sample < sample_count:
                    continue
                for place in range(self.firsts[sequence], self.firsts[sequence + 1] - 1):
                    marker.fetch(number_at(&uses, min(place + LOOKAHEAD, uses.count - 1)))
                    marker.mark(number_at(&uses, place))
                if i + 1 == order.shape[0] or samples[order[i + 1]] != sample:
                    counts[sample] = marker.take_count()
        return np.asarray(counts)


@cython.final
cdef class Marker:
    """Marks the k-mers of one query that steps have."""

    cdef const Step* steps
    cdef const Kmers* kmers
    cdef const Text* text
    cdef Vector stretches  # in order, and then one past the end of H
    cdef i64[::1] first_stretches  # by block of H: the first that goes on into or after it
    cdef Vector crossings  # ranges of numbers
    cdef i64[::1] first_crossings  # by step
    cdef u64[::1] marks  # a bit for each number
    cdef const i64[::1] repeats

    def __cinit__(self, Steps owner not None, KmerSet query not None):
        cdef i64 count = struct_count(&owner.steps, sizeof(Step)), step
        self.steps, self.kmers, self.text = <Step*>owner.steps.values, &query.kmers, owner.text
        self.marks, self.repeats = np.zeros(query.number_limit // 64 + 1, np.uint64), query.repeats
        self.first_stretches = np.empty((self.text.length >> BLOCK_BITS) + 1, np.int64)
        self.first_crossings = np.zeros(count + 1, np.int64)
        with nogil:
            self.scan_dictionary()
            for step in range(1, count):
                prefetch_text(self.text, self.steps[min(step + LOOKAHEAD, count - 1)].source)
                self.look_across(&self.steps[step])
                self.first_crossings[step + 1] = self.crossings.size
        if self.stretches.failed or self.crossings.failed:
            raise MemoryError

    def __dealloc__(self):
        release(&self.stretches)
        release(&self.crossings)

    cdef void scan_dictionary(self) noexcept nogil:
        cdef u8 codes[NUMBERED_AT_ONCE]
        cdef i64 numbers[NUMBERED_AT_ONCE]
        cdef Window window = Window(0, 0, 0, 0)
        cdef Stretch stretch = Stretch(0, 0, 0, 0)
        cdef i64 place, number, count, last = 0
        for place in range(self.text.length):
            if place % NUMBERED_AT_ONCE == 0:
                count = min(<i64>NUMBERED_AT_ONCE, self.text.length - place)
                unpack_codes(self.text, place, count, codes)
                number_along(self.kmers, &window, codes, count, numbers)
            if place % (1 << BLOCK_BITS) == 0:
                self.first_stretches[place >> BLOCK_BITS] = struct_count(
                    &self.stretches, sizeof(Stretch)
                )
            number = numbers[place % NUMBERED_AT_ONCE]
            if last and number and stretch.direction == 0 and (number - last) in (1, -1):
                stretch.direction = number - last
            if not (last and number and stretch.direction and number - last == stretch.direction):
                if last:
                    push_struct(&self.stretches, &stretch, sizeof(Stretch))
                stretch = Stretch(place, place, number, 0)
            stretch.last, last = place + 1, number
        if last:
            push_struct(&self.stretches, &stretch, sizeof(Stretch))
        stretch = Stretch(self.text.length, self.text.length + 1, 0, 0)
        push_struct(&self.stretches, &stretch, sizeof(Stretch))

    cdef void look_across(self, const Step* step) noexcept nogil:
        cdef i64 k = self.kmers.k, count = min(step.length, k - 1), i, number, low = 0, high = 0
        cdef Kmer before = <Kmer>step.before[0] << 64 | step.before[1]
        cdef Window window = Window(before, 0, step.definite, 0)
        cdef u8 codes[NUMBERED_AT_ONCE]
        cdef i64 numbers[NUMBERED_AT_ONCE]
        if count + step.definite < k:
            return
        window.reverse = turned(window.forward) >> (128 - 2 * k)
        unpack_codes(self.text, step.source, count, codes)
        number_along(self.kmers, &window, codes, count, numbers)
        for i in range(count):
            number = numbers[i]
            if number and high and low - 1 <= number <= high:
                low, high = min(low, number), max(high, number + 1)
            elif number:
                if high:
                    push_pair(&self.crossings, low, high)
                low, high = number, number + 1
        if high:
            push_pair(&self.crossings, low, high)

    cdef inline void fetch(self, i64 step) noexcept nogil:
        prefetch(&self.steps[step].source)
        prefetch(&self.first_crossings[step])

    cdef inline void mark(self, i64 step) noexcept nogil:
        cdef i64 i = self.first_crossings[step], low, high
        while i < self.first_crossings[step + 1]:
            self.mark_range(self.crossings.values[i], self.crossings.values[i + 1])
            i += 2
        cdef i64 first = self.steps[step].source + self.kmers.k - 1
        cdef i64 last = self.steps[step].source + self.steps[step].length
        if first >= last:
            return
        cdef const Stretch* stretch = <Stretch*>self.stretches.values
        stretch += self.first_stretches[first >> BLOCK_BITS]
        while stretch.first < last:
            low = max(first, stretch.first) - stretch.first
            high = min(last, stretch.last) - stretch.first
            if low < high and stretch.direction < 0:
                self.mark_range(stretch.number - high + 1, stretch.number - low + 1)
            elif low < high:
                self.mark_range(stretch.number + low, stretch.number + high)
            stretch += 1

    cdef inline void mark_range(self, i64 first, i64 last) noexcept nogil:
        cdef u64* marks = &self.marks[0]
        cdef i64 word = first >> 6
        cdef u64 bits = ~0ULL << (first & 63)
        check_bound(last >> 6, self.marks.shape[0])
        while word < last >> 6:
            marks[word] |= bits
            word, bits = word + 1, ~0ULL
        marks[word] |= bits & low_bits(last & 63)

    cdef i64 take_count(self) noexcept nogil:
        """Of the query's places, and clear the marks."""
        cdef i64 count = 0, i
        for i in range(self.repeats.shape[0]):
            count += self.marks[self.repeats[i] >> 6] >> (self.repeats[i] & 63) & 1
        for i in range(self.marks.shape[0]):
            count += popcount(self.marks[i])
            self.marks[i] = 0
        return count


cdef inline u64 turned_half(u64 bases) noexcept nogil:
    bases = (bases >> 2 & 0x3333333333333333ULL) | (bases & 0x3333333333333333ULL) << 2
    bases = (bases >> 4 & 0x0F0F0F0F0F0F0F0FULL) | (bases & 0x0F0F0F0F0F0F0F0FULL) << 4
    return ~swap_bytes(bases)


cdef inline Kmer turned(Kmer bases) noexcept nogil:
    """The reverse complement of all 64."""
    return <Kmer>turned_half(<u64>bases) << 64 | turned_half(<u64>(bases >> 64))
