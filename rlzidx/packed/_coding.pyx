"""Paths as streams of small numbers, and back. docs/format.md lists the streams.

A junction is *told* by the length of the copy before it, which gives its end, and then as one of
those known to have that end, or else in full. After it the sequence may *follow* an earlier one
through the same junction for a while, which costs nothing for each junction that they share.

The decoder trusts nothing that it reads.
"""

import numpy as np

from rlzidx.packed._paths cimport Paths
from rlzidx.packed.junctions cimport (
    MOST_SIBLINGS,
    NONE,
    STOP,
    Junction,
    add_junction,
    junction_at,
    junction_count,
    latest_with_end,
)
from rlzidx.succinct.bits cimport bit_length, i64, unzigzag, zigzag
from rlzidx.succinct.numbers cimport Numbers, number_at, set_number, view_numbers
from rlzidx.succinct.vector cimport Vector, drain, push, release

from rlzidx.runtime.arrays import number_type

STREAMS = "firsts", "lengths", "choices", "shapes", "shifts", "starts", "follows", "spans"

cdef enum:  # the streams, in that order
    FIRSTS, LENGTHS, CHOICES, SHAPES, SHIFTS, STARTS, FOLLOWS, SPANS, STREAM_COUNT

cdef enum Shape:  # where a new junction's next copy starts
    ALONG  # on the same diagonal
    NEAR  # a shift away from it
    BACK  # a shift away from the diagonal before the last FAR or BACK
    FAR
    LAST
    SHAPE_COUNT

cdef enum:
    LONGEST_SHIFT = 1 << 13
    # A follow of 0 is none. The next few resume the last, after skipping that many junctions less
    # one. The rest count back through the earlier uses of the junction that was told.
    RESUMES = 3
    # Counting back is paid for by the junctions so far, which keeps both directions linear.
    STEPS_PER_USE = 16
    FREE_STEPS = 1 << 16
    MOST_TRIED = 2048
    BITS_PER_TOLD = 12  # roughly, for choosing whom to follow

ctypedef struct Walker:  # along the uses; the coder and the decoder keep the same
    i64 done  # uses so far
    i64 start  # in H, of the copy under way
    i64 place  # in the sequence, of that copy
    i64 left_diagonal  # start less place, before the last FAR or BACK
    i64 resume  # the use after the last that was followed, or NONE
    i64 steps  # that may still be taken in counting back
    Numbers earlier  # by use: the one before of the same junction, or NONE
    Numbers latest  # by junction: its last use so far, or NONE


cdef inline void pass_junction(Walker* walker, const Junction* junction, i64 number) noexcept nogil:
    set_number(&walker.earlier, walker.done, number_at(&walker.latest, number))
    set_number(&walker.latest, number, walker.done)
    walker.done += 1
    walker.steps += STEPS_PER_USE
    walker.place += junction.end - walker.start + junction.literal_count
    walker.start = junction.start


cdef inline i64 going_back(const Walker* walker, const Junction* junction) noexcept nogil:
    """Where the next copy would start on the diagonal that was left."""
    cdef i64 length = junction.end - walker.start + junction.literal_count
    return walker.left_diagonal + walker.place + length


cdef tuple begin_walker(Walker* walker, i64 use_count, i64 junction_total):
    """Returns the arrays, which the caller keeps alive."""
    narrow = number_type(use_count)
    arrays = np.empty(use_count, narrow), np.full(junction_total, NONE, narrow)
    walker[0] = Walker(
        0, 0, 0, 0, NONE, FREE_STEPS, view_numbers(arrays[0]), view_numbers(arrays[1])
    )
    return arrays


cdef void tell_new(Walker* walker, const Junction* junction, Vector* streams) noexcept nogil:
    cdef i64 shift = junction.start - junction.end - junction.literal_count
    cdef i64 shift_back = junction.start - going_back(walker, junction)
    cdef Shape shape = FAR
    if junction.start == STOP:
        shape = LAST
    elif shift == 0:
        shape = ALONG
    elif min(zigzag(shift), zigzag(shift_back)) < 2 * LONGEST_SHIFT:
        shape = NEAR if zigzag(shift) <= zigzag(shift_back) else BACK
        push(&streams[<int>SHIFTS], zigzag(shift if shape == NEAR else shift_back))
    else:
        push(&streams[<int>STARTS], junction.start)
    push(&streams[<int>SHAPES], junction.literal_count * SHAPE_COUNT + shape)
    if shape == FAR or shape == BACK:
        walker.left_diagonal = walker.start - walker.place


cdef inline i64 shared_uses(Paths paths, i64 other, i64 here, i64 limit) noexcept nogil:
    cdef i64 count = 0
    while here + count < limit and (
        number_at(&paths.uses, other + count) == number_at(&paths.uses, here + count)
    ):
        count += 1
    return count


