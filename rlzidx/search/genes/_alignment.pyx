"""The local alignments of a gene with a window of a genome, scored as blastn does.

Shared words give *streaks* of matches. The longest that no alignment covers yet is extended both
ways, until the score falls far below its best. The extension is by wavefronts (Marco-Sola and
others, 2021), so it costs in differences and not in letters. For that the score is written as

    score = letters of the gene + letters of the window - penalty

where a match has no penalty. A *wave* holds, for one penalty and each diagonal (window letters less
gene letters), the most gene letters that can be aligned.
"""

from libc.stdint cimport int32_t
from libc.string cimport memcpy, memset

from rlzidx.succinct.bits cimport bit_length, leading_zeros, load_word, low_bits, lowest_one, u64
from rlzidx.succinct.vector cimport push_struct, release, reserve, reserve_bytes, struct_count

cdef enum:
    MISMATCH = MISMATCH_COST + MATCH_SCORE  # penalties
    GAP = GAP_COST + MATCH_SCORE // 2
    NEW_GAP = OPENING_COST + GAP
    SMALL_DROP = 30
    LARGE_DROP = 110  # blastn's 100 bits
    TELLING_SCORE = 44  # which a streak that is there by chance seldom reaches
    MOST_REPEATS = 1024  # of a word in the window, that are looked at
    NEAR_A_GAP = 4  # letters
    NOWHERE = -(1 << 30)

cdef enum Column:  # the kinds of last column, for each of which a wave has its own cells
    ANY_COLUMN
    INSERTION  # a letter of the window alone
    DELETION  # a letter of the gene alone
    COLUMN_KINDS

ctypedef struct Wave:
    Range diagonals  # outside which no cell is worth going on from
    i64 zero  # where diagonal 0 would be among the cells, for the first kind of column
    i64 stride  # from there to the next kind

ctypedef struct Streak:  # of matches
    i64 length
    i64 gene_start
    i64 window_start

ctypedef struct Ray:  # both sequences, going out from a point between two letters
    const u8* gene
    const u8* window
    i64 gene_room  # letters from the point to the end that the ray goes towards
    i64 window_room
    bint is_leftwards
    i64 largest_drop  # below the best score, from which an alignment may recover

ctypedef struct Point:  # on a ray
    i64 penalty
    i64 diagonal
    i64 letters  # of the gene


cdef inline u64 misses_in(const u8* left, const u8* right) noexcept nogil:
    """The top bit of each of eight bytes whose masks do not meet."""
    return ~((load_word(left) & load_word(right)) + 0x7F7F7F7F7F7F7F7FULL) & 0x8080808080808080ULL


cdef inline i64 matches_from(const Ray* ray, i64 letters, i64 diagonal) noexcept nogil:
    cdef i64 done = letters
    cdef u64 misses
    while True:
        if ray.is_leftwards:
            misses = misses_in(ray.gene - done - 8, ray.window - done - diagonal - 8)
            if misses:
                return done - letters + (leading_zeros(misses) >> 3)
        else:
            misses = misses_in(ray.gene + done, ray.window + done + diagonal)
            if misses:
                return done - letters + (lowest_one(misses) >> 3)
        done += 8


cdef inline Wave wave_of(const Aligner* aligner, i64 penalty) noexcept nogil:
    return (<const Wave*>aligner.waves.values)[penalty] if penalty >= 0 else Wave(Range(0, 0), 0, 0)


cdef inline int32_t* cells_of(const Aligner* aligner, Wave wave, Column kind) noexcept nogil:
    """Its subscript is a diagonal."""
    return <int32_t*>aligner.cells.values + wave.zero + <i64>kind * wave.stride


cdef inline i64 cell_of(
    const Aligner* aligner, i64 penalty, Column kind, i64 diagonal
) noexcept nogil:
    cdef Wave wave = wave_of(aligner, penalty)
    if wave.diagonals.first <= diagonal < wave.diagonals.last:
        return cells_of(aligner, wave, kind)[diagonal]
    return NOWHERE


cdef inline void raise_cells(
    int32_t* cells, const int32_t* earlier, Range diagonals, i64 shift, int32_t gain
) noexcept nogil:
    """Let each diagonal of an earlier wave lead to the one `shift` away. This loop vectorises."""
    cdef i64 diagonal
    cells += shift
    for diagonal in range(diagonals.first, diagonals.last):
        cells[diagonal] = max(cells[diagonal], <int32_t>(earlier[diagonal] + gain))


cdef inline Range joined(Range diagonals, Range more, i64 spread) noexcept nogil:
    if more.first >= more.last:
        return diagonals
    return Range(min(diagonals.first, more.first - spread), max(diagonals.last, more.last + spread))


cdef inline i64 score_at(Point point) noexcept nogil:
    return 2 * point.letters + point.diagonal - point.penalty


