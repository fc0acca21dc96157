from libc.stdint cimport uint32_t

from rlzidx.succinct._elias_fano cimport Ascending
from rlzidx.succinct._packed cimport Column
from rlzidx.succinct._steps cimport Steps
from rlzidx.succinct.bits cimport check_bound, i64

cdef enum:
    SAMPLE_SHIFT = 6  # every 64th use is a use sample
    LISTED_ROW_BITS = 31  # so that a search can keep a row and a count in one word

ctypedef struct Sequences:
    i64 count
    const i64* starts  # the text position of each, and then that after the last
    i64 landmark_shift
    const uint32_t* landmarks  # the sequence that covers every 2**landmark_shift-th position

ctypedef struct Positions:
    i64 total  # the length of the text, markers included
    bint is_listed  # which of the next two there is
    Column listed  # the text position of each row; a deep index has extra rows
    Steps phi  # by text position: what to add for the same letter of the row above
    Sequences sequences
    Ascending sample_positions  # of the use samples
    Column sample_rows

cdef int bind_positions(Positions* positions, i64 row_count, sections) except -1


cdef inline i64 sequence_start(const Sequences* sequences, i64 sequence) noexcept nogil:
    check_bound(sequence, sequences.count + 1)
    return sequences.starts[sequence]


cdef inline i64 sequence_at(const Sequences* sequences, i64 position) noexcept nogil:
    """Sequences of like length have at most one start between landmarks, which takes no branch."""
    check_bound(position, sequences.starts[sequences.count])
    cdef const uint32_t* landmark = sequences.landmarks + (position >> sequences.landmark_shift)
    cdef i64 first = landmark[0], last, middle
    first += sequence_start(sequences, first + 1) <= position
    if sequence_start(sequences, first + 1) <= position:
        last = landmark[1]
        while first < last:
            middle = (first + last + 1) >> 1
            if sequence_start(sequences, middle) <= position:
                first = middle
            else:
                last = middle - 1
    return first
