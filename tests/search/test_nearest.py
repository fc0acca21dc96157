import random

import pytest

import naive
import rlzidx
from cli_support import fail, succeed, write_fasta


def kmers_of(sequences, k):
    texts = (text.upper().replace("U", "T") for text in sequences)
    words = (text[at : at + k] for text in texts for at in range(len(text) - k + 1))
    return [word for word in words if set(word) <= set("ACGT")]


def expected(query, samples, k):
    wanted, rows = kmers_of(query, k), []
    for name, sequences in samples.items():
        held = set(kmers_of([*sequences, *map(naive.reverse_complement, sequences)], k))
        rows.append((name, len(wanted), sum(word not in held for word in wanted)))
    return sorted(rows, key=lambda row: row[2])


def draft(rng, ancestor):
    """Contigs on both strands, with runs of N, repeats, and stretches dense with changes."""
    at = rng.randrange(len(ancestor))
    text = ancestor[:at] + naive.mutated(rng, ancestor[at : at + 90], 12) + ancestor[at + 90 :]
    text = naive.mutated(rng, text, rng.randrange(8), "ACGTNRa") + "N" * rng.randrange(70)
    text += text[100:250] + naive.reverse_complement(text[200:300]) + "CA" * rng.randrange(50)
    cuts = [0, *sorted(rng.choices(range(len(text)), k=3)), len(text)]
    turn = [str, naive.reverse_complement, str.lower]
    return [rng.choice(turn)(text[cuts[n] : cuts[n + 1]]) or "A" for n in range(4)]


@pytest.mark.parametrize("seed", range(12))
def test_against_sets(seed, tmp_path, any_layout):
    rng = random.Random(seed)
    ancestor = naive.random_text(rng, 900, rng.choice(["ACGT", "ACGT", "AT"]))
    samples = {f"s{n}": draft(rng, ancestor) for n in range(8)}
    # The samples take turns in the file.
    records = [(f"{name}|{n}", own[n]) for n in range(4) for name, own in samples.items()]
    index = rlzidx.build_from_records(records, sample_regexp=r"(\w+)\|")
    path = write_fasta(tmp_path / "new.fa", enumerate(query := draft(rng, ancestor)))
    for k in rng.randint(1, 10), 11, rng.randint(12, 31), 32, 33, 63:
        found = index.nearest(path, k=k)
        assert [row[1:4] for row in found] == expected(query, samples, k)
        assert all(row.containment == 1 - row.missing / row.kmers for row in found)
    others = {name: own for name, own in samples.items() if name not in ("s2", "s5")}
    found = index.select(exclude="s5").nearest(sample="s2", top=3)
    assert [row[1:4] for row in found] == expected(samples["s2"], others, 31)[:3]


def test_the_command(tmp_path):
    text = naive.random_text(random.Random(0), 130)
    path = tmp_path / "x.rlz"
    rlzidx.build_from_records([("a", text[:-1]), ("b", text), ("c", text)]).save(path)
    new = write_fasta(tmp_path / "in" / "new.fasta", [("c1", text)])
    assert succeed("nearest", path, new.parent).rows == [
        ["query", "sample", "kmers", "missing", "containment"],
        ["new", "b", "100", "0", "1.000000"],
        ["new", "c", "100", "0", "1.000000"],
        ["new", "a", "100", "1", "0.990000"],
    ]
    assert [row[:2] for row in succeed("nearest", path, path, "--top", 1).rows[1:]] == [
        ["a", "a"],
        ["b", "b"],
        ["c", "b"],
    ]
    assert "has no k-mer" in fail(
        "nearest", path, "-", stdin=f">x\n{text[:30]}N{text[:30]}".encode()
    )
    (message,) = succeed("nearest", path, "-", stdin=b">x\n" + b"A" * 50).messages
    assert "'stdin' shares no 31-mer with the collection" in message
    assert "no sample is named" in fail("nearest", path, "--sample", "d")
