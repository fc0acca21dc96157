"""The BWT of H, built from its end a piece at a time, so that no whole suffix array is held.

    H:  [ not yet ... | piece | merged already ]

The piece's suffixes are sorted among themselves. Backward search in the BWT so far says how many
merged suffixes are smaller than each, and that merges the two orders.
"""

cimport cython

import numpy as np

from rlzidx.reference._alphabet cimport BASES, SENTINEL
from rlzidx.reference._fm cimport (
    Block,
    FmIndex,
    Stripe,
    bind_fm,
    block_number,
    map_row,
    narrow_down,
    prefetch_block,
    stripe_number,
)
from rlzidx.reference._text cimport Text, bind_text, unpack_codes
from rlzidx.succinct.bits cimport Range, i64, low_bits, prefetch, u8, u64
from rlzidx.succinct.numbers cimport Numbers, number_at, prefetch_number, set_number, view_numbers
from rlzidx.succinct.vector cimport Vector, drain, push_pair

from rlzidx.runtime.arrays import number_type
from rlzidx.reference._fm import blank_blocks, encode_fm

cdef enum:
    LANES = 16  # searches that take their steps in turn, so that their waits overlap
    STRETCH = 4096  # letters from the start of one search to that of the next
    LOOKAHEAD = 32

ctypedef struct Lane:  # a backward search, which goes on down to `stop`
    i64 place  # in the piece
    i64 rank  # of the suffix that starts there
    i64 stop

ctypedef struct Merger:  # writes the merged BWT a stripe at a time
    const Block* old
    i64 old_rows
    i64 taken  # old rows, as of the start of the stripe
    Block* blocks
    i64 first_row  # of the stripe
    Stripe stripe  # the old bases, and those that were put in between so far
    i64 inserted  # into the stripe


cdef inline Stripe* stripe_at(const Block* blocks, i64 row) noexcept nogil:
    return <Stripe*>&blocks[block_number(row)].stripes[stripe_number(row)]


cdef inline void open_stripe(Merger* merger) noexcept nogil:
    """Start from the next 64 old bases. Each insertion pushes the last of them out again."""
    cdef i64 shift = merger.taken & 63
    cdef Stripe here = Stripe(0, 0), after = Stripe(0, 0)
    if merger.taken < merger.old_rows:
        here = stripe_at(merger.old, merger.taken)[0]
    if (merger.taken | 63) + 1 < merger.old_rows:
        after = stripe_at(merger.old, merger.taken + 64)[0]
    merger.stripe.low = here.low >> shift | after.low << 1 << (63 - shift)
    merger.stripe.high = here.high >> shift | after.high << 1 << (63 - shift)
    merger.inserted = 0


cdef inline void close_stripes(Merger* merger, i64 row) noexcept nogil:
    """Write out the stripes that end at or before `row`."""
    while merger.first_row + 64 <= row:
        stripe_at(merger.blocks, merger.first_row)[0] = merger.stripe
        merger.first_row += 64
        merger.taken += 64 - merger.inserted
        open_stripe(merger)


cdef inline u64 with_bit(u64 word, i64 place, u64 bit) noexcept nogil:
    return word & low_bits(place) | bit << place | (word & ~low_bits(place)) << 1


cdef inline void insert(Merger* merger, i64 row, int base) noexcept nogil:
    close_stripes(merger, row)
    merger.stripe.low = with_bit(merger.stripe.low, row & 63, base & 1)
    merger.stripe.high = with_bit(merger.stripe.high, row & 63, base >> 1)
    merger.inserted += 1


