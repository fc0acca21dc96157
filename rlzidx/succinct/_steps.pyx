"""Step functions: the predecessor search that runs once per hit, laid out for few instructions.

    words:  slice shift | a word per zone of keys, and one more | keyed table: value + largest key

Steps start in tight clumps, so a key is nearly always before all those of its zone or after them
all. A zone's word says in which of its 256 slices they lie, and has the value that holds before
them. The value after them is in the next word. Only a key among them is looked up in the table.

    63                         17 16                  8 7           0
    [ value before the clump     | slices in the clump | first slice ]
"""

import numpy as np

from rlzidx.succinct._keyed cimport bind_keyed, keys_below
from rlzidx.succinct._packed cimport cell

from rlzidx.succinct._keyed import encode_keyed
from rlzidx.succinct._words import join


def encode_steps(starts, values, largest_key, zone_count):
    """Encode steps with rising starts, from 0, in between `zone_count` zones and twice that.

    No value may be further from 0 than `largest_key`, which is below 2**46.
    """
    starts, values = starts.astype(np.int64), values.astype(np.int64)
    shift = max(SLICE_BITS, ((largest_key + 1) // max(zone_count, 1)).bit_length() - 1)
    firsts = np.searchsorted(starts, np.arange((largest_key >> shift) + 3) << shift)
    firsts, ends = firsts[:len(firsts) - 1], firsts[1:]
    words = values[np.maximum(firsts - 1, 0)] * (1 << VALUE_SHIFT)
    used = firsts < ends
    slices = starts >> (shift - SLICE_BITS) & 255
    lowest, highest = slices[firsts[used]], slices[ends[used] - 1]
    words[used] |= (highest + 1 - lowest) << SLICE_BITS | lowest
    table = encode_keyed(starts, largest_key + 1, values + largest_key)
    return join(shift - SLICE_BITS, words.view(np.uint64), table)


cdef int bind_steps(Steps* steps, i64 largest_key, Reader reader) except -1:
    steps.largest_key = largest_key
    steps.zones.slice_shift = reader.number(48)
    steps.zones.count = (largest_key >> steps.zones.slice_shift >> SLICE_BITS) + 1
    steps.zones.words = <const i64*>reader.take(steps.zones.count + 1)
    bind_keyed(&steps.table, 1, largest_key + 1, reader)
    return reader.require(steps.table.count > 0)


cdef i64 search_steps(const Steps* steps, i64 key) noexcept nogil:
    return cell(&steps.table.field[0], keys_below(&steps.table, key + 1) - 1) - steps.largest_key
