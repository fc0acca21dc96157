"""Bring into cache what the next few exact searches will read first. No result depends on this.

A search opens with some twenty reads that each wait for the one before. Taking the same steps for
several patterns in turn overlaps those waits, and the searches themselves then run from cache.
"""

from rlzidx.phrases._crossings cimport FIRST_GRAMS, prefetch_gram
from rlzidx.phrases.sources cimport prefetch_sources
from rlzidx.reference._alphabet cimport OVERREAD, fold_letters, reverse_complement
from rlzidx.reference._fm cimport FmIndex, block_of, extend_left, locate_rows
from rlzidx.reference._kmers cimport Kmers, kmer_entry, kmer_rows
from rlzidx.reference._text cimport prefetch_text
from rlzidx.succinct._packed cimport prefetch_row
from rlzidx.succinct.bits cimport Range, prefetch, u8

cdef enum:
    OPENING = 24  # letters, by which nearly every pattern is unique

ctypedef struct Opening:
    u8 codes[OPENING + OVERREAD]
    i64 length
    i64 kmer
    Range rows


cdef inline bint read_opening(
    const Parts* parts, Letters letters, bint minus, Opening* opening
) noexcept nogil:
    cdef const Kmers* kmers = &parts.reference.kmers
    cdef i64 length = min(letters.length, OPENING), place
    cdef u8 ending[OPENING]
    if length < kmers.longest:
        return False
    if minus:
        if fold_letters(letters.data + letters.length - length, length, ending) >= 0:
            return False
        reverse_complement(ending, length, opening.codes)
    elif fold_letters(letters.data, length, opening.codes) >= 0:
        return False
    opening.length, opening.kmer = length, 0
    for place in range(kmers.longest):
        opening.kmer |= <i64>(~opening.codes[place] & 3) << 2 * place
    prefetch_row(&kmers.first, kmer_entry(opening.kmer, kmers.longest))
    for place in range(min(FIRST_GRAMS, length - parts.crossings.length + 1)):
        prefetch_gram(&parts.crossings, opening.codes + place)
    return True


cdef void warm_up(
    const Parts* parts, const Letters* patterns, i64 count, bint minus
) noexcept nogil:
    """For one strand of up to WARMED_AT_ONCE patterns."""
    cdef const FmIndex* fm = &parts.reference.fm
    cdef Opening openings[WARMED_AT_ONCE]
    cdef Opening* walking[WARMED_AT_ONCE]
    cdef i64 unique[WARMED_AT_ONCE]
    cdef i64 depths[WARMED_AT_ONCE]
    cdef Opening* opening
    cdef i64 depth = parts.reference.kmers.longest, busy = 0, found = 0, kept, index
    for index in range(count):
        walking[busy] = &openings[index]
        busy += read_opening(parts, patterns[index], minus, &openings[index])
    for index in range(busy):
        walking[index].rows = kmer_rows(&parts.reference.kmers, walking[index].kmer, depth)
    while busy:
        kept = 0
        for index in range(busy):
            opening = walking[index]
            if opening.rows.last - opening.rows.first == 1:
                unique[found], depths[found] = opening.rows.first, depth
                found += 1
            elif opening.rows.first < opening.rows.last and depth < opening.length:
                prefetch(block_of(fm, opening.rows.first))
                prefetch(block_of(fm, opening.rows.last))
                walking[kept] = opening
                kept += 1
        busy = kept
        for index in range(busy):
            opening = walking[index]
            opening.rows = extend_left(fm, opening.rows, ~opening.codes[depth] & 3)
        depth += 1
    locate_rows(fm, unique, found)
    for index in range(found):
        prefetch_text(&parts.reference.text, fm.rows - 1 - unique[index])
        prefetch_sources(&parts.sources, fm.rows - 1 - unique[index] - depths[index])
