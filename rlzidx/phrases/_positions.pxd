from libc.stdint cimport uint32_t

from rlzidx.succinct._bitvector cimport Bits
from rlzidx.succinct._elias_fano cimport Ascending
from rlzidx.succinct._packed cimport Column
from rlzidx.succinct._steps cimport Steps
from rlzidx.succinct.bits cimport check_bound, i64

cdef enum:
    SAMPLE_SHIFT = 6  # every 64th use is a use sample

cdef enum Scheme:
    LISTED
    WALKED
    PHI

ctypedef struct Sequences:
    i64 count
    const i64* starts  # the text position of each, and then that after the last
    i64 offset_bits  # of an address, below its sequence; 0 if addresses are text positions
    i64 landmark_shift  # this and the next serve only the latter
    const uint32_t* landmarks  # the sequence that covers every 2**landmark_shift-th position

ctypedef struct Positions:
    i64 total  # the length of the text, markers included
    Scheme scheme
    Column addresses  # by slot, unless PHI; a deep index that is LISTED has extra ones
    Bits checkpoints  # if WALKED, by phrase
    Ascending skipped  # and by checkpoint: the rows before its own that have no slot
    Steps phi  # if PHI, by text position: what to add for the same letter of the row above
    Sequences sequences
    Ascending sample_positions  # of the use samples
    Column sample_rows

cdef int bind_use_samples(Positions* positions, i64 row_count, sections) except -1
cdef object bind_positions(Positions* positions, i64 row_count, i64 phrase_count, sections)


cdef inline i64 first_address(const Sequences* sequences, i64 sequence) noexcept nogil:
    check_bound(sequence, sequences.count + 1)
    if sequences.offset_bits:
        return sequence << sequences.offset_bits
    return sequences.starts[sequence]


cdef inline i64 sequence_at_landmark(const Sequences* sequences, i64 position) noexcept nogil:
    """The sequence at the last landmark up to a text position."""
    check_bound(position, sequences.starts[sequences.count])
    return sequences.landmarks[position >> sequences.landmark_shift]


cdef inline i64 sequence_from(const Sequences* sequences, i64 position, i64 first) noexcept nogil:
    """The sequence at a text position, given the `first` one, which is at its landmark."""
    cdef i64 last, middle
    # Sequences of like length have at most one start between landmarks, which takes no branch.
    first += sequences.starts[first + 1] <= position
    if sequences.starts[first + 1] <= position:
        last = sequences.landmarks[(position >> sequences.landmark_shift) + 1]
        while first < last:
            middle = (first + last + 1) >> 1
            if sequences.starts[middle] <= position:
                first = middle
            else:
                last = middle - 1
    return first


cdef inline i64 sequence_at(const Sequences* sequences, i64 address) noexcept nogil:
    if sequences.offset_bits:
        check_bound(address >> sequences.offset_bits, sequences.count)
        return address >> sequences.offset_bits
    return sequence_from(sequences, address, sequence_at_landmark(sequences, address))
