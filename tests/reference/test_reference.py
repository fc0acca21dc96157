"""Folding, suffix arrays, the FM-index, LCP and the growing dictionary against naive versions."""

import random
from itertools import takewhile

import numpy as np
import pytest
from pydivsufsort import divsufsort, kasai

import naive
from rlzidx.reference import encode
from rlzidx.reference._alphabet import COMPLEMENT_OF_CODE, LETTER_OF_CODE, fold
from rlzidx.reference._growth import GrowingDictionary
from rlzidx.reference._keysort import sort_by_keys
from rlzidx.reference._resorting import resort_suffixes
from rlzidx.reference._sais import sort_integer_suffixes
from rlzidx.reference._spelling import spell_drafts, survey_drafts
from rlzidx.reference._text import checked_text, encode_text
from rlzidx.succinct._words import Reader


def codes_of(text):
    return fold(text.encode())[0]


def letters_of(codes):
    return bytes(codes).translate(LETTER_OF_CODE).decode()


def both_strands(codes):
    return np.append(codes_of(naive.reverse_complement(letters_of(codes))), codes)


def dictionary_of(text, strands=2, threads=1):
    return encode.index_text(encode_text(codes_of(text), strands), threads)


def texts():
    rng = random.Random(1)
    for length in 1, 2, 31, 32, 33, 64, 95, 96, 2047, 2048:
        yield naive.random_text(rng, length)
    yield "A" * 300
    yield "ACG" * 200 + "N" * 130 + "ACG" * 70
    yield naive.random_text(rng, 1500, "ACGT" * 20 + "NRY-")
    yield naive.random_text(rng, 1200) + "N" + naive.random_text(rng, 1200)
    yield naive.random_text(rng, 500, "ACDEFGHIKLMNPQRSTVWY*")


def test_complementing_is_an_involution():
    assert COMPLEMENT_OF_CODE.translate(COMPLEMENT_OF_CODE) == bytes(range(256))


def test_fold_keeps_what_it_removes():
    codes, case, uracil = fold(b"ACGTACGTACGTacgu-nuUACGUACGUACGUACGT")
    assert letters_of(codes) == "ACGTACGTACGTACGT-NTTACGTACGTACGTACGT"
    assert (case.tolist(), uracil.tolist()) == ([12, 19], [15, 35])


@pytest.mark.parametrize("byte", [0, 1, 9, 32, 127, 128, 193, 255])
def test_fold_names_a_byte_that_is_no_letter(byte):
    with pytest.raises(ValueError, match=f"{byte:#04x} at position 12 "):
        fold(b"ACGTACGTACG" + bytes([byte]) + b"ACGTACGTACGT")


@pytest.mark.parametrize("seed", range(60))
def test_integer_suffix_sorting(seed):
    rng = random.Random(seed)
    alphabet = rng.choice([1, 2, 3, 50, 1000])
    text = [rng.randrange(alphabet) for _ in range(rng.choice([0, 1, 2, 5, 40, 300]))]
    text *= rng.choice([1, 1, 2, 5])
    order = sort_integer_suffixes(np.array(text, np.int64), alphabet)
    assert order.tolist() == sorted(range(len(text)), key=lambda start: text[start:])


@pytest.mark.parametrize("forward", list(texts()), ids=lambda text: f"{text[:6]}-{len(text)}")
def test_dictionary(forward):
    rng = random.Random(len(forward))
    codes = both_strands(codes_of(forward))
    text, raw = naive.reverse_complement(forward) + forward, bytes(codes)
    order = sorted(range(len(raw) + 1), key=lambda start: raw[start:])
    dictionary = dictionary_of(forward)

    assert letters_of(dictionary.codes(0, len(text))) == text
    for name, words in checked_text(Reader.of(dictionary.sections, "dictionary.text")).items():
        assert np.array_equal(words, dictionary.sections[name])
    for _ in range(200):
        start = rng.randint(0, len(text))
        end = min(len(text), start + rng.choice([0, 1, 27, 28, 29, 100, 600]))
        assert letters_of(dictionary.codes(start, end)) == text[start:end]
        altered = naive.mutated(rng, text[start:end], rng.randint(0, 1), "ACGTNAAAT") + "A"
        shared = len(list(takewhile(bool, map(str.__eq__, altered, text[start:]))))
        assert dictionary.match_length(start, codes_of(altered)) == shared
        if start < end:
            (row,) = dictionary.first_rows(np.array([start]), np.array([end - start]))
            assert row == dictionary.rows(codes[start:end])[0]
    assert dictionary.positions(range(len(order))).tolist() == order
    assert dictionary.rows_at(order, dictionary.inverse_samples()).tolist() == list(
        range(len(order))
    )
    for row in range(1, len(order)):
        pairs = zip(raw[order[row - 1] :], raw[order[row] :], strict=False)
        assert dictionary.lcp(row) == len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))

    for pattern in naive.patterns(1, [text], 25, (1, 2, 5, 9, 40, 150)):
        pattern = naive.mutated(rng, pattern, 1) or "A"
        found = dictionary.positions(range(*dictionary.rows(codes_of(pattern))))
        assert sorted(found) == [start for start, _ in naive.matches(text, pattern, 0, False)]
        for start, (length, *rows) in enumerate(dictionary.matching_statistics(codes_of(pattern))):
            match = pattern[start : start + length]
            assert match in text
            assert start + length == len(pattern) or pattern[start : start + length + 1] not in text
            assert tuple(rows) == (dictionary.rows(codes_of(match)) if match else (0, len(order)))


