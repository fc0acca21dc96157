"""Derive the sections about phrases from a parse. Each structure's module explains its own.

A collection of many short records has tens of millions of numbers in each array here, so each is
dropped as soon as its sections are made.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rlzidx.arrays import Numbers, Words, invert, sort_in_place
from rlzidx.phrases import _positions
from rlzidx.phrases._boundaries import encode_images, encode_toeholds
from rlzidx.phrases._depths import SHALLOW, encode_depths, list_again
from rlzidx.phrases._filter import encode_filter
from rlzidx.phrases._grid import encode_bands, encode_runs
from rlzidx.phrases._ranks import MARKER_COUNT, encode_forward, encode_reverse
from rlzidx.phrases._sources import encode_edges, encode_sources, order_sources
from rlzidx.phrases.parse import END_OF_SEQUENCE, Parse, sort_keys
from rlzidx.reference._dictionary import Dictionary
from rlzidx.reference._sais import sort_integer_suffixes
from rlzidx.resources import run_all
from rlzidx.succinct._partition import encode_partition
from rlzidx.succinct._passes import gather, group_by, rows_of_samples, running_totals, where

_LONGEST_LISTED_RUN = 6  # on average; up to here, a position for each row takes less room than phi
_BAND_SHIFT = 12
_BLOCK_SHIFTS = 5, 8  # the least and the most
_DEEP = 64  # sources over a position of H, on average
_STEPS = 8  # of like length, for the progress bar


class _Runs(NamedTuple):
    """The runs of the BWT of R, by row."""

    edges: Numbers
    heads: Numbers

    @property
    def are_listed(self) -> bool:
        """Whether each row gets a position."""
        return bool(self.edges[-1] <= min(_LONGEST_LISTED_RUN * len(self.heads), _positions.MOST_LISTED))


def encode_phrases(
    parse: Parse,
    dictionary: Dictionary,
    threads: int = 1,
    advance: Callable[[float], object] = lambda share: None,
) -> dict[str, Words]:
    """Empties the parse. `advance` is told of each share of the work that is done."""
    encoder = _Encoder(parse, dictionary)

    def take(step: Callable[[], None]) -> None:
        step()
        advance(1 / _STEPS)

    # The steps of one stage need only what earlier stages have made.
    for stage in (
        [encoder.sort_rows, encoder.order_phrases],
        [encoder.add_positions, encoder.add_filter],
        [encoder.add_images, encoder.add_forward],
        [encoder.add_sources, encoder.add_grid],
    ):
        run_all(take, stage, threads)
    return encoder.sections


class _Encoder:
    def __init__(self, parse: Parse, dictionary: Dictionary) -> None:
        self.sections: dict[str, Words] = {}
        self._parse, self._phrases, self._dictionary = parse, parse.phrases, dictionary
        # How many sources cover a position of H, on average. Where many do, larger blocks spare a
        # search the visits to many.
        self._depth = int(parse.phrases.lengths.sum(dtype=np.int64)) // len(dictionary)
        self._block_shift = int(np.clip(self._depth.bit_length() - 1, *_BLOCK_SHIFTS))
        self._toeholds: Numbers | None = None  # of the runs' images, unless positions are listed
        self._row_positions: Numbers | None = None  # kept if they are to be listed again
        self._total = 0

    def sort_rows(self) -> None:
        self._order = sort_integer_suffixes(self._parse.ranks, len(self._phrases))
        bwt = gather(self._parse.ranks, self._order, -1)
        edges = where(np.append(True, bwt[1:] != bwt[:-1]).view(np.uint8))
        self._runs = _Runs(edges, gather(bwt, edges[:-1]))

    def order_phrases(self) -> None:
        phrases, real = self._phrases, slice(MARKER_COUNT, None)
        self._by_ending = sort_in_place(sort_keys(phrases.reverse_rows, phrases.lengths))
        self._by_source = order_sources(phrases.sources[real], phrases.lengths[real], self._block_shift)
        self._by_source += MARKER_COUNT

    def add_positions(self) -> None:
        ranks, order, edges = self._parse.ranks, self._order, self._runs.edges
        del self._order
        positions = running_totals(self._phrases.lengths, ranks)
        self._total, interval = int(positions[-1]), _positions.SAMPLE_INTERVAL
        self.sections["positions.sequences"] = _positions.encode_sequences(
            np.append(0, positions[1:][ranks == END_OF_SEQUENCE]), self._total
        )
        self.sections["positions.samples"] = _positions.encode_samples(
            positions[:-1:interval], rows_of_samples(order, interval)
        )
        if not self._runs.are_listed:
            firsts, lasts = gather(order, edges[:-1]), gather(order, edges[1:], -1)
            self.sections["positions.rows"] = _positions.encode_phi(
                self._total, len(ranks), gather(positions, firsts), np.roll(gather(positions, lasts), 1)
            )
            self._toeholds = gather(positions[:-1], lasts, -1)
            return
        positions = gather(positions, order, into=order if order.dtype == positions.dtype else None)
        if self._depth >= _DEEP:
            self._row_positions = positions
        else:
            self.sections["positions.rows"] = _positions.encode_listed(self._total, positions)

    def add_filter(self) -> None:
        self.sections["grid.filter"] = encode_filter(
            self._dictionary,
            self._phrases.sources,
            self._phrases.lengths,
            self._parse.ranks,
            len(self._runs.heads),
        )

    def add_images(self) -> None:
        del self._parse.ranks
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
        self.sections["sources.edges"] = encode_edges(phrases.sources[real], phrases.lengths[real], size)
        del phrases.rows

    def add_grid(self) -> None:
        self.sections["phrases.reverse"] = encode_reverse(
            self._phrases.reverse_rows, self._by_ending, self._first_images, len(self._dictionary) + 1
        )
        endings = gather(invert(self._by_ending), self._runs.heads)
        self.sections["grid.runs"] = encode_runs(self._runs.edges, endings)
        self.sections["grid.wavelet"] = encode_bands(endings, _BAND_SHIFT)

    def add_sources(self) -> None:
        order, size, shift = self._by_source, len(self._dictionary), self._block_shift
        starts = gather(self._phrases.sources, order)
        ends = starts + gather(self._phrases.lengths, order)
        uses = gather(np.diff(self._first_rows), order)
        links = gather(self._first_rows if self._runs.are_listed else self._first_images[1:] - 1, order)
        self.sections["sources.table"] = encode_sources(starts, ends, uses, links, size, shift)
        block_rows = np.zeros(0, np.int64)
        if self._row_positions is not None:
            extra, block_rows = list_again(self._row_positions, starts, uses, links, size, shift)
            self.sections["positions.rows"] = _positions.encode_listed(
                self._total, np.append(self._row_positions, extra)
            )
        self.sections["sources.depths"] = (
            encode_depths(starts, ends, uses, size, block_rows) if self._depth >= _DEEP else SHALLOW
        )
