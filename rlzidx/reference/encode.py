"""Index a dictionary in a few bytes of memory a letter. Each structure explains its own section."""

from collections.abc import Callable
from functools import partial

import numpy as np

from rlzidx.reference._dictionary import Dictionary
from rlzidx.reference._keysort import sort_by_keys
from rlzidx.reference._kmers import encode_kmers
from rlzidx.reference._lcp import encode_lcp
from rlzidx.reference._merging import GrowingBwt
from rlzidx.reference._samples import (
    blank_choices,
    choose_interval,
    choose_samples,
    chosen_samples,
    encode_samples,
)
from rlzidx.reference.suffix_array import sort_suffixes
from rlzidx.runtime.arrays import Codes, Numbers, Words, number_type
from rlzidx.runtime.parallel import interruptibly, ordered_map, run_all, slices

# Letters that are being sorted at one time: this many, or this share of a larger text.
_SORTED_AT_ONCE = 12_000_000
_SHARE_SORTED_AT_ONCE = 16
_SHORTEST_PIECE = 1 << 18  # that is worth a thread
_SHORTEST_OVERLAP = 64
_INTERVALS_PER_TASK = 1 << 16
_ANCHOR_SPACING = 1000
_SAMPLING_WORK = 0.125  # as a share of the whole

Advance = Callable[[float], object]


def index_text(
    text: dict[str, Words], threads: int = 1, advance: Advance = lambda share: None
) -> Dictionary:
    """Add the FM-index and the LCP array to what `encode_text` gave.

    `advance` is told of each share of the work that is done. The shares add up to 1.
    """
    bwt = GrowingBwt(text)
    length = bwt.start
    _grow(bwt, threads, lambda letters: advance((1 - _SAMPLING_WORK) * letters / length))
    sections = text | bwt.sections
    del bwt

    interval = choose_interval(sections)
    choices = blank_choices(length, interval)

    def choose(intervals: slice) -> None:
        choose_samples(sections, interval, intervals.start, intervals.stop, choices)
        advance(_SAMPLING_WORK * (intervals.stop - intervals.start) / len(choices))

    run_all(choose, slices(len(choices), _INTERVALS_PER_TASK), threads)
    sections["fm.samples"] = interruptibly(encode_samples, sections, interval, choices)
    anchors = chosen_samples(choices, interval, _ANCHOR_SPACING // interval)
    choices = choices[:0].copy()
    sections["fm.kmers"] = encode_kmers(sections)
    sections["lcp.values"] = interruptibly(encode_lcp, sections, *anchors)
    return Dictionary(sections)


def letters_sorted_at_once(length: int) -> int:
    return min(length, max(_SORTED_AT_ONCE, length // _SHARE_SORTED_AT_ONCE + 1))


def _grow(bwt: GrowingBwt, threads: int, advance: Advance) -> None:
    """Sort a piece on each thread, and merge them from the last to the first."""
    length = bwt.start
    size = max(letters_sorted_at_once(length) // threads + 1, _SHORTEST_PIECE)
    pieces = slices(length, -(-length // -(-length // size)))  # as many, but of like size
    sort = partial(_sort_piece, bwt, length)
    # No more pieces are held than there are threads, the one that is being merged among them.
    for codes, order in ordered_map(sort, reversed(pieces), threads, lambda _: threads - 1):
        interruptibly(bwt.prepend, codes, order)
        advance(len(codes))
        del codes, order


def _sort_piece(bwt: GrowingBwt, length: int, piece: slice) -> tuple[Codes, Numbers]:
    """A piece's codes, and the order of its suffixes as suffixes of the whole text.

    It is sorted with enough of what follows that this overlap occurs nowhere earlier in it. Two of
    its suffixes then differ before either runs out.
    """
    size, overlap = piece.stop - piece.start, _SHORTEST_OVERLAP
    while True:
        codes = bwt.codes(piece.start, min(piece.stop + overlap, length))
        if piece.stop + overlap >= length or codes.find(codes[size:]) == size:
            text = np.frombuffer(codes, np.uint8)
            order = sort_by_keys(text) if number_type(len(text)) is np.int32 else None
            return text[:size], sort_suffixes(text) if order is None else order
        overlap *= 8
