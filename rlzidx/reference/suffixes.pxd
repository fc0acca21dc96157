"""A plain suffix array of either width, as the builders read it."""

from libc.stdint cimport int32_t

from rlzidx.succinct.bits cimport check_index, i64

ctypedef struct Suffixes:
    void* data
    i64 count
    bint wide


cdef inline Suffixes view_suffixes(array) except *:
    """View a contiguous int32 or int64 array, which the caller keeps alive."""
    if array.dtype.kind != "i" or array.itemsize not in (4, 8) or not array.flags.c_contiguous:
        raise TypeError("a suffix array is a contiguous array of int32 or int64")
    return Suffixes(<void*><size_t>array.ctypes.data, len(array), array.itemsize == 8)


cdef inline i64 suffix_at(const Suffixes* array, i64 index) noexcept nogil:
    check_index(index, array.count)
    return (<i64*>array.data)[index] if array.wide else (<int32_t*>array.data)[index]


cdef inline void set_suffix(Suffixes* array, i64 index, i64 value) noexcept nogil:
    check_index(index, array.count)
    if array.wide:
        (<i64*>array.data)[index] = value
    else:
        (<int32_t*>array.data)[index] = <int32_t>value
