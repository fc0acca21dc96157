from rlzidx.succinct._keyed cimport Keyed, keys_below
from rlzidx.succinct._packed cimport Column, cell, prefetch_entry
from rlzidx.succinct._partition cimport Partition, number_at_place
from rlzidx.succinct.bits cimport Range, i64, low_bits

cdef enum:
    MARKERS = 2  # phrases below this end the collection or a sequence, and spell nothing

cdef enum:  # the fields of `forward`
    LENGTH_FIELD
    SOURCE_FIELD
    FORWARD_FIELDS

cdef enum:  # and of `reverse`
    IMAGE_FIELD
    REVERSE_FIELDS

ctypedef struct Distinct:  # the paper's D
    i64 count  # of phrases, markers included
    Keyed forward  # by phrase; the key is its first FM row
    Column lengths  # the distinct ones, of which LENGTH_FIELD picks one
    Keyed reverse  # by ending; the key is the first FM row of the phrase's reverse complement
    Partition images  # a part for each phrase

cdef int bind_distinct(Distinct* distinct, i64 largest_key, sections) except -1


cdef inline i64 length_of(const Distinct* distinct, i64 phrase) noexcept nogil:
    return cell(&distinct.lengths, cell(&distinct.forward.field[<int>LENGTH_FIELD], phrase))


cdef inline i64 source_of(const Distinct* distinct, i64 phrase) noexcept nogil:
    return cell(&distinct.forward.field[<int>SOURCE_FIELD], phrase)


cdef inline void prefetch_phrase(const Distinct* distinct, i64 phrase) noexcept nogil:
    prefetch_entry(&distinct.forward.low, phrase)


cdef inline i64 phrase_of_image(const Distinct* distinct, i64 image) noexcept nogil:
    return number_at_place(&distinct.images, image)


cdef inline i64 first_image_of_ending(const Distinct* distinct, i64 ending) noexcept nogil:
    return cell(&distinct.reverse.field[<int>IMAGE_FIELD], ending)


cdef inline i64 phrase_of_ending(const Distinct* distinct, i64 ending) noexcept nogil:
    return phrase_of_image(distinct, first_image_of_ending(distinct, ending))


cdef inline Range at_least_as_long(
    const Distinct* distinct, bint reverse, Range fm_rows, i64 length
) noexcept nogil:
    """The entries of one table with a key among `fm_rows` and `length` letters or more.

    The shorter ones have the key `fm_rows.first`, and come first.
    """
    cdef const Keyed* table = &distinct.reverse if reverse else &distinct.forward
    cdef Range found = Range(keys_below(table, fm_rows.first), keys_below(table, fm_rows.last))
    cdef i64 high = found.last, stride = 1, middle
    cdef i64 first_low = fm_rows.first & low_bits(table.shift)
    if found.first == high or cell(&table.low, found.first) != first_low:
        return found
    while found.first < high:  # Few are shorter, so gallop.
        middle = min(found.first + stride - 1, (found.first + high) >> 1)
        if length_of(distinct, phrase_of_ending(distinct, middle) if reverse else middle) < length:
            found.first, stride = middle + 1, 2 * stride
        else:
            high = middle
    return found


cdef inline Range starting_with(const Distinct* distinct, Range fm_rows, i64 length) noexcept nogil:
    """The phrases that start with the string of this length at these FM rows."""
    return at_least_as_long(distinct, False, fm_rows, length)


cdef inline Range ending_with(const Distinct* distinct, Range fm_rows, i64 length) noexcept nogil:
    """The endings of phrases that end with a string, given its reverse complement's FM rows."""
    return at_least_as_long(distinct, True, fm_rows, length)
