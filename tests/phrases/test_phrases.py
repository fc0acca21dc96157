"""The parse and each structure over phrases, against plain lists made from the parse."""

import random

import numpy as np
import pytest

import naive
from rlzidx.index import engine_of
from rlzidx.phrases._greedy import GreedyParser
from rlzidx.phrases._probes import Probes
from rlzidx.reference._alphabet import fold
from rlzidx.structures import RLZParse


class Plain:
    """R and its suffix array, as lists."""

    def __init__(self, sequences):
        index = naive.index_of(sequences)
        self.probes, self.text = Probes(engine_of(index).store()), RLZParse(index).dictionary()
        self.numbers, order = (
            array.tolist() for array in engine_of(index).store().phrase_sequence(True)
        )
        uses = [use for n in range(len(sequences)) for use in RLZParse(index).phrases(n).tolist()]
        self.extents = dict(
            zip((phrase for phrase in self.numbers if phrase > 1), uses, strict=True)
        )
        self.order = sorted(range(len(self.numbers)), key=lambda start: self.numbers[start:])
        assert order == self.order

    def spelling(self, phrase):
        start, length = self.extents[phrase]
        return self.text[start : start + length]


@pytest.fixture
def plain(seed, any_layout):
    rng = random.Random(seed)
    base = naive.random_text(rng, 1500, ["ACGT", "AC", "ACGT" * 9 + "N"][seed % 3])
    genomes = [base]
    for _ in range(30):
        genomes.append(naive.mutated(rng, rng.choice(genomes), rng.choice([0, 2, 12])))
    return Plain(genomes)


@pytest.mark.parametrize("seed", range(8))
def test_sources_in_a_rectangle(plain, seed):
    rng = random.Random(seed)
    for _ in range(300):
        first = rng.choice([0, rng.randrange(len(plain.text))])
        last = rng.randint(first + 1, len(plain.text))
        end = rng.randint(last, len(plain.text))
        ends = range(end, end + rng.choice([1, 9, 10**6]))
        expected = [
            (start, start + length, plain.numbers.count(phrase), phrase)
            for phrase, (start, length) in plain.extents.items()
            if first <= start < last and start + length in ends
        ]
        assert sorted(plain.probes.sources(first, last, ends.start, ends.stop)) == sorted(expected)


@pytest.mark.parametrize("seed", range(8))
def test_backward_steps_and_the_grid(plain, seed):
    rng, count = random.Random(seed), len(plain.extents) + 2
    row_of = {start: row for row, start in enumerate(plain.order)}
    heads = [plain.numbers[start - 1] for start in plain.order]
    ending_of = {plain.probes.phrase_of_ending(ending): ending for ending in range(count)}
    for _ in range(200):
        first = rng.randrange(len(heads))
        rows = range(first, min(len(heads), first + rng.choice([1, 5, 80, 10**4])))
        phrase = rng.choice([heads[first], rng.randrange(2, count)])
        expected = [row_of[plain.order[row] - 1] for row in rows if heads[row] == phrase > 1]
        if phrase > 1:
            assert list(range(*plain.probes.prepend(phrase, rows.start, rows.stop))) == expected
        low = rng.randrange(2, count)
        endings = range(low, min(count, low + rng.choice([1, 4, 10**4])))
        crossings = plain.probes.crossings(rows.start, rows.stop, endings.start, endings.stop)
        found = [(row, ending) for first, last, ending in crossings for row in range(first, last)]
        assert sorted(found) == [
            (row, ending_of[heads[row]]) for row in rows if ending_of[heads[row]] in endings
        ]


@pytest.mark.parametrize("seed", range(8))
def test_phrases_by_their_starts_and_ends(plain, seed):
    rng = random.Random(seed)
    for phrase in rng.choices(list(plain.extents), k=100):
        size = rng.choice([1, 2, 4, 9, 30, 10**4])
        start, end = plain.spelling(phrase)[:size], plain.spelling(phrase)[-size:]
        found = range(*plain.probes.starting_with(fold(start.encode())[0]))
        assert set(found) == {
            phrase for phrase in plain.extents if plain.spelling(phrase).startswith(start)
        }
        endings = range(*plain.probes.ending_with(fold(naive.reverse_complement(end).encode())[0]))
        assert set(map(plain.probes.phrase_of_ending, endings)) == {
            phrase for phrase in plain.extents if plain.spelling(phrase).endswith(end)
        }


def checked_greedy(sequences):
    index = naive.index_of(sequences)
    parse = RLZParse(index)
    dictionary = parse.dictionary()
    for number, text in enumerate(sequences):
        done = 0
        for source, length in parse.phrases(number):
            assert dictionary[source : source + length] == text[done : done + length]
            assert done + length == len(text) or text[done : done + length + 1] not in dictionary
            done += length
        assert done == len(text)
    return index


@pytest.mark.parametrize("seed", range(8))
def test_a_parse_that_meets_the_same_again_is_the_greedy_one(seed):
    """Copies that end alike but before other letters, near-repeats, and runs of rare letters."""
    rng = random.Random(seed)
    unit = naive.random_text(rng, 200)
    base = "".join(naive.mutated(rng, unit, 3) + naive.random_text(rng, 150) for _ in range(5))
    places, sequences = sorted(rng.sample(range(len(base)), 12), reverse=True), [base]
    for _ in range(80):
        text = base
        for place in places:
            change = rng.choice([*"ACGTNR", rng.choice("NNR-") * rng.choice([15, 16, 17, 33, 90])])
            if rng.random() < 0.4:
                text = text[:place] + change + text[place + len(change) :]
        sequences.append(rng.choice([text, text[: places[0]], naive.reverse_complement(text)]))
    # One copy of a repeat goes on with A and the other with C, so only G and T end the phrase.
    repeat = naive.random_text(rng, 100)
    sequences[0] += f"{repeat}A{naive.random_text(rng, 50)}{repeat}C"
    checked_greedy(sequences + [repeat + rng.choice("ACGT") + base[:60] for _ in range(80)])


def test_a_parse_in_segments_is_the_greedy_one():
    """Sequences of several segments, with phrases and a gap that span the cuts."""
    rng = random.Random(1)
    base = naive.random_text(rng, 110_000)
    gapped = base[:30_000] + "N" * 40_000 + base[65_536:]
    sequences = [base, naive.mutated(rng, base, 2), "", naive.mutated(rng, base, 400), gapped]
    index = checked_greedy(sequences)
    with pytest.raises(ValueError, match="lacks code 90"):
        codes, no_holes = fold(b"ACZ" + b"A" * 16)[0], np.zeros((0, 3), np.int64)
        GreedyParser(engine_of(index).store().dictionary, 0).parse(codes, np.array([3]), no_holes)
