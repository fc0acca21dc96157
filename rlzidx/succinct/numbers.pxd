"""A plain NumPy array of int32 or int64. Builders take the narrow kind where it fits."""

from libc.stdint cimport int32_t

from rlzidx.succinct.bits cimport check_bound, i64, prefetch, u8

ctypedef struct Numbers:
    void* data
    i64 count
    bint wide  # int64, not int32


cdef inline Numbers view_numbers(array) except *:
    """View a contiguous array, which the caller keeps alive."""
    if array.dtype.kind != "i" or array.itemsize not in (4, 8) or not array.flags.c_contiguous:
        raise TypeError("expected a contiguous array of int32 or int64")
    return Numbers(<void*><size_t>array.ctypes.data, len(array), array.itemsize == 8)


cdef inline i64 number_at(const Numbers* array, i64 i) noexcept nogil:
    check_bound(i, array.count)
    return (<i64*>array.data)[i] if array.wide else (<int32_t*>array.data)[i]


cdef inline void set_number(Numbers* array, i64 i, i64 value) noexcept nogil:
    check_bound(i, array.count)
    if array.wide:
        (<i64*>array.data)[i] = value
    else:
        (<int32_t*>array.data)[i] = <int32_t>value


cdef inline void prefetch_number(const Numbers* array, i64 i) noexcept nogil:
    prefetch(<const u8*>array.data + i * (8 if array.wide else 4))
