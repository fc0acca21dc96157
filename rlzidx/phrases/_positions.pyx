"""Where the uses of phrases are.

    positions.addresses:    0 | array: the address of every row                     if listed
                            1 | array: that of every slot | bitvector: the checkpoints, by phrase
                              | Elias-Fano: the rows skipped before each                if walked
                            2 | steps: phi
    positions.lengths:      offset bits | array: the length of each sequence
    positions.samples:      the use samples: text position and row of every 64th use

A *text position* counts along the sequences end to end, each followed by one unused position. An
*address* is a sequence's number above an offset in it, so that a shift tells them apart. Where
lengths differ so much that this would waste space, it is the text position.

There are three *schemes*, each the smallest and quickest for some length of runs.

- Where runs are short, as between a dozen strains, every row's address is *listed*.
- In hundreds of strains, only the uses of some phrases, the *checkpoints*, have addresses. Those
  lie in *slots*, in the order of their rows. Other rows are *walked* forward to a checkpoint.
- Where runs are long, as in a population, walks would be too. *Phi* maps a row's position to that
  of the row above. It adds a constant from the position of one run's first row to that of the next,
  also to a position inside a phrase, so one hit and a count describe a whole range of hits.
"""

import numpy as np

from rlzidx.phrases._distinct cimport MARKERS
from rlzidx.succinct._bitvector cimport bind_bits
from rlzidx.succinct._elias_fano cimport bind_ascending
from rlzidx.succinct._packed cimport bind_array
from rlzidx.succinct._steps cimport bind_steps
from rlzidx.succinct._words cimport Reader
from rlzidx.succinct.bits cimport u8
from rlzidx.succinct.numbers cimport Numbers, number_at, set_number, view_numbers

from rlzidx.runtime.arrays import number_type
from rlzidx.succinct._bitvector import encode_bits
from rlzidx.succinct._elias_fano import encode_ascending
from rlzidx.succinct._packed import encode_table, read_table
from rlzidx.succinct._steps import encode_steps
from rlzidx.succinct._words import join

SAMPLE_INTERVAL = 1 << SAMPLE_SHIFT

cdef enum:
    ROWS_PER_ZONE = 16  # of phi; it gets more room where it is taken more often
    WIDEST_ADDRESS = 45  # bits, which leaves room in a key for its tags


def encode_listed(addresses):
    return join(LISTED, encode_table(addresses))


def encode_walked(addresses, is_checkpoint, uses):
    """The last two are by phrase."""
    skipped = np.cumsum(np.where(is_checkpoint, 0, uses), dtype=np.int64)[is_checkpoint]
    checkpoints = encode_bits(is_checkpoint, 12)
    return join(WALKED, encode_table(addresses), checkpoints, encode_ascending(skipped))


