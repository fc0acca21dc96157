from rlzidx.succinct._packed cimport Column, cell
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport i64

ctypedef struct Maxima:
    i64 count  # of the values, which are level 0
    int height  # the number of levels
    i64 level_start[20]  # among the nodes
    Column nodes

cdef int bind_maxima(Maxima* tree, Reader reader) except -1


cdef inline i64 node_at(const Maxima* tree, int level, i64 i) noexcept nogil:
    return cell(&tree.nodes, tree.level_start[level] + i)


cdef inline i64 previous_at_least(const Maxima* tree, i64 end, i64 least) noexcept nogil:
    """The last place before `end` whose value is `least` or more, or -1."""
    cdef int level = 0
    cdef i64 i = end - 1
    while i >= 0 and node_at(tree, level, i) < least:
        if i & 7 == 0:
            i >>= 3
            level += 1
        i -= 1
    if i < 0:
        return -1
    while level:
        level -= 1
        i = 8 * i + 7
        while node_at(tree, level, i) < least:
            i -= 1
    return i


cdef inline i64 next_at_least(const Maxima* tree, i64 i, i64 least) noexcept nogil:
    """The first place from `i` on whose value is `least` or more, or the count."""
    cdef int level = 0
    while True:
        if tree.level_start[level] + i >= tree.level_start[level + 1]:
            return tree.count
        if node_at(tree, level, i) >= least:
            break
        i += 1
        if i & 7 == 0 and level + 1 < tree.height:
            i >>= 3
            level += 1
    while level:
        level -= 1
        i *= 8
        while node_at(tree, level, i) < least:
            i += 1
    return i
