"""Text positions: the sequences end to end, each followed by one unused position.

    positions.rows:       total | 1 | array: the position of every row
                          total | 0 | steps: phi
    positions.sequences:  where each starts, and which one covers every 2**shift-th position
    positions.samples:    the use samples: position and row of every 64th use

Where runs are short, as between the strains of a species, *listing* every row's position is both
the smallest form and the quickest. Where they are long, as in a population, *phi* maps a row's
position to that of the row above. It adds a constant from the position of one run's first row to
that of the next, also to a position inside a phrase, so one hit and a count describe a whole range
of hits.
"""

import numpy as np

from rlzidx.succinct._elias_fano cimport bind_ascending
from rlzidx.succinct._packed cimport bind_array
from rlzidx.succinct._steps cimport bind_steps
from rlzidx.succinct._words cimport Reader

from rlzidx.succinct._elias_fano import encode_ascending
from rlzidx.succinct._packed import encode_table
from rlzidx.succinct._steps import encode_steps
from rlzidx.succinct._words import join

SAMPLE_INTERVAL = 1 << SAMPLE_SHIFT
MOST_LISTED = (<i64>1 << LISTED_ROW_BITS) - 1

cdef enum:
    ROWS_PER_ZONE = 16  # of phi; it gets more room where it is taken more often


def encode_listed(total, row_positions):
    return join(total, 1, encode_table(row_positions))


def encode_phi(total, row_count, first_positions, positions_above):
    """From the position of each run's first row, and that of the row above it, cyclically."""
    by_position = np.argsort(first_positions)
    jumps = (positions_above - first_positions)[by_position]
    zone_count = min(len(jumps), row_count // ROWS_PER_ZONE)
    return join(total, 0, encode_steps(first_positions[by_position], jumps, total, zone_count))


def encode_sequences(starts, total):
    """`starts` ends with the position after the last sequence."""
    count = len(starts) - 1
    shift = (total // count).bit_length() - 1
    positions = np.arange(2 * ((total >> shift) // 2 + 2)) << shift
    landmarks = np.searchsorted(starts[:count], positions, side="right") - 1
    return join(count, starts, shift, landmarks.astype(np.uint32).view(np.uint64))


def encode_samples(positions, rows):
    """Where extraction starts from."""
    return join(encode_ascending(positions), encode_table(rows))


cdef int bind_positions(Positions* positions, i64 row_count, sections) except -1:
    cdef Reader reader = Reader.of(sections, "positions.rows")
    positions.total, positions.is_listed = reader.number(), reader.number(1)
    if positions.is_listed:
        bind_array(&positions.listed, reader)
        reader.require(row_count <= min(positions.listed.count, MOST_LISTED))
    else:
        bind_steps(&positions.phi, positions.total, reader)

    cdef Sequences* sequences = &positions.sequences
    reader = Reader.of(sections, "positions.sequences")
    sequences.count = reader.number()
    sequences.starts = <const i64*>reader.take(sequences.count + 1)
    sequences.landmark_shift = reader.number(48)
    sequences.landmarks = <const uint32_t*>reader.take(
        (positions.total >> sequences.landmark_shift) // 2 + 2
    )
    reader.require(sequences.starts[sequences.count] == positions.total - 1)

    reader = Reader.of(sections, "positions.samples")
    bind_ascending(&positions.sample_positions, reader)
    bind_array(&positions.sample_rows, reader)
    reader.require(positions.sample_rows.count == ((row_count - 1) >> SAMPLE_SHIFT) + 1)
    return reader.require(positions.sample_rows.count == positions.sample_positions.count)
