"""A file of format 1, made from data/format1.fa.gz, must give these answers in every release."""

import gzip
from pathlib import Path

import pytest

import format_reader
import naive
import rlzidx
from rlzidx.io import index_file

FILE = Path(__file__).parent / "data" / "format1.rlz"
LINES = gzip.decompress(FILE.with_suffix(".fa.gz").read_bytes()).decode().splitlines()
HEADERS, SEQUENCES = [line[1:] for line in LINES[::2]], LINES[1::2]


@pytest.fixture(scope="module")
def index():
    return rlzidx.load(FILE)


def test_it_is_the_released_file_and_uses_every_section():
    file = index_file.read(FILE)
    assert (file.version, file.digest) == (1, 0xCF3E7606EA8AFCB2)
    assert all(array.any() for array in file.sections.values())


def test_names_and_letters(index):
    assert index.samples == ["s1#1", "s1#2", "s2#1", "s3#1", "s4#1", "s5#1"]
    assert [info.description for info in index.sequences] == HEADERS
    assert [str(record.seq) for record in index.records()] == SEQUENCES
    assert index.extract("s5#1#chr@#13", 3, 20) == SEQUENCES[12][3:20]


def test_searches(index):
    for pattern in [*naive.patterns(1, SEQUENCES, 150), "CA" * 400, "N" * 50]:
        assert naive.rows(index.locate(pattern)) == naive.scan(SEQUENCES, pattern)
    for pattern in naive.patterns(2, SEQUENCES, 6, (12, 23)):
        hits = index.locate(pattern, mismatches=2, degenerate=True)
        assert naive.rows(hits) == naive.scan(SEQUENCES, pattern, "both", 2, True)


def test_it_can_be_appended_to(index, tmp_path):
    (tmp_path / "more.fa").write_text(">s6#1#chr\nGATTACA\n")
    grown = index.append(tmp_path / "more.fa")
    assert [str(record.seq) for record in grown.records()] == [*SEQUENCES, "GATTACA"]


def test_the_specification_is_enough_to_read_it():
    assert format_reader.read_sequences(FILE.read_bytes()) == SEQUENCES
