/* Word operations that Cython cannot spell. Portable to GCC and Clang on little-endian CPUs. */
#ifndef RLZIDX_BITS_H
#define RLZIDX_BITS_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "rlzidx maps little-endian files and needs a little-endian CPU"
#endif

#define RLZ_SELDOM(condition) __builtin_expect(!!(condition), 0)
#define RLZ_EACH_BYTE 0x0101010101010101ULL
#define RLZ_BYTE_TOPS 0x8080808080808080ULL

/* Byte j of the result counts the ones in bytes 0..j of the word. */
static inline uint64_t rlz_byte_sums(uint64_t word) {
    word -= (word >> 1) & 0x5555555555555555ULL;
    word = (word & 0x3333333333333333ULL) + ((word >> 2) & 0x3333333333333333ULL);
    return ((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * RLZ_EACH_BYTE;
}

__attribute__((noinline, unused))
static int64_t rlz_popcount_portable(uint64_t word) {
    return (int64_t)(rlz_byte_sums(word) >> 56);
}

#if defined(__x86_64__)
/* Baseline x86-64 lacks popcnt and pdep, so ask the CPU once at load. The branches always predict. */
#include <cpuid.h>
static int rlz_has_popcnt, rlz_has_pdep;
__attribute__((constructor)) static void rlz_detect_cpu(void) {
    unsigned a, b, c, d, family;
    if (!__get_cpuid(1, &a, &b, &c, &d)) return;
    rlz_has_popcnt = (c & bit_POPCNT) != 0;
    /* AMD's families 0x15 to 0x18 have pdep, but take hundreds of cycles over it. */
    family = (a >> 8 & 15) + (a >> 20 & 255);
    if (family < 0x15 || family > 0x18)
        rlz_has_pdep = __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & bit_BMI2);
}
static inline int64_t rlz_popcount(uint64_t word) {
    if (__builtin_expect(!rlz_has_popcnt, 0)) return rlz_popcount_portable(word);
    /* volatile keeps the instruction behind the test. */
    __asm__ volatile("popcntq %0, %0" : "+r"(word) : : "cc");
    return (int64_t)word;
}
#else
static inline int64_t rlz_popcount(uint64_t word) { return __builtin_popcountll(word); }
#endif

/* How many bytes of `sums`, each below 128, are at most `rank`. */
static inline int64_t rlz_bytes_at_most(uint64_t sums, int64_t rank) {
    uint64_t flags = (((uint64_t)rank * RLZ_EACH_BYTE | RLZ_BYTE_TOPS) - sums) & RLZ_BYTE_TOPS;
    return (int64_t)(((flags >> 7) * RLZ_EACH_BYTE) >> 56);
}

/* Place of the one that has `rank` ones below it: find its byte, then its bit. */
__attribute__((noinline, unused))
static int64_t rlz_select_portable(uint64_t word, int64_t rank) {
    uint64_t sums = rlz_byte_sums(word);
    int64_t shift = rlz_bytes_at_most(sums, rank) * 8;
    uint64_t spread = ((word >> shift) & 0xFF) * RLZ_EACH_BYTE & 0x8040201008040201ULL;
    spread = ((spread + 0x7F7F7F7F7F7F7F7FULL) >> 7) & RLZ_EACH_BYTE;
    rank -= (int64_t)(((sums << 8) >> shift) & 0xFF);
    return shift + rlz_bytes_at_most(spread * RLZ_EACH_BYTE, rank);
}

static inline int64_t rlz_select_in_word(uint64_t word, int64_t rank) {
#if defined(__x86_64__)
    if (__builtin_expect(rlz_has_pdep, 1)) {
        __asm__ volatile("pdepq %0, %1, %0" : "+r"(word) : "r"(1ULL << rank));
        return __builtin_ctzll(word);
    }
#endif
    return rlz_select_portable(word, rank);
}

/* GCC takes a function that only prefetches for one with no effect, and drops the calls to it. The
   empty statement is an effect. */
static inline void rlz_prefetch(const void *address) {
    __builtin_prefetch(address);
    __asm__ volatile("");
}

static inline uint64_t rlz_load_word(const void *address) {
    uint64_t word;
    memcpy(&word, address, sizeof word);
    return word;
}

/* Write the codes of 16 letters, and say whether all were A, C, G or `last`, in the given case.
   Bits 1 to 3 of an ASCII base give its code. The compiler picks SSE2 or NEON. */
static inline int rlz_fold_sixteen(const uint8_t *letters, uint8_t *codes, int lower, uint8_t last) {
    typedef uint8_t bytes __attribute__((vector_size(16)));
    typedef uint64_t words __attribute__((vector_size(16)));
    bytes given, folded;
    memcpy(&given, letters, 16);
    folded = (bytes)((words)given >> 1 ^ (words)given >> 2) & 3;
    memcpy(codes, &folded, 16);
    given -= (uint8_t)(32 * lower);
    words fits = (words)((given == 'A') | (given == 'C') | (given == 'G') | (given == last));
    return (fits[0] & fits[1]) == UINT64_MAX;
}

#define RLZ_FLAGGED_AT_ONCE 32

/* Bit i of the result is set if number i lies from `low` to `low + span`. */
static inline uint64_t rlz_flags_within(const uint16_t *numbers, uint16_t low, uint16_t span) {
    typedef uint16_t shorts __attribute__((vector_size(16)));
    typedef uint64_t words __attribute__((vector_size(16)));
    shorts given, bits = {1, 2, 4, 8, 16, 32, 64, 128}, halves[2] = {{0}, {0}};
    for (int part = 0; part < 4; part++) {
        memcpy(&given, numbers + 8 * part, 16);
        halves[part / 2] |= (shorts)(given - low <= span) & bits << 8 * (part % 2);
    }
    /* Each number has its own bit, so a product adds up the quarters of a word without a carry. */
    uint64_t first = ((words)halves[0])[0] | ((words)halves[0])[1];
    uint64_t second = ((words)halves[1])[0] | ((words)halves[1])[1];
    if (!(first | second)) return 0;
    return first * 0x0001000100010001ULL >> 48 | second * 0x0001000100010001ULL >> 48 << 16;
}

static inline int rlz_same_32(const uint8_t *left, const uint8_t *right) {
    typedef uint64_t words __attribute__((vector_size(16)));
    words a, b, c, d;
    memcpy(&a, left, 16), memcpy(&b, left + 16, 16), memcpy(&c, right, 16), memcpy(&d, right + 16, 16);
    a = (a ^ c) | (b ^ d);
    return !(a[0] | a[1]);
}

/* The bounds check of raw pointers; compiled in by RLZIDX_CHECKED=1. */
static inline void rlz_check_bound(int64_t place, int64_t count) {
#if RLZIDX_CHECKED
    if (place < 0 || place >= count) {
        fprintf(stderr, "rlzidx: place %lld outside [0, %lld)\n", (long long)place,
                (long long)count);
        abort();
    }
#else
    (void)place, (void)count;
#endif
}

#endif
