"""Exact search against a scan."""

import pickle
import random
from bisect import bisect_left, bisect_right
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
import pytest
from Bio.Seq import Seq

import naive
import rlzidx
from rlzidx.errors import MemoryLimitError
from rlzidx.index import engine_of
from rlzidx.phrases import encode
from rlzidx.search import pipeline, streaming
from rlzidx.search._patterns import Patterns
from rlzidx.search._searcher import NO_LIMIT, Searcher
from rlzidx.search.request import Request
from rlzidx.structures import RLZParse

STEPS_PER_LETTER = 32  # that a search may take before it turns to the LCP array


@pytest.fixture(scope="module", params=naive.LAYOUTS)
def population(request):
    rng = random.Random(5)
    genomes = [naive.random_text(rng, 6000)]
    for _ in range(60):
        genomes.append(naive.mutated(rng, rng.choice(genomes), 25))
    with naive.laid_out(request.param):
        return genomes, naive.index_of(genomes)


@pytest.mark.parametrize("seed", range(84))
@pytest.mark.usefixtures("any_layout")
def test_hits_equal_a_scan(seed):
    sequences = naive.collection(seed, [30, 400, 400, 1200][seed % 4])
    index = naive.index_of(sequences)
    patterns = [*naive.patterns(seed, sequences, 25), "AT", "Z", "".join(sequences) + "A"]
    strand = ["both", "+", "both", "-", "both"][seed % 5]
    expected = [naive.scan(sequences, pattern, strand) for pattern in patterns]
    hits = index.locate_many(patterns, strand)
    assert naive.rows(hits) == [hit for found in expected for hit in found]
    assert hits.query.tolist() == [query for query, found in enumerate(expected) for _ in found]
    assert (hits.end - hits.start).tolist() == [len(patterns[query]) for query in hits.query]
    assert index.count_many(patterns, strand).tolist() == list(map(len, expected))


@pytest.mark.parametrize("seed", range(21))
def test_the_parse_is_greedy(seed):
    sequences = naive.collection(seed)
    parse = RLZParse(naive.index_of(sequences))
    dictionary = parse.dictionary()
    assert dictionary == naive.reverse_complement(dictionary)
    for number, text in enumerate(sequences):
        done = 0
        for source, length in parse.phrases(number):
            assert dictionary[source : source + length] == text[done : done + length] != ""
            assert done + length == len(text) or text[done : done + length + 1] not in dictionary
            done += length
        assert done == len(text)


def test_primary_and_secondary_hits_are_both_reached(population):
    genomes, index = population
    parse = RLZParse(index)
    edges = [parse.phrases(number)[:, 1].cumsum().tolist() for number in range(len(genomes))]
    patterns = naive.patterns(1, genomes, 60, (4, 6, 12, 40, 3000))
    hits = index.locate_many(patterns)
    assert naive.rows(hits) == [hit for text in patterns for hit in naive.scan(genomes, text)]
    crossed = np.array(
        [
            bisect_left(edges[number], end) - bisect_right(edges[number], start)
            for number, start, end in np.c_[hits.sequence, hits.start, hits.end].tolist()
        ]
    )
    assert parse.is_primary(hits).tolist() == (crossed > 0).tolist()
    assert min((crossed == 0).sum(), (crossed == 1).sum()) > 100
    assert crossed.max() > 20


@pytest.mark.parametrize("band_shift", [0, 3, 12])
def test_every_shape_of_grid_rectangle(band_shift, monkeypatch):
    """Thousands of runs make short patterns too wide and too tall to read along either side."""
    monkeypatch.setattr(encode, "_BAND_SHIFT", band_shift)
    rng = random.Random(2)
    base = naive.random_text(rng, 20_000)
    genomes = [base, *(naive.mutated(rng, base, 250) for _ in range(24))]
    index = naive.index_of(genomes)
    assert index.stats()["runs"] > 10_000
    for length in 2, 3, 4, 6, 7, 9:
        pattern = naive.random_text(rng, length)
        assert naive.rows(index.locate(pattern, "+")) == naive.scan(genomes, pattern, "+")


def test_a_large_index_settles_early_splits_by_its_sources():
    """It takes over 65,536 runs, which also need more than the top 16 bits of a head."""
    rng = np.random.default_rng(3)
    base = rng.integers(4, size=150_000)
    changed = [np.where(rng.random(len(base)) < 0.012, base ^ 1 + n % 3, base) for n in range(24)]
    genomes = [
        np.frombuffer(b"ACGT", np.uint8)[codes].tobytes().decode() for codes in [base, *changed]
    ]
    genomes.append(genomes[1][:3000] * 2 + genomes[2][:3000])
    index = naive.index_of(genomes)
    assert index.stats()["d"] > 65_536
    patterns = naive.patterns(1, genomes, 60, (9, 26, 40, 150, 700))
    expected = [hit for pattern in patterns for hit in naive.scan(genomes, pattern)]
    assert naive.rows(index.locate_many(patterns)) == expected


