"""An append keeps the dictionary while that wastes little, and answers as a fresh build does."""

import random

import numpy as np
import pytest

import naive
import rlzidx
from rlzidx.construction import appending
from rlzidx.structures import RLZParse

pytestmark = pytest.mark.filterwarnings("ignore::rlzidx.RlzidxWarning")


def write_genomes(folder, sequences):
    paths = [folder / f"g{number:03}.fa" for number in range(len(sequences))]
    for path, text in zip(paths, sequences, strict=True):
        path.write_text(f">{path.stem}\n{text}\n")
    return paths


def assert_same_answers(index, sequences, seed):
    assert [str(record.seq) for record in index.records()] == sequences
    patterns = naive.patterns(seed, sequences, 30, (5, 9, 14, 40, 300))
    expected = [hit for pattern in patterns for hit in naive.scan(sequences, pattern)]
    assert naive.rows(index.locate_many(patterns)) == expected


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.usefixtures("any_layout")
def test_keeping_the_dictionary_changes_no_answer(seed, tmp_path, monkeypatch):
    monkeypatch.setattr(appending, "_WASTE_ALLOWED", 10**6)
    rng = random.Random(seed)
    genomes = [naive.random_text(rng, 2000)]
    for _ in range(60):
        genomes.append(naive.mutated(rng, rng.choice(genomes), rng.choice([0, 8])))
    genomes += [genomes[-1], "", naive.random_text(rng, 300) + genomes[3].lower(), genomes[5]]
    paths = write_genomes(tmp_path, genomes)
    index = rlzidx.build(paths[:59])
    dictionary = RLZParse(index).dictionary()
    for count in range(60, len(paths) + 1):
        index = index.append(paths[count - 1])
        assert RLZParse(index).dictionary() == dictionary
        assert_same_answers(index, genomes[:count], seed)


def test_a_letter_that_the_dictionary_lacks_is_added(tmp_path, monkeypatch):
    monkeypatch.setattr(appending, "_WASTE_ALLOWED", 10**6)
    base = naive.random_text(random.Random(1), 3000, "AT")
    for extra in "G", "N", "N" * 50, "Y" * 3 + base[:40] + "R":
        genomes = [base, base[:900] + extra + base[900:]]
        first, second = write_genomes(tmp_path, genomes)
        assert_same_answers(rlzidx.build(first).append(second), genomes, 1)


def test_many_appends_stay_near_the_size_of_a_fresh_build(tmp_path):
    """Each brings one gene, which later genomes share, so none is worth a new dictionary alone."""
    rng = random.Random(2)
    genomes = [naive.random_text(rng, 60_000)]
    for _ in range(60):
        genomes.append(
            naive.mutated(rng, rng.choice(genomes[-3:]), 5) + naive.random_text(rng, 300)
        )
    paths = write_genomes(tmp_path, genomes)
    index, sizes = rlzidx.build(paths[:2]), []
    for count in range(3, len(paths) + 1):
        index.append(paths[count - 1]).save(tmp_path / "x.rlz")
        index = rlzidx.load(tmp_path / "x.rlz")
        sizes.append(index.stats()["n"])
        if count % 10 == 1:
            assert index.stats()["bytes"] < 1.1 * rlzidx.build(paths[:count]).stats()["bytes"]
    sorted_again = np.count_nonzero(np.diff(sizes))
    assert 0 < sorted_again < len(sizes) * 2 // 3
    assert_same_answers(index, genomes, 2)
