from rlzidx.phrases._boundaries cimport Rows
from rlzidx.phrases._store cimport Parts
from rlzidx.reference._text cimport Text, unpack_codes
from rlzidx.search._exact cimport Exact
from rlzidx.search.sink cimport Sink
from rlzidx.succinct.bits cimport Range, i64, mirrored, u8
from rlzidx.succinct.vector cimport Vector

ctypedef struct Context:  # some uses of one phrase, with the same letters around them so far
    Rows rows  # each starts with the phrase
    i64 phrase
    i64 place  # in the frame, of the phrase's start; negative if it starts before the frame
    Range known  # the part of the frame whose letters the owner has taken
    i64 cost  # the owner's own running figure, 0 at first

# Take the letters of `piece`, a part of the frame that is in H at `piece + shift`, and that
# `context.known` has just been widened to. To narrow that again stops the walk on that side.
# False drops the context.
ctypedef bint (*Take)(void* owner, Context* context, Range piece, i64 shift) noexcept nogil
# Both sides are done. Each occurrence of the seed that was not dropped arrives exactly once.
ctypedef void (*Arrive)(void* owner, const Context* context) noexcept nogil

ctypedef struct Explorer:  # the first member of its owner; starts zeroed, then `prepare_explorer`
    Sink seed_sink  # takes the seed's primary hits from the exact search
    Sink* sink  # the owner's; the walk ends when that is full
    const Parts* parts
    Take take
    Arrive arrive
    bint accepts_ends  # whether a context arrives if its sequence ends within the frame
    i64 length  # of the frame
    Range seed  # in the frame
    Vector branches  # a stack of the walks still to be made
    Vector sources  # this and the next two are scratch space
    Vector bands
    Vector crossings

ctypedef struct Glance:  # what the owner has made of the letters of H around a site of the seed
    Range seen  # the part of the frame that it looked at
    bint left_fails  # whether those to the left of the seed alone rule a hit out
    bint right_fails

cdef void prepare_explorer(
    Explorer* explorer, const Parts* parts, Take take, Arrive arrive, bint accepts_ends
) noexcept nogil
cdef void explore_primary(Explorer* explorer, Exact* exact, const u8* seed_codes) noexcept nogil
cdef void explore_site(Explorer* explorer, i64 site) noexcept nogil
cdef void explore_edges(Explorer* explorer, i64 site, Glance glance) noexcept nogil
cdef void explore_rows(Explorer* explorer, Rows rows, i64 phrase, i64 place) noexcept nogil
cdef bint explorer_failed(const Explorer* explorer) noexcept nogil
cdef void release_explorer(Explorer* explorer) noexcept nogil


cdef inline Glance mirrored_glance(Glance glance, i64 length) noexcept nogil:
    return Glance(mirrored(glance.seen, length), glance.right_fails, glance.left_fails)


cdef inline Range in_reading(const Explorer* explorer, Range part) noexcept nogil:
    """A part of the frame as the sink's strand reads it, or back again."""
    return mirrored(part, explorer.length) if explorer.sink.minus else part


cdef inline void unpack_in_reading(
    const Explorer* explorer, Range piece, i64 shift, u8* codes
) noexcept nogil:
    """Put a piece in its place in `codes`, which hold the frame as the sink's strand reads it."""
    cdef const Text* text = &explorer.parts.reference.text
    cdef i64 size = piece.last - piece.first
    if explorer.sink.minus:  # H has the reverse complement too, at the mirrored position.
        unpack_codes(
            text, text.length - piece.last - shift, size, codes + explorer.length - piece.last
        )
    else:
        unpack_codes(text, piece.first + shift, size, codes + piece.first)
