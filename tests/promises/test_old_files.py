"""The files in data/ must give these answers in every release. Never write one of them again."""

import gzip
import json
import pickle
import random
import re
import shutil
import warnings
from pathlib import Path

import numpy as np
import pytest

import format_reader
import naive
import rlzidx
from cli_support import fail, succeed
from rlzidx.storage import index_file
from rlzidx.structures import RLZParse

DATA = Path(__file__).parents[1] / "data"
# Each file's FASTA and digest. The first release wrote those of format 1.
FILES = {
    "format1.rlz": ("format1", 0xCF3E7606EA8AFCB2),
    "format1-empty.rlz": ("empty", 0xD421C9C5E8DBD8B0),
    "format1-letter.rlz": ("letter", 0xC1C980665F6B5F97),
    "format1-protein.rlz": ("protein", 0x7C35EEB4A1AC19F5),
    "format1-population.rlz": ("population", 0x71EBA1C50BE618F5),
    "format1-viruses.rlz": ("viruses", 0x099632F905581FC6),
    "format2.rlz": ("format1", 0x8180B34069C9BC33),
    "format2-population.rlz": ("population", 0x64FB5FFE17E88405),
    "format2-viruses.rlz": ("viruses", 0xF4764C4A0F892FA4),
    "format2.rlza": ("format1", 0x2932128285085164),
    "format2-population.rlza": ("population", 0x438D930BA0E8D8EC),
    "format3.rlz": ("format1", 0xF180D733CC6C9FDA),
    "format3-population.rlz": ("population", 0x4C57C373B033DE0F),
    "format3-phi.rlz": ("population", 0x188C0D82F34E17E4),
    "format3-viruses.rlz": ("viruses", 0x588EAA197DAA5C04),
    "format3.rlza": ("format1", 0x1AAB46974904A67B),
}

pytestmark = pytest.mark.filterwarnings("ignore::rlzidx.RlzidxWarning")


def fasta_of(name):
    return DATA / f"{FILES[name][0]}.fa.gz"


def records_of(name):
    lines = gzip.decompress(fasta_of(name).read_bytes()).decode().split("\n")[:-1]
    return [line[1:] for line in lines[::2]], lines[1::2]


@pytest.fixture
def old(tmp_path):
    return Path(shutil.copy(DATA / "format1.rlz", tmp_path / "x.rlz"))


@pytest.mark.parametrize("name", FILES)
def test_it_is_the_released_file(name):
    file = index_file.read(DATA / name)
    assert (file.version, file.digest) == (int(name[6]), FILES[name][1])


def test_the_files_of_format_2_have_each_layout():
    sections = [
        index_file.read(DATA / name).sections
        for name in FILES
        if re.fullmatch(r"format2.*\.rlz", name)
    ]
    is_listed_and_deep = [(of["positions.rows"][1], of["sources.depths"][0]) for of in sections]
    assert is_listed_and_deep == [(1, 0), (0, 0), (1, 1)]


def test_the_files_of_format_3_have_each_scheme():
    names = [name for name in FILES if re.fullmatch(r"format3.*\.rlz", name)]
    schemes = [index_file.read(DATA / name).sections["positions.addresses"][0] for name in names]
    assert schemes == [0, 1, 2, 0]


@pytest.mark.parametrize("name", ["format2-population.rlz", "format2-population.rlza"])
def test_format_2_is_upgraded_in_its_own_form(name, tmp_path):
    path = shutil.copy(DATA / name, tmp_path)
    assert (rlzidx.upgrade(path), rlzidx.upgrade(path)) == (True, False)
    assert (index_file.PACKED_SIZES in index_file.read(path).sections) == name.endswith("a")
    assert rlzidx.load(path).verify(fasta_of(name)) == len(records_of(name)[0])


@pytest.mark.parametrize("name", FILES)
def test_names_letters_and_searches(name):
    index, (headers, sequences) = rlzidx.load(DATA / name), records_of(name)
    fresh = rlzidx.build(fasta_of(name))
    assert [info.description for info in index.sequences] == headers
    assert [str(record.seq) for record in index.records()] == sequences
    assert (index.samples, index.sequences) == (fresh.samples, fresh.sequences)
    for key in "N", "letters", "protein":
        assert index.stats()[key] == fresh.stats()[key]
    for pattern in [*naive.patterns(1, sequences, 60), "CA" * 400, "N" * 50]:
        assert naive.rows(index.locate(pattern)) == naive.scan(sequences, pattern)
    for pattern in naive.patterns(2, sequences, 3, (12, 23)):
        hits = index.locate(pattern, mismatches=2, degenerate=True)
        assert naive.rows(hits) == naive.scan(sequences, pattern, "both", 2, True)