cdef Wave next_wave(Aligner* aligner, i64 penalty) noexcept nogil:
    """As far as the earlier waves lead by one more column that is no match."""
    cdef Wave mismatched = wave_of(aligner, penalty - MISMATCH)
    cdef Wave opened = wave_of(aligner, penalty - NEW_GAP)
    cdef Wave extended = wave_of(aligner, penalty - GAP)
    cdef Range tried = Range(-NOWHERE, NOWHERE) if penalty else Range(0, 1)
    tried = joined(joined(tried, mismatched.diagonals, 0), opened.diagonals, 1)
    tried = joined(tried, extended.diagonals, 1)
    cdef i64 count = tried.last - tried.first, words = (count * COLUMN_KINDS + 1) // 2, i
    if count <= 0 or not reserve(&aligner.cells, words):
        return Wave(Range(0, 0), 0, 0)
    cdef Wave wave = Wave(tried, 2 * aligner.cells.size - tried.first, count)
    cdef int32_t* cells = cells_of(aligner, wave, ANY_COLUMN)
    cdef int32_t* insertions = cells_of(aligner, wave, INSERTION)
    cdef int32_t* deletions = cells_of(aligner, wave, DELETION)
    aligner.cells.size += words
    aligner.effort += count
    for i in range(tried.first, tried.first + count * COLUMN_KINDS):
        cells[i] = NOWHERE
    raise_cells(insertions, cells_of(aligner, opened, ANY_COLUMN), opened.diagonals, 1, 0)
    raise_cells(insertions, cells_of(aligner, extended, INSERTION), extended.diagonals, 1, 0)
    raise_cells(deletions, cells_of(aligner, opened, ANY_COLUMN), opened.diagonals, -1, 1)
    raise_cells(deletions, cells_of(aligner, extended, DELETION), extended.diagonals, -1, 1)
    raise_cells(cells, cells_of(aligner, mismatched, ANY_COLUMN), mismatched.diagonals, 0, 1)
    raise_cells(cells, insertions, tried, 0, 0)
    raise_cells(cells, deletions, tried, 0, 0)
    if penalty == 0:
        cells[0] = 0
    return wave


cdef bint add_wave(Aligner* aligner, Ray ray, i64 penalty, Point* best) noexcept nogil:
    """Add the matches to the next wave. False if it has no cell that is worth going on from."""
    cdef Wave wave = next_wave(aligner, penalty)
    cdef int32_t* cells = cells_of(aligner, wave, ANY_COLUMN)
    cdef Range alive = Range(-NOWHERE, NOWHERE)
    cdef i64 best_score = score_at(best[0]), diagonal, letters, most, score, kind
    for diagonal in range(wave.diagonals.first, wave.diagonals.last):
        letters, most = cells[diagonal], min(ray.gene_room, ray.window_room - diagonal)
        # A cell that has gone off an end comes from one that reached it, which it cannot beat.
        if 0 <= letters <= most:
            letters += matches_from(&ray, letters, diagonal)
            score = 2 * letters + diagonal - penalty
            if score > best_score:
                best[0], best_score = Point(penalty, diagonal, letters), score
            if score + min(ray.largest_drop, MATCH_SCORE * (most - letters)) >= best_score:
                cells[diagonal], alive = letters, Range(min(alive.first, diagonal), diagonal + 1)
                continue
        for kind in range(COLUMN_KINDS):
            cells[diagonal + kind * wave.stride] = NOWHERE
    wave.diagonals = alive
    push_struct(&aligner.waves, &wave, sizeof(Wave))
    return alive.first < alive.last


cdef Point extend(Aligner* aligner, const Ray* ray) noexcept nogil:
    """The point with the best score."""
    cdef Point best = Point(0, 0, 0)
    cdef i64 penalty = 0, last_alive = 0
    aligner.waves.size = aligner.cells.size = 0
    while penalty <= last_alive + NEW_GAP:
        if add_wave(aligner, ray[0], penalty, &best):
            last_alive = penalty
        if aligner_failed(aligner):
            return Point(0, 0, 0)
        penalty += 1
    return best


cdef void note_partners(const Ray* ray, Range letters, i64 diagonal, u8* partners) noexcept nogil:
    """For a stretch with no gap. `partners` is at the ray's start."""
    if partners != NULL and letters.first < letters.last:
        if ray.is_leftwards:
            letters, diagonal = Range(-letters.last, -letters.first), -diagonal
        memcpy(
            partners + letters.first, ray.window + letters.first + diagonal,
            letters.last - letters.first,
        )


