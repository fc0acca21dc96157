"""An outline finds what reading the whole file does, with its warnings and errors, or gives way."""

import gzip
import random

import numpy as np
import pytest

import naive
import rlzidx
from rlzidx.errors import collecting_warnings
from rlzidx.io import outline, streams
from rlzidx.io.outline import outline_of, read_outlined
from rlzidx.io.records import read_records, without_gaps

HEADERS = "a", "", " b c ", "x>y", "caf\u00e9", "\ufeffd\t1"
UNTIDY_LINES = "", "AC-GT--", "AC.GT*", "  AC GT 60", "; note", "# note", "AC_GT", "12", "//"
HIDDEN_HEADERS = b"  >b\nAC\n", b"\xef\xbb\xbf>b\nAC\n", b"GG\r>b\rAC\r", b"; a > b\n"


@pytest.fixture(autouse=True)
def small_tasks(monkeypatch):
    monkeypatch.setattr(outline, "_BYTES_PER_TASK", 700)
    monkeypatch.setattr(outline, "_BYTES_SEARCHED", 16)
    for module in outline, streams:
        monkeypatch.setattr(module, "BLOCK_SIZE", 600)


def outlined(path, ungap=False, threads=2):
    return outline_of(str(path), ungap, threads, lambda count: None)


@pytest.mark.parametrize("seed", range(30))
def test_any_records_read_alone_are_those_of_the_whole(seed, tmp_path):
    rng, lines, ungap = random.Random(seed), [], seed % 3 == 0
    for _ in range(rng.choice([1, 40])):
        lines.append(">" + rng.choice(HEADERS))
        for _ in range(rng.randrange(4)):
            letters = naive.random_text(rng, rng.choice([1, 60, 240, 241, 3000]), "ACGTNacgt")
            lines.append(rng.choice(UNTIDY_LINES) if rng.random() < 0.2 else letters)
    ending, path = rng.choice(["\n", "\r\n"]), tmp_path / "x.fa"
    path.write_bytes((ending.join(lines) + rng.choice([ending, ""])).encode())

    with collecting_warnings() as wanted_warnings:
        wanted = list(read_records(str(path)))
    with collecting_warnings() as warnings:
        found = outlined(path, ungap, 1 + seed % 2)
        chosen = sorted(rng.sample(range(len(wanted)), (len(wanted) + 1) // 2))
        read = []
        for parts in read_outlined(str(path), found.places[chosen]):
            for number, (_, letters) in enumerate(parts.records):
                read.append((read.pop() if parts.continues and not number else "") + letters)
    assert warnings == wanted_warnings
    assert found.headers.strings() == [header for header, _ in wanted]
    assert found.lengths.tolist() == [len((without_gaps(n) if ungap else n)[1]) for n in wanted]
    assert read == [wanted[number][1].decode() for number in chosen]


@pytest.mark.parametrize("odd", [*HIDDEN_HEADERS, b"AC>b\n", b"AC\0GT\n", b">b\0\n", b">b\rAC\n"])
def test_it_gives_way_where_only_reading_can_tell(odd, tmp_path):
    (path := tmp_path / "x.fa").write_bytes(b">a\nACGT\n" * 200 + odd + b">c\nAC\n")
    counts = []
    assert outline_of(str(path), False, 2, counts.append) is None and sum(counts) == 0


@pytest.mark.parametrize(
    "content", [b"", b"title\n>a\nAC\n", gzip.compress(b">a\nAC\n"), ">a\nAC\n".encode("utf-16-le")]
)
def test_only_plain_fasta_has_one(content, tmp_path):
    (path := tmp_path / "x.fa").write_bytes(content)
    assert outlined(path) is None


def test_an_error_names_its_line(tmp_path):
    (path := tmp_path / "x.fa").write_bytes(b">a\nACGT\nAC\n" * 200 + b">b\nAC\n@read\n")
    with pytest.raises(rlzidx.InputError, match="line 603: FASTQ text"):
        outlined(path)


@pytest.mark.parametrize("later", [b">a\nACGT\n>b\nGGGA\n", b">a\nACGT\n", None])
def test_a_file_that_changes_is_refused(later, tmp_path):
    (path := tmp_path / "x.fa").write_bytes(b">a\nACGT\n>b\nGGGT\n")
    places = outlined(path).places
    path.unlink() if later is None else path.write_bytes(later)
    with pytest.raises(rlzidx.InputError, match="has changed" if later else "No such file"):
        list(read_outlined(str(path), places[np.array([1])]))
