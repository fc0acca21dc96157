"""Drafts spell the same once moved onto another dictionary, and pruning keeps what they copy."""

import random

import numpy as np
import pytest

import naive
from rlzidx.reference._alphabet import LETTER_OF_CODE, fold
from rlzidx.reference._growth import GrowingDictionary
from rlzidx.reference._moving import LOST, Mover, spans_of
from rlzidx.reference._pruning import used_letters
from rlzidx.reference._spelling import draft_of_copies, spell_drafts, survey_drafts
from rlzidx.reference._text import encode_text


def codes_of(text):
    return fold(text.encode())[0]


def random_copies(rng, size, count):
    """From either strand, or across the centre."""
    starts = [rng.randrange(-size, size) for _ in range(count)] + [-size, size - 1, -20]
    return [(start, min(rng.choice([1, 12, 31, 32, 40, 300]), size - start)) for start in starts]


def draft_of(copies):
    return draft_of_copies(np.array(copies), np.arange(len(copies)))


@pytest.mark.parametrize("seed", range(20))
def test_a_moved_draft_spells_the_same(seed):
    rng = random.Random(seed)
    shared, own = (naive.random_text(rng, 900, "ACGT" * 30 + "NR") for _ in range(2))
    old = shared[:500] + own[: rng.choice([1, 200])] + shared[500:]
    new = naive.mutated(rng, shared[400:] + naive.reverse_complement(shared[:400]), 9)
    image = GrowingDictionary(codes_of(new)).view().draft(codes_of(old), np.zeros(0, np.int64))
    copies, both = random_copies(rng, len(old), 60), naive.reverse_complement(old) + old
    wanted = "".join(both[len(old) + start :][:length] for start, length in copies)

    moved = Mover(codes_of(old), *spans_of([image])).move(draft_of(copies))
    spelled, _ = spell_drafts(encode_text(codes_of(new), 2), [moved], len(wanted), False)
    assert bytes(spelled[: len(wanted)]).translate(LETTER_OF_CODE).decode() == wanted
    assert 0 < survey_drafts([moved], 0)[2].sum() < len(wanted) * 2 // 3  # literals


def test_spans_must_make_up_the_dictionary():
    with pytest.raises(ValueError, match="do not make up"):
        Mover(codes_of("ACGT"), np.array([1, 2]), np.array([0, LOST]))


@pytest.mark.parametrize("seed", range(20))
def test_the_letters_of_long_copies_are_used(seed):
    rng, size = random.Random(seed), 3000
    copies = random_copies(rng, size, rng.choice([0, 10, 60]))
    wanted = {
        place if place >= 0 else -1 - place
        for start, length in copies
        if length >= 32
        for place in range(start, start + length)
    }
    found = used_letters(size, [draft_of(copies[:2]), draft_of(copies[2:])])
    assert set(np.flatnonzero(found).tolist()) == wanted