cdef i64 choose_follow(Paths paths, Walker* walker, i64 limit, Vector* streams) noexcept nogil:
    """Pick whom to follow up to use `limit`. Returns for how long, with `resume` at its start."""
    cdef i64 here = walker.done, follow = 0, span = 0, followed = NONE, gain = 0, count, tried
    cdef i64 other = number_at(&walker.earlier, here - 1)
    for tried in range(1, RESUMES + 1):
        if walker.resume != NONE and walker.resume + tried - 1 < here:
            count = shared_uses(paths, walker.resume + tried - 1, here, limit)
            if BITS_PER_TOLD * count > gain:
                follow, followed = tried, walker.resume + tried - 1
                span, gain = count, BITS_PER_TOLD * count
    tried = RESUMES + 1
    while other != NONE and tried <= min(walker.steps, MOST_TRIED) and here + span < limit:
        # One that differs where the best so far ends cannot be longer.
        if number_at(&paths.uses, other + 1 + span) == number_at(&paths.uses, here + span):
            count = shared_uses(paths, other + 1, here, limit)
            if BITS_PER_TOLD * count - 2 * bit_length(tried - RESUMES) > gain:
                follow, span, followed = tried, count, other + 1
                gain = BITS_PER_TOLD * count - 2 * bit_length(tried - RESUMES)
        other = number_at(&walker.earlier, other)
        tried += 1
    walker.steps -= tried - 1 - RESUMES
    push(&streams[<int>FOLLOWS], follow)
    if follow:
        push(&streams[<int>SPANS], span - 1)
        walker.resume = followed
    return span


def encode_paths(Paths paths not None):
    """The streams by name, the literals, and the number of uses."""
    cdef Vector streams[STREAM_COUNT]
    cdef Walker walker
    cdef const Junction* junction
    cdef i64 i, sequence, limit = 0, known = 0, number, span
    _arrays = begin_walker(&walker, paths.uses.count, junction_count(&paths.table))
    with nogil:
        for i in range(STREAM_COUNT):
            streams[i] = Vector(NULL, 0, 0, False)
        for sequence in range(paths.first_starts.shape[0]):
            walker.start, walker.place = paths.first_starts[sequence], 0
            walker.left_diagonal = walker.start
            number = paths.first_starts[sequence - 1] if sequence else 0
            push(&streams[<int>FIRSTS], zigzag(walker.start - number))
            while junction_at(&paths.table, number_at(&paths.uses, limit)).start != STOP:
                limit += 1
            limit += 1
            while walker.done < limit:
                number = number_at(&paths.uses, walker.done)
                junction = junction_at(&paths.table, number)
                push(&streams[<int>LENGTHS], junction.end - walker.start)
                push(&streams[<int>CHOICES], junction.ordinal + 1 if number < known else 0)
                if number == known:
                    tell_new(&walker, junction, streams)
                    known += 1
                pass_junction(&walker, junction, number)
                span = choose_follow(paths, &walker, limit, streams) if walker.done < limit else 0
                for _ in range(span):
                    number = number_at(&paths.uses, walker.done)
                    pass_junction(&walker, junction_at(&paths.table, number), number)
                walker.resume += span
    try:
        numbers = {name: drain(&streams[i]) for i, name in enumerate(STREAMS)}
    finally:
        for i in range(STREAM_COUNT):
            release(&streams[i])
    return numbers, np.asarray(paths.literals), paths.uses.count


ctypedef struct Stream:  # the numbers of one stream that are yet to be read
    const i64* next
    const i64* end

ctypedef struct Decoder:
    Walker walker
    Stream streams[STREAM_COUNT]
    i64 text_length  # of H
    i64 literals_taken  # by the junctions so far
    bint is_wrong  # once set, nothing that was read is used


cdef inline i64 take(Decoder* decoder, int name, i64 most) noexcept nogil:
    cdef Stream* stream = &decoder.streams[name]
    if stream.next == stream.end or not 0 <= stream.next[0] <= most:
        decoder.is_wrong = True
        return 0
    stream.next += 1
    return (stream.next - 1)[0]


