"""From an address straight to its sample.

Addresses are cut into *tiles* of one width. A genome's many contigs lie side by side, so nearly
every tile has one sample, and a table of the tiles stays in the cache where that of the sequences
would not. Only a hit in a tile with several samples needs its sequence.
"""

cimport cython

import numpy as np

from rlzidx.phrases._store cimport Store

cdef enum:
    TILES_PER_CHANGE = 32  # of sample from one sequence to the next, at least
    MOST_TILE_BITS = 22


@cython.final
cdef class Owners:
    """The sample of every address. Threads may share it."""

    def __cinit__(self, Store store not None, const i64[::1] sample_of_sequence):
        cdef const Sequences* sequences = &store.parts.positions.sequences
        if sample_of_sequence.shape[0] != sequences.count:
            raise IndexError("every sequence needs a sample")
        samples = np.asarray(sample_of_sequence)
        if sequences.offset_bits:  # A tile is a sequence.
            shift, tiles = sequences.offset_bits, samples
        else:
            starts = np.asarray(<i64[:sequences.count + 1]><i64*>sequences.starts)
            shift, tiles = _tile(starts, samples)
        tiles = np.where(tiles >> 31, MIXED, tiles).astype(np.int32)
        cdef const int32_t[::1] of_tile = tiles
        self.arrays = store, samples, tiles
        self.table = OwnerTable(
            sequences[0], &sample_of_sequence[0], &of_tile[0], len(tiles), shift
        )


def _tile(starts, samples):
    """The shift from a text position to its tile, and each tile's sample."""
    changes = np.flatnonzero(np.diff(samples)) + 1
    total = int(starts[len(samples)])
    bits = min((TILES_PER_CHANGE * (len(changes) + 1)).bit_length(), MOST_TILE_BITS)
    shift = max(0, total.bit_length() - bits)
    first_tiles = (starts + (1 << shift) - 1) >> shift  # the first that starts in each sequence
    tiles = np.repeat(samples, np.diff(first_tiles))
    tiles[starts[changes] >> shift] = MIXED
    return shift, tiles
