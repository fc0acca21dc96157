cimport cython
from libc.stdint cimport int64_t, uint8_t

ctypedef struct Text:  # points into a Texts, and is void once that has grown
    const uint8_t* data
    int64_t size


@cython.final
cdef class Texts:
    cdef uint8_t* text
    cdef int64_t* edges  # text number i is text[edges[i]:edges[i + 1]], and edges[0] is 0
    cdef int64_t count
    cdef int64_t text_room, edge_room  # what is allocated, in bytes and in edges

    cdef uint8_t* grow(self, int64_t size) except NULL
    cdef int add(self, Text text) except -1
    cdef int add_to_last(self, Text text) except -1


cdef inline Text text_at(Texts texts, int64_t number) noexcept:
    """The caller has checked the number."""
    cdef int64_t start = texts.edges[number]
    return Text(texts.text + start, texts.edges[number + 1] - start)


cdef inline Text text_of(bytes data) noexcept:
    return Text(<const uint8_t*><const char*>data, len(data))