@pytest.mark.parametrize("unit", ["A", "AC", pytest.param("GATTACA", marks=pytest.mark.long)])
def test_tandem_repeats_take_linear_work(unit):
    rng = random.Random(3)
    flank = naive.random_text(rng, 200)
    genomes = [flank + unit * 300 + flank[::-1]]
    genomes += [flank + unit * copies + "T" + unit * 900 for copies in range(2400, 2700, 7)]
    index = naive.index_of(genomes)
    for copies in 500, 1000, 2000:
        pattern = unit * copies
        searcher = Searcher(engine_of(index).store(), Request.checked("+"))
        assert searcher.count_one(pattern, NO_LIMIT) == len(naive.scan(genomes, pattern, "+"))
        steps, used_lcp = searcher.effort()
        assert used_lcp
        assert steps < (STEPS_PER_LETTER + 2) * len(pattern)
    assert naive.rows(index.locate(unit * 2650)) == naive.scan(genomes, unit * 2650)


@pytest.mark.parametrize("length", [9, 12, 24, 60])
def test_a_variant_at_every_place_of_a_pattern(population, length):
    """So the lead fails before, at and after the letter that makes it unique."""
    genomes, index = population
    windows = [genomes[-1][start : start + length] for start in range(600)]
    patterns = [text for text in windows if text not in genomes[0]][: 3 * length]
    patterns += [text[:n] + "N" + text[n + 1 :] for text in windows[:2] for n in range(length)]
    assert len(patterns) == 5 * length
    expected = [hit for pattern in patterns for hit in naive.scan(genomes, pattern)]
    assert naive.rows(index.locate_many(patterns)) == expected


def test_limit_and_unsorted(population):
    genomes, index = population
    for pattern in naive.patterns(2, genomes, 30, (2, 5, 9, 30)):
        expected = naive.scan(genomes, pattern)
        assert sorted(naive.rows(index.locate(pattern, sort=False))) == sorted(expected)
        assert (pattern in index) == bool(expected)
        assert index.count(pattern) == len(expected)
        for limit in 0, 1, 7, 100:
            found = naive.rows(index.locate(pattern, limit=limit))
            assert len(found) == min(limit, len(expected))
            assert found == sorted(set(found).intersection(expected), key=naive.public_order)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("budget", [50, 3000, 1 << 20])
def test_streaming_equals_one_batch(population, monkeypatch, threads, budget):
    genomes, index = population
    monkeypatch.setattr(streaming, "_HITS_SORTED_AT_ONCE", budget)
    monkeypatch.setattr("rlzidx.engine.queries.BATCH_PATTERNS", 150)
    patterns = naive.patterns(3, genomes, 200, (4, 8, 8, 20, 20, 300))
    whole = index.locate_many(patterns, threads=1)
    batches = list(index.iter_locate(iter(patterns), threads=threads, batch_size=700))
    assert all(0 < len(batch) <= 700 for batch in batches)
    for column in "query", "sequence", "start", "end", "strand":
        joined = np.concatenate([getattr(batch, column) for batch in batches])
        assert np.array_equal(joined, getattr(whole, column))
    assert sum(map(len, index.iter_locate("AC", limit=4321, threads=threads))) == 4321


def test_a_result_that_outgrows_memory_is_refused(population, monkeypatch):
    _, index = population
    monkeypatch.setattr(pipeline, "_FEW_HITS", 1000)
    patterns = ["ACGTA", "ACG", "GGATC"]
    assert len(index.locate_many(patterns)) == index.count_many(patterns).sum() > 5000
    monkeypatch.setattr(pipeline, "available_memory", lambda: 200_000)
    with pytest.raises(MemoryLimitError, match="iter_locate"):
        index.locate_many(patterns)


@pytest.mark.parametrize("threads", [1, 2, 16])
@pytest.mark.parametrize("count", [0, 1, 257, 200_000])
def test_tasks_cover_a_batch_and_never_grow(count, threads):
    tasks = pipeline.split_into_tasks(Patterns(["ACGT"] * count), Request.checked(), threads)
    assert [query for task in tasks for query in task] == list(range(count))
    lengths = list(map(len, tasks))
    assert lengths == sorted(lengths, reverse=True)
    if count == 200_000 and threads > 1:
        assert lengths[0] > 1000 > lengths[-threads]


