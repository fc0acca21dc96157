import random

import numpy as np
import pytest

import naive
import rlzidx
from rlzidx.search import streaming

pytestmark = pytest.mark.filterwarnings("ignore::rlzidx.RlzidxWarning")


def scan_circles(sequences, pattern, *options):
    hits = naive.scan([text * 2 for text in sequences], pattern, *options)
    return [hit for hit in hits if hit[1] < len(sequences[hit[0]])]


@pytest.mark.parametrize("seed", range(14))
def test_every_search_equals_a_scan_of_the_doubled_sequences(seed, monkeypatch):
    monkeypatch.setattr(streaming, "_HITS_SORTED_AT_ONCE", 50)
    sequences, rng = naive.collection(seed, 120), random.Random(seed)
    index, turned = naive.index_of(sequences), [text[-30:] + text for text in sequences]
    patterns = naive.patterns(seed, turned, 12, (2, 5, 12, 33, 70, 200))
    strand, mismatches = rng.choice(["both", "+", "-"]), seed % 2
    options = {"strand": strand, "mismatches": mismatches, "circular": True}
    expected = [scan_circles(sequences, pattern, strand, mismatches) for pattern in patterns]
    hits = index.locate_many(patterns, **options)
    assert naive.rows(hits) == [hit for own in expected for hit in own]
    assert [hit for part in index.iter_locate(patterns, **options) for hit in part] == list(hits)
    assert index.count_many(patterns, **options).tolist() == list(map(len, expected))
    table = [np.bincount([hit[0] for hit in own], minlength=len(sequences)) for own in expected]
    assert np.array_equal(index.count_by_sample(patterns, **options), table)
    limited = np.bincount(index.locate_many(patterns, limit=3, **options).query, minlength=12)
    assert limited.tolist() == [min(3, len(own)) for own in expected]
    if not mismatches:
        assert [naive.fold(text) for text in hits.matched()] == [
            naive.fold(patterns[q]) for q in hits.query
        ]


@pytest.mark.parametrize("reverse", [False, True])
def test_a_product_is_found_wherever_the_origin_lies(reverse):
    product = "GGATCCGTTA" + "C" * 15 + "GTAGCTTCAG"
    circle = product + "A" * 9
    turns = [circle[cut:] + circle[:cut] for cut in range(len(circle))]
    index = naive.index_of([naive.reverse_complement(text) if reverse else text for text in turns])
    products = index.amplicons("GGATCCGTTA", "CTGAAGCTAC", circular=True)
    assert products.sequence.tolist() == list(range(len(circle)))
    for number, found in enumerate(products):
        assert (
            index.extract(number, found.start, found.end, strand=found.strand, circular=True)
            == product
        )
    assert len(index.amplicons("GGATCCGTTA", "CTGAAGCTAC")) == 10


def test_flanks_stop_at_an_end_or_go_round():
    index = rlzidx.build_from_records([("a", "GATTACAccg")])
    assert index.locate("TGTAATC").matched(flank=2) == ["ggTGTAATC"]
    assert index.locate("GATTACA", circular=True).matched(flank=2) == ["cgGATTACAcc"]
    assert index.extract("a", 1, 3, flank=2, circular=True) == "gGATTA"
