from rlzidx.succinct._bitvector cimport Bits, bit_at, rank_ones
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport Range, i64
from rlzidx.succinct.vector cimport Vector

cdef enum:
    MOST_LEVELS = 48

ctypedef struct Wavelet:
    i64 length
    int height
    Bits levels[MOST_LEVELS]

cdef int bind_wavelet(Wavelet* wavelet, Reader reader) except -1
cdef void report_symbols(
    const Wavelet* wavelet, Range places, Range symbols, Vector* found
) noexcept nogil


cdef inline i64 step_down(const Bits* level, i64 place, bint bit) noexcept nogil:
    cdef i64 ones = rank_ones(level, place)
    return level.length - level.ones + ones if bit else place - ones


cdef inline i64 descend(const Wavelet* wavelet, i64 symbol, i64 place) noexcept nogil:
    """The rank of `symbol` before `place`, plus descend(symbol, 0)."""
    cdef int level
    for level in range(wavelet.height):
        place = step_down(
            &wavelet.levels[level], place, symbol >> (wavelet.height - 1 - level) & 1
        )
    return place


cdef inline i64 read_symbol(const Wavelet* wavelet, i64* place) noexcept nogil:
    """Return the symbol at a place, and replace the place as `descend` would."""
    cdef i64 symbol = 0
    cdef int level
    for level in range(wavelet.height):
        symbol = 2 * symbol + bit_at(&wavelet.levels[level], place[0])
        place[0] = step_down(&wavelet.levels[level], place[0], symbol & 1)
    return symbol
