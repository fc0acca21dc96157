"""Integer types, ranges and word operations shared by every compiled module."""

from libc.stdint cimport int64_t, uint8_t, uint16_t, uint64_t

ctypedef int64_t i64
ctypedef uint64_t u64
ctypedef uint16_t u16
ctypedef uint8_t u8

cdef extern from "bits.h" nogil:
    bint CHECKED "RLZIDX_CHECKED"
    i64 popcount "rlz_popcount"(u64 word)
    i64 popcount_portable "rlz_popcount_portable"(u64 word)
    i64 select_in_word "rlz_select_in_word"(u64 word, i64 rank)
    i64 select_portable "rlz_select_portable"(u64 word, i64 rank)
    i64 lowest_one "__builtin_ctzll"(u64 word)
    i64 leading_zeros "__builtin_clzll"(u64 word)
    u64 swap_bytes "__builtin_bswap64"(u64 word)
    u64 load_word "rlz_load_word"(const void* address)
    bint fold_sixteen "rlz_fold_sixteen"(const u8* letters, u8* codes, bint lower, u8 last)
    i64 FLAGGED_AT_ONCE "RLZ_FLAGGED_AT_ONCE"
    u64 flags_within "rlz_flags_within"(const u16* numbers, u16 low, u16 span)
    bint seldom "RLZ_SELDOM"(bint condition)
    bint same_32 "rlz_same_32"(const u8* left, const u8* right)
    void prefetch "rlz_prefetch"(const void* address)
    void check_bound "rlz_check_bound"(i64 i, i64 count)

ctypedef struct Range:  # half-open; empty when first >= last
    i64 first
    i64 last


cdef inline bint contains(Range outer, Range inner) noexcept nogil:
    return outer.first <= inner.first and inner.last <= outer.last


cdef inline Range united(Range one, Range other) noexcept nogil:
    return Range(min(one.first, other.first), max(one.last, other.last))


cdef inline Range mirrored(Range part, i64 length) noexcept nogil:
    """The same part of something of this length, as its other strand counts."""
    return Range(length - part.last, length - part.first)


cdef inline u64 low_bits(i64 count) noexcept nogil:
    """A mask of the lowest `count` bits, for count below 64."""
    return (<u64>1 << count) - 1


cdef inline i64 bit_length(u64 value) noexcept nogil:
    return 64 - leading_zeros(value) if value else 0


cdef inline u64 zigzag(i64 number) noexcept nogil:
    """0, -1, 1, -2, ... become 0, 1, 2, 3, ..."""
    return <u64>number << 1 ^ <u64>(number >> 63)


cdef inline i64 unzigzag(u64 number) noexcept nogil:
    return number >> 1 ^ -(number & 1)


cdef inline u64 bits_from(const u8* data, u64 bit) noexcept nogil:
    """The 57 bits or more that start at `bit`, by one unaligned load."""
    return load_word(data + (bit >> 3)) >> (bit & 7)


cdef inline void put_bits(u64* words, u64 bit, u64 value) noexcept nogil:
    """Write into zeros. The word after that of `bit` must exist."""
    words[bit >> 6] |= value << (bit & 63)
    words[(bit >> 6) + 1] |= value >> 1 >> (63 - (bit & 63))


cdef inline i64 common_prefix(const u8* left, const u8* right, i64 limit) noexcept nogil:
    """How many leading bytes agree, up to `limit`, compared many at a time."""
    cdef i64 done = 0
    cdef u64 difference
    while done + 32 <= limit and same_32(left + done, right + done):
        done += 32
    while done + 8 <= limit:
        difference = load_word(left + done) ^ load_word(right + done)
        if difference:
            return done + (lowest_one(difference) >> 3)
        done += 8
    while done < limit and left[done] == right[done]:
        done += 1
    return done
