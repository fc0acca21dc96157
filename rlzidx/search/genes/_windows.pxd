from rlzidx.phrases._store cimport Parts
from rlzidx.search._exact cimport Exact
from rlzidx.search._explorer cimport Explorer
from rlzidx.search._lookups cimport Lookups
from rlzidx.search.genes.genes cimport Family
from rlzidx.search.sink cimport Sink
from rlzidx.succinct.bits cimport Range, i64, mirrored, u8, united
from rlzidx.succinct.spellings cimport Spellings
from rlzidx.succinct.vector cimport Vector, keep_structs, sort_structs

cdef enum:
    FLANK = 32  # letters on each side of a seed that must bear it out
    LONGEST_SEED = 16

ctypedef struct Seeker:  # scratch space for one thread; starts zeroed, then `prepare_seeker`
    Explorer explorer  # its frame is a seed with its flanks
    Lookups lookups
    Exact exact
    Sink sink  # gets no hits: it holds the strand, and notices Ctrl-C
    const Family* family
    const u8* wanted  # the gene's masks, from the frame's start
    i64 frame_start  # in the family
    Range seed  # in the frame, as the gene reads it
    u8 codes[2 * FLANK + LONGEST_SEED]  # of the frame, likewise
    Spellings seeds  # those that are looked up already
    Spellings known_diagonals  # numbers them by their rows, start and strand
    Vector diagonals  # by their numbers in the former
    Vector sources  # scratch space
    Vector pins
    Vector windows  # the result

cdef void prepare_seeker(Seeker* seeker, const Parts* parts) noexcept nogil
cdef bint scout(Seeker* seeker, const Family* family) noexcept nogil
cdef void find_windows(Seeker* seeker, const Family* family, i64 shortest) noexcept nogil
cdef bint seeker_failed(const Seeker* seeker) noexcept nogil
cdef void release_seeker(Seeker* seeker) noexcept nogil
