"""A Bloom filter of where phrase boundaries lie within q-grams. It rules out most splits.

    words:  q | word count | number of rotations | the filter

A q-gram hashes to one word and one or two rotations, under which its mask of boundaries is set
there. One load thus answers for q - 1 splits. The filter only ever spares work: whatever passes is
put to the grid. A rare letter counts as the base that shares its two low bits.
"""

import numpy as np

from libc.string cimport memcmp, memset

from rlzidx.reference._alphabet cimport OVERREAD
from rlzidx.reference._dictionary cimport Dictionary
from rlzidx.reference._text cimport Text, prefetch_text, unpack_codes
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport popcount
from rlzidx.succinct.numbers cimport Numbers, number_at, view_numbers

cdef enum:
    SHORTEST = 3
    LONGEST = 16
    # Per run, which brings about q boundaries in q-grams. The filter gets more than the least
    # where the dictionary is so large beside the runs that this adds little to the file.
    LEAST_BITS = 16
    MOST_BITS = 40
    BITS_FOR_TWO = 28  # from which a second rotation helps
    LETTERS_FOR_MORE = 50  # of H; each two beyond these add a bit
    FOLDS = 24  # The words are a multiple of this, so that they can be folded by its factors.
    LOOKAHEAD = 16
    MOST_SEEN_BITS = 19  # 8 MB
    PENDING = 32  # words that are on their way into the cache
    OPENING = 1 << 30  # among the boundaries: the next phrase starts a sequence

cdef double FULLEST = 0.25  # the share of bits that may be set in a folded filter
cdef u64 LAST_LETTERS = low_bits(30) << 30  # of a tip

ctypedef struct Window:  # the q-gram that ends where the text has been read to
    u64 gram
    u64 boundaries

ctypedef struct Entering:  # a phrase
    u64 window  # before it, in one word
    u64 tip

ctypedef struct Pending:
    i64 words[PENDING]
    u64 bits[PENDING]
    i64 oldest


cdef phrase_tips(const Text* text, const Numbers* sources, const Numbers* lengths, i64 most):
    """The first and last `most` letters of each distinct phrase, so that no use need unpack them.

        63    60 59          30 29                                0
        [ number | last letters | first letters, as if `most` of them ]
    """
    result = np.empty(sources.count, np.uint64)
    cdef u64[::1] words = result
    cdef u8 codes[LONGEST + OVERREAD]
    cdef i64 phrase, source, length, size
    with nogil:
        memset(codes, 0, sizeof(codes))
        for phrase in range(sources.count):
            prefetch_text(text, number_at(sources, min(phrase + LOOKAHEAD, sources.count - 1)))
            source, length = number_at(sources, phrase), number_at(lengths, phrase)
            size = min(length, most)
            unpack_codes(text, source, size, codes)
            words[phrase] = pack_bases(codes, size) << 2 * (most - size) | <u64>size << 60
            unpack_codes(text, source + length - size, size, codes)
            words[phrase] |= pack_bases(codes, size) << 30
    return result


