"""PCR products against a scan."""

import itertools
import random

import pytest

import naive
import rlzidx


def naive_products(sequences, primers, mismatches, shortest, longest, **options):
    """A primer on the plus strand and the other on the minus strand, both within the product."""
    products = []
    for number, text in enumerate(sequences):
        sites = [
            list(naive.sites(text, primer, mismatches, degenerate=True, **options))
            for primer in primers
        ]
        shifts = [0, len(text)] if options.get("circular") else [0]
        for sign in 1, -1:
            for left, right, shift in itertools.product(*sites[::sign], shifts):
                start, end = left[0], right[1] + shift
                if (
                    (left[2], right[2]) == (1, -1)
                    and start <= right[0] + shift
                    and left[1] <= end
                    and shortest <= end - start <= min(longest, len(text))
                ):
                    wrong = (left[3], right[3])[::sign]
                    products.append((number, start, end, -sign, sum(wrong), *wrong))
    best = {}  # With edits, two sites of a primer can share their outer end.
    for number, start, end, minus, _, *wrong in sorted(products):
        place = f"s{number}", f"s{number}", start, end, end - start, "+" if minus < 0 else "-"
        best.setdefault(place, wrong)
    return [(*place, *wrong) for place, wrong in best.items()]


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


@pytest.mark.parametrize("circular", [False, True], ids=["lines", "circles"])
@pytest.mark.parametrize("kind", ["mismatches", "edits"])
@pytest.mark.parametrize("seed", range(6))
def test_edits_clamps_and_circles_equal_a_scan(seed, kind, circular):
    rng = random.Random(seed)
    base = naive.random_text(rng, 60)
    reverse = naive.reverse_complement(base[[40, 12, 44][seed % 3] :][:15])
    primers = base[5:19].replace("A", "R", 1), reverse
    under_the_clamp = base[:17] + naive.reverse_complement(base[17]) + base[18:] + base
    sequences = ["", under_the_clamp]
    for _ in range(25):
        text = naive.edited(rng, base * rng.randint(1, 2), rng.randint(0, 6))
        cut = rng.randrange(len(text))
        text = text[cut:] + text[:cut]
        sequences.append(rng.choice([text, naive.reverse_complement(text)]))
    index, most = naive.index_of(sequences), 1 + seed % 2
    mismatches, edits = (0, most) if kind == "edits" else (most, 0)
    bounds = rng.choice([0, 0, 50]), rng.choice([85, 10**30])
    results = []
    for three_prime in 0, rng.randint(2, 5):
        options = {"edits": edits, "three_prime": three_prime, "circular": circular}
        results.append(naive_products(sequences, primers, mismatches, *bounds, **options))
        assert list(index.amplicons(*primers, mismatches, *bounds, **options)) == results[-1]
        options |= {"mismatches": mismatches, "min_length": bounds[0], "max_length": bounds[1]}
        missing = next(index.iter_amplicons([("x", *primers)], missing=True, **options))
        assert missing.notes[0].startswith(f"x: {len(results[-1])} product")
        assert {*missing.sample} == {*index.samples} - {row[0] for row in results[-1]}
    assert results[0] != results[1] != []


def test_amplicon_mistakes():
    index = naive.index_of(["ACGGTTCAGC"])
    assert len(index.amplicons("CCCC", "GCTG")) == 0
    with pytest.raises(rlzidx.RlzidxError, match="reverse primer holds 'X'"):
        index.amplicons("ACGG", "GCXG")
    with pytest.raises(rlzidx.RlzidxError, match="no length is from 9 to 3"):
        index.amplicons("ACGG", "GCTG", min_length=9, max_length=3)
