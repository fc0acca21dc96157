"""A set of byte strings that numbers them from 0, so that work is done once for each spelling.

Each string comes with a tag, and two are the same only if their tags are too. A zeroed set is
empty. If memory runs out, `spellings_failed` says so and the numbers mean nothing.
"""

from libc.string cimport memcmp, memcpy, memset

from rlzidx.succinct.bits cimport i64, load_word, u8, u64
from rlzidx.succinct.vector cimport Vector, release, reserve

cdef enum:
    FIRST_SLOTS = 64

ctypedef struct Entry:  # its bytes follow it, padded to whole words
    i64 number
    i64 tag
    i64 size
    u64 hashed

ctypedef struct Spellings:
    i64 count
    Vector entries  # end to end
    Vector slots  # a hash table of where each entry is in `entries`, plus 1; at most half full


cdef inline u64 hash_of(const u8* data, i64 size, i64 tag) noexcept nogil:
    cdef u64 state = (<u64>tag + 1) * 0x9E3779B97F4A7C15ULL
    cdef i64 done = 0
    while done + 8 <= size:
        state = (state ^ state >> 29 ^ load_word(data + done)) * 0xD6E8FEB86659FD93ULL
        done += 8
    while done < size:
        state = (state ^ state >> 29 ^ data[done]) * 0xD6E8FEB86659FD93ULL
        done += 1
    return state ^ state >> 32


cdef inline i64 words_of(i64 size) noexcept nogil:
    return (<i64>sizeof(Entry) + size + 7) // 8


cdef inline bint widen_slots(Spellings* spellings) noexcept nogil:
    cdef i64 size = max(FIRST_SLOTS, 2 * spellings.slots.size), place = 0
    cdef const Entry* entry
    cdef u64 slot
    if not reserve(&spellings.slots, size - spellings.slots.size):
        return False
    spellings.slots.size = size
    memset(spellings.slots.values, 0, 8 * size)
    while place < spellings.entries.size:
        entry = <const Entry*>(spellings.entries.values + place)
        slot = entry.hashed & (size - 1)
        while spellings.slots.values[slot]:
            slot = (slot + 1) & (size - 1)
        spellings.slots.values[slot] = place + 1
        place += words_of(entry.size)
    return True


cdef inline i64 number_of(Spellings* spellings, const void* data, i64 size, i64 tag) noexcept nogil:
    """A new string gets the number that `count` had before. Returns -1 if memory has run out."""
    if 2 * spellings.count >= spellings.slots.size and not widen_slots(spellings):
        return -1
    cdef u64 hashed = hash_of(<const u8*>data, size, tag), mask = spellings.slots.size - 1
    cdef u64 slot = hashed & mask
    cdef Entry* entry
    while spellings.slots.values[slot]:
        entry = <Entry*>(spellings.entries.values + spellings.slots.values[slot] - 1)
        if entry.hashed == hashed and entry.tag == tag and entry.size == size:
            if memcmp(entry + 1, data, size) == 0:
                return entry.number
        slot = (slot + 1) & mask
    if not reserve(&spellings.entries, words_of(size)):
        return -1
    entry = <Entry*>(spellings.entries.values + spellings.entries.size)
    entry[0] = Entry(spellings.count, tag, size, hashed)
    memcpy(entry + 1, data, size)
    spellings.slots.values[slot] = spellings.entries.size + 1
    spellings.entries.size += words_of(size)
    spellings.count += 1
    return entry.number


cdef inline void forget_spellings(Spellings* spellings) noexcept nogil:
    spellings.count = spellings.entries.size = spellings.slots.size = 0


cdef inline bint spellings_failed(const Spellings* spellings) noexcept nogil:
    return spellings.entries.failed or spellings.slots.failed


cdef inline void release_spellings(Spellings* spellings) noexcept nogil:
    release(&spellings.entries)
    release(&spellings.slots)
    spellings.count = 0
