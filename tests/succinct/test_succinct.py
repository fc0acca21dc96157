"""Each succinct structure against a naive version, at word and block boundaries."""

from bisect import bisect_left, bisect_right
from itertools import accumulate, pairwise

import numpy as np
import pytest

from rlzidx.errors import IndexFileError
from rlzidx.succinct import _passes
from rlzidx.succinct._bitvector import RANK_ONLY, BitVector, encode_bits
from rlzidx.succinct._elias_fano import encode_ascending, read_ascending
from rlzidx.succinct._extrema import encode_maxima
from rlzidx.succinct._keyed import encode_keyed
from rlzidx.succinct._packed import encode_table, read_table, tabulate
from rlzidx.succinct._partition import encode_partition
from rlzidx.succinct._probes import (
    EliasFano,
    KeyedTable,
    PartitionedRange,
    RangeMaxima,
    StepFunction,
    word_operations,
)
from rlzidx.succinct._steps import encode_steps
from rlzidx.succinct._wavelet import WaveletMatrix, encode_wavelet
from rlzidx.succinct._words import Reader

LENGTHS = [0, 1, 2, 7, 8, 9, 63, 64, 65, 127, 128, 129, 511, 512, 513, 1024, 4097]


def clustered(rng, count, universe):
    """Sorted values with dense clumps, repeats and long gaps."""
    centres = rng.integers(universe, size=4)
    clumps = rng.choice(centres, count) + rng.integers(40, size=count)
    values = np.where(rng.random(count) < 0.7, clumps, rng.integers(universe, size=count))
    return np.sort(np.minimum(values, universe - 1))


