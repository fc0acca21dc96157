from rlzidx.succinct._bitvector cimport Bits, bit_at, rank_ones
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport Range, i64
from rlzidx.succinct.vector cimport Vector

cdef enum:
    MOST_LEVELS = 48

ctypedef struct Wavelet:
    i64 length
    int depth
    Bits levels[MOST_LEVELS]

cdef int bind_wavelet(Wavelet* wavelet, Reader reader) except -1
cdef void report_symbols(
    const Wavelet* wavelet, Range positions, Range symbols, Vector* found
) noexcept nogil


cdef inline i64 step_down(const Bits* level, i64 position, bint bit) noexcept nogil:
    cdef i64 ones = rank_ones(level, position)
    return level.length - level.ones + ones if bit else position - ones


cdef inline i64 descend(const Wavelet* wavelet, i64 symbol, i64 position) noexcept nogil:
    """The rank of `symbol` before `position`, plus descend(symbol, 0)."""
    cdef int level
    for level in range(wavelet.depth):
        position = step_down(
            &wavelet.levels[level], position, symbol >> (wavelet.depth - 1 - level) & 1
        )
    return position


cdef inline i64 read_symbol(const Wavelet* wavelet, i64* position) noexcept nogil:
    """Return the symbol at a position, and replace the position as `descend` would."""
    cdef i64 symbol = 0
    cdef int level
    for level in range(wavelet.depth):
        symbol = 2 * symbol + bit_at(&wavelet.levels[level], position[0])
        position[0] = step_down(&wavelet.levels[level], position[0], symbol & 1)
    return symbol
