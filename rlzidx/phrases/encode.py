"""Derive the sections about phrases from a parse. Each structure's module explains its own.

A collection of many short records has tens of millions of numbers in each array here, so each is
dropped as soon as its sections are made.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rlzidx.phrases import _positions
from rlzidx.phrases._boundaries import encode_images, encode_toeholds
from rlzidx.phrases._depths import SHALLOW, encode_depths, list_again
from rlzidx.phrases._distinct import MARKER_COUNT, encode_forward, encode_reverse
from rlzidx.phrases._filter import add_boundaries, blank_filter, folded, has_room
from rlzidx.phrases._grid import encode_bands, encode_runs
from rlzidx.phrases._sources import encode_edges, encode_sources, order_sources
from rlzidx.phrases.checkpoints import choose_checkpoints
from rlzidx.phrases.parse import END_OF_SEQUENCE, Parse, sort_keys
from rlzidx.reference._dictionary import Dictionary
from rlzidx.reference._resorting import resort_suffixes
from rlzidx.reference._sais import sort_integer_suffixes
from rlzidx.runtime.arrays import Integers, Numbers, Words, invert, sort_in_place
from rlzidx.runtime.parallel import run_all
from rlzidx.succinct._partition import encode_partition
from rlzidx.succinct._passes import counting_sort, gather, rows_of_samples, running_totals, where

_LONGEST_LISTED_RUN, _LONGEST_WALKED_RUN = 3, 24  # on average; see `_positions` for the schemes
# For addresses that are quicker to read than text positions. Where rows are walked, a pattern has
# hundreds of hits, so they are worth more.
_SPARE_BITS_PER_RUN, _TIMES_MORE_IF_WALKED = 4, 5
_BAND_SHIFT = 12
_BLOCK_SHIFTS = 5, 8  # the least and the most
_DEEP = 64  # sources over a position of H, on average
_FULLEST_FILTER = 1.05  # an earlier one is kept until it should be so much larger
_STEPS = 8  # of like length, for the progress bar


@dataclass
class Earlier:
    """What is reused from an index whose phrase sequence, less its last marker, begins this one."""

    order: Numbers  # its suffix array
    bloom: Words


class _Runs(NamedTuple):
    """The runs of the BWT of R, by row."""

    edges: Numbers
    heads: Numbers


class _Sources(NamedTuple):
    """The phrases' sources, in the order of their blocks."""

    starts: Numbers
    ends: Numbers
    uses: Numbers
    links: Numbers


def encode_phrases(
    parse: Parse,
    dictionary: Dictionary,
    threads: int = 1,
    advance: Callable[[float], object] = lambda share: None,
    earlier: Earlier | None = None,
) -> dict[str, Words]:
    """Empties the parse. `advance` is told of each share of the work that is done."""
    encoder = _Encoder(parse, dictionary, earlier)

    def take(steps: list[Callable[[], None]]) -> None:
        for step in steps:
            step()
            advance(1 / _STEPS)

    # Two chains of steps that need nothing from each other, and then two more.
    run_all(take, [[encoder.sort_rows], [encoder.sort_phrases, encoder.add_forward]], threads)
    rest = [encoder.add_positions, encoder.add_images, encoder.add_grid, encoder.add_sources]
    run_all(take, [[encoder.add_filter], rest], threads)
    return encoder.sections


