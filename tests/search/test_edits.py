import random

import numpy as np
import pytest

import naive
import rlzidx
from cli_support import build, fail, succeed
from rlzidx.search import streaming

pytestmark = pytest.mark.filterwarnings("ignore::rlzidx.RlzidxWarning")


def ends_of(hits):
    """(sequence, strand, the end along that strand, distance)."""
    columns = (
        hits.sequence,
        hits.strand,
        np.where(hits.strand > 0, hits.end, hits.start),
        hits.mismatches,
    )
    return sorted(zip(*(column.tolist() for column in columns), strict=True))


def scan(sequences, pattern, *options):
    found, pattern = [], naive.fold(pattern)
    for number, text in enumerate(sequences):
        found += [(number, 1, *hit) for hit in naive.edit_ends(naive.fold(text), pattern, *options)]
        turned = naive.edit_ends(naive.reverse_complement(text), pattern, *options)
        found += [(number, -1, len(text) - end, distance) for end, distance in turned]
    return sorted(found)


@pytest.mark.parametrize("seed", range(42))
def test_hits_equal_a_table_of_every_sequence(seed, any_layout):
    sequences, rng = naive.collection(seed, 250), random.Random(seed)
    index = naive.index_of(sequences)
    for pattern in naive.patterns(seed, sequences, 10, (6, 12, 23, 23, 40, 150)):
        edits, degenerate, three_prime = (
            rng.choice([1, 2, 3, 5, 9]),
            rng.random() < 0.3,
            rng.choice([0, 0, 0, 3]),
        )
        pattern = naive.edited(rng, pattern, rng.randint(0, edits))
        if degenerate:
            pattern = "".join(
                rng.choice("NRYWB") if rng.random() < 0.1 else letter for letter in pattern
            )
        if len(pattern) <= 2 * edits:
            continue
        options = {"edits": edits, "degenerate": degenerate, "three_prime": three_prime}
        hits = index.locate(pattern, **options)
        assert ends_of(hits) == scan(sequences, pattern, edits, degenerate, three_prime)
        assert (
            index.count(pattern, **options)
            == index.count_by_sample([pattern], **options).sum()
            == len(hits)
        )
        assert naive.rows(hits) == sorted(naive.rows(hits), key=naive.public_order)
        assert len(index.locate(pattern, limit=2, **options)) == min(2, len(hits))
        for text, distance in list(zip(hits.matched(), hits.mismatches, strict=True))[:5]:
            assert (
                naive.distances(naive.fold(text), naive.fold(pattern), degenerate, three_prime)[-1]
                == distance
            )


@pytest.mark.parametrize("edits", [1, 2, 3])
def test_seeds_with_edits_of_their_own_miss_nothing(edits):
    """In a large dictionary the seeds are long, and are spelled with edits."""
    rng = random.Random(edits)
    patterns = [naive.random_text(rng, 17, rng.choice(["ACGT", "AAC"])) for _ in range(4)]
    planted = [
        "".join(
            naive.edited(rng, pattern, edits) + naive.random_text(rng, 9) for pattern in patterns
        )
        for _ in range(60)
    ]
    sequences = [naive.random_text(rng, 60_000), *planted]
    index = naive.index_of(sequences)
    for pattern in patterns:
        assert ends_of(index.locate(pattern, edits=edits)) == scan(sequences, pattern, edits)


def test_a_distance_that_stays_level_through_a_long_run():
    sequences = ["GG" + lead + "A" * 700 + tail for lead in ("C", "T", "") for tail in ("", "GG")]
    index = naive.index_of([*sequences, *map(naive.reverse_complement, sequences)])
    for pattern in "C" + "A" * 9, "A" * 10, "A" * 9 + "G":
        expected = scan([str(record.seq) for record in index.records()], pattern, 1)
        assert ends_of(index.locate(pattern, edits=1)) == expected != []


def test_streamed_hits_are_the_same(monkeypatch):
    monkeypatch.setattr(streaming, "_HITS_SORTED_AT_ONCE", 5)
    sequences = naive.collection(3)
    index, patterns = naive.index_of(sequences), naive.patterns(1, sequences, 9, (9, 20))
    streamed = [hit for hits in index.iter_locate(patterns, edits=2) for hit in hits]
    assert streamed == list(index.locate_many(patterns, edits=2)) != []


@pytest.mark.parametrize("seed", range(4))
def test_a_circle_has_the_hits_of_a_table_wherever_it_is_cut(seed):
    rng = random.Random(seed)
    circle = naive.random_text(rng, 70)
    pattern = naive.edited(rng, circle[20:40], 2) + circle[40:43]
    turns = [circle[cut:] + circle[:cut] for cut in range(70)]
    sequences = [*turns, *map(naive.reverse_complement, turns)]
    options = {"edits": 3, "three_prime": 3 * (seed % 2), "circular": True}
    expected = []
    for start, end, strand, distance in naive.sites(circle, pattern, **options):
        for cut in range(70):
            for number, first, sign in (cut, start - cut, strand), (70 + cut, cut - end, -strand):
                span = first % 70, first % 70 + end - start
                expected.append((f"s{number}", *span, "+" if sign > 0 else "-", distance))
    index = naive.index_of(sequences)
    hits = index.locate(pattern, **options)
    assert sorted(hit[2:] for hit in hits) == sorted(expected)
    assert index.count(pattern, **options) == len(expected) >= 140
    for hit, number, letters in zip(hits, hits.sequence, hits.matched(), strict=True):
        read = (sequences[number] * 2)[hit.start : hit.end]
        assert letters == (read if hit.strand == "+" else naive.reverse_complement(read))


def test_hits_equal_sassy_s():
    sassy, rng = pytest.importorskip("sassy"), random.Random(1)
    genome = naive.random_text(rng, 3000)
    sequences = [naive.edited(rng, genome, 150) for _ in range(5)]
    index, searcher = naive.index_of(sequences), sassy.Searcher("dna")
    for start in range(0, 2900, 60):
        pattern, edits = genome[start : start + rng.choice([18, 23, 70])], rng.randint(1, 4)
        theirs = [
            (f"s{number}", match.text_start, match.text_end, match.strand, match.cost)
            for number, text in enumerate(sequences)
            for match in searcher.search(pattern.encode(), text.encode(), edits)
        ]
        assert sorted(hit[2:] for hit in index.locate(pattern, edits=edits)) == sorted(theirs)


def test_the_command(tmp_path):
    index = build(tmp_path, g=[("g", "GGATCCGTTAGATTACAGTAGCTTCAGTT")])
    assert succeed("locate", index, "-e", 1, "-p", "GTTAGTTACAG", "--matched").rows[1][3:] == [
        "+",
        "7",
        "18",
        "1",
        "GTTAGATTACAG",
    ]
    assert succeed("pcr", index, "-e", 1, "-F", "GGATCGTTAG", "-R", "AACTGAAAGCT").rows[1][4:] == [
        "1",
        "29",
        "29",
        "1",
        "1",
    ]
    assert "not both" in fail("count", index, "-e", 1, "-m", 1, "-p", "GATTACA", status=2)
    assert "everywhere" in fail("count", index, "-e", 3, "-p", "GAT")
    with pytest.raises(rlzidx.RlzidxError, match="looks like protein"):
        rlzidx.load(index).count("MKVLEEFIPQWERSLLEF", edits=1)