def encode_phi(total, row_count, first_positions, positions_above):
    """From the position of each run's first row, and that of the row above it, cyclically."""
    by_position = np.argsort(first_positions)
    jumps = (positions_above - first_positions)[by_position]
    zone_count = min(len(jumps), row_count // ROWS_PER_ZONE)
    return join(PHI, encode_steps(first_positions[by_position], jumps, total, zone_count))


def bound_walks(phrase_sequence, uses, u8[::1] is_checkpoint, i64 longest):
    """Make more checkpoints, each the least used of its stretch, until none is `longest` away."""
    cdef Numbers phrases = view_numbers(phrase_sequence), counts = view_numbers(uses)
    cdef i64 place, last = -1, other, phrase
    with nogil:
        for place in range(phrases.count):
            if is_checkpoint[number_at(&phrases, place)]:
                last = place
            elif place - last >= longest:
                last = place
                for other in range(place - longest // 2, place):
                    phrase = number_at(&phrases, other)
                    if number_at(&counts, phrase) < number_at(&counts, number_at(&phrases, last)):
                        last = other
                is_checkpoint[number_at(&phrases, last)] = True


def offset_bits_for(lengths, i64 slot_count, i64 spare_bits):
    """0 unless addresses with such offsets take at most `spare_bits` more than text positions."""
    bits = max(1, int(lengths.max()).bit_length())
    width = bits + len(lengths).bit_length()
    extra = width - int(lengths.sum() + len(lengths)).bit_length()
    return bits if width <= WIDEST_ADDRESS and extra * slot_count <= spare_bits else 0


def addresses_of_uses(phrase_sequence, phrase_lengths, i64 sequence_count, i64 total, i64 bits):
    """By use. `total` is the length of the text."""
    result = np.empty(len(phrase_sequence), number_type(max(total, (sequence_count + 1) << bits)))
    cdef Numbers phrases = view_numbers(phrase_sequence), lengths = view_numbers(phrase_lengths)
    cdef Numbers addresses = view_numbers(result)
    cdef i64 place, address = 0, phrase
    with nogil:
        for place in range(phrases.count):
            set_number(&addresses, place, address)
            phrase = number_at(&phrases, place)
            if bits and phrase < MARKERS:
                address = ((address >> bits) + 1) << bits
            else:
                address += number_at(&lengths, phrase)
    return result


def encode_lengths(lengths, offset_bits):
    return join(offset_bits, encode_table(lengths))


def encode_samples(positions, rows):
    """Where extraction starts from."""
    return join(encode_ascending(positions), encode_table(rows))


cdef int bind_use_samples(Positions* positions, i64 row_count, sections) except -1:
    cdef Reader reader = Reader.of(sections, "positions.samples")
    bind_ascending(&positions.sample_positions, reader)
    bind_array(&positions.sample_rows, reader)
    reader.require(positions.sample_rows.count == ((row_count - 1) >> SAMPLE_SHIFT) + 1)
    return reader.require(positions.sample_rows.count == positions.sample_positions.count)


cdef int bind_addresses(
    Positions* positions, i64 row_count, i64 phrase_count, Reader reader
) except -1:
    positions.scheme = <Scheme>reader.number(PHI)
    if positions.scheme == PHI:
        bind_steps(&positions.phi, positions.total, reader)
        return reader.require(positions.sequences.offset_bits == 0)
    bind_array(&positions.addresses, reader)
    if positions.scheme == LISTED:
        return reader.require(row_count <= positions.addresses.count)
    bind_bits(&positions.checkpoints, reader)
    bind_ascending(&positions.skipped, reader)
    reader.require(positions.checkpoints.length == phrase_count)
    return reader.require(positions.checkpoints.ones == positions.skipped.count)


cdef object bind_positions(Positions* positions, i64 row_count, i64 phrase_count, sections):
    """Returns what the caller must keep alive."""
    cdef Sequences* sequences = &positions.sequences
    cdef Reader reader = Reader.of(sections, "positions.lengths")
    sequences.offset_bits = reader.number(WIDEST_ADDRESS)
    (lengths,) = read_table(reader, 1, row_count - 1)
    reader.require(len(lengths) > 0 and lengths.sum(dtype=np.float64) < 1LL << WIDEST_ADDRESS + 1)
    cdef i64[::1] starts = np.append(0, np.cumsum(lengths + 1))
    sequences.count, sequences.starts = len(lengths), &starts[0]
    positions.total = starts[sequences.count] + 1
    bind_addresses(positions, row_count, phrase_count, Reader.of(sections, "positions.addresses"))
    if sequences.offset_bits:
        return starts
    sequences.landmark_shift = shift = int(positions.total // sequences.count).bit_length() - 1
    # The number of starts up to each landmark, less one.
    after = np.bincount((np.asarray(starts[:sequences.count]) + (1 << shift) - 1) >> shift)
    after = np.append(after, np.zeros((positions.total >> shift) + 2 - len(after), np.int64))
    cdef uint32_t[::1] landmarks = (np.cumsum(after) - 1).astype(np.uint32)
    sequences.landmarks = &landmarks[0]
    return starts, landmarks
