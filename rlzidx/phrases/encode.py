"""Derive the sections about phrases from a parse. Each structure's module explains its own.

A collection of many short records has tens of millions of numbers in each array here, so each is
dropped as soon as its sections are made.
"""

from typing import NamedTuple

import numpy as np

from rlzidx.arrays import Numbers, Words, invert
from rlzidx.phrases import _positions
from rlzidx.phrases._boundaries import encode_images, encode_toeholds
from rlzidx.phrases._depths import SHALLOW, encode_depths, list_again
from rlzidx.phrases._filter import encode_filter
from rlzidx.phrases._grid import encode_bands, encode_runs
from rlzidx.phrases._ranks import MARKER_COUNT, encode_forward, encode_reverse
from rlzidx.phrases._sources import encode_edges, encode_sources, order_sources
from rlzidx.phrases.parse import END_OF_SEQUENCE, Parse, Phrases, sort_keys
from rlzidx.reference._dictionary import Dictionary
from rlzidx.reference._sais import sort_integer_suffixes
from rlzidx.succinct._partition import encode_partition
from rlzidx.succinct._passes import gather, group_by, rows_of_samples, running_totals, where

_LONGEST_LISTED_RUN = 6  # on average; up to here, a position for each row takes less room than phi
_BAND_SHIFT = 12
_BLOCK_SHIFTS = 5, 8  # the least and the most
_DEEP = 64  # sources over a position of H, on average


class _Runs(NamedTuple):
    """The runs of the BWT of R, by row."""

    edges: Numbers
    heads: Numbers
    toeholds: Numbers | None  # of their images; not needed where positions are listed


def encode_phrases(parse: Parse, dictionary: Dictionary) -> dict[str, Words]:
    phrases, fm_rows = parse.phrases, len(dictionary) + 1
    sections: dict[str, Words] = {}
    runs = _scan_rows(parse, sections)
    row_positions = None
    if runs.toeholds is None and _depth(phrases, len(dictionary)) >= _DEEP:
        row_positions = _positions.read_listed(sections.pop("positions.rows"))
    sections["grid.filter"] = encode_filter(
        dictionary, phrases.sources, phrases.lengths, parse.ranks, len(runs.heads)
    )
    first_images, row_edges = _map_runs(runs, len(phrases), sections)
    links = row_edges[:-1] if runs.toeholds is None else first_images[1:] - 1

    by_ending = np.argsort(sort_keys(phrases.reverse_rows, phrases.lengths))
    sections["phrases.reverse"] = encode_reverse(
        phrases.reverse_rows, by_ending, first_images, fm_rows
    )
    endings = gather(invert(by_ending), runs.heads)
    sections["grid.runs"] = encode_runs(runs.edges, endings)
    del by_ending, first_images, runs
    sections["grid.wavelet"] = encode_bands(endings, _BAND_SHIFT)
    del endings

    sections["phrases.forward"] = encode_forward(
        phrases.rows, phrases.lengths, phrases.sources, fm_rows
    )
    _encode_sources(phrases, row_edges, links, row_positions, len(dictionary), sections)
    return sections


def _depth(phrases: Phrases, text_length: int) -> int:
    """How many sources cover a position of H, on average."""
    return int(phrases.lengths.sum(dtype=np.int64)) // text_length


def _encode_sources(
    phrases: Phrases,
    row_edges: Numbers,
    links: Numbers,
    row_positions: Numbers | None,
    text_length: int,
    sections: dict[str, Words],
) -> None:
    depth = _depth(phrases, text_length)
    # Where many sources cover each position, larger blocks spare a search the visits to many.
    shift = int(np.clip(depth.bit_length() - 1, *_BLOCK_SHIFTS))
    starts, lengths = phrases.sources[MARKER_COUNT:], phrases.lengths[MARKER_COUNT:]
    sections["sources.edges"] = encode_edges(starts, lengths, text_length)
    order = order_sources(starts, lengths, text_length, shift) + MARKER_COUNT
    starts, links = gather(phrases.sources, order), gather(links, order)
    ends, uses = starts + gather(phrases.lengths, order), gather(np.diff(row_edges), order)
    del order
    sections["sources.table"] = encode_sources(starts, ends, uses, links, text_length, shift)
    block_rows = np.zeros(0, np.int64)
    if row_positions is not None:
        extra, block_rows = list_again(row_positions[:-1], starts, uses, links, text_length, shift)
        sections["positions.rows"] = _positions.encode_listed(
            int(row_positions[-1]), np.append(row_positions[:-1], extra)
        )
    sections["sources.depths"] = (
        encode_depths(starts, ends, uses, text_length, block_rows) if depth >= _DEEP else SHALLOW
    )


def _scan_rows(parse: Parse, sections: dict[str, Words]) -> _Runs:
    """Sort the suffixes of R, add the sections about positions, and find the runs."""
    ranks, lengths = parse.ranks, parse.phrases.lengths
    order = sort_integer_suffixes(ranks, len(lengths))
    bwt = gather(ranks, order, -1)
    edges = where(np.append(True, bwt[1:] != bwt[:-1]).view(np.uint8))
    heads = gather(bwt, edges[:-1])
    del bwt

    positions = running_totals(lengths, ranks)
    total, interval = int(positions[-1]), _positions.SAMPLE_INTERVAL
    sections["positions.sequences"] = _positions.encode_sequences(
        np.append(0, positions[1:][ranks == END_OF_SEQUENCE]), total
    )
    sections["positions.samples"] = _positions.encode_samples(
        positions[:-1:interval], rows_of_samples(order, interval)
    )
    if len(ranks) <= min(_LONGEST_LISTED_RUN * len(heads), _positions.MOST_LISTED):
        sections["positions.rows"] = _positions.encode_listed(total, gather(positions, order))
        return _Runs(edges, heads, None)
    firsts = gather(positions, gather(order, edges[:-1]))
    lasts = gather(order, edges[1:], -1)
    sections["positions.rows"] = _positions.encode_phi(
        total, len(ranks), firsts, np.roll(gather(positions, lasts), 1)
    )
    return _Runs(edges, heads, gather(positions[:-1], lasts, -1))


def _map_runs(
    runs: _Runs, phrase_count: int, sections: dict[str, Words]
) -> tuple[Numbers, Numbers]:
    """Add the sections about images. Returns the edges of each phrase's images and rows."""
    run_of_image, first_images = group_by(runs.heads, phrase_count)
    image_edges = running_totals(np.diff(runs.edges), run_of_image)
    sections["order.runs"] = encode_images(image_edges, gather(runs.edges, run_of_image))
    sections["order.phrases"] = encode_partition(first_images)
    sections["positions.toeholds"] = encode_toeholds(runs.toeholds, run_of_image)
    return first_images, gather(image_edges, first_images)
