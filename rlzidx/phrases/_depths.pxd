from rlzidx.succinct._keyed cimport Keyed, keys_below
from rlzidx.succinct._packed cimport Column, cell
from rlzidx.succinct.bits cimport i64

ctypedef struct Depths:
    bint is_deep  # if not, there is nothing more here
    Keyed steps  # by position of H: the depth from there to the next key
    Column block_rows  # by block of sources: its first extra row; empty unless positions are listed

cdef int bind_depths(Depths* depths, i64 length, i64 block_count, sections) except -1


cdef inline i64 depth_at(const Depths* depths, i64 position) noexcept nogil:
    """How many uses of phrases cover a position of H."""
    return cell(&depths.steps.field[0], keys_below(&depths.steps, position + 1) - 1)