class _Encoder:
    """The steps, in order, and what they leave for later ones. The last to read one deletes it."""

    # From `sort_rows`:
    _suffix_array: Numbers  # of R
    _runs: _Runs
    _run_count: int
    # From `sort_phrases`:
    _by_ending: Numbers
    _by_source: Numbers
    # From `add_positions`:
    _toeholds: Numbers | None = None  # by run, if there is phi
    _row_addresses: Numbers | None = None  # if they are to be listed again, in a deep index
    # From `add_images`, by phrase:
    _first_images: Numbers
    _first_rows: Numbers

    def __init__(self, parse: Parse, dictionary: Dictionary, earlier: Earlier | None) -> None:
        self.sections: dict[str, Words] = {}
        self._phrases, self._dictionary, self._earlier = parse.phrases, dictionary, earlier
        self._fm_row_count = len(dictionary) + 1
        self._row_count = len(parse.phrase_sequence)
        self._earlier_uses = 0 if earlier is None else len(earlier.order) - 1
        # Both of the last two chains read R. Each deletes its own name, and the later frees it.
        self._phrase_sequence = self._phrase_sequence_for_filter = parse.phrase_sequence
        del parse.phrase_sequence
        # Where many sources cover a position, larger blocks spare a search the visits to many.
        sources_per_position = int(parse.phrases.lengths.sum(dtype=np.int64)) // len(dictionary)
        self._block_shift = int(np.clip(sources_per_position.bit_length() - 1, *_BLOCK_SHIFTS))
        self._is_deep = sources_per_position >= _DEEP

    @property
    def _is_listed(self) -> bool:
        return self._row_count <= _LONGEST_LISTED_RUN * self._run_count

    @property
    def _is_walked(self) -> bool:
        return not self._is_listed and self._row_count <= _LONGEST_WALKED_RUN * self._run_count

    @property
    def _has_phi(self) -> bool:
        return not (self._is_listed or self._is_walked)

    def sort_rows(self) -> None:
        self._suffix_array = _sort(self._phrase_sequence, len(self._phrases), self._earlier)
        self._runs = _find_runs(self._phrase_sequence, self._suffix_array)
        self._run_count = len(self._runs.heads)

    def sort_phrases(self) -> None:
        phrases = self._phrases
        self._by_ending = sort_in_place(sort_keys(phrases.reverse_rows, phrases.lengths))
        sources, lengths = phrases.sources[MARKER_COUNT:], phrases.lengths[MARKER_COUNT:]
        self._by_source = order_sources(sources, lengths, self._block_shift)
        self._by_source += MARKER_COUNT

    def add_forward(self) -> None:
        """The sections that need only the phrases as they are numbered."""
        sources, lengths = self._phrases.sources, self._phrases.lengths
        self.sections["phrases.forward"] = encode_forward(
            self._phrases.rows, lengths, sources, self._fm_row_count
        )
        del self._phrases.rows
        self.sections["sources.edges"] = encode_edges(
            sources[MARKER_COUNT:], lengths[MARKER_COUNT:], len(self._dictionary)
        )

    def add_filter(self) -> None:
        sources, lengths = self._phrases.sources, self._phrases.lengths
        uses = self._phrase_sequence_for_filter
        del self._phrase_sequence_for_filter
        lengths = np.where(np.arange(len(lengths)) < MARKER_COUNT, 0, lengths)
        bloom = blank_filter(len(self._dictionary), self._run_count)
        if self._earlier is not None and self._earlier.bloom[0] == bloom[0]:
            # Only the new uses are added, each as its own phrase, so that no other is unpacked.
            kept, new = self._earlier.bloom.copy(), uses[self._earlier_uses :]
            add_boundaries(kept, self._dictionary, sources[new], lengths[new], np.arange(len(new)))
            if len(bloom) <= _FULLEST_FILTER * len(kept) or has_room(kept, _FULLEST_FILTER):
                self.sections["grid.filter"] = kept
                return
        add_boundaries(bloom, self._dictionary, sources, lengths, uses)
        self.sections["grid.filter"] = folded(bloom)

    def add_positions(self) -> None:
        phrase_sequence, suffix_array = self._phrase_sequence, self._suffix_array
        del self._phrase_sequence, self._suffix_array
        positions = running_totals(self._phrases.lengths, phrase_sequence)  # by use, and the total
        self.sections["positions.samples"] = _encode_use_samples(positions, suffix_array)
        total, ends = int(positions[-1]), positions[1:][phrase_sequence == END_OF_SEQUENCE]
        lengths = np.diff(ends, prepend=0).astype(np.int64) - 1
        if self._has_phi:
            self.sections["positions.lengths"] = _positions.encode_lengths(lengths, 0)
            self._add_phi(positions, suffix_array)
            return
        del positions
        if self._is_walked:  # The rows that start with a phrase are consecutive.
            uses = np.bincount(self._runs.heads, np.diff(self._runs.edges)).astype(np.int64)
            chosen = choose_checkpoints(self._phrases, phrase_sequence, uses, self._run_count)
            suffix_array = suffix_array[np.repeat(chosen, uses)]
        spare_bits = _SPARE_BITS_PER_RUN * self._run_count
        spare_bits *= _TIMES_MORE_IF_WALKED if self._is_walked else 1
        bits = _positions.offset_bits_for(lengths, len(suffix_array), spare_bits)
        self.sections["positions.lengths"] = _positions.encode_lengths(lengths, bits)
        addresses = _positions.addresses_of_uses(
            phrase_sequence, self._phrases.lengths, len(lengths), total, bits
        )
        spare = suffix_array if suffix_array.dtype == addresses.dtype else None
        addresses = gather(addresses, suffix_array, into=spare)  # by slot
        if self._is_walked:
            self.sections["positions.addresses"] = _positions.encode_walked(addresses, chosen, uses)
        elif self._is_deep:
            self._row_addresses = addresses  # Its extra rows must wait for the sources.
        else:
            self.sections["positions.addresses"] = _positions.encode_listed(addresses)

    def _add_phi(self, positions: Numbers, suffix_array: Numbers) -> None:
        edges = self._runs.edges
        # The uses that the first and the last row of each run start with.
        firsts, lasts = gather(suffix_array, edges[:-1]), gather(suffix_array, edges[1:], -1)
        above = np.roll(gather(positions, lasts), 1)
        self.sections["positions.addresses"] = _positions.encode_phi(
            int(positions[-1]), self._row_count, gather(positions, firsts), above
        )
        # The last row of a run's image starts one use before the last row of the run.
        self._toeholds = gather(positions[:-1], lasts, -1)

    def add_images(self) -> None:
        runs = self._runs
        run_of_image, self._first_images = counting_sort(runs.heads, len(self._phrases))
        image_edges = running_totals(np.diff(runs.edges), run_of_image)
        run_starts = gather(runs.edges, run_of_image)
        self.sections["order.runs"] = encode_images(image_edges, run_starts, self._is_walked)
        del run_starts
        self.sections["order.phrases"] = encode_partition(self._first_images)
        self.sections["positions.toeholds"] = encode_toeholds(self._toeholds, run_of_image)
        self._first_rows = gather(image_edges, self._first_images)
        self._toeholds = None

    def add_grid(self) -> None:
        """The sections that go by ending."""
        self.sections["phrases.reverse"] = encode_reverse(
            self._phrases.reverse_rows, self._by_ending, self._first_images, self._fm_row_count
        )
        endings = gather(invert(self._by_ending), self._runs.heads)
        self.sections["grid.runs"] = encode_runs(self._runs.edges, endings)
        del self._phrases.reverse_rows, self._by_ending, self._runs
        self.sections["grid.wavelet"] = encode_bands(endings, _BAND_SHIFT)

    def add_sources(self) -> None:
        sources = self._gather_sources()
        del self._by_source, self._first_rows, self._first_images
        self.sections["sources.table"] = encode_sources(
            *sources, len(self._dictionary), self._block_shift
        )
        self.sections["sources.depths"] = SHALLOW
        if self._is_deep:
            self._add_depths(sources)

    def _gather_sources(self) -> _Sources:
        order = self._by_source
        starts = gather(self._phrases.sources, order)
        ends = starts + gather(self._phrases.lengths, order)
        uses = gather(np.diff(self._first_rows), order)
        # A link is the phrase's last image if there is phi, else its first row.
        links = self._first_images[1:] - 1 if self._has_phi else self._first_rows
        return _Sources(starts, ends, uses, gather(links, order))

    def _add_depths(self, sources: _Sources) -> None:
        starts, ends, uses, links = sources
        size, rows = len(self._dictionary), self._row_addresses
        block_rows: Integers = np.zeros(0, np.int64)
        if rows is not None:
            extra, block_rows = list_again(rows, starts, uses, links, size, self._block_shift)
            self.sections["positions.addresses"] = _positions.encode_listed(np.append(rows, extra))
        self.sections["sources.depths"] = encode_depths(starts, ends, uses, size, block_rows)


def _sort(phrase_sequence: Numbers, phrase_count: int, earlier: Earlier | None) -> Numbers:
    """The suffix array of R. Uses up the earlier one."""
    if earlier is None:
        return sort_integer_suffixes(phrase_sequence, phrase_count)
    suffix_array = resort_suffixes(phrase_sequence, earlier.order, phrase_count)
    del earlier.order
    return suffix_array


def _find_runs(phrase_sequence: Numbers, suffix_array: Numbers) -> _Runs:
    bwt = gather(phrase_sequence, suffix_array, -1)
    edges = where(np.append(True, bwt[1:] != bwt[:-1]).view(np.uint8))
    return _Runs(edges, gather(bwt, edges[:-1]))


def _encode_use_samples(positions: Numbers, suffix_array: Numbers) -> Words:
    interval = _positions.SAMPLE_INTERVAL
    rows = rows_of_samples(suffix_array, interval)
    return _positions.encode_samples(positions[:-1:interval], rows)