def long_repeats():
    """Repeats that outlast the search for a walk's start, an overlap, and the LCP's slack."""
    rng = random.Random(2)
    unit, other = naive.random_text(rng, 7000), naive.random_text(rng, 3000, "ACGT" * 50 + "N")
    yield other + unit + other[::-1] + unit + "T" + unit
    yield unit + "A" * 6000 + other + "CA" * 3000
    yield "GATTACA" * 1920


@pytest.mark.parametrize("forward", list(long_repeats()), ids=len)
def test_positions_and_lcp_in_long_repeats(forward):
    codes, dictionary = both_strands(codes_of(forward)), dictionary_of(forward)
    order = divsufsort(codes)
    assert dictionary.positions(range(1, len(codes) + 1)).tolist() == order.tolist()
    assert [dictionary.lcp(row) for row in range(2, len(codes) + 2)] == kasai(codes, order).tolist()


@pytest.mark.parametrize("forward", [*texts(), *long_repeats()], ids=len)
def test_the_sections_do_not_depend_on_the_pieces(forward, monkeypatch):
    whole = dictionary_of(forward).sections
    monkeypatch.setattr(encode, "_SHORTEST_PIECE", 1)
    monkeypatch.setattr(encode, "_INTERVALS_PER_TASK", 256)
    for letters, threads in (len(forward), 1), (len(forward) // 3, 2), (1, 1):
        monkeypatch.setattr(encode, "_SORTED_AT_ONCE", letters)
        pieced = dictionary_of(forward, 2, threads).sections
        assert all(np.array_equal(pieced[name], whole[name]) for name in whole)


@pytest.mark.parametrize("seed", range(20))
def test_drafts_spell_their_sequences(seed):
    sequences = naive.collection(seed, 3000)
    growing = GrowingDictionary(codes_of(sequences[0]))
    view, codes = growing.view(), codes_of("".join(sequences))
    ends = np.cumsum([len(text) for text in sequences])
    first = view.draft(codes, ends)
    draft = growing.absorb(first, ends, 1000)
    text = encode_text(np.append(growing.view().codes(), codes_of("A")), 2)
    for abridge in False, True:
        spelled, holes = spell_drafts(text, [draft], len(codes), abridge)
        both = both_strands(np.append(growing.view().codes(), codes_of("A")))
        for start, end, source in holes:
            spelled[start:end] = both[source : source + end - start]
        assert letters_of(spelled[: len(codes)]) == "".join(sequences)
    _, beyond, literals = survey_drafts([draft], 0)
    assert beyond + literals.sum() == len(codes)
    # A view stays as it was, and is what a dictionary of just its letters would give.
    assert view.draft(codes, ends) == first
    assert GrowingDictionary(view.codes()).view().draft(codes, ends) == first


@pytest.mark.parametrize("forward", [*texts(), *long_repeats()], ids=len)
def test_sorting_by_keys_is_right_or_gives_up(forward):
    rng = random.Random(1)
    near_copies = "".join(naive.mutated(rng, forward[:300], 9, "ACGTN") for _ in range(20))
    for codes in (
        codes_of(forward),
        codes_of(near_copies + naive.random_text(rng, 60_000) + "A" * 30),
    ):
        order = sort_by_keys(codes)
        assert order is None or order.tolist() == divsufsort(codes).tolist()
    assert order is not None or "E" in forward


@pytest.mark.parametrize("seed", range(80))
def test_resorting_a_text_that_has_grown(seed):
    rng = random.Random(seed)
    alphabet = rng.choice([2, 3, 40])
    pool = [
        [rng.randrange(2, alphabet + 1) for _ in range(rng.choice([0, 2, 9]))] for _ in range(6)
    ]
    old, new = (
        [symbol for _ in range(count) for symbol in [*rng.choice(pool), *rng.choice(pool), 1]]
        for count in (rng.choice([1, 300]), rng.randint(1, 3))
    )
    text = np.array([*old, *new, 0], np.int32)
    order = resort_suffixes(text, sort_integer_suffixes(np.array([*old, 0]), 41), 41)
    assert order.tolist() == sort_integer_suffixes(text, 41).tolist()
