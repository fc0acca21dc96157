"""The quick readers change nothing: not a result, a warning or an error."""

import random
import warnings

import pytest

from rlzidx.errors import InputError
from rlzidx.io import _tidy, fasta, patterns, streams
from rlzidx.io.pattern_batches import Batch, rebatch
from rlzidx.io.records import read_records
from rlzidx.storage.texts import Texts

ODDITIES = [
    *(bytes([byte]) for byte in b"\n\n\r \t\x0b\x1c\x7f@+>;#-*1[`{\xa0\xe9"),
    *(b"", b"\n\n", b"\n+\n", b"\n# note\n", "\xa0".encode(), "\u200b".encode()),
]


def file_of(kind, rng):
    records = []
    for number in range(rng.randint(1, 12)):
        letters = bytes(rng.choices(b"ACGTNazZ", k=rng.randint(1, 40)))
        qualities = bytes(rng.choices(b"I@+!~", k=len(letters)))
        header = b"r%d%b" % (number, rng.choice([b"", b" x", b"\ty"]))
        forms = {
            "fastq": b"@%b\n%b\n+\n%b\n" % (header, letters, qualities),
            "fasta": b">%b\n%b\n%b\n" % (header, letters[:20], letters[20:]),
            "lines": letters + b"\n",
        }
        records.append(forms[kind])
    data = bytearray(b"".join(records)[: rng.choice([None, None, -1, -3])])
    for _ in range(rng.randrange(3)):
        at = rng.randrange(len(data) + 1)
        data[at : at + rng.randrange(2)] = rng.choice(ODDITIES)
    return data


def read_named(path):
    return [pair for batch in patterns.read_pattern_file(path) for pair in zip(*batch, strict=True)]


def outcome(read, path):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = list(read(str(path)))
        except InputError as error:
            result = str(error)
    return result, [str(warning.message) for warning in caught]


@pytest.mark.parametrize(
    ("kind", "read"),
    [("fastq", read_named), ("fasta", read_named), ("lines", read_named), ("fasta", read_records)],
)
def test_the_outcome_is_that_of_the_tolerant_reader(tmp_path, monkeypatch, kind, read):
    rng, path, readable = random.Random(5), tmp_path / "input", 0
    monkeypatch.setattr(patterns, "_TITLE_LIMIT", 64)
    monkeypatch.setattr(streams, "_SNIFF_LENGTH", 8)
    for _ in range(700):
        path.write_bytes(file_of(kind, rng))
        monkeypatch.setattr(streams, "BLOCK_SIZE", rng.choice([7, 100, 250, 9999]))
        quick = outcome(read, path)
        with monkeypatch.context() as patch:
            patch.setattr(patterns, "take_reads", lambda block, start, *_: start)
            patch.setattr("rlzidx.io.pattern_lines.plain_lines", lambda block: None)
            patch.setattr(fasta, "fasta_lines", lambda block, line: None)
            assert outcome(read, path) == quick
        readable += isinstance(quick[0], list)
    assert 200 < readable < 700


def test_tidy_input_is_taken():
    batch = Batch(Texts(), [])
    assert _tidy.take_reads(b"@a x\nAC\n+\n@I\n@b\nG\n+b\nI\n@c\nAC\n", 0, *batch) == 23
    assert (list(batch.names), batch.patterns) == ([b"a", b"b"], [b"AC", b"G"])
    assert _tidy.plain_lines(b"AC\n\ng\n") == ([b"AC", b"g"], 3)
    assert _tidy.fasta_lines(b"A\n> x \nC\nG\n>\nT", 5) == (
        [">", "A", ">x", "CG", ">", "T"],
        [6, 9],
        10,
    )


def test_the_first_pattern_with_another_character():
    for byte in range(256):
        found = _tidy.first_with_other([b"ACGU", b"acgt" * 9 + bytes([byte]) + b"A" * byte], b"UN")
        assert found == (None if byte in b"ACGTacgtUN" else 1)


def test_batches_are_cut_to_size():
    rng = random.Random(6)
    for _ in range(200):
        lists = [[b"%d" % rng.randrange(99)] * rng.randrange(9) for _ in range(rng.randrange(6))]
        size, letters = rng.randint(1, 12), rng.choice([5, 999])
        cut = list(rebatch([Batch(Texts(items), items) for items in lists], size, letters))
        assert all(list(names) == items and 0 < len(items) <= size for names, items in cut)
        assert all(len(items) == size or len(b"".join(items)) >= letters for _, items in cut[:-1])
        assert [item for _, items in cut for item in items] == [x for xs in lists for x in xs]
