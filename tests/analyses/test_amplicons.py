"""PCR products against a scan."""

import random

import pytest

import naive
import rlzidx


def naive_products(sequences, primers, most, shortest, longest):
    hits = [naive.scan(sequences, primer, "both", most, True) for primer in primers]
    products = []
    for sign in 1, -1:
        (lefts, rights), (left_size, right_size) = hits[::sign], list(map(len, primers))[::sign]
        for number, start, left_sign, left_wrong in lefts:
            for other, right_start, right_sign, right_wrong in rights:
                length = right_start + right_size - start
                facing = (number, left_sign, right_sign) == (other, 1, -1)
                if facing and max(shortest, left_size, right_size) <= length <= longest:
                    wrong = (left_wrong, right_wrong)[::sign]
                    products.append((number, start, start + length, -sign, *wrong))
    return [
        (f"s{number}", f"s{number}", start, end, end - start, "+" if minus < 0 else "-", *wrong)
        for number, start, end, minus, *wrong in sorted(products)
    ]


@pytest.mark.parametrize("seed", range(12))
def test_amplicons_equal_a_scan(seed):
    rng = random.Random(seed)
    base = naive.random_text(rng, 300)
    sequences = [naive.mutated(rng, base * rng.randint(1, 3), 4) for _ in range(6)] + [""]
    sequences[2] = naive.reverse_complement(sequences[2])
    reverse = naive.reverse_complement(base[rng.choice([22, 200]) :][:11])
    primers = base[20:28].replace("A", "R"), reverse
    options = rng.randint(0, 2), rng.choice([0, 0, 100]), rng.choice([350, 10**30])
    expected = naive_products(sequences, primers, *options)
    assert expected
    assert list(naive.index_of(sequences).amplicons(*primers, *options)) == expected


def test_amplicon_mistakes():
    index = naive.index_of(["ACGGTTCAGC"])
    assert len(index.amplicons("CCCC", "GCTG")) == 0
    with pytest.raises(rlzidx.RlzidxError, match="reverse primer holds 'X'"):
        index.amplicons("ACGG", "GCXG")
    with pytest.raises(rlzidx.RlzidxError, match="no length is from 9 to 3"):
        index.amplicons("ACGG", "GCTG", min_length=9, max_length=3)
