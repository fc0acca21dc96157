"""A *draft*: some codes as copies from the dictionary and literals, in a few bytes a copy.

    for each piece:  number of literals | their codes | length of the copy | its start, if any

Numbers are LEB128. A start counts from the centre of H, which stays put as the dictionary grows,
and is stored as its distance from where the last copy would have gone on, as a `zigzag`.
No piece spans two records. Drafts are only a compact store; the greedy parse replaces them.
"""

from libc.string cimport memcpy

from rlzidx.succinct.bits cimport i64, u8, u64, unzigzag, zigzag
from rlzidx.succinct.vector cimport Vector, release, reserve_bytes

cdef enum:
    LONGEST_NUMBER = 10  # bytes

ctypedef struct Piece:  # some literals, and then a copy
    const u8* literals
    i64 literal_length
    i64 start  # of the copy, from the centre of H
    i64 length  # of the copy; 0 if there is none

ctypedef struct DraftReader:
    const u8* next
    const u8* end
    i64 expected  # the start of a copy that went on from the last

ctypedef struct DraftWriter:  # starts zeroed
    Vector words  # only its room is used
    i64 size  # in bytes
    i64 expected  # as for the reader


cdef inline DraftReader read_draft(bytes draft) noexcept:
    return DraftReader(<const u8*>draft, <const u8*>draft + len(draft), 0)


cdef inline u64 read_number(DraftReader* reader) noexcept nogil:
    cdef u64 number = 0, shift = 0
    while reader.next[0] & 128:
        number |= <u64>(reader.next[0] & 127) << shift
        reader.next += 1
        shift += 7
    number |= <u64>reader.next[0] << shift
    reader.next += 1
    return number


cdef inline Piece read_piece(DraftReader* reader) noexcept nogil:
    cdef Piece piece = Piece(NULL, read_number(reader), 0, 0)
    piece.literals = reader.next
    reader.next += piece.literal_length
    reader.expected += piece.literal_length
    piece.length = read_number(reader)
    if piece.length:
        piece.start = reader.expected + unzigzag(read_number(reader))
        reader.expected = piece.start + piece.length
    return piece


cdef inline u8* write_number(u8* out, u64 number) noexcept nogil:
    while number >= 128:
        out[0] = number | 128
        out += 1
        number >>= 7
    out[0] = number
    return out + 1


cdef inline void write_piece(DraftWriter* writer, Piece piece) noexcept nogil:
    if piece.literal_length + piece.length == 0:
        return
    if not reserve_bytes(
        &writer.words, writer.size + piece.literal_length + 3 * LONGEST_NUMBER
    ):
        return
    cdef u8* out = write_number(<u8*>writer.words.values + writer.size, piece.literal_length)
    if piece.literal_length:
        memcpy(out, piece.literals, piece.literal_length)
    out = write_number(out + piece.literal_length, piece.length)
    writer.expected += piece.literal_length
    if piece.length:
        out = write_number(out, zigzag(piece.start - writer.expected))
        writer.expected = piece.start + piece.length
    writer.size = out - <u8*>writer.words.values


cdef inline bytes finish_draft(DraftWriter* writer):
    try:
        if writer.words.failed:
            raise MemoryError
        return (<char*>writer.words.values)[:writer.size]
    finally:
        release(&writer.words)