@pytest.mark.parametrize("name", ["format1.rlz", "format2.rlz", "format2.rlza", "format3.rlza"])
def test_samples_and_labels(name):
    index = rlzidx.load(DATA / name)
    assert index.samples == ["s1#1", "s1#2", "s2#1", "s3#1", "s4#1", "s5#1"]
    assert index.extract("s5#1#chr@#13", 3, 20) == records_of(name)[1][12][3:20]


@pytest.mark.parametrize("name", FILES)
def test_it_can_be_appended_to(name, tmp_path):
    path = shutil.copy(DATA / name, tmp_path / "x.rlz")
    (tmp_path / "more.fa").write_text(">s6#1#chr\nGATTACA\n")
    assert not any(
        "upgrade" in line for line in succeed("append", path, tmp_path / "more.fa").messages
    )
    grown = rlzidx.load(path)
    assert [str(record.seq) for record in grown.records()] == [*records_of(name)[1], "GATTACA"]
    assert grown.stats()["format_version"] == index_file.FORMAT_VERSION


@pytest.mark.parametrize("name", FILES)
def test_the_specification_is_enough_to_read_it(name):
    assert format_reader.read_sequences((DATA / name).read_bytes()) == records_of(name)[1]


def test_an_old_file_opens_with_one_note_and_stays_as_it_is(old):
    before = old.read_bytes(), old.stat().st_mtime_ns, old.parent.stat().st_mtime_ns
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        index = rlzidx.load(old)
        assert pickle.loads(pickle.dumps(index)).count("ACGT") == index.count("ACGT") > 0
    assert ["`rlzidx upgrade`" in str(warning.message) for warning in caught] == [True]
    for command, *options in [
        ("count", "-p", "ACGT"),
        ("locate", "-p", "ACGTAC"),
        ("pcr", "-F", "ACGTAC", "-R", "GGATCC"),
        ("extract",),
        ("list",),
        ("info",),
        ("verify", fasta_of("format1.rlz")),
    ]:
        messages = succeed(command, old, *options).messages
        assert sum("`rlzidx upgrade`" in line for line in messages) == 1
    stats = json.loads(succeed("info", old, "--json").text)
    assert (stats["format_version"], stats["bytes"]) == (1, len(before[0]))
    # A folder in which nothing was made, even briefly, may as well be read-only.
    assert (old.read_bytes(), old.stat().st_mtime_ns, old.parent.stat().st_mtime_ns) == before


def test_upgrade_keeps_the_parse_and_the_keys_of_the_statistics(old):
    before = rlzidx.load(old)
    (message,) = succeed("upgrade", old).messages
    assert f"in {old.stat().st_size:,} bytes" in message
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        after = rlzidx.load(old)
    was, now = before.stats(), after.stats()
    assert (list(was), list(was["components"])) == (list(now), list(now["components"]))
    assert [key for key in now if now[key] != was[key]] == ["format_version", "bytes", "components"]
    for number in range(len(after.sequences)):
        assert np.array_equal(RLZParse(after).phrases(number), RLZParse(before).phrases(number))
    written = old.stat()
    assert "already" in succeed("upgrade", old).messages[0]
    assert old.stat().st_mtime_ns == written.st_mtime_ns
    assert "no such index file" in fail("upgrade", old.with_name("none.rlz"))


@pytest.mark.parametrize("section", ["dictionary.text", "phrases.forward", "order.runs"])
def test_an_old_file_that_is_wrong_despite_good_sums_is_refused_or_read(section):
    """Its defining sections are checked, since the new ones are built from them unguarded."""
    sections, rng = index_file.read(DATA / "format1-population.rlz").sections, random.Random(1)
    refused = 0
    for _ in range(150):
        words = sections[section].copy()
        words[rng.randrange(len(words))] ^= np.uint64(1 << rng.choice([0, 1, 2, rng.randrange(64)]))
        try:
            index = rlzidx.Index({**sections, section: words})
        except rlzidx.RlzidxError as error:
            refused += "the index is damaged" in str(error)
        else:
            assert sum(len(record) for record in index.records()) == index.stats()["N"]
    assert refused > 10
