"""Edit distances: a quick bound that dismisses chance seeds, and the table that settles a hit."""

from libc.string cimport memset

from rlzidx.reference._alphabet cimport BASES
from rlzidx.search._seeds cimport accepts
from rlzidx.succinct.bits cimport check_bound, low_bits
from rlzidx.succinct.vector cimport reserve_bytes


cdef Side side_of(const Wanted* wanted, i64 count, i64 step) noexcept nogil:
    """From `wanted[0]` on, by steps of 1 or -1, of which there are `count`."""
    cdef Side side
    cdef i64 out, base
    memset(&side, 0, sizeof(Side))
    side.length = min(count, LONGEST_SIDE)
    for out in range(side.length):
        for base in range(BASES):
            side.accepted[base] |= <u64>(wanted[out * step].bases >> base & 1) << (out + 1)
    return side


cdef Bound least_edits(
    const Side* side, const u8* codes, i64 count, i64 step, i64 budget
) noexcept nogil:
    """Align a side with the `count` known codes from `codes[0]` on, by steps of 1 or -1.

    This is Wu and Manber's automaton: bit i of `states[e]` says that i letters of the side can be
    aligned with the codes so far by e edits. A rare code is let match anything.
    """
    cdef u64 states[MOST_BOUNDED + 1]
    cdef u64 goal = <u64>1 << side.length, accepted, before, old, fewer
    cdef i64 best = min(side.length, budget + 1), seen = 0, edits  # Only fewer than `best` matter.
    for edits in range(best):
        states[edits] = low_bits(edits + 1)
    while best and states[best - 1] and seen < count:
        accepted = side.accepted[codes[seen * step]] if codes[seen * step] < BASES else 2 * goal - 1
        seen += 1
        before = fewer = 0
        for edits in range(best):
            old = states[edits]
            states[edits] = fewer = old << 1 & accepted | before | (before | fewer) << 1
            before = old
            if fewer & goal:
                best = edits
                break
    for edits in range(best):
        if states[edits]:
            return Bound(edits, seen)
    return Bound(best, seen)


# Cell (line, end) is for `line` letters of the pattern and text that ends at `end`. A line holds
# the diagonals `end - line` from `-most` on, and then one spare cell that is always too distant.

cdef inline u8* line_of(const Table* table, i64 line) noexcept nogil:
    """Its subscript is a diagonal."""
    check_bound((line + 1) * (table.width + 1), 8 * table.cells.capacity)
    return <u8*>table.cells.values + line * (table.width + 1) + table.most


cdef inline i64 cell_at(const Table* table, i64 line, i64 end) noexcept nogil:
    if 0 <= end <= table.text_length and 0 <= end - line + table.most < table.width:
        return line_of(table, line)[end - line]
    return table.most + 1


cdef bint fill_table(Table* table, const u8* text, i64 text_length) noexcept nogil:
    """False if no end is within `most` edits, and then the table is not whole."""
    table.text, table.text_length = text, text_length
    table.width = text_length - table.length + 2 * table.most + 1
    cdef i64 cell_count = (table.length + 1) * (table.width + 1)
    if table.width <= table.most or not reserve_bytes(&table.cells, cell_count):
        return False
    cdef int far = table.most + 1, left, least, miss
    cdef i64 last = table.width - table.most, line, diagonal
    cdef u8* cells = line_of(table, 0)
    cdef const u8* above
    cdef Wanted wanted
    cdef bint is_fixed
    for diagonal in range(-table.most, last + 1):
        cells[diagonal] = 0 if 0 <= diagonal < last and diagonal <= text_length else far
    for line in range(1, table.length + 1):
        above, cells, wanted = cells, line_of(table, line), table.wanted[line - 1]
        is_fixed = table.length - line < table.three_prime
        memset(cells - table.most, far, table.width + 1)
        left = least = far
        if line <= table.most and not is_fixed:  # before the text's first letter
            left = least = cells[-line] = min(far, above[1 - line] + 1)
        for diagonal in range(max(-table.most, 1 - line), min(last, text_length - line + 1)):
            miss = not accepts(wanted, text[line + diagonal - 1])
            if is_fixed:
                left = far if miss else above[diagonal]
            else:
                left = min(min(above[diagonal] + miss, above[diagonal + 1] + 1, far), left + 1)
            cells[diagonal] = left
            least = min(least, left)
        if least == far:
            return False
    return True


cdef i64 distance_at(const Table* table, i64 end) noexcept nogil:
    """Of the whole pattern, with text that ends here."""
    return cell_at(table, table.length, end)


cdef Range alignment_to(const Table* table, i64 end) noexcept nogil:
    """The text of a best alignment. Among equals it is Sassy's, which pairs letters if it can."""
    cdef i64 line = table.length, start = end, cost = distance_at(table, end), miss
    while line:
        miss = not (start and accepts(table.wanted[line - 1], table.text[start - 1]))
        if cell_at(table, line - 1, start - 1) + miss == cost:
            line, start, cost = line - 1, start - 1, cost - miss
        elif cell_at(table, line, start - 1) + 1 == cost:
            start, cost = start - 1, cost - 1
        else:
            line, cost = line - 1, cost - 1
    return Range(start, end)
