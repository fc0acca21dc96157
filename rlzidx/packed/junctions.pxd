"""A collection as *junctions*: the places where a sequence stops following one stretch of H.

    H         ....=========......===========....
    sequence      [ copy   ]GA[    copy    ]
                          end |  start           a junction is (end, its literals, start)

A sequence is where its first copy starts, and then its junctions; the last is a STOP. A copy's
length is implied by the junctions on either side, so a variant is the same junction in every genome
that has it, whatever else they have. A substitution is a junction of one literal.
"""

from rlzidx.succinct.bits cimport check_bound, i64, u64
from rlzidx.succinct.vector cimport Vector, push_struct, release, reserve, struct_count

cdef enum:
    STOP = -1  # in place of a start
    NONE = -1
    MOST_SIBLINGS = 255  # junctions with one end that can be told by their number among those

ctypedef struct Junction:
    i64 end  # in H, of the copy before it
    i64 start  # in H, of the copy after it, or STOP
    i64 literals  # where they begin among all the literals
    i64 literal_count
    i64 sibling  # the junction with the same end that was made before it, or NONE
    i64 ordinal  # how many such there are; MOST_SIBLINGS if it is not linked to them

ctypedef struct Junctions:  # starts zeroed
    Vector all  # of Junction, by number
    Vector slots  # a hash table of the latest linked junction with each end
    i64 end_count  # the slots that are taken


cdef inline i64 junction_count(const Junctions* table) noexcept nogil:
    return struct_count(&table.all, sizeof(Junction))


cdef inline const Junction* junction_at(const Junctions* table, i64 number) noexcept nogil:
    check_bound(number, junction_count(table))
    return <const Junction*>table.all.values + number


cdef inline i64* slot_of_end(const Junctions* table, i64 end) noexcept nogil:
    cdef u64 mask = table.slots.size - 1, slot = end * 0x9E3779B97F4A7C15ULL >> 24 & mask
    while (
        table.slots.values[slot] != NONE and junction_at(table, table.slots.values[slot]).end != end
    ):
        slot = (slot + 1) & mask
    return table.slots.values + slot


cdef inline i64 latest_with_end(const Junctions* table, i64 end) noexcept nogil:
    return slot_of_end(table, end)[0] if table.slots.size else NONE


cdef inline bint make_slots(Junctions* table) noexcept nogil:
    cdef i64 size = max(1024, 2 * table.slots.size), number
    table.slots.size = 0
    if not reserve(&table.slots, size):
        return False
    table.slots.size = size
    for number in range(size):
        table.slots.values[number] = NONE
    for number in range(junction_count(table)):
        if junction_at(table, number).ordinal < MOST_SIBLINGS:
            slot_of_end(table, junction_at(table, number).end)[0] = number
    return True


cdef inline i64 add_junction(Junctions* table, Junction junction) noexcept nogil:
    """Fill in its last two fields. Returns its number, or NONE if memory has run out."""
    cdef i64 number = junction_count(table)
    if 2 * table.end_count >= table.slots.size and not make_slots(table):
        return NONE
    cdef i64* slot = slot_of_end(table, junction.end)
    junction.sibling, junction.ordinal = slot[0], 0
    if junction.sibling != NONE:
        junction.ordinal = junction_at(table, junction.sibling).ordinal + 1
    push_struct(&table.all, &junction, sizeof(Junction))
    if table.all.failed:
        return NONE
    table.end_count += junction.sibling == NONE
    if junction.ordinal < MOST_SIBLINGS:
        slot[0] = number
    return number


cdef inline void release_junctions(Junctions* table) noexcept nogil:
    release(&table.all)
    release(&table.slots)
