"""Derive the sections about phrases from a parse. Each structure's module explains its own.

A collection of many short records has tens of millions of numbers in each array here, so each is
dropped as soon as its sections are made.
"""

from typing import NamedTuple

import numpy as np

from rlzidx.arrays import Numbers, Words, invert
from rlzidx.phrases import _positions
from rlzidx.phrases._boundaries import encode_images
from rlzidx.phrases._filter import encode_filter
from rlzidx.phrases._grid import encode_bands, encode_runs
from rlzidx.phrases._ranks import MARKER_COUNT, encode_forward, encode_reverse
from rlzidx.phrases._sources import encode_edges, encode_sources
from rlzidx.phrases.parse import END_OF_SEQUENCE, Parse, sort_keys
from rlzidx.reference._dictionary import Dictionary
from rlzidx.reference._sais import sort_integer_suffixes
from rlzidx.succinct._packed import encode_table
from rlzidx.succinct._partition import encode_partition
from rlzidx.succinct._passes import gather, group_by, rows_of_samples, running_totals, where

_LONGEST_LISTED_RUN = 6  # on average; up to here, a position for each row takes less room than phi
_BAND_SHIFT = 12


class _Runs(NamedTuple):
    """The runs of the BWT of R, by row."""

    edges: Numbers
    heads: Numbers
    toeholds: Numbers | None  # of their images; not needed where positions are listed


def encode_phrases(parse: Parse, dictionary: Dictionary) -> dict[str, Words]:
    phrases, fm_rows = parse.phrases, len(dictionary) + 1
    sections: dict[str, Words] = {}
    runs = _scan_rows(parse, sections)
    sections["grid.filter"] = encode_filter(
        dictionary, phrases.sources, phrases.lengths, parse.ranks, len(runs.heads)
    )
    first_images, row_edges, toeholds = _map_runs(runs, len(phrases), sections)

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
    real = slice(MARKER_COUNT, None)
    starts, lengths = phrases.sources[real], phrases.lengths[real]
    sections["sources.table"] = encode_sources(
        starts, lengths, row_edges[real], toeholds[real], len(dictionary)
    )
    sections["sources.edges"] = encode_edges(starts, lengths, len(dictionary))
    return sections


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
    if len(ranks) <= _LONGEST_LISTED_RUN * len(heads):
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
) -> tuple[Numbers, Numbers, Numbers]:
    """Add the sections about images. Returns each phrase's first image, first row and toehold.

    The first two have one more entry, which closes the last phrase.
    """
    run_of_image, first_images = group_by(runs.heads, phrase_count)
    image_edges = running_totals(np.diff(runs.edges), run_of_image)
    sections["order.runs"] = encode_images(image_edges, gather(runs.edges, run_of_image))
    sections["order.phrases"] = encode_partition(first_images)
    if runs.toeholds is None:
        toeholds = np.zeros(len(run_of_image), np.int32)  # which take no room, here or in the file
        of_phrases = toeholds[:phrase_count]
    else:
        toeholds = gather(runs.toeholds, run_of_image)
        of_phrases = gather(toeholds, first_images[1:], -1)
    sections["positions.toeholds"] = encode_table(toeholds)
    return first_images, gather(image_edges, first_images), of_phrases
