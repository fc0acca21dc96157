"""Folding, suffix arrays, the FM-index, LCP and the growing dictionary against naive versions."""

import random
from itertools import takewhile

import numpy as np
import pytest

import naive
from rlzidx.reference._alphabet import COMPLEMENT_OF_CODE, LETTER_OF_CODE, both_strands, fold
from rlzidx.reference._dictionary import Dictionary, encode_dictionary
from rlzidx.reference._growth import GrowingDictionary, spell_draft
from rlzidx.reference._lcp import encode_lcp
from rlzidx.reference._sais import sort_integer_suffixes
from rlzidx.reference.suffix_array import sort_suffixes


def codes_of(text):
    return fold(text.encode())[0]


def letters_of(codes):
    return bytes(codes).translate(LETTER_OF_CODE).decode()


def texts():
    rng = random.Random(1)
    for length in 1, 2, 31, 32, 33, 64, 2047, 2048:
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
    dictionary = Dictionary(encode_dictionary(codes, sort_suffixes(codes)))

    assert letters_of(dictionary.codes(0, len(text))) == text
    for _ in range(200):
        start = rng.randint(0, len(text))
        end = min(len(text), start + rng.choice([0, 1, 27, 28, 29, 100, 600]))
        assert letters_of(dictionary.codes(start, end)) == text[start:end]
    assert dictionary.positions(0, len(order)).tolist() == order
    for row in range(1, len(order)):
        pairs = zip(raw[order[row - 1] :], raw[order[row] :], strict=False)
        assert dictionary.lcp(row) == len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))

    for pattern in naive.patterns(1, [text], 25, (1, 2, 5, 9, 40, 150)):
        pattern = naive.mutated(rng, pattern, 1) or "A"
        found = dictionary.positions(*dictionary.rows(codes_of(pattern)))
        assert sorted(found) == [start for start, _ in naive.sites(text, pattern, 0, False)]
        for start, (length, *rows) in enumerate(dictionary.matching_statistics(codes_of(pattern))):
            match = pattern[start : start + length]
            assert match in text
            assert start + length == len(pattern) or pattern[start : start + length + 1] not in text
            assert tuple(rows) == (dictionary.rows(codes_of(match)) if match else (0, len(order)))


def test_lcp_is_the_same_in_any_window_and_width():
    codes = both_strands(codes_of("".join(naive.collection(0))))
    order = sort_suffixes(codes)
    whole = encode_lcp(codes, order, len(codes))
    for window in 100, len(codes) // 2, len(codes) - 1:
        assert np.array_equal(encode_lcp(codes, order.astype(np.int64), window), whole)


@pytest.mark.parametrize("seed", range(20))
def test_drafts_spell_their_sequences(seed):
    sequences = naive.collection(seed, 3000)
    shared = GrowingDictionary(codes_of(sequences[0]))
    growing = GrowingDictionary(shared.codes())
    drafts = [growing.absorb(*shared.draft(codes_of(text))) for text in sequences]
    text = both_strands(growing.codes())
    assert [letters_of(spell_draft(text, *draft)) for draft in drafts] == sequences
