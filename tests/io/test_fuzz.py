"""Seeded fuzzing of the readers: right values from odd files, one-line errors from broken ones."""

import bz2
import gzip
import lzma
import random
import re

import pytest
from test_records import EMBL, GENBANK

from rlzidx.errors import InputError
from rlzidx.io import streams
from rlzidx.io.patterns import read_pattern_file
from rlzidx.io.primers import read_assays
from rlzidx.io.records import read_records

pytestmark = pytest.mark.filterwarnings("ignore::rlzidx.errors.RlzidxWarning")

COMPRESSORS = [gzip.compress, bz2.compress, lambda data: lzma.compress(data, preset=0)]
SAMPLES = [
    b"title\n>a b\nACGT\n  5 acgt\n;note\n>c\nNN-*\n",
    b"@a\nACGT\n+\nIIII\n@b\nAC\n+\n@I\n",
    b"ACGT\nAC GT\n# note\n",
    b"name,forward,reverse\n\"a\",ACGTACGT,5'-TTGGCCAA-3'\nb,ACGTNN,GGCCRY\n",
    GENBANK,
    EMBL,
]


def random_records(rng):
    return [
        (
            "".join(rng.choices("ab1|:>;# \xe9", k=rng.randrange(8))).strip(),
            "".join(rng.choices(rng.choice(["ACGT", "ACGTacgtNU-*"]), k=length)).encode(),
        )
        for length in rng.choices([0, 1, 30, 200, 2000], k=rng.randint(1, 5))
    ]


def untidy_fasta(rng, records):
    lines = rng.choice([[], [""], ["Some title", "# note"]])
    for header, letters in records:
        lines.append(rng.choice([">", "> ", " >"]) + header)
        width = rng.choice([7, 60, 10_000])
        form = rng.choice(["{0}", "{0}", " {0}\t", "{1:9} {0}", "{0} {1}", "{0}\xa0"])
        for start in range(0, len(letters), width):
            lines.append(form.format(letters[start : start + width].decode(), start + 1))
            lines += rng.choices([[], [""], ["; note"]], [20, 1, 1])[0]
    end = rng.choice(["\n", "\r\n", "\r"])
    text = end.join(lines) + rng.choice(["", end])
    data = text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "latin-1"]))
    if rng.random() < 0.5:
        compress, cut = rng.choice(COMPRESSORS), rng.randrange(len(data))
        data = compress(data[:cut]) + compress(data[cut:])
    return data


def mutate(rng, data):
    data = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(data) + 1)
        insert = rng.choice([b"", rng.randbytes(1), bytes(rng.choices(b'\n\r >@+;,"/1', k=2))])
        data[start : start + rng.choice([0, 1, 1, 10])] = insert
    return bytes(data)


@pytest.mark.parametrize("seed", range(4))
def test_untidy_files_give_the_records_written(tmp_path, monkeypatch, seed):
    rng, path = random.Random(seed), tmp_path / "input"
    for _ in range(60):
        monkeypatch.setattr(streams, "BLOCK_SIZE", rng.choice([1, 2, 13, 100, 1 << 17]))
        records = random_records(rng)
        path.write_bytes(untidy_fasta(rng, records))
        assert list(read_records(str(path))) == records


@pytest.mark.parametrize("compress", COMPRESSORS, ids=["gzip", "bzip2", "xz"])
def test_a_damaged_archive_never_gives_other_records(tmp_path, compress):
    rng, path = random.Random(0), tmp_path / "input"
    data = compress(b">a\nACGTTGCA\n") + compress(b">b\nGGCCAATT\n")
    for position in range(len(data)):
        damaged = bytearray(data)
        damaged[position] ^= 1 << rng.randrange(8)
        path.write_bytes(damaged)
        try:
            records = list(read_records(str(path)))
        except InputError:
            continue
        assert records == [("a", b"ACGTTGCA"), ("b", b"GGCCAATT")]


def read_named_patterns(path):
    for names, patterns in read_pattern_file(path):
        yield from zip(names.strings(), patterns, strict=True)


def read_primer_letters(path):
    for name, *roles in read_assays(path):
        yield name, *(oligo.letters for role in roles for oligo in role)


@pytest.mark.parametrize("reader", [read_records, read_named_patterns, read_primer_letters])
def test_broken_files_give_valid_values_or_a_one_line_error(tmp_path, reader):
    rng, path = random.Random(0), tmp_path / "input"
    for _ in range(500):
        path.write_bytes(mutate(rng, rng.choice(SAMPLES)))
        try:
            results = list(reader(str(path)))
        except InputError as error:
            assert str(error).startswith(str(path))
            assert len(str(error).splitlines()) == 1
            continue
        assert results
        for name, *sequences in results:
            assert b"\n" not in name.encode()
            for letters in sequences:
                text = letters if isinstance(letters, str) else letters.decode()
                assert re.fullmatch("[!-=?-~]*", text)
                assert text or reader is read_records
