"""Range maxima as a tree of fan-out eight: 8/7 of the values, and O(log n) a query.

    words:  count | packed array: the values, then the maxima of each 8, of each 64, ...

Both users ask "where is the nearest value this large?", so that is the query. Minima are
maxima of values subtracted from a ceiling.
"""

import numpy as np

from rlzidx.succinct._packed cimport bind_array

from rlzidx.succinct._packed import encode_table
from rlzidx.succinct._words import join


def block_maxima(values, size):
    """The largest of each `size` consecutive values."""
    return np.maximum.reduceat(values, np.arange(0, len(values), size))


def encode_maxima(values):
    levels = [np.asarray(values, np.int64)]
    top = levels[0]
    while len(top) > 8:
        top = block_maxima(top, 8)
        levels.append(top)
    return join(len(values), encode_table(np.concatenate(levels)))


cdef int bind_maxima(Maxima* tree, Reader reader) except -1:
    cdef i64 size = reader.number()
    tree.count, tree.height = size, 1
    tree.level_start[0], tree.level_start[1] = 0, size
    while size > 8:
        size = (size + 7) >> 3
        tree.height += 1
        tree.level_start[tree.height] = tree.level_start[tree.height - 1] + size
    bind_array(&tree.nodes, reader)
    return reader.require(tree.nodes.count == tree.level_start[tree.height])
