"""A growable array of 64-bit integers for code that runs without the GIL.

A zeroed Vector is empty. When memory runs out it drops further values and sets `failed`,
which the owner turns into MemoryError once it holds the GIL again.
"""

from libc.stdlib cimport free, qsort, realloc
from libc.string cimport memcpy

from rlzidx.succinct.bits cimport check_bound, i64, load_word

ctypedef struct Vector:
    i64* values
    i64 size  # the values held
    i64 capacity  # those that there is room for
    bint failed  # memory has run out, at any time since it was released

ctypedef int (*Comparison)(const void* left, const void* right) noexcept nogil


cdef inline bint reserve(Vector* vector, i64 extra) noexcept nogil:
    """Make room for `extra` more values; false if there is none."""
    if vector.size + extra <= vector.capacity:
        return True
    cdef i64 capacity = max(2 * vector.capacity, vector.size + extra, 64)
    cdef i64* values = <i64*>realloc(vector.values, capacity * sizeof(i64))
    if values == NULL:
        vector.failed = True
        return False
    vector.values = values
    vector.capacity = capacity
    return True


cdef inline bint reserve_bytes(Vector* vector, i64 size) noexcept nogil:
    """For a vector of which only the room is used."""
    return reserve(vector, size // 8 + 1)


cdef inline i64 struct_count(const Vector* vector, i64 size) noexcept nogil:
    return vector.size * 8 // size


cdef inline void keep_structs(Vector* vector, i64 count, i64 size) noexcept nogil:
    """Drop all but the first `count`."""
    vector.size = count * size // 8


cdef inline void push(Vector* vector, i64 value) noexcept nogil:
    if reserve(vector, 1):
        vector.values[vector.size] = value
        vector.size += 1


cdef inline void push_pair(Vector* vector, i64 first, i64 second) noexcept nogil:
    if reserve(vector, 2):
        vector.values[vector.size] = first
        vector.values[vector.size + 1] = second
        vector.size += 2


cdef inline void push_struct(Vector* vector, const void* item, size_t size) noexcept nogil:
    """Append a struct made of 64-bit fields.

    It goes a word at a time, since a wider load would wait for the stores that have just made it.
    """
    cdef size_t i
    cdef i64* end
    if reserve(vector, size // 8):
        end = vector.values + vector.size
        vector.size += size // 8
        for i in range(size // 8):
            end[i] = load_word(<const char*>item + 8 * i)


cdef inline void pop_struct(Vector* vector, void* item, size_t size) noexcept nogil:
    vector.size -= size // 8
    check_bound(vector.size, vector.capacity)
    memcpy(item, vector.values + vector.size, size)


cdef inline i64 sort_structs(Vector* vector, size_t size, Comparison compare) noexcept nogil:
    """Returns their number."""
    if vector.size:
        qsort(vector.values, struct_count(vector, size), size, compare)
    return struct_count(vector, size)


cdef inline void release(Vector* vector) noexcept nogil:
    free(vector.values)
    vector[0] = Vector(NULL, 0, 0, False)


cdef inline object drain(Vector* vector):
    """Move the values into a NumPy array and release the vector."""
    import numpy
    try:
        if vector.failed:
            raise MemoryError
        return numpy.frombuffer((<char*>vector.values)[:8 * vector.size], numpy.int64)
    finally:
        release(vector)
