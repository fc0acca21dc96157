"""Choosing seeds for inexact search.

Take disjoint parts of the pattern, the *seeds*, with budgets e1, e2, ... such that the sum of
(e + 1) exceeds k. Every hit with at most k differences keeps within the budget of at least one.
Each spelling of a seed costs an exact search and each occurrence a check, so the plan weighs the
two. A degenerate letter multiplies the spellings, which steers the seeds away from it.
"""

from libc.math cimport INFINITY

from rlzidx.reference._alphabet cimport BASES, NO_LETTER
from rlzidx.succinct.bits cimport popcount
from rlzidx.succinct.vector cimport push_struct, struct_count

cdef enum:
    LARGEST_BUDGET = 3
    WEIGHED_MISMATCHES = 64

cdef double SEARCH_COST = 1.0, CHECK_COST = 1.0
# What indels add to the chance that a letter is passed, less what their many equivalent ways count
# twice; and the share of the mismatches of random text that they leave.
cdef double INDEL_CHANCE = 0.6, INDEL_DISCOUNT = 0.7
cdef double GOOD_ENOUGH = 1.01 * SEARCH_COST

# An IUPAC letter's place in this string is its set of bases: A is 1, C is 2, G is 4 and T is 8.
cdef u8 BASES_OF[256]
BASES_OF[:] = [max(0, b"-ACMGRSVTWYHKDBN".find(code)) for code in range(256)]


cdef void describe_pattern(
    const u8* codes, i64 length, bint degenerate, Wanted* wanted
) noexcept nogil:
    cdef i64 place
    cdef u8 code
    for place in range(length):
        code = codes[place]
        if code < BASES:
            wanted[place] = Wanted(1 << code, NO_LETTER)
        elif degenerate and BASES_OF[code]:
            wanted[place] = Wanted(BASES_OF[code], NO_LETTER)
        else:
            wanted[place] = Wanted(0, code)


cdef inline int choices(Wanted wanted) noexcept nogil:
    return max(1, popcount(wanted.bases))


cdef inline double multiply(double* terms, i64 degree, double match, double miss) noexcept nogil:
    """Multiply a polynomial in mismatches by (match + miss x), cut at `degree`; sum its terms."""
    cdef i64 power
    cdef double total = 0
    for power in reversed(range(degree + 1)):
        terms[power] = terms[power] * match + (terms[power - 1] * miss if power else 0)
        total += terms[power]
    return total


cdef double match_chance(
    const Wanted* wanted, i64 length, i64 mismatches, double letters, bint has_indels
) noexcept nogil:
    """The chance of a match in random text over so many letters; by the mean if k is large."""
    cdef double terms[WEIGHED_MISMATCHES + 1]
    cdef double chance = 1, expected = 0, match
    cdef i64 place
    for place in range(WEIGHED_MISMATCHES + 1):
        terms[place] = place == 0
    for place in range(length):
        match = choices(wanted[place]) / letters
        expected += 1 - match
        if mismatches <= WEIGHED_MISMATCHES:
            chance = multiply(terms, mismatches, match, 1 - match + has_indels * INDEL_CHANCE)
    if mismatches <= WEIGHED_MISMATCHES:
        return chance
    return mismatches >= expected * (INDEL_DISCOUNT if has_indels else 1)


cdef double narrow_seed(const Wanted* wanted, const Planner* planner, Seed* seed) noexcept nogil:
    """Narrow a seed to its cheapest part, and return the cost."""
    cdef double spellings[LARGEST_BUDGET + 1]
    cdef double chances[LARGEST_BUDGET + 1]
    cdef double best = INFINITY, cost, match, miss
    cdef Seed part = seed[0]
    cdef i64 start, end, power
    cdef int allowed, others
    for start in range(part.start, part.end):
        for power in range(LARGEST_BUDGET + 1):
            spellings[power] = chances[power] = power == 0
        for end in range(start + 1, min(part.end, start + LONGEST_SEED) + 1):
            allowed = choices(wanted[end - 1])
            match = allowed / 4.0
            others = (
                max(0, planner.letter_count - allowed) + planner.has_indels * planner.letter_count
            )
            cost = SEARCH_COST * multiply(spellings, part.budget, allowed, others)
            miss = 1 - match + planner.has_indels * INDEL_CHANCE
            cost += CHECK_COST * multiply(chances, part.budget, match, miss) * (
                planner.dictionary_length + planner.boundary_count * (end - start - 1)
            )
            # Deletions must leave something to look up.
            if cost <= best and (end - start > part.budget or not planner.has_indels):
                best, seed.start, seed.end = cost, start, end
        if best < GOOD_ENOUGH:
            break
    return best


cdef inline i64 information(Wanted wanted) noexcept nogil:
    """Roughly, in half bits."""
    return 4 if choices(wanted) == 1 else 4 - choices(wanted)


cdef double divide(Planner* planner, const Wanted* wanted, i64 length, i64 count) noexcept nogil:
    """Cut the pattern into `count` parts of like information, with a seed in each."""
    cdef i64 spare = planner.most + 1 - count, i, place, total = 0, taken = 0, shares = 0
    cdef double cost = 0
    cdef Seed seed
    for place in range(length):
        total += information(wanted[place])
    planner.seeds.size = place = 0
    for i in range(count):
        seed.budget = spare // count + (i < spare % count)
        shares += 3 + seed.budget  # a seed that may hold mismatches needs more letters
        seed.start = place
        while place == seed.start or (
            place < length - (count - 1 - i)
            and (2 * taken + information(wanted[place])) * (3 * count + spare) <= 2 * total * shares
        ):
            taken += information(wanted[place])
            place += 1
        seed.end = place
        cost += narrow_seed(wanted, planner, &seed)
        push_struct(&planner.seeds, &seed, sizeof(Seed))
    return cost


cdef void choose_plan(Planner* planner, const Wanted* wanted, i64 length) noexcept nogil:
    cdef i64 budget, count = 0, best_count = 0
    cdef double cost, best = INFINITY
    cdef Seed anywhere = Seed(0, 1, 1)
    if planner.most >= length:
        planner.seeds.size = 0
        push_struct(&planner.seeds, &anywhere, sizeof(Seed))
        return
    for budget in range(min(planner.most, LARGEST_BUDGET) + 1):
        count = planner.most // (budget + 1) + 1
        cost = divide(planner, wanted, length, count)
        if cost < best:
            best, best_count = cost, count
        if cost < count * GOOD_ENOUGH:
            break
    if best_count != count:
        divide(planner, wanted, length, best_count)


cdef i64 plan_seeds(Planner* planner, const Wanted* wanted, i64 length) noexcept nogil:
    """Set `seeds` to the cheapest plan, unless the last pattern's will do. Returns their number."""
    cdef i64 place
    cdef bint is_plain = True
    for place in range(length):
        is_plain &= choices(wanted[place]) == 1
    if not (is_plain and length == planner.planned_length):
        choose_plan(planner, wanted, length)
        planner.planned_length = length if is_plain else 0
    return 0 if planner.seeds.failed else struct_count(&planner.seeds, sizeof(Seed))


cdef void prepare_planner(
    Planner* planner, const Parts* parts, bytes alphabet, i64 most, bint has_indels
) noexcept:
    """The caller keeps `alphabet` alive."""
    planner.dictionary_length = parts.reference.text.length
    planner.boundary_count = parts.boundaries.images.count
    planner.alphabet, planner.letter_count = alphabet, len(alphabet)
    planner.most, planner.has_indels = most, has_indels
