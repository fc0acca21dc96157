import random

import pytest

from cli_support import (
    build,
    fail,
    peer,
    similar_records,
    succeed,
    write_fasta,
)
from naive import reverse_complement
from rlzidx.engine import queries
from rlzidx.index import searches

LOCATE_HEADER = ["query", "sample", "sequence", "strand", "start", "end", "mismatches"]
RECORDS = similar_records(7)


@pytest.fixture(scope="module")
def tiny(tmp_path_factory):
    return build(
        tmp_path_factory.mktemp("tiny"),
        a=[("chr first", "GATTACAgattacaNN"), ("p", "CCTGTAATCC")],
        b=[("chr", "GATCACAACGT")],
    )


@pytest.fixture(scope="module")
def similar(tmp_path_factory):
    return build(tmp_path_factory.mktemp("similar"), all=RECORDS)


def test_count(tiny):
    result = succeed("count", tiny, "-p", "GATTACA", "-p", "acgu", "-p", "GGGGG")
    assert result.text == "query\tcount\nGATTACA\t3\nacgu\t2\nGGGGG\t0\n"
    assert result.messages == []
    assert succeed("count", tiny, "-P", "-p", "GATTACA").rows[1] == ["GATTACA", "2"]
    assert succeed("count", tiny, "-m", 1, "-p", "GATTACA").rows[1] == ["GATTACA", "4"]


def test_count_by_sample(tiny):
    result = succeed("count", tiny, "--by-sample", "-d", "-p", "GATYACA", "-p", "ACGT")
    assert result.text == "query\ta\tb\nGATYACA\t3\t1\nACGT\t0\t2\n"


def test_ways_to_give_patterns(tiny):
    expected = succeed("count", tiny, "-p", "GAT", "-p", "ACA").text
    assert succeed("count", tiny, "-p", "GAT", "ACA").text == expected
    assert succeed("count", "-i", "-p", "GAT,ACA", tiny).text == expected
    assert succeed("count", "-p", "GAT", tiny, "-p", "ACA", "-t", 1).text == expected
    assert succeed("count", "-f", "-", tiny, stdin=b"GAT\r\n\r\nACA").text == expected
    for named in b">x one\nGATT\nACA\n", b"@x one\nGATTACA\n+\nIIIIIII\n":
        assert succeed("count", tiny, "-f", "-", stdin=named).rows[1:] == [["x", "3"]]


def test_locate(tiny):
    assert succeed("locate", tiny, "-p", "GATTACA", "-m", 1).rows == [
        LOCATE_HEADER,
        ["GATTACA", "a", "chr", "+", "1", "7", "0"],
        ["GATTACA", "a", "chr", "+", "8", "14", "0"],
        ["GATTACA", "a", "p", "-", "3", "9", "0"],
        ["GATTACA", "b", "chr", "+", "1", "7", "1"],
    ]
    assert succeed("locate", tiny, "-p", "GGGGG").rows == [LOCATE_HEADER]
    assert len(succeed("locate", tiny, "-p", "A", "C", "--limit", 2).rows) == 1 + 4


def test_bed_names_one_sequence(tiny):
    assert succeed("locate", tiny, "-p", "GATTACA", "-m", 1, "--bed").text == (
        "chr@a\t0\t7\tGATTACA\t0\t+\nchr@a\t7\t14\tGATTACA\t0\t+\n"
        "p\t2\t9\tGATTACA\t0\t-\nchr@b\t0\t7\tGATTACA\t1\t+\n"
    )
    assert succeed("locate", tiny, "-p", "GGGGG", "--bed").text == ""


def test_iupac_letters_are_pointed_out_once(tiny, monkeypatch):
    monkeypatch.setattr(queries, "BATCH_PATTERNS", 2)
    result = succeed("count", tiny, "-P", "-p", "ACGT,ANN,RRR,YYY")
    assert [row[1] for row in result.rows[1:]] == ["1", "1", "0", "0"]
    (message,) = result.messages
    assert "'ANN'" in message and "-d" in message
    assert succeed("count", tiny, "-d", "-p", "GATNACA").messages == []


def test_protein_patterns_are_not_taken_for_iupac(tmp_path):
    index = build(tmp_path, protein=[("p", "MKVLEEFIPQWERSLLEF" * 9)])
    assert succeed("count", index, "-P", "-p", "MKVL") == (0, b"query\tcount\nMKVL\t9\n", [])


@pytest.mark.parametrize("command", ["count", "locate"])
def test_a_bad_pattern_is_named(tiny, tmp_path, command):
    assert "empty" in fail(command, tiny, "-p", "")
    assert "pattern 'GAT TACA': " in fail(command, tiny, "-p", "ACGT", "GAT TACA")
    assert "absent.fa" in fail(command, tiny, "-f", tmp_path / "absent.fa")


def test_batches_do_not_change_the_output(similar, monkeypatch):
    patterns = ",".join(RECORDS[0][1][at : at + 9] for at in range(0, 700, 100))
    commands = [("count",), ("count", "--by-sample"), ("locate",)]
    whole = [succeed(*command, similar, "-p", patterns) for command in commands]
    monkeypatch.setattr(queries, "BATCH_PATTERNS", 3)
    monkeypatch.setattr(searches, "BATCH_CELLS", 1)
    assert [succeed(*command, similar, "-p", patterns) for command in commands] == whole


