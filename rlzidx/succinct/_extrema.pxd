from rlzidx.succinct._packed cimport Column, cell
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport i64

ctypedef struct Maxima:
    i64 count
    int depth
    i64 level_start[20]
    Column nodes

cdef int bind_maxima(Maxima* tree, Reader reader) except -1


cdef inline i64 node_at(const Maxima* tree, int level, i64 index) noexcept nogil:
    return cell(&tree.nodes, tree.level_start[level] + index)


cdef inline i64 previous_at_least(const Maxima* tree, i64 end, i64 least) noexcept nogil:
    """The last index before `end` whose value is `least` or more, or -1."""
    cdef int level = 0
    cdef i64 index = end - 1
    while index >= 0 and node_at(tree, level, index) < least:
        if index & 7 == 0:
            index >>= 3
            level += 1
        index -= 1
    if index < 0:
        return -1
    while level:
        level -= 1
        index = 8 * index + 7
        while node_at(tree, level, index) < least:
            index -= 1
    return index


cdef inline i64 next_at_least(const Maxima* tree, i64 index, i64 least) noexcept nogil:
    """The first index from `index` on whose value is `least` or more, or the count."""
    cdef int level = 0
    while True:
        if tree.level_start[level] + index >= tree.level_start[level + 1]:
            return tree.count
        if node_at(tree, level, index) >= least:
            break
        index += 1
        if index & 7 == 0 and level + 1 < tree.depth:
            index >>= 3
            level += 1
    while level:
        level -= 1
        index *= 8
        while node_at(tree, level, index) < least:
            index += 1
    return index
