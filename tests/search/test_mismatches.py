"""Mismatches, degenerate letters and counts by sample against a scan."""

import random
import signal

import numpy as np
import pytest

import naive
import rlzidx
from rlzidx.search import streaming


def made_degenerate(rng, pattern):
    return "".join(rng.choice("NRYWSBK") if rng.random() < 0.2 else letter for letter in pattern)


@pytest.mark.parametrize("seed", range(70))
@pytest.mark.usefixtures("any_layout")
def test_hits_equal_a_scan(seed, monkeypatch):
    monkeypatch.setattr(streaming, "_HITS_SORTED_AT_ONCE", 60)
    rng = random.Random(seed)
    sequences = naive.collection(seed, [30, 200, 300][seed % 3])
    index = naive.index_of(sequences)
    for pattern in naive.patterns(seed, sequences, 5, (2, 6, 12, 23, 23, 60)):
        options = {"mismatches": rng.randint(0, 4), "degenerate": rng.random() < 0.4}
        pattern = made_degenerate(rng, pattern) if options["degenerate"] else pattern
        strand = rng.choice(["both", "both", "+", "-"])
        expected = naive.scan(sequences, pattern, strand, **options)
        assert naive.rows(index.locate(pattern, strand, **options)) == expected
        assert index.count(pattern, strand, **options) == len(expected)
        streamed = index.iter_locate(pattern, strand, **options)
        assert [hit for batch in streamed for hit in naive.rows(batch)] == expected
        by_sample = np.bincount([hit[0] for hit in expected], minlength=len(sequences))
        assert index.count_by_sample([pattern], strand, **options).tolist() == [by_sample.tolist()]
        some = naive.rows(index.locate(pattern, strand, limit=3, **options))
        assert len(set(some) & set(expected)) == len(some) == min(3, len(expected))


def test_a_batch_on_a_dictionary_large_enough_for_seeds_with_mismatches():
    rng = random.Random(1)
    base = naive.random_text(rng, 40_000)
    genomes = [base, *(naive.mutated(rng, base, 600, "ACGTACGTN") for _ in range(5))]
    index = naive.index_of(genomes)
    pieces = naive.patterns(1, genomes, 40, (14, 17, 23, 23))
    arrays = [np.frombuffer(text.encode(), np.uint8) for text in genomes]
    expected = []
    for query, piece in enumerate(pieces):
        for sign, text in (1, piece), (-1, naive.reverse_complement(piece)):
            for number, array in enumerate(arrays):
                ends = len(array) - len(text) + 1
                wrong = sum(array[at : at + ends] != ord(letter) for at, letter in enumerate(text))
                near = np.flatnonzero(wrong <= 3).tolist()
                expected += [(query, (number, start, sign, wrong[start])) for start in near]
    for most in 1, 2, 3:
        hits = index.locate_many(pieces, mismatches=most)
        found = zip(hits.query.tolist(), naive.rows(hits), strict=True)
        assert sorted(found) == sorted(hit for hit in expected if hit[1][3] <= most)


def test_many_mismatches_on_a_long_pattern():
    rng = random.Random(2)
    genomes = [naive.random_text(rng, 1500)]
    for _ in range(15):
        letters = list(rng.choice(genomes))
        for place in rng.sample(range(1500), 12):
            letters[place] = rng.choice("ACGTN")
        genomes.append("".join(letters))
    expected = naive.scan(genomes, genomes[7][200:1100], mismatches=20)
    assert 1 < len(expected) < len(genomes)
    hits = naive.index_of(genomes).locate(genomes[7][200:1100], mismatches=20)
    assert naive.rows(hits) == expected


def test_degenerate_letters_are_not_all_spelled_out():
    """4**40 spellings could never finish."""
    genome = naive.random_text(random.Random(3), 5000)
    pattern = genome[100:112] + "N" * 40 + genome[152:160]
    assert naive.rows(naive.index_of([genome]).locate(pattern, degenerate=True)) == [(0, 100, 1, 0)]


def test_ambiguous_letters_in_the_collection_match_nothing_when_degenerate():
    index = naive.index_of(["GGACNTCC"])
    assert index.count("ACNT", "+") == 1
    assert index.count("ACNT", "+", degenerate=True) == 0
    assert index.locate("ACNT", "+", degenerate=True, mismatches=1).mismatches.tolist() == [1]


@pytest.mark.parametrize(
    ("pattern", "most"), [("N" * 20, 0), ("ACGTACGTAC", 9), ("ACG", 50), ("ACGT" * 5, 13)]
)
def test_a_request_that_matches_everywhere_is_refused(pattern, most):
    index = naive.index_of([naive.random_text(random.Random(4), 5000)] * 250)
    with pytest.raises(rlzidx.RlzidxError, match="nearly everywhere"):
        index.count(pattern, mismatches=most, degenerate=True)
    assert len(index.locate(pattern, limit=2, mismatches=most, degenerate=True)) == 2


@pytest.mark.long
def test_a_signal_ends_a_search_that_would_take_days():
    index = naive.index_of(["A" * 900_000])

    def alarm(*_):
        raise TimeoutError

    previous = signal.signal(signal.SIGALRM, alarm)
    signal.setitimer(signal.ITIMER_REAL, 0.05)
    try:
        with pytest.raises(TimeoutError):
            index.count("A" * 400_000, mismatches=3000)
    finally:
        signal.signal(signal.SIGALRM, previous)
    assert index.count("A" * 899_999, "+") == 2


def test_count_by_sample_adds_up_a_sample_s_sequences():
    records = [("x#1#a", "GATTACA"), ("y#1#a", "GATTAGATT"), ("x#1#b", "AATC")]
    table = rlzidx.build_from_records(records).count_by_sample(["GATT", "CCC", "ACA"])
    assert table.tolist() == [[2, 2], [0, 0], [1, 0]]


@pytest.mark.parametrize("seed", range(7))
def test_the_last_letters_allow_no_mismatch(seed):
    sequences = naive.collection(seed)
    index, fixed = naive.index_of(sequences), 1 + seed % 4
    for pattern in naive.patterns(seed, sequences, 8, (3, 8, 20)):
        hits = index.locate(pattern, mismatches=2)
        ends = [
            naive.fold(text)[-fixed:] == naive.fold(pattern)[-fixed:] for text in hits.matched()
        ]
        assert list(index.locate(pattern, mismatches=2, three_prime=fixed)) == [
            hit for hit, is_kept in zip(hits, ends, strict=True) if is_kept
        ]