cdef i64 read_new(Paths paths, Decoder* decoder, i64 end) noexcept nogil:
    cdef i64 left = paths.literals.shape[0] - decoder.literals_taken
    cdef i64 shape = take(decoder, SHAPES, (left + 1) * SHAPE_COUNT - 1)
    cdef Junction junction = Junction(end, STOP, decoder.literals_taken, shape // SHAPE_COUNT, 0, 0)
    decoder.literals_taken += junction.literal_count
    shape %= SHAPE_COUNT
    if shape == FAR:
        junction.start = take(decoder, STARTS, decoder.text_length)
    elif shape != LAST:
        junction.start = end + junction.literal_count
        if shape == BACK:
            junction.start = going_back(&decoder.walker, &junction)
        if shape != ALONG:
            junction.start += unzigzag(take(decoder, SHIFTS, 2 * LONGEST_SHIFT))
        decoder.is_wrong |= not 0 <= junction.start <= decoder.text_length
    if shape == FAR or shape == BACK:
        decoder.walker.left_diagonal = decoder.walker.start - decoder.walker.place
    return NONE if decoder.is_wrong else add_junction(&paths.table, junction)


cdef i64 read_told(Paths paths, Decoder* decoder) noexcept nogil:
    """The number of the next junction, or NONE."""
    cdef i64 end = decoder.walker.start + take(
        decoder, LENGTHS, decoder.text_length - decoder.walker.start
    )
    cdef i64 choice = take(decoder, CHOICES, MOST_SIBLINGS)
    if choice == 0:
        return read_new(paths, decoder, end)
    cdef i64 number = latest_with_end(&paths.table, end)
    while number != NONE and junction_at(&paths.table, number).ordinal != choice - 1:
        number = junction_at(&paths.table, number).sibling
    return number


cdef i64 read_follow(Decoder* decoder) noexcept nogil:
    """For how long to follow, with `resume` at the start."""
    cdef Walker* walker = &decoder.walker
    cdef i64 follow = take(decoder, FOLLOWS, max(RESUMES, min(walker.steps, MOST_TRIED))), other
    if follow == 0:
        return 0
    if follow <= RESUMES:
        decoder.is_wrong |= walker.resume == NONE
        walker.resume += follow - 1
    else:
        other = walker.done - 1
        for _ in range(follow - RESUMES):
            other = number_at(&walker.earlier, other) if other != NONE else NONE
        decoder.is_wrong |= other == NONE
        walker.steps -= follow - RESUMES
        walker.resume = other + 1
    decoder.is_wrong |= walker.resume >= walker.done
    return 1 + take(decoder, SPANS, walker.earlier.count)


cdef inline bint use_junction(Paths paths, Decoder* decoder, i64 number, i64 length) noexcept nogil:
    """False, and wrong, unless the junction can come next in a sequence of this length."""
    cdef Walker* walker = &decoder.walker
    decoder.is_wrong |= number == NONE or walker.start == STOP or walker.done == paths.uses.count
    if decoder.is_wrong:
        return False
    cdef const Junction* junction = junction_at(&paths.table, number)
    decoder.is_wrong = junction.end < walker.start
    set_number(&paths.uses, walker.done, number)
    pass_junction(walker, junction, number)
    decoder.is_wrong |= walker.place > length
    return not decoder.is_wrong


def decode_paths(numbers, literals, i64 use_count, const i64[::1] lengths, i64 text_length):
    """The paths of sequences of these lengths, or None if the streams do not give such."""
    cdef Paths paths = Paths()
    cdef Decoder decoder
    cdef const i64[::1] values
    cdef i64[::1] first_starts = np.empty(lengths.shape[0], np.int64)
    cdef i64 i, sequence, first = 0, span
    cdef Walker* walker = &decoder.walker
    _arrays = begin_walker(walker, use_count, len(numbers["shapes"]))
    for i, name in enumerate(STREAMS):
        values = numbers[name]
        decoder.streams[i].next = <const i64*><size_t>numbers[name].ctypes.data
        decoder.streams[i].end = decoder.streams[i].next + values.shape[0]
    decoder.text_length, decoder.literals_taken, decoder.is_wrong = text_length, 0, False
    paths.literals, paths.first_starts = literals, first_starts
    paths.use_array = np.empty(use_count, number_type(len(numbers["shapes"])))
    paths.uses = view_numbers(paths.use_array)
    with nogil:
        for sequence in range(lengths.shape[0]):
            first += unzigzag(take(&decoder, FIRSTS, 2 * text_length))
            decoder.is_wrong |= not 0 <= first <= text_length
            first_starts[sequence] = walker.start = walker.left_diagonal = first
            walker.place = 0
            while walker.start != STOP and not decoder.is_wrong:
                if not use_junction(paths, &decoder, read_told(paths, &decoder), lengths[sequence]):
                    break
                span = read_follow(&decoder) if walker.start != STOP else 0
                while span and not decoder.is_wrong:
                    use_junction(
                        paths, &decoder, number_at(&paths.uses, walker.resume), lengths[sequence]
                    )
                    walker.resume += 1
                    span -= 1
            decoder.is_wrong |= walker.place != lengths[sequence]
            if decoder.is_wrong:
                break
    if paths.table.all.failed or paths.table.slots.failed:
        raise MemoryError
    for i in range(STREAM_COUNT):
        decoder.is_wrong |= decoder.streams[i].next != decoder.streams[i].end
    return None if decoder.is_wrong or walker.done != use_count else paths