def probes(rng, values, universe):
    near = {value + step for value in values[:: len(values) // 200 + 1] for step in (-1, 0, 1)}
    chosen = near | {0, universe - 1, *rng.integers(universe, size=100).tolist()}
    return [value for value in chosen if 0 <= value < universe]


def test_word_operations():
    rng = np.random.default_rng(1)
    words = [0, 2**64 - 1, *(1 << bit for bit in range(64))]
    for word in words + rng.integers(2**64, size=300, dtype=np.uint64).tolist():
        ones = [bit for bit in range(64) if word >> bit & 1]
        assert word_operations(word) == ((len(ones), ones),) * 2


@pytest.mark.parametrize("width", range(58))
def test_packed_table(width):
    rng = np.random.default_rng(width)
    columns = [rng.integers(1 << bits, size=131) for bits in (3, width, 0, 57 - width)]
    columns[1][5] = (1 << width) - 1
    assert np.array_equal(read_table(Reader(encode_table(*columns), "table"), 4, 131), columns)


@pytest.mark.parametrize("columns", [([-1],), ([1 << 57],), ([1, 2], [3])])
def test_packed_table_refuses_what_it_cannot_hold(columns):
    with pytest.raises(ValueError, match="equally long"):
        encode_table(*columns)


@pytest.mark.parametrize("length", [*LENGTHS, 20_000])
@pytest.mark.parametrize("density", [0, 0.002, 0.5, 0.998, 1])
def test_bitvector(length, density):
    flags = np.random.default_rng(length).random(length) < density
    for hint_shift in 6, 9, RANK_ONLY:
        bits = BitVector(encode_bits(flags, hint_shift))
        assert [bits.get(place) for place in range(length)] == flags.tolist()
        assert [bits.rank(place) for place in range(length + 1)] == [0, *np.cumsum(flags)]
        for bit in 0, 1:
            places = np.flatnonzero(flags == bit).tolist()
            assert [bits.select(rank, bit) for rank in range(len(places))] == places


@pytest.mark.parametrize("count", LENGTHS)
@pytest.mark.parametrize("universe", [1, 100, 10**6, 2**45])
def test_elias_fano_and_keyed_table(count, universe):
    rng = np.random.default_rng(count)
    values = clustered(rng, count, universe).tolist()
    array = EliasFano(encode_ascending(values))
    table = KeyedTable(encode_keyed(values, universe - 1), universe - 1)
    assert read_ascending(Reader(encode_ascending(values), "ascending")).tolist() == values
    assert [array.get(i) for i in range(count)] == values
    for i in range(count - 1):
        assert array.neighbours(i) == (values[i], values[i + 1])
    for probe in probes(rng, values, universe):
        first, last = bisect_left(values, probe), bisect_right(values, probe)
        assert array.count_below(probe) == table.keys_below(probe) == first
        if last:
            assert array.last_at_most(probe) == (last - 1, values[last - 1])


@pytest.mark.parametrize("count", LENGTHS)
@pytest.mark.parametrize("longest", [1, 3, 9, 5000])
def test_partition(count, longest):
    rng = np.random.default_rng(count)
    sizes = rng.integers(1, longest + 1, count + 1)
    sizes[rng.integers(len(sizes))] += count  # One long part among short ones takes the far paths.
    edges = np.append(0, np.cumsum(sizes))
    parts = PartitionedRange(encode_partition(edges))
    assert [parts.start(number) for number in range(len(edges))] == edges.tolist()
    assert [parts.span(number) for number in range(len(sizes))] == list(pairwise(edges))
    for place in probes(rng, edges.tolist(), int(edges[-1])):
        number = bisect_right(edges, place) - 1
        assert parts.part_at(place) == (number, edges[number], edges[number + 1])


@pytest.mark.parametrize("count", LENGTHS[1:])
@pytest.mark.parametrize("kind", [np.int32, np.int64])
def test_passes_equal_numpy(count, kind):
    rng = np.random.default_rng(count)
    values, places = (rng.integers(top, size=count).astype(kind) for top in (2**31, count))
    assert np.array_equal(_passes.gather(values, places, -1), values[places - 1])
    assert _passes.running_totals(values, places).tolist() == [
        0,
        *accumulate(values[places].tolist()),
    ]
    flags = (values % 3 == 0).view(np.uint8)
    assert _passes.where(flags).tolist() == [*np.flatnonzero(flags), count]
    order, edges = _passes.counting_sort(places, count)
    assert np.array_equal(order, np.argsort(places, kind="stable"))
    assert np.array_equal(edges, np.searchsorted(np.sort(places), np.arange(count + 1)))
    assert np.array_equal(_passes.rows_of_samples(order, 8), np.argsort(order)[::8])
    distinct, coded = tabulate(values % 50)
    assert np.array_equal(distinct[coded], values % 50)
    cycle = np.append(0, 1 + rng.permutation(count - 1))
    successors = np.roll(cycle, -1)[np.argsort(cycle)].astype(kind)
    assert np.array_equal(_passes.follow_cycle(successors), cycle)


@pytest.mark.parametrize("count", LENGTHS)
@pytest.mark.parametrize("universe", [1, 300, 10**7, 2**46])
def test_step_function(count, universe):
    rng = np.random.default_rng(count)
    starts = np.unique(np.append(clustered(rng, count, universe), 0))
    values = rng.integers(1 - universe, universe, size=len(starts))
    for zone_count in 1, count:
        steps = StepFunction(encode_steps(starts, values, universe - 1, zone_count), universe - 1)
        for probe in probes(rng, starts.tolist(), universe):
            assert steps.value(probe) == values[np.searchsorted(starts, probe, "right") - 1]


@pytest.mark.parametrize("count", LENGTHS)
def test_range_maxima(count):
    rng = np.random.default_rng(count)
    values = rng.geometric(0.5, count)
    tree = RangeMaxima(encode_maxima(values))
    for least in 0, 2, 6, 10, 99:
        places = [-1, *np.flatnonzero(values >= least).tolist(), count]
        for place in range(count + 1):
            after = bisect_left(places, place)
            assert tree.previous_at_least(place, least) == places[after - 1]
            assert tree.next_at_least(place, least) == places[after]


@pytest.mark.parametrize("length", LENGTHS)
@pytest.mark.parametrize("alphabet", [1, 2, 5, 300, 2**40])
def test_wavelet_matrix(length, alphabet):
    rng = np.random.default_rng(length)
    symbols = rng.integers(alphabet, size=length)
    matrix = WaveletMatrix(encode_wavelet(symbols))
    assert [matrix.get(place) for place in range(length)] == symbols.tolist()
    for symbol in [*symbols[:10].tolist(), 0, alphabet, 4 * alphabet]:
        places = np.flatnonzero(symbols == symbol).tolist()
        for rank in range(0, len(places), 7):
            assert matrix.select(symbol, rank) == places[rank]
        for place in probes(rng, places[:20], length + 1):
            assert matrix.rank(symbol, place) == bisect_left(places, place)
    for _ in range(20):
        start, end = sorted(rng.integers(length + 1, size=2))
        low, high = sorted(rng.integers(alphabet + 2, size=2))
        expected = sorted({symbol for symbol in symbols[start:end] if low <= symbol < high})
        assert matrix.distinct(start, end, low, high).tolist() == expected


def test_a_structure_that_is_cut_short_is_refused():
    values = np.arange(0, 3000, 7)
    for bind, words in [
        (BitVector, encode_bits(values % 2 > 0, 6)),
        (EliasFano, encode_ascending(values)),
        (PartitionedRange, encode_partition(values)),
        (PartitionedRange, encode_partition(np.arange(99))),
        (RangeMaxima, encode_maxima(values)),
        (WaveletMatrix, encode_wavelet(values)),
        (lambda words: KeyedTable(words, 3000), encode_keyed(values, 3000)),
        (lambda words: StepFunction(words, 3000), encode_steps(values, values, 3000, 50)),
    ]:
        bind(words)
        for length in range(len(words)):
            with pytest.raises(IndexFileError, match="malformed"):
                bind(words[:length].copy())