cdef void trace_back(
    const Aligner* aligner, const Ray* ray, Point point, Alignment* alignment, u8* partners
) noexcept nogil:
    """Add up the columns from the ray's start to a point of the waves."""
    cdef i64 stretch_end = point.letters, before, step, insertion, deletion
    cdef bint is_insertion
    alignment.score += score_at(point)
    while point.penalty:
        insertion = cell_of(aligner, point.penalty, INSERTION, point.diagonal)
        deletion = cell_of(aligner, point.penalty, DELETION, point.diagonal)
        before = cell_of(aligner, point.penalty - MISMATCH, ANY_COLUMN, point.diagonal)
        if before + 1 >= max(insertion, deletion):
            alignment.equal += point.letters - before - 1
            point = Point(point.penalty - MISMATCH, point.diagonal, before)
            continue
        is_insertion, before = insertion >= deletion, max(insertion, deletion)
        alignment.equal += point.letters - before
        note_partners(
            ray, Range(before + NEAR_A_GAP, stretch_end - NEAR_A_GAP), point.diagonal, partners
        )
        point.letters, step = before, 1 if is_insertion else -1
        while True:
            alignment.gaps += 1
            point.diagonal -= step
            point.letters -= not is_insertion
            before = cell_of(aligner, point.penalty - NEW_GAP, ANY_COLUMN, point.diagonal)
            if before == point.letters:
                break
            point.penalty -= GAP
        point.penalty, stretch_end = point.penalty - NEW_GAP, point.letters
    alignment.equal += point.letters
    note_partners(ray, Range(0, stretch_end - NEAR_A_GAP), 0, partners)


cdef void widen(
    Aligner* aligner, Masks gene, Alignment* alignment, bint is_leftwards, i64 drop, u8* partners
) noexcept nogil:
    """Extend an alignment from one of its ends."""
    cdef i64 in_gene = alignment.gene.first if is_leftwards else alignment.gene.last
    cdef i64 in_window = alignment.window.first if is_leftwards else alignment.window.last
    cdef Ray ray = Ray(
        gene.data + in_gene, aligner.window.data + in_window, in_gene, in_window, is_leftwards, drop
    )
    if not is_leftwards:
        ray.gene_room, ray.window_room = gene.length - in_gene, aligner.window.length - in_window
    cdef Point end = extend(aligner, &ray)
    trace_back(aligner, &ray, end, alignment, partners + in_gene if partners != NULL else NULL)
    if is_leftwards:
        alignment.gene.first -= end.letters
        alignment.window.first -= end.letters + end.diagonal
    else:
        alignment.gene.last += end.letters
        alignment.window.last += end.letters + end.diagonal


cdef bint may_go_on(
    const Aligner* aligner, Masks gene, const Alignment* alignment, bint is_leftwards
) noexcept nogil:
    """Whether the alignment has half of the gene, or else a streak lies beyond this end of it."""
    cdef const Streak* streaks = <const Streak*>aligner.streaks.values
    cdef i64 i, in_gene, in_window
    if 2 * (alignment.gene.last - alignment.gene.first) >= gene.length:
        return True
    for i in range(struct_count(&aligner.streaks, sizeof(Streak))):
        if is_leftwards:
            in_gene = alignment.gene.first - streaks[i].gene_start
            in_window = alignment.window.first - streaks[i].window_start
        else:
            in_gene = streaks[i].gene_start + streaks[i].length - alignment.gene.last
            in_window = streaks[i].window_start + streaks[i].length - alignment.window.last
        if min(in_gene, in_window) > 0 and -LARGE_DROP < in_gene - in_window < LARGE_DROP:
            return True
    return False


