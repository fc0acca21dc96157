"""Derive the sections about phrases from a parse. Each structure's .pxd explains its own."""

import numpy as np

from rlzidx.arrays import Codes, Integers, Words
from rlzidx.phrases._crossings import encode_crossings
from rlzidx.phrases._greedy import scan_runs
from rlzidx.phrases._store import MARKER_COUNT, SOURCE_BLOCK, SOURCE_EDGE_SHIFT
from rlzidx.phrases.parse import Parse, invert
from rlzidx.reference._sais import sort_integer_suffixes
from rlzidx.succinct._bitvector import RANK_ONLY, encode_bits
from rlzidx.succinct._elias_fano import encode_ascending
from rlzidx.succinct._extrema import block_maxima, encode_maxima
from rlzidx.succinct._keyed import encode_keyed
from rlzidx.succinct._packed import encode_table
from rlzidx.succinct._steps import encode_steps
from rlzidx.succinct._wavelet import encode_wavelet
from rlzidx.succinct._words import join

_SAMPLE_SHIFT = 6  # extraction starts from every 64th phrase


def encode_phrases(parse: Parse, text: Codes) -> dict[str, Words]:
    """`text` is the dictionary, both strands."""
    ranks, lengths = parse.ranks, parse.lengths
    order = sort_integer_suffixes(ranks, len(lengths))
    positions = np.zeros(len(ranks) + 1, np.int64)
    np.take(lengths, ranks, out=positions[1:], mode="clip")
    np.cumsum(positions, out=positions)
    total = int(positions[-1])
    runs, sample_rows = scan_runs(ranks, order, positions, _SAMPLE_SHIFT)
    sample_positions = positions[: -1 : 1 << _SAMPLE_SHIFT].copy()
    sequence_starts = np.append(0, positions[1:][ranks == MARKER_COUNT - 1])
    del order, positions

    run_starts, heads, first_positions, positions_above = runs.T
    run_edges = np.append(run_starts, len(ranks))
    by_phrase = np.argsort(heads, kind="stable")
    image_edges = np.append(0, np.cumsum(np.diff(run_edges)[by_phrase]))
    toeholds = ((np.roll(positions_above, -1) - lengths[heads]) % total)[by_phrase]
    first_runs = np.searchsorted(heads[by_phrase], np.arange(len(lengths) + 1))
    opens_phrase = np.zeros(len(heads), np.bool_)
    opens_phrase[first_runs[:-1]] = True

    by_ending = np.lexsort((lengths, parse.reverse_rows))
    head_endings = invert(by_ending)[heads]
    by_position = np.argsort(first_positions)
    jumps = (positions_above - first_positions + total)[by_position]
    # Phi is taken once per repeated use of a phrase, so it gets more room where those abound.
    phi_buckets = int(np.clip(2 * (len(ranks) - len(heads)), len(heads) // 4, 2 * len(heads)))
    dictionary_length = len(text)
    rows = dictionary_length + 1
    return {
        "phrases.forward": encode_keyed(
            np.append(parse.rows, rows),
            rows,
            np.append(lengths, 0),
            np.append(parse.sources, 0),
            first_runs - np.arange(len(first_runs)),
        ),
        "phrases.reverse": encode_keyed(parse.reverse_rows[by_ending], rows, by_ending),
        "order.runs": join(
            encode_ascending(image_edges), encode_table(run_starts[by_phrase], toeholds)
        ),
        "order.phrases": encode_bits(opens_phrase, RANK_ONLY),
        "grid.runs": join(encode_ascending(run_edges), encode_table(head_endings)),
        "grid.crossings": encode_crossings(text, parse.sources, lengths, ranks, len(heads)),
        "grid.wavelet": encode_wavelet(head_endings),
        "sources.table": _encode_sources(
            parse, np.diff(image_edges[first_runs]), toeholds[first_runs[1:] - 1], dictionary_length
        ),
        "positions.phi": join(
            total, encode_steps(first_positions[by_position], jumps, total, phi_buckets)
        ),
        "positions.sequences": _encode_sequence_starts(sequence_starts, total),
        "positions.samples": join(encode_ascending(sample_positions), encode_table(sample_rows)),
    }


def _encode_sources(
    parse: Parse, counts: Integers, toeholds: Integers, dictionary_length: int
) -> Words:
    real = slice(MARKER_COUNT, None)
    phrases = MARKER_COUNT + np.lexsort((parse.lengths[real], parse.sources[real]))
    starts = parse.sources[phrases]
    ends = starts + parse.lengths[phrases]
    shifts = toeholds[phrases] - starts + dictionary_length
    by_end = np.lexsort((-ends, np.arange(len(ends)) // SOURCE_BLOCK)) % SOURCE_BLOCK
    edges = np.zeros((dictionary_length >> SOURCE_EDGE_SHIFT) + 1, np.bool_)
    edges[np.append(starts, ends) >> SOURCE_EDGE_SHIFT] = True
    block_ends = block_maxima(ends, SOURCE_BLOCK)
    return join(
        encode_keyed(starts, dictionary_length, ends, shifts, counts[phrases], phrases),
        encode_table(by_end),
        encode_maxima(block_ends),
        encode_table(np.maximum.accumulate(np.append(0, block_ends))),
        encode_table(edges),
    )


def _encode_sequence_starts(starts: Integers, total: int) -> Words:
    """`starts` ends with the position after the last sequence."""
    count = len(starts) - 1
    shift = (total // count).bit_length() - 1
    places = np.arange(2 * ((total >> shift) // 2 + 2)) << shift
    landmarks = np.searchsorted(starts[:-1], places, side="right") - 1
    return join(count, starts, shift, landmarks.astype(np.uint32).view(np.uint64))
