import gzip
import random

import pytest

from cli_support import build, fail, fasta_text, peer, similar_records, succeed
from rlzidx.results import fasta

A = [("chr one", "ACGTacgtNNRYUu"), ("empty", ""), ("x", "AAAA"), ("x again", "CC"), ("", "G")]
B = [("chr", "TTTTGGGG" * 20)]
RECORDS = [*similar_records(9), ("odd:1-2|x*", "ACGTUacgtuRYKMSWBDHVNrykmswbdhvn-*.X" * 5)]


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    return build(tmp_path_factory.mktemp("extract"), a=A, b=B)


@pytest.fixture(scope="module")
def similar(tmp_path_factory):
    return build(tmp_path_factory.mktemp("similar"), all=RECORDS)


def test_everything_comes_back(index):
    assert succeed("extract", index) == (0, fasta_text(A + B).encode(), [])
    assert succeed("extract", index, "--sample", "b", "-n", 7).text == fasta_text(B, 7)
    assert succeed("extract", index, "-n", 0).text == fasta_text(A + B, 1000)
    assert succeed("extract", index, "-i").text.startswith(">chr/rc one\naARYNNacgtACGT\n")


@pytest.mark.parametrize(
    ("piece", "threads"), [(1, 1), (7, 2), (150, 1), (150, 3), (400, 2), (fasta.PIECE_LETTERS, 2)]
)
def test_whole_records_in_pieces_of_any_size(tmp_path, monkeypatch, piece, threads):
    monkeypatch.setattr(fasta, "PIECE_LETTERS", piece)
    rng = random.Random(piece)
    sizes = rng.choices([0, 1, 59, 60, 61, 120, 150, 151, 500], k=150)
    records = [
        (f"s{rng.randrange(2)}#1#{n} about {n}", "".join(rng.choices("ACGTacgN", k=size)))
        for n, size in enumerate(sizes)
    ]
    index = build(tmp_path, all=records)
    complement = str.maketrans("ACGTacg", "TGCAtgc")
    turned = [(h.replace(" ", "/rc ", 1), text.translate(complement)[::-1]) for h, text in records]
    for width in 60, 7, 0, 10**12:
        for flags, expected in ([], records), (["-i"], turned):
            request = "extract", index, "-n", width, "-t", threads, *flags
            assert succeed(*request).text == fasta_text(expected, width or 999)
            own = [record for record in expected if record[0].startswith("s1")]
            assert succeed(*request, "--sample", "s1#1").text == fasta_text(own, width or 999)


def test_regions(index):
    result = succeed("extract", index, "chr@a:3-6", "-n", 3, "x@#4", "@#5", "empty")
    assert result == (0, b">chr@a:3-6\nGTa\nc\n>x@#4\nCC\n>@#5\nG\n>empty\n", [])
    assert succeed("extract", index, "-i", "--sample", "b", "chr:4-6").text == ">chr:4-6/rc\nCCA\n"


def test_every_bed_row_can_be_extracted(index):
    rows = succeed("locate", index, "-p", "C", "--bed").rows
    assert {row[0] for row in rows} == {"chr@a", "x@#4", "@#5", "chr@b"}
    regions = "".join(f"{row[0]}:{int(row[1]) + 1}-{row[2]}\n" for row in rows)
    letters = succeed("extract", index, "-r", "-", stdin=regions.encode()).text.split()[1::2]
    assert [letter.upper() for letter in letters] == ["C" if r[5] == "+" else "G" for r in rows]


def test_a_region_past_the_end_is_clipped(index):
    result = succeed("extract", index, "chr@a:13-99")
    assert result.text == ">chr@a:13-99\nUu\n"
    assert result.messages == [
        "rlzidx: warning: region chr@a:13-99 is clipped at the end of its sequence (14 bases)"
    ]


def test_an_empty_region_file_is_not_a_request_for_everything(index):
    assert succeed("extract", index, "-r", "-", stdin=b"\n").data == b""


def test_refusals(index):
    assert "choose from chr@a, chr@b" in fail("extract", index, "empty", "chr:1-2")
    assert "choose from x@#3, x@#4" in fail("extract", index, "x")
    assert "did you mean empty" in fail("extract", index, "emty")
    assert "no sample is named 'c'" in fail("extract", index, "--sample", "c")
    assert "standard input, line 2: " in fail("extract", index, "-r", "-", stdin=b"\nempty:0-1\n")


@pytest.mark.parametrize("flags", [[], ["-i"], ["-n", "1"], ["-i", "-n", "250"]], ids=str)
def test_extract_equals_samtools(similar, tmp_path, monkeypatch, flags):
    monkeypatch.setattr(fasta, "PIECE_LETTERS", 97)
    rng = random.Random(10)
    regions = ["g1", "g2:1,990", "{g3}:5-64", "g4:-120", "g0:7-", "g5:2500-2600", "odd:1-2|x*"]
    for _ in range(60):
        header, letters = rng.choice(RECORDS)
        start = rng.randint(1, len(letters))
        regions.append(f"{header.split()[0]}:{start}-{start + rng.choice([0, 59, 60, 119, 700])}")
    (tmp_path / "regions").write_text("\n".join(regions[3:]) + "\n")
    request = *flags, "-r", tmp_path / "regions", *regions[:3]
    expected = peer("samtools", "faidx", similar.parent / "all.fa", *request)
    assert succeed("extract", similar, *request).data == expected


def test_real_haplotypes(tmp_path, public_data):
    path = public_data / "human_LPA_14.fa.gz"
    succeed("build", "-o", tmp_path / "x.rlz", path)
    entries = gzip.decompress(path.read_bytes()).decode().split(">")[1:]
    records = [(entry.splitlines()[0], "".join(entry.splitlines()[1:])) for entry in entries]
    assert succeed("extract", tmp_path / "x.rlz").text == fasta_text(records)
    assert succeed("list", tmp_path / "x.rlz").rows[1][:2] == ["chm13#0", "chm13#0#tig00000001"]


@pytest.mark.parametrize(
    "name", ["#", "#1", "##x", "track", "Track.1", "browser", "chrom", "#chrom"]
)
def test_a_name_that_looks_like_a_remark(tmp_path, name):
    index = build(tmp_path, a=[(f"{name}\tnote", "CCGATTACA"), ("g", "ACGT")], b=[("h", "TT")])
    row = succeed("locate", index, "--bed", "-p", "GATTACA").data
    remarks = b"track name=x\nbrowser hide all\n#chrom\tstart\tend\n# 2 rows\n#g\t0\t2\n"
    for option in "--bed", "-r":
        for text in row, row.replace(b"\t", b" "):
            result = succeed("extract", index, option, "-", stdin=remarks + text)
            assert result == (0, f">{name}:3-9\nGATTACA\n".encode(), [])
        assert "line 1" in fail("extract", index, option, "-", "--sample", "b", stdin=row)
    regions = f"{name}:1-2\n{name}\tnote:3-4\n{name}\n".encode()
    lines = succeed("extract", index, "-r", "-", stdin=regions).text.splitlines()
    assert lines[1::2] == ["CC", "GA", "CCGATTACA"]


def test_a_missing_name_that_begins_as_a_browser_s_line_does(index):
    assert "named 'track.2'" in fail("extract", index, "-r", "-", stdin=b"track.2:1-5\n")
