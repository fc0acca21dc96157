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
from rlzidx.phrases._filter import add_boundaries, blank_filter
from rlzidx.phrases._grid import encode_bands, encode_runs
from rlzidx.phrases._sources import encode_edges, encode_sources, order_sources
from rlzidx.phrases.parse import END_OF_SEQUENCE, Parse, sort_keys
from rlzidx.reference._dictionary import Dictionary
from rlzidx.reference._resorting import resort_suffixes
from rlzidx.reference._sais import sort_integer_suffixes
from rlzidx.runtime.arrays import Integers, Numbers, Words, invert, sort_in_place
from rlzidx.runtime.parallel import run_all
from rlzidx.succinct._partition import encode_partition
from rlzidx.succinct._passes import gather, group_by, rows_of_samples, running_totals, where

_LONGEST_LISTED_RUN = 6  # on average; up to here, a position for each row takes less room than phi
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
    run_all(take, [[encoder.sort_rows], [encoder.order_phrases, encoder.add_forward]], threads)
    rest = [encoder.add_positions, encoder.add_images, encoder.add_grid, encoder.add_sources]
    run_all(take, [[encoder.add_filter], rest], threads)
    return encoder.sections


class _Encoder:
    def __init__(self, parse: Parse, dictionary: Dictionary, earlier: Earlier | None) -> None:
        self.sections: dict[str, Words] = {}
        self._phrases, self._dictionary, self._earlier = parse.phrases, dictionary, earlier
        self._earlier_count = 0 if earlier is None else len(earlier.order) - 1
        # One for each step that is the last of its chain to need it.
        self._phrase_sequence = self._phrase_sequence_for_filter = parse.phrase_sequence
        del parse.phrase_sequence
        # How many sources cover a position of H, on average. Where many do, larger blocks spare a
        # search the visits to many.
        self._depth = int(parse.phrases.lengths.sum(dtype=np.int64)) // len(dictionary)
        self._block_shift = int(np.clip(self._depth.bit_length() - 1, *_BLOCK_SHIFTS))
        self._toeholds: Numbers | None = None  # of the runs' images, unless positions are listed
        self._row_positions: Numbers | None = None  # kept if they are to be listed again
        self._total = 0

    def sort_rows(self) -> None:
        if self._earlier is None:
            self._order = sort_integer_suffixes(self._phrase_sequence, len(self._phrases))
        else:
            self._order = resort_suffixes(
                self._phrase_sequence, self._earlier.order, len(self._phrases)
            )
            del self._earlier.order
        bwt = gather(self._phrase_sequence, self._order, -1)
        edges = where(np.append(True, bwt[1:] != bwt[:-1]).view(np.uint8))
        self._runs = _Runs(edges, gather(bwt, edges[:-1]))
        self._run_count = len(edges) - 1
        most_listed = min(_LONGEST_LISTED_RUN * self._run_count, _positions.MOST_LISTED)
        self._is_listed = len(bwt) <= most_listed

    def order_phrases(self) -> None:
        phrases, real = self._phrases, slice(MARKER_COUNT, None)
        self._by_ending = sort_in_place(sort_keys(phrases.reverse_rows, phrases.lengths))
        self._by_source = order_sources(
            phrases.sources[real], phrases.lengths[real], self._block_shift
        )
        self._by_source += MARKER_COUNT

    def add_positions(self) -> None:
        phrase_sequence, order, edges = self._phrase_sequence, self._order, self._runs.edges
        del self._order, self._phrase_sequence
        positions = running_totals(self._phrases.lengths, phrase_sequence)
        self._total, interval = int(positions[-1]), _positions.SAMPLE_INTERVAL
        self.sections["positions.sequences"] = _positions.encode_sequences(
            np.append(0, positions[1:][phrase_sequence == END_OF_SEQUENCE]), self._total
        )
        self.sections["positions.samples"] = _positions.encode_samples(
            positions[:-1:interval], rows_of_samples(order, interval)
        )
        if not self._is_listed:
            firsts, lasts = gather(order, edges[:-1]), gather(order, edges[1:], -1)
            self.sections["positions.rows"] = _positions.encode_phi(
                self._total,
                len(phrase_sequence),
                gather(positions, firsts),
                np.roll(gather(positions, lasts), 1),
            )
            self._toeholds = gather(positions[:-1], lasts, -1)
            return
        positions = gather(positions, order, into=order if order.dtype == positions.dtype else None)
        if self._depth >= _DEEP:
            self._row_positions = positions
        else:
            self.sections["positions.rows"] = _positions.encode_listed(self._total, positions)

    def add_filter(self) -> None:
        sources, lengths = self._phrases.sources, self._phrases.lengths
        numbers = self._phrase_sequence_for_filter
        del self._phrase_sequence_for_filter
        bloom = blank_filter(len(self._dictionary), self._run_count)
        if self._earlier is not None and len(bloom) <= _FULLEST_FILTER * len(self._earlier.bloom):
            bloom, numbers = self._earlier.bloom.copy(), numbers[self._earlier_count :]
            sources, lengths, numbers = sources[numbers], lengths[numbers], np.arange(len(numbers))
        add_boundaries(bloom, self._dictionary, sources, lengths, numbers)
        self.sections["grid.filter"] = bloom

    def add_images(self) -> None:
        runs = self._runs
        run_of_image, self._first_images = group_by(runs.heads, len(self._phrases))
        image_edges = running_totals(np.diff(runs.edges), run_of_image)
        self.sections["order.runs"] = encode_images(image_edges, gather(runs.edges, run_of_image))
        self.sections["order.phrases"] = encode_partition(self._first_images)
        self.sections["positions.toeholds"] = encode_toeholds(self._toeholds, run_of_image)
        self._first_rows = gather(image_edges, self._first_images)

    def add_forward(self) -> None:
        phrases, real, size = self._phrases, slice(MARKER_COUNT, None), len(self._dictionary)
        self.sections["phrases.forward"] = encode_forward(
            phrases.rows, phrases.lengths, phrases.sources, size + 1
        )
        self.sections["sources.edges"] = encode_edges(
            phrases.sources[real], phrases.lengths[real], size
        )
        del phrases.rows

    def add_grid(self) -> None:
        self.sections["phrases.reverse"] = encode_reverse(
            self._phrases.reverse_rows,
            self._by_ending,
            self._first_images,
            len(self._dictionary) + 1,
        )
        endings = gather(invert(self._by_ending), self._runs.heads)
        self.sections["grid.runs"] = encode_runs(self._runs.edges, endings)
        del self._phrases.reverse_rows, self._by_ending, self._runs
        self.sections["grid.wavelet"] = encode_bands(endings, _BAND_SHIFT)

    def add_sources(self) -> None:
        order, size, shift = self._by_source, len(self._dictionary), self._block_shift
        starts = gather(self._phrases.sources, order)
        ends = starts + gather(self._phrases.lengths, order)
        uses = gather(np.diff(self._first_rows), order)
        links = gather(self._first_rows if self._is_listed else self._first_images[1:] - 1, order)
        del order, self._by_source, self._first_rows, self._first_images
        self.sections["sources.table"] = encode_sources(starts, ends, uses, links, size, shift)
        block_rows: Integers = np.zeros(0, np.int64)
        if self._row_positions is not None:
            extra, block_rows = list_again(self._row_positions, starts, uses, links, size, shift)
            self.sections["positions.rows"] = _positions.encode_listed(
                self._total, np.append(self._row_positions, extra)
            )
        self.sections["sources.depths"] = (
            encode_depths(starts, ends, uses, size, block_rows) if self._depth >= _DEEP else SHALLOW
        )