def blank_filter(i64 text_length, i64 run_count):
    """The section with no boundary in it yet."""
    cdef i64 length = SHORTEST
    # Long enough that a q-gram seldom has a boundary by chance.
    while length < LONGEST and <i64>1 << 2 * length < 2 * length * run_count:
        length += 1
    bits = min(LEAST_BITS + max(0, text_length // run_count - LETTERS_FOR_MORE) // 2, MOST_BITS)
    section = np.zeros(3 + min(bits * run_count // 64 // FOLDS + 1, 1 << 27) * FOLDS, np.uint64)
    section[:3] = length, len(section) - 3, 1 + (bits >= BITS_FOR_TWO)
    return section


def has_room(section, double slack=1):
    """Whether few enough of its bits are set."""
    cdef const u64[::1] words = section[3:]
    cdef i64 ones = 0, i
    for i in range(words.shape[0]):
        ones += popcount(words[i])
    return ones <= slack * FULLEST * 64 * words.shape[0]


def folded(section):
    """As small as it can be. Many runs have the same letters at their boundaries, as in viruses.

    A hash picks a word by a product, so neighbours become one word of a smaller filter.
    """
    best = section
    for factor in 2, 3, 4, 6, 8, 12, FOLDS:
        words = np.bitwise_or.reduce(section[3:].reshape(-1, factor).T.copy())
        smaller = np.append(section[:3], words)
        smaller[1] = len(words)
        if not has_room(smaller):
            break
        best = smaller
    return best


cdef inline void pass_over(Window* window, u64 tip, i64 length) noexcept nogil:
    """Move it to the end of a phrase in one step."""
    cdef i64 size = tip >> 60
    if size == 0:
        window[0] = Window(0, OPENING)
    elif size == length - 1:  # The next q-gram starts with the end of this phrase.
        window[0] = Window(tip >> 30 & low_bits(30), 0)
    else:
        window.gram = window.gram << 2 * size | (tip & low_bits(30)) >> 2 * (length - 1 - size)
        window.gram &= low_bits(2 * length)
        window.boundaries = with_boundary(window.boundaries, length) >> size & ~<u64>1


cdef inline u64 with_boundary(u64 boundaries, i64 length) noexcept nogil:
    return 0 if boundaries == OPENING else boundaries | <u64>1 << length


cdef inline void slide(const Filter* bloom, Entering entering, Pending* pending) noexcept nogil:
    """Enter each q-gram that ends in the first letters of a phrase."""
    cdef i64 length = bloom.length, place
    cdef u64 gram = entering.window >> 32
    cdef u64 boundaries = with_boundary(entering.window & low_bits(32), length)
    cdef Slot slot
    for place in range(<i64>(entering.tip >> 60)):
        gram = (gram << 2 | entering.tip >> 2 * (length - 2 - place) & 3) & low_bits(2 * length)
        boundaries = boundaries >> 1 & ~<u64>1
        slot = slot_of(bloom, gram)
        prefetch(bloom.words + slot.word)
        (<u64*>bloom.words)[pending.words[pending.oldest]] |= pending.bits[pending.oldest]
        pending.words[pending.oldest] = slot.word
        pending.bits[pending.oldest] = (
            turn_right(boundaries, -slot.turn) | turn_right(boundaries, -slot.second_turn)
        )
        pending.oldest = (pending.oldest + 1) & (PENDING - 1)


def add_boundaries(section, Dictionary dictionary not None, sources, lengths, phrase_sequence):
    """Slide a q-gram along the text that the phrases spell, skipping the insides of long ones.

    A phrase of no length ends a sequence.
    """
    cdef Filter bloom
    bind_filter(&bloom, {"grid.filter": section})
    cdef Numbers phrases = view_numbers(phrase_sequence)
    cdef Numbers source_view = view_numbers(sources), length_view = view_numbers(lengths)
    cdef const u64[::1] tips = phrase_tips(
        &dictionary.parts.text, &source_view, &length_view, bloom.length - 1
    )
    # A population has the same boundary over and over, and once is enough.
    cdef i64 seen_bits = min(len(sources).bit_length() + 1, MOST_SEEN_BITS), i, turn
    cdef u64[:, ::1] seen = np.zeros((1 << seen_bits, 2), np.uint64)
    cdef Entering waiting[LOOKAHEAD]  # until their places in `seen` are in the cache
    cdef Entering* places[LOOKAHEAD]
    cdef Entering entering
    cdef Window window = Window(0, 0)
    cdef Pending pending
    cdef u64 tip, mixed
    with nogil:
        memset(&pending, 0, sizeof(pending))
        for i in range(phrases.count + LOOKAHEAD):
            turn = i & (LOOKAHEAD - 1)
            if i >= LOOKAHEAD and memcmp(places[turn], &waiting[turn], sizeof(Entering)):
                places[turn][0] = waiting[turn]
                slide(&bloom, waiting[turn], &pending)
            if i < phrases.count:
                prefetch(&tips[number_at(&phrases, min(i + LOOKAHEAD, phrases.count - 1))])
                tip = tips[number_at(&phrases, i)]
                entering = Entering(window.gram << 32 | window.boundaries, tip & ~LAST_LETTERS)
                mixed = entering.window * 0x9E3779B97F4A7C15ULL + entering.tip
                mixed = mixed * 0xD6E8FEB86659FD93ULL >> 64 - seen_bits
                waiting[turn], places[turn] = entering, <Entering*>&seen[mixed, 0]
                prefetch(places[turn])
                pass_over(&window, tip, bloom.length)
        for i in range(PENDING):
            (<u64*>bloom.words)[pending.words[i]] |= pending.bits[i]


cdef int bind_filter(Filter* bloom, sections) except -1:
    cdef Reader reader = Reader.of(sections, "grid.filter")
    bloom.length = reader.number(LONGEST)
    bloom.word_count = reader.number(1LL << 32)
    bloom.second_shift = 20 if reader.number(2) == 2 else 26
    bloom.words = reader.take(bloom.word_count)
    return reader.require(bloom.length >= SHORTEST and bloom.word_count > 0)
