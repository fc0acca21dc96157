import random
from pathlib import Path

import pytest

import naive
import rlzidx
from cli_support import build, fail, similar_records, succeed, write_fasta


def scan(sequences, query, shortest, strand="both"):
    texts = [naive.fold(text) for text in sequences]
    joined = "\n".join(texts + list(map(naive.reverse_complement, texts)) * (strand == "both"))
    query, end, found = naive.fold(query), 0, []
    for start in range(len(query)):
        before, end = end, max(end, start)
        while end < len(query) and query[start : end + 1] in joined:
            end += 1
        if end > before and end - start >= shortest:
            found.append((start, end, len(naive.scan(sequences, query[start:end], strand))))
    return found


@pytest.mark.parametrize("seed", range(35))
def test_matches_equal_a_scan(seed, any_layout):
    sequences, rng = naive.collection(seed), random.Random(seed)
    index, shortest = naive.index_of(sequences), rng.choice([1, 5, 12, 19, 40])
    strand = "+" if index.stats()["protein"] else "both"
    queries = [
        naive.mutated(rng, text, rng.choice([0, 2, 6])) or "A"
        for text in naive.patterns(seed, sequences, 8, (30, 150, 600))
    ]
    expected = [
        (n, *match)
        for n, query in enumerate(queries)
        for match in scan(sequences, query, shortest, strand)
    ]
    assert list(index.mems(queries, min_length=shortest)) == expected


@pytest.mark.parametrize("seed", range(12))
def test_repeats_that_are_longer_in_the_query(seed):
    rng = random.Random(seed)
    unit = ["N", "A", "CA", "CAG", "AACCT", naive.random_text(rng, 23)][seed % 6]
    left, right = naive.random_text(rng, 40), naive.random_text(rng, 40)
    sequences = [left + (unit * 200)[: rng.randint(60, 200)] + right for _ in range(3)]
    query = left + (unit * 500)[: rng.randint(300, 500)] + rng.choice([right, "", "T" + unit * 90])
    expected = [(0, *match) for match in scan(sequences, query, 19)]
    assert list(naive.index_of(sequences).mems(query)) == expected


@pytest.mark.long
def test_a_long_query_through_a_long_repeat():
    index = naive.index_of(["G" + "CA" * 200_000 + "T"])
    assert list(index.mems("CA" * 150_000 + "G" + "CA" * 200_000)) == [
        (0, 0, 300_000, 50_001),
        (0, 300_000, 700_001, 1),
    ]


def test_the_result_is_a_table():
    matches = naive.index_of(["GATTACAGGC"]).mems(["GATTAC", "TTTT", "GCCTGTA"], min_length=5)
    assert (matches.query.tolist(), matches[1], len(matches[matches.end > 6])) == (
        [0, 2],
        (2, 0, 7, 1),
        1,
    )
    assert list(pytest.importorskip("pandas") and matches.to_pandas()) == [
        "query",
        "start",
        "end",
        "count",
    ]
    with pytest.raises(rlzidx.RlzidxError, match="min_length"):
        naive.index_of(["A"]).mems(["A"], min_length=0)


def test_the_command(tmp_path):
    index = build(tmp_path, g=[("g", "GGATCCGTTAGATTACAGTAGCTTCAGTT")])
    result = succeed("mems", index, "-l", 6, "-f", "-", stdin=b">r\nGGATCCGTTAGATCACAGTAGC\n")
    assert result.text == "query\tstart\tend\tcount\nr\t1\t13\t1\nr\t15\t22\t1\n"
    assert "'p': the pattern looks like protein" in fail(
        "mems", index, "-f", "-", stdin=b">p\nMKVLEEFIPQWERSLLEF\n"
    )


def test_the_command_equals_ropebwt3(tmp_path):
    """The file is what `ropebwt3 mem -l19` (5afa1e5) printed for these genomes and reads."""
    records, rng = similar_records(5), random.Random(5)
    index = build(tmp_path, all=records)
    reads = [
        (f"r{n}", naive.mutated(rng, rng.choice(records)[1][n : n + 150], 2))
        for n in range(0, 1800, 9)
    ]
    write_fasta(tmp_path / "reads.fa", reads)
    theirs = (Path(__file__).parents[1] / "data" / "ropebwt3-mem.tsv").read_text()
    ours = succeed("mems", index, "-f", tmp_path / "reads.fa").rows[1:]
    assert [
        f"{name}\t{int(start) - 1}\t{end}\t{count}" for name, start, end, count in ours
    ] == theirs.splitlines()