@cython.final
cdef class GrowingBwt:
    """The BWT of the text from `start` on. `sections` has it as an FM-index without samples."""

    cdef object text_sections
    cdef Text text
    cdef readonly i64 start
    cdef readonly dict sections
    cdef FmIndex fm
    cdef object rare_rows, rare_codes

    def __cinit__(self, text_sections):
        self.text_sections = text_sections
        bind_text(&self.text, text_sections)
        self.start = self.text.length
        self.adopt(blank_blocks(1), np.zeros(1, np.int64), np.full(1, SENTINEL, np.uint8))

    cdef int adopt(self, blocks, rare_rows, rare_codes) except -1:
        self.rare_rows, self.rare_codes = rare_rows, rare_codes
        self.sections = encode_fm(blocks, self.text.length - self.start + 1, rare_rows, rare_codes)
        return bind_fm(&self.fm, self.sections)

    def codes(self, i64 start, i64 end):
        """Part of the text. Any thread may ask."""
        if not 0 <= start < end <= self.text.length:
            raise IndexError("not a part of the text")
        result = bytearray(end - start)
        cdef u8* codes = result
        with nogil:
            unpack_codes(&self.text, start, end - start, codes)
        return result

    def prepend(self, const u8[::1] piece, order):
        """Take in the piece that ends at `start`.

        `order` has the starts of its suffixes, sorted as suffixes of the whole text. Any entry past
        its end is skipped.
        """
        if not 0 < piece.shape[0] <= self.start:
            raise IndexError("the piece does not fit")
        cdef i64 sentinel = np.flatnonzero(self.rare_codes == SENTINEL)[0]
        ranks = self.rank_suffixes(piece, self.rare_rows[sentinel])
        self.replace_sentinel(sentinel, piece[piece.shape[0] - 1])
        blocks = blank_blocks(self.fm.rows + piece.shape[0])
        rare = self.merge(piece, view_numbers(order), view_numbers(ranks), blocks).reshape(-1, 2)
        self.start -= piece.shape[0]
        self.adopt(blocks, rare[:, 0].copy(), rare[:, 1].astype(np.uint8))

    cdef rank_suffixes(self, const u8[::1] piece, i64 end_rank):
        """How many merged suffixes are smaller than each of the piece's. None if it is the first.

        A search can start wherever the next few letters are not among the merged ones.
        """
        cdef i64 length = piece.shape[0] if self.fm.rows > 1 else 0, busy = 0, kept, i
        result = np.empty(length, number_type(self.fm.rows))
        cdef Numbers ranks = view_numbers(result)
        cdef Lane lanes[LANES]
        cdef Lane waiting = Lane(length, end_rank, length), lane
        cdef Range rows = Range(0, 0)
        with nogil:
            while waiting.place or busy:
                while waiting.place and busy < LANES:
                    waiting.stop = max(0, waiting.stop - STRETCH)
                    if waiting.stop:
                        rows = narrow_down(
                            &self.fm, &self.text, self.start - length + waiting.stop, 0
                        )
                    if waiting.stop == 0 or rows.first == rows.last:
                        lanes[busy] = waiting
                        busy += 1
                        waiting = Lane(waiting.stop, rows.first, waiting.stop)
                kept = 0
                for i in range(busy):
                    lane = lanes[i]
                    lane.place -= 1
                    lane.rank = map_row(&self.fm, lane.rank, piece[lane.place])
                    prefetch_block(&self.fm, lane.rank)
                    set_number(&ranks, lane.place, lane.rank)
                    lanes[kept] = lane
                    kept += lane.place > lane.stop
                busy = kept
        return result

    cdef int replace_sentinel(self, i64 sentinel, int code) except -1:
        """The longest merged suffix now has a letter before it."""
        cdef i64 row = self.rare_rows[sentinel]
        if code >= BASES:
            self.rare_codes[sentinel] = code
            return 0
        stripe_at(self.fm.blocks, row).low |= <u64>(code & 1) << (row & 63)
        stripe_at(self.fm.blocks, row).high |= <u64>(code >> 1) << (row & 63)
        self.rare_rows = np.delete(self.rare_rows, sentinel)
        self.rare_codes = np.delete(self.rare_codes, sentinel)
        return 0

    cdef merge(self, const u8[::1] piece, Numbers order, Numbers ranks, u64[::1] blocks):
        """Fill in the stripes. Returns the row and code of each rare letter."""
        cdef const i64[::1] rare_rows = self.rare_rows
        cdef const u8[::1] rare_codes = self.rare_codes
        cdef Merger merger = Merger(
            self.fm.blocks, self.fm.rows, 0, <Block*>&blocks[0], 0, Stripe(0, 0), 0
        )
        cdef Vector rare = Vector(NULL, 0, 0, False)
        cdef i64 i, place, rank = 1, merged = 0, old = 0
        cdef int code
        with nogil:
            open_stripe(&merger)
            for i in range(order.count):
                if i + LOOKAHEAD < order.count:
                    place = number_at(&order, i + LOOKAHEAD)
                    prefetch(&piece[0] + place - 1)
                    prefetch_number(&ranks, place if ranks.count else 0)
                place = number_at(&order, i)
                if place >= piece.shape[0]:
                    continue
                if ranks.count:
                    rank = number_at(&ranks, place)
                while old < rare_rows.shape[0] and rare_rows[old] < rank:
                    push_pair(&rare, rare_rows[old] + merged, rare_codes[old])
                    old += 1
                code = piece[place - 1] if place else SENTINEL
                if code >= BASES:
                    push_pair(&rare, rank + merged, code)
                insert(&merger, rank + merged, code if code < BASES else 0)
                merged += 1
            for i in range(old, rare_rows.shape[0]):
                push_pair(&rare, rare_rows[i] + merged, rare_codes[i])
            close_stripes(&merger, self.fm.rows + merged + 63)
        return drain(&rare)