cdef Alignment align_through(
    Aligner* aligner, Masks gene, Streak streak, u8* partners
) noexcept nogil:
    """A wave is as wide as the drop allows, so the large drop is kept for where the small stops.

    The alignment has no score if the streak proves to be chance.
    """
    cdef i64 in_gene = streak.gene_start + streak.length // 2
    cdef i64 in_window = streak.window_start + streak.length // 2
    cdef Alignment alignment = Alignment(
        Range(in_gene, in_gene), Range(in_window, in_window), 0, 0, 0
    )
    widen(aligner, gene, &alignment, True, SMALL_DROP, partners)
    widen(aligner, gene, &alignment, False, SMALL_DROP, partners)
    if alignment.score < min(TELLING_SCORE, gene.length // 2):
        alignment.score = 0
        return alignment
    if 100.0 * alignment.equal < aligner.least_identity * columns_of(&alignment):
        return alignment
    if may_go_on(aligner, gene, &alignment, True):
        widen(aligner, gene, &alignment, True, LARGE_DROP, partners)
    if may_go_on(aligner, gene, &alignment, False):
        widen(aligner, gene, &alignment, False, LARGE_DROP, partners)
    return alignment


cdef inline u64 with_letter(u64 word, u8 mask) noexcept nogil:
    """An ambiguous letter is taken for its first base."""
    return word << 2 | lowest_one(mask | 8) & 3


cdef inline u64 slot_of(const Aligner* aligner, u64 word) noexcept nogil:
    return (word & low_bits(2 * aligner.word_length)) * 0x9E3779B97F4A7C15ULL >> aligner.slot_shift


cdef bint take_window(Aligner* aligner, Masks window, i64 word_length) noexcept nogil:
    """Hash the words of a window, which must stay in place."""
    cdef i64 bits = bit_length(4 * window.length), place
    cdef u64 word = 0, slot
    aligner.window, aligner.word_length, aligner.slot_shift = window, word_length, 64 - bits
    reserve(&aligner.latest, <i64>1 << bits)
    reserve(&aligner.earlier, window.length + 1)
    if aligner_failed(aligner):
        return False
    memset(aligner.latest.values, 0, <i64>8 << bits)
    for place in range(1, window.length + 1):
        word = with_letter(word, window.data[place - 1])
        if place >= word_length:
            slot = slot_of(aligner, word)
            aligner.earlier.values[place] = aligner.latest.values[slot]
            aligner.latest.values[slot] = place
    return True


cdef void find_streaks(Aligner* aligner, Masks gene) noexcept nogil:
    """Every streak of matches that starts with a shared word."""
    cdef const u8* window = aligner.window.data
    cdef i64 place, end, length = aligner.word_length
    cdef u64 word = 0
    cdef Ray ray = Ray(NULL, NULL, 0, 0, False, 0)
    cdef Streak streak
    aligner.streaks.size = 0
    aligner.effort += gene.length
    for place in range(1, gene.length + 1):
        word = with_letter(word, gene.data[place - 1])
        end = aligner.latest.values[slot_of(aligner, word)] if place >= length else 0
        for _ in range(MOST_REPEATS):
            if end == 0:
                break
            ray.gene, ray.window = gene.data + place - length, window + end - length
            # After a plain match, this is the same streak as the word before. An ambiguous one may
            # have hidden that word.
            if (ray.gene - 1)[0] != (ray.window - 1)[0] or place == length:
                streak = Streak(matches_from(&ray, 0, 0), place - length, end - length)
                if streak.length >= length:
                    push_struct(&aligner.streaks, &streak, sizeof(Streak))
            end = aligner.earlier.values[end]


cdef int longest_first(const void* left, const void* right) noexcept nogil:
    cdef const Streak* one = <const Streak*>left
    cdef const Streak* other = <const Streak*>right
    cdef i64 order = other.length - one.length or one.gene_start - other.gene_start
    order = order or one.window_start - other.window_start
    return (order > 0) - (order < 0)


cdef bint is_covered(const Aligner* aligner, i64 count, Streak streak) noexcept nogil:
    cdef const Alignment* alignments = <const Alignment*>aligner.alignments.values
    cdef i64 in_gene = streak.gene_start + streak.length // 2, i
    cdef i64 in_window = streak.window_start + streak.length // 2
    for i in range(count):
        if alignments[i].gene.first <= in_gene < alignments[i].gene.last:
            if alignments[i].window.first <= in_window < alignments[i].window.last:
                return True
    return False


cdef i64 align_gene(Aligner* aligner, Masks gene, Vector* partners) noexcept nogil:
    """Set `alignments` to those of a gene with the window, and return their number.

    Unless NULL, `partners` gets the mask that faces each gene letter in the first alignment.
    """
    cdef i64 count = 0, i
    cdef Alignment alignment
    cdef Streak streak
    cdef u8* faced = NULL
    aligner.alignments.size = 0
    if partners != NULL and reserve_bytes(partners, gene.length):
        faced = <u8*>memset(partners.values, UNSURE, gene.length)
    find_streaks(aligner, gene)
    for i in range(sort_structs(&aligner.streaks, sizeof(Streak), longest_first)):
        streak = (<const Streak*>aligner.streaks.values)[i]
        if not is_covered(aligner, count, streak):
            alignment = align_through(aligner, gene, streak, NULL if count else faced)
            if alignment.score == 0:
                if faced != NULL and count == 0:
                    memset(
                        faced + alignment.gene.first, UNSURE,
                        alignment.gene.last - alignment.gene.first,
                    )
                continue
            push_struct(&aligner.alignments, &alignment, sizeof(Alignment))
            if aligner_failed(aligner):
                return 0
            count += 1
    return count


cdef bint aligner_failed(const Aligner* aligner) noexcept nogil:
    return (
        aligner.latest.failed or aligner.earlier.failed or aligner.streaks.failed
        or aligner.waves.failed or aligner.cells.failed or aligner.alignments.failed
    )


cdef void release_aligner(Aligner* aligner) noexcept nogil:
    release(&aligner.latest)
    release(&aligner.earlier)
    release(&aligner.streaks)
    release(&aligner.waves)
    release(&aligner.cells)
    release(&aligner.alignments)