def test_threads_share_one_index(population):
    genomes, index = population
    patterns = naive.patterns(4, genomes, 1500, (8, 20, 100))
    alone = index.locate_many(patterns, threads=1)
    assert naive.rows(index.locate_many(patterns, threads=4)) == naive.rows(alone)
    counts = np.bincount(alone.query, minlength=len(patterns)).tolist()
    assert index.count_many(patterns, threads=4).tolist() == counts
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(index.count, patterns)) == counts


def test_forms_of_patterns_and_results():
    index = rlzidx.build_from_records([("a one", "ttGAAUUCnn"), ("b", "")])
    for pattern in "gaattc", b"GAAUUC", Seq("GAATTC"), bytearray(b"GAATTC"), np.str_("GAATTC"):
        assert list(index.locate(pattern)) == [
            rlzidx.Hit(0, "a", "a", 2, 8, strand, 0) for strand in "+-"
        ]
    hits = index.locate_many(["CN", "GGG", "TTG"], "+")
    assert hits[-1] == (2, "a", "a", 0, 3, "+", 0)
    assert list(hits[hits.start > 0]) == [(0, "a", "a", 7, 9, "+", 0)]
    assert list(pickle.loads(pickle.dumps(hits))) == list(hits)
    assert len(index.locate_many([])) == len(index.count_many([])) == 0
    pytest.importorskip("pandas")
    assert [tuple(row) for row in hits.to_pandas().to_numpy()] == [(*hit, 0) for hit in hits]
    assert tuple(index.locate("GGG").to_pandas().columns) == (*rlzidx.Hit._fields, "sequence")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda index: index.count(""), "^the pattern is empty"),
        (lambda index: index.locate(""), "^the pattern is empty"),
        (lambda index: index.locate_many(["A", ""]), "query 1: the pattern is empty"),
        (lambda index: index.count("ACGT\n"), "white space"),
        (lambda index: index.count("AC\u00e9\ud800"), "not ASCII"),
        (lambda index: index.count("A", strand="plus"), "strand must be"),
        (lambda index: index.locate("A", limit=-1), "limit must be"),
        (lambda index: index.locate("A", mismatches=-1), "mismatches must be"),
        (lambda index: index.count_many(["A"], threads=0), "threads must be"),
        (lambda index: index.iter_locate("A", batch_size=0), "batch_size must be"),
    ],
)
def test_bad_requests(population, call, message):
    with pytest.raises(rlzidx.RlzidxError, match=message):
        call(population[1])


def test_columns_are_independent():
    index = rlzidx.build_from_records([("a", "CCGATTACACC")])
    hits = index.locate("TGTAATC")
    assert (
        index.extract(hits.sequence[0], hits.start[0], hits.end[0], None, hits.strand[0])
        == "TGTAATC"
    )
    hits = index.locate("GATTACA")
    hits.start -= 2
    hits.end += 2
    assert (hits[0].start, hits[0].end) == (0, 11)


def test_wrong_types(population):
    with pytest.raises(TypeError, match="put it in a list"):
        population[1].count_many("ACGT")
    for call in population[1].count_many, population[1].iter_locate:
        with pytest.raises(TypeError, match="mapping"):
            call({"name": "ACGT"})
    with pytest.raises(TypeError, match="not NoneType"):
        population[1].count(None)


@pytest.mark.parametrize("layout", naive.LAYOUTS)
@pytest.mark.parametrize("seed", range(2))
def test_counts_by_sample_of_drafts_whose_contigs_lie_together_or_apart(layout, seed):
    rng = random.Random(seed)
    genome = naive.random_text(rng, 3000)
    contigs = []
    for sample in range(8):
        cuts = [0, *sorted(rng.choices(range(3000), k=rng.choice([0, 5, 200]))), 3000]
        contigs += [(sample, genome[start:end]) for start, end in pairwise(cuts)]
    contigs += [(sample, genome[sample:]) for sample in (5, 0, 5)]
    with naive.laid_out(layout):
        index = rlzidx.build_from_records(
            (f"s{sample}#1#{number}", text) for number, (sample, text) in enumerate(contigs)
        )
    patterns = ["A", "C", genome[:9], genome[-9:], genome[1500:1530]]
    expected = np.zeros((len(patterns), 8), int)
    for row, pattern in zip(expected, patterns, strict=True):
        for number, *_ in naive.scan([text for _, text in contigs], pattern):
            row[contigs[number][0]] += 1
    assert np.array_equal(index.count_by_sample(patterns), expected)
