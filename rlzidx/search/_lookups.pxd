from rlzidx.reference._alphabet cimport OVERREAD
from rlzidx.reference._samples cimport ROWS_AT_ONCE
from rlzidx.search._exact cimport Exact
from rlzidx.search._explorer cimport Explorer
from rlzidx.succinct.bits cimport Range, i64, u8

cdef enum:
    LONGEST_LOOKUP = 40
    LOOKUPS_AT_ONCE = 8

ctypedef struct Note:  # what the owner needs to know of a seed when it turns up
    Range part  # of the pattern, that it stands for
    i64 length  # of its spelling
    i64 cost  # the differences between the two
    i64 member  # which of several patterns it came from

ctypedef struct Lookup:
    u8 codes[2][LONGEST_LOOKUP + OVERREAD]  # by strand
    Note note

# Turn the explorer's frame to a seed on one strand. False if there is nothing to do there.
ctypedef bint (*Face)(void* owner, const Note* note, bint is_minus) noexcept nogil
# The seed is at this position of H, and its reverse complement at the mirrored one.
ctypedef void (*CheckSite)(void* owner, const Note* note, i64 site) noexcept nogil

ctypedef struct Lookups:  # starts zeroed, and the owner sets the first four
    Explorer* explorer  # which is also where its owner is
    Exact* exact
    Face face
    CheckSite check_site
    bint only_sites  # whether seeds that cross boundaries are passed over
    i64 waiting_count  # seeds that are queued
    Lookup waiting[LOOKUPS_AT_ONCE]
    i64 site_count  # occurrences of seeds that are queued
    i64 sites[ROWS_AT_ONCE]  # FM rows, until they are located
    Note site_notes[ROWS_AT_ONCE]

cdef void look_up(Lookups* lookups, const u8* codes, Note note) noexcept nogil
cdef void finish_lookups(Lookups* lookups) noexcept nogil
