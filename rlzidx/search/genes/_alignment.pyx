"""The local alignments of a gene with a window of a genome, scored as blastn does.

`_streaks` gives streaks of matches. The longest that no alignment covers yet is extended both
ways, until the score falls far below its best. The extension is by wavefronts (Marco-Sola and
others, 2021), so it costs in differences and not in letters. For that the score is written as

    score = letters of the gene + letters of the window - penalty

where a match has no penalty. A *wave* holds, for one penalty and each diagonal (window letters less
gene letters), the most gene letters that can be aligned.
"""

from libc.stdint cimport int32_t
from libc.string cimport memcpy, memset

from rlzidx.search.genes._streaks cimport (
    Streak,
    choose_starts,
    find_streaks,
    has_streak_beyond,
    release_streaks,
    streaks_failed,
)
from rlzidx.search.genes.masks cimport UNREAD, matches_after, matches_before
from rlzidx.succinct.vector cimport push_struct, release, reserve, reserve_bytes

cdef enum:
    MISMATCH = MISMATCH_COST + MATCH_SCORE  # penalties
    GAP = GAP_COST + MATCH_SCORE // 2
    NEW_GAP = OPENING_COST + GAP
    SMALL_DROP = 30
    LARGE_DROP = 110  # blastn's 100 bits
    TELLING_SCORE = 44  # which a streak that is there by chance seldom reaches
    NEAR_A_GAP = 4  # letters
    NEAR_A_RUN = 16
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


cdef inline i64 matches_from(const Ray* ray, i64 letters, i64 diagonal) noexcept nogil:
    if ray.is_leftwards:
        return matches_before(ray.gene - letters, ray.window - letters - diagonal)
    return matches_after(ray.gene + letters, ray.window + letters + diagonal)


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


cdef i64 room_before_unread(const Ray* ray) noexcept nogil:
    """The window's letters up to a nearby run of N that is too long to cross, or else all of them.

    Waves would take long to find that out. Crossing costs GAP_COST a letter at least.
    """
    cdef i64 step = -1 if ray.is_leftwards else 1, too_long = ray.largest_drop // GAP_COST + 1
    cdef const u8* window = ray.window - ray.is_leftwards
    cdef const u8* gene = ray.gene - ray.is_leftwards
    cdef i64 start = 0, end, i
    while start < min(ray.window_room, NEAR_A_RUN) and window[start * step] != UNREAD:
        start += 1
    end = start + too_long
    if end > ray.window_room:
        return ray.window_room
    for i in range(start, end):
        if window[i * step] != UNREAD:
            return ray.window_room
    for i in range(min(ray.gene_room, 2 * end + too_long)):  # as far as the gene can be by then
        if gene[i * step] & UNREAD:
            return ray.window_room
    return start


cdef void widen(
    Aligner* aligner, Masks gene, Alignment* alignment, bint is_leftwards, i64 drop, u8* partners
) noexcept nogil:
    """Extend an alignment from one of its ends."""
    cdef i64 in_gene = alignment.gene.first if is_leftwards else alignment.gene.last
    cdef i64 in_window = alignment.window.first if is_leftwards else alignment.window.last
    cdef Masks window = aligner.streaks.window
    cdef Ray ray = Ray(
        gene.data + in_gene, window.data + in_window, in_gene, in_window, is_leftwards, drop
    )
    if not is_leftwards:
        ray.gene_room, ray.window_room = gene.length - in_gene, window.length - in_window
    ray.window_room = room_before_unread(&ray)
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
    return 2 * (alignment.gene.last - alignment.gene.first) >= gene.length or has_streak_beyond(
        &aligner.streaks, alignment.gene, alignment.window, is_leftwards, LARGE_DROP
    )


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
    find_streaks(&aligner.streaks, gene)
    aligner.effort += gene.length
    for i in range(choose_starts(&aligner.streaks, <i64>(gene.length * aligner.least_share))):
        streak = (<const Streak*>aligner.streaks.starts.values)[i]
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
        streaks_failed(&aligner.streaks) or aligner.waves.failed or aligner.cells.failed
        or aligner.alignments.failed
    )


cdef void release_aligner(Aligner* aligner) noexcept nogil:
    release_streaks(&aligner.streaks)
    release(&aligner.waves)
    release(&aligner.cells)
    release(&aligner.alignments)