def test_odd_file_names_do_not_break_a_table(tmp_path):
    index = build(tmp_path, **{"a\tb": [("x", "AAC")], "c\nd é": [("x", "AAC")]})
    assert succeed("count", index, "-p", "AAC", "--by-sample").rows[0] == ["query", "a_b", "c_d é"]
    assert [len(row) for row in succeed("locate", index, "-p", "AAC").rows] == [7, 7, 7]


@pytest.mark.parametrize("flags", [[], ["-P"], ["-m", "1"], ["-m", "3"], ["-d"]], ids=str)
def test_locate_equals_seqkit(similar, tmp_path, flags):
    rng = random.Random(8)
    patterns = {"ACGT"} if "-m" not in flags else set()
    while len(patterns) < 25:
        start = rng.randrange(1900)
        letters = list(rng.choice(RECORDS)[1][start : start + rng.choice([11, 20, 70])].upper())
        if "-d" in flags:
            for _ in range(3):
                letters[rng.randrange(len(letters))] = rng.choice("NNNRYWSKMBDHV")
        patterns.add("".join(letters))
    named = [(f"p{number}", pattern) for number, pattern in enumerate(sorted(patterns))]
    file = write_fasta(tmp_path / "patterns.fa", named)
    theirs = peer("seqkit", "locate", "-i", *flags, "-f", file, similar.parent / "all.fa")
    rows = [line.split("\t") for line in theirs.decode().splitlines()[1:]]
    expected = sorted((row[1], row[0], *row[3:6]) for row in rows)
    ours = succeed("locate", similar, *flags, "-f", file).rows[1:]
    assert sorted((row[0], *row[2:6]) for row in ours) == expected
    assert len(expected) > 25


FORWARD, REVERSE = "GGATCCGTTA", "CTGAAGCTAC"
PRODUCT = FORWARD + "aaaaa" + reverse_complement(REVERSE)


@pytest.fixture(scope="module")
def templates(tmp_path_factory):
    return build(
        tmp_path_factory.mktemp("templates"),
        plus=[("c", "TT" + PRODUCT + "T")],
        minus=[("c", reverse_complement("C" + PRODUCT[1:]) + "TTT")],
        none=[("d", FORWARD + "CCCC")],
    )


def test_pcr(templates):
    result = succeed("pcr", templates, "-F", FORWARD, "-R", "5'-CTGAN GCTAC-3'", "-m", 1)
    assert result.text == (
        "pair\tsample\tsequence\tstrand\tstart\tend\tlength\t"
        "forward_mismatches\treverse_mismatches\n"
        "pair1\tplus\tc\t+\t3\t27\t25\t0\t0\npair1\tminus\tc\t-\t1\t25\t25\t1\t0\n"
    )
    assert result.messages == ["rlzidx: pair1: 2 products in 2 of 3 samples"]


def test_pcr_output_forms(templates):
    def output(*flags):
        table = f"name,forward,reverse\nx,{FORWARD},{REVERSE}\ny,{FORWARD},GCGCGCGCGC\n"
        return succeed("pcr", templates, "--primers", "-", *flags, stdin=table.encode()).text

    assert output("-m", 1, "--bed") == "c@plus\t2\t27\tx\t0\t+\nc@minus\t0\t25\tx\t1\t-\n"
    assert output("-m", 1, "--fasta") == (
        f">c@plus:3-27 pair=x sample=plus\n{PRODUCT}\n"
        f">c@minus:1-25/rc pair=x sample=minus\nC{PRODUCT[1:]}\n"
    )
    assert output("--missing") == "pair\tsample\nx\tminus\nx\tnone\ny\tplus\ny\tminus\ny\tnone\n"
    assert output("--bed", "--min-length", 25, "--max-length", 25).count("\n") == 1
    assert output("--bed", "--min-length", 26) == output("--bed", "--max-length", 24) == ""


def test_pcr_refusals(templates):
    assert "-F and -R" in fail("pcr", templates, "-F", FORWARD, status=2)
    assert "-F and -R" in fail("pcr", templates, "-F", "A", "-R", "C", "--primers", "x", status=2)
    assert "5000" in fail("pcr", templates, "-F", "A", "-R", "C", "--min-length", 6000, status=2)
    assert "empty" in fail("pcr", templates, "-F", "", "-R", REVERSE)
    assert "reverse primer holds 'X'" in fail("pcr", templates, "-F", FORWARD, "-R", "CTGXAG")


@pytest.mark.parametrize("mismatches", [0, 2])
def test_pcr_equals_seqkit_where_a_template_has_one_product(similar, mismatches):
    letters = RECORDS[0][1].upper()
    primers = "-F", letters[500:520], "-R", reverse_complement(letters[900:920]), "-m", mismatches
    theirs = peer("seqkit", "amplicon", *primers, "--bed", similar.parent / "all.fa")
    rows = [line.split("\t") for line in theirs.decode().splitlines()]
    expected = sorted((row[0], row[5], row[6].upper()) for row in rows)
    sites = succeed("pcr", similar, *primers, "--bed").rows
    records = succeed("pcr", similar, *primers, "--fasta").text.split(">")[1:]
    products = ["".join(record.splitlines()[1:]).upper() for record in records]
    assert [(s[0], s[5], p) for s, p in zip(sites, products, strict=True)] == expected != []
