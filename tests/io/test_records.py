"""Genome files: FASTA in its many forms, GenBank and EMBL."""

import tracemalloc
import warnings
from operator import itemgetter

import pytest

from rlzidx.errors import InputError, RlzidxWarning
from rlzidx.io import streams
from rlzidx.io.records import read_records

pytestmark = pytest.mark.filterwarnings("error")

RECORDS = [("a first", b"ACGTacgtNN"), ("b", b"UU-*RY")]

GENBANK = b"""\
LOCUS       AB000001                  14 bp    DNA     linear   BCT 01-JAN-2020
DEFINITION  A small
            plasmid.
ACCESSION   AB000001
VERSION     AB000001.2
FEATURES             Location/Qualifiers
     gene            not..a..location
                     /note="caf\xe9"
ORIGIN
        1 acgtacgtac ggtn
//
"""
EMBL = b"""\
ID   X00001; SV 1; linear; genomic DNA; STD; PRO; 12 BP.
XX
AC   X00001;
XX
DE   A gene
XX
FH   Key             Location/Qualifiers
FT   source          1..12
XX
SQ   Sequence 12 BP; 3 A; 3 C; 3 G; 3 T; 0 other;
     acgtacgtac gt                                                            12
//
"""


@pytest.fixture(params=[3, streams.BLOCK_SIZE])
def records_of(request, tmp_path, monkeypatch):
    monkeypatch.setattr(streams, "BLOCK_SIZE", request.param)

    def records_of(data):
        (tmp_path / "genome").write_bytes(data)
        return list(read_records(str(tmp_path / "genome")))

    return records_of


@pytest.mark.parametrize(
    "data",
    [
        b">a first\nACGTacgtNN\n>b\nUU-*RY\n",
        b"\n\n> a first \nACG\n\nTacgtN\nN\n\n>b\nUU-*RY",
        b">a first\n AC GT\tac\x0bgt\x0cNN \n  >b\nUU-*RY\n",
        b"My genomes\n# made 2020 -> 2021\n>a first\n;5'->3'\nACGTacgtNN\n>b\nUU-*RY\n; end",
        b">a first\n        1 ACGTa cgt\n        9 NN\n//\n>b\nUU-*RY       6\n",
        ">a first\nACGT\xa0acgt\u200bNN\n\ufeff>b\nUU-*RY\n".encode(),
        b">a first\nACGT\xa0acgtNN\n>b\nUU-*RY\n",
    ],
)
def test_forms_of_the_same_fasta(records_of, data):
    assert records_of(data) == RECORDS


def test_empty_nameless_and_duplicate_records_are_kept(records_of):
    expected = [("a", b""), ("", b"C"), ("a", b""), ("", b"")]
    assert records_of(b">a\n>\nC\n>a\n\n>") == expected


def test_headers_are_kept_whole(records_of):
    data = b">a\tc.1A>G \x01b\n>caf\xe9\n>caf\xc3\xa9 \xc3\xa0\n>>x\n>\xed\xa0\x80!\n"
    headers = ["a\tc.1A>G \x01b", "caf\xe9", "caf\xe9 \xe0", ">x", "\xed\xa0\x80!"]
    assert [header for header, _ in records_of(data)] == headers


@pytest.mark.parametrize(
    ("line", "letters", "cause"),
    [
        (b"# note", b"", "skipped '# note' as a comment"),
        (b"!note", b"", "as a comment"),
        (b";note>b", b"", "may have a header glued"),
        (b"10 20 30", b"", "numbers only"),
        (b"C\x02G\x1a", b"CG", "dropped the control character"),
        (b"C12G", b"C12G", "kept '1'"),
        (b"C[G]", b"C[G]", r"kept '\['"),
    ],
)
def test_oddities_warn_once(records_of, line, letters, cause):
    with pytest.warns(RlzidxWarning, match=f"genome, line 3: .*{cause}") as caught:
        records = records_of(b">a\nA\n%s\n%s\nT\n" % (line, line))
    assert records == [("a", b"A" + letters * 2 + b"T")]
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", ": no sequences: the file is empty"),
        (b" \n", ": no sequences: the file is empty"),
        (b"\nError 404\n", "line 2: no sequences"),
        (b"\n<!DOCTYPE html>\n<html\n>\n", "line 2: this is an HTML"),
        (b"\x7fELF\x02\x01\n>a\n", "line 1: binary"),
        (b"@r\nACGT\n+\n>III\n", "line 1: .*FASTQ"),
        (b"ACGT\n>a\nACGT\n", "line 1: sequence with no header"),
        (b"1 acgt acgt\n>a\nACGT\n", "line 1: sequence with no header"),
        (b"MTFGLVYTVYATAIDPKK\n>a\nACGT\n", "line 1: sequence with no header"),
        (b">a\r\nAC\r\n\r\nACGT>b c\r\nAC\r\n", "line 4: a header is glued.*'>b c'"),
        (b">a\n!AC>b\n", "line 2: a header is glued"),
        (b">a\nAC\n@r\nAC\n+\nII\n", "line 3: FASTQ text"),
        (b">a\nAC\n<html>\n", "line 3: HTML text"),
        (b">a\nAC\n" + GENBANK, "line 3: GenBank text"),
        (">a\nA\u0421GT\n".encode(), "line 2: '\u0421' is not a sequence letter"),
        (GENBANK[:-6], "line 1: truncated GenBank"),
        (GENBANK[:-6] + b"\n" + GENBANK, "line 1: truncated GenBank"),
        (GENBANK[:-1] + GENBANK, "line 1: text is glued"),
        (GENBANK.replace(b" ggtn", b""), "line 1: .*declares 14 letters but has 10"),
        (GENBANK + b">a\nACGT\n", "line 12: expected a LOCUS"),
        (GENBANK.split(b"ORIGIN")[0] + b"CONTIG      join(A.1:1..14)\n//\n", "no sequence data"),
        (GENBANK.split(b"ORIGIN")[0] + b"ORIGIN\n//\n", "no sequence data"),
        (GENBANK.split(b"ORIGIN")[0] + b"//\n", "no sequence data"),
        (EMBL.split(b"SQ")[0] + b"CO   join(A.1:1..12)\n//\n", "no sequence data"),
        (EMBL.split(b" gt ")[0], "line 1: truncated EMBL"),
    ],
)
def test_refusals(records_of, data, message):
    with pytest.raises(InputError, match=f"genome.*{message}") as caught:
        records_of(data)
    assert "\n" not in str(caught.value)


def test_genbank_and_embl(records_of):
    plasmid = ("AB000001.2 A small plasmid", b"ACGTACGTACGGTN")
    assert records_of(b"A title\n\n" + GENBANK + b"\n" + GENBANK) == [plasmid, plasmid]
    assert records_of(GENBANK.replace(b"\n", b"\r\n")) == [plasmid]
    assert records_of(EMBL * 2) == [("X00001.1 A gene", b"ACGTACGTACGT")] * 2


def test_an_entry_that_lacks_only_its_closing_line(records_of):
    with pytest.warns(RlzidxWarning, match="no closing '//'") as caught:
        assert records_of(GENBANK[:-3] + EMBL[:-3]) == records_of(GENBANK + EMBL)
    assert len(caught) == 2


@pytest.mark.parametrize("filler", [b".", b"unknown", b"<unknown id>", b"XXX", b""])
def test_a_placeholder_is_not_a_name(records_of, filler):
    data = GENBANK.replace(b"LOCUS       AB000001", b"LOCUS       contig_7")
    for version in filler, filler + b".1":
        entry = data.replace(b"AB000001.2", version).replace(b"AB000001", filler)
        assert records_of(entry)[0][0] == "contig_7 A small plasmid"


def test_an_entry_for_submission_to_ena_has_its_own_name(records_of):
    data = EMBL.replace(b"X00001", b"XXX").replace(b"SV 1", b"XXX")
    assert records_of(data.replace(b"DE ", b"AC * _contig_7\nXX\nDE "))[0][0] == "contig_7 A gene"
    assert records_of(EMBL.replace(b"ID   X00001", b"ID   XXX"))[0][0] == "X00001 A gene"


def test_genbank_whose_name_runs_into_its_length(records_of):
    data = b"LOCUS       NODE_1_length_4_cov_27.64 bp   DNA linear\nDEFINITION  Genus species.\n"
    data += b"ACCESSION   \nVERSION\nORIGIN\n        1 acgt\n//\n"
    assert records_of(data) == [("NODE_1_length_4_cov_27.64 Genus species", b"ACGT")]


def test_long_lines_of_every_kind(records_of):
    word = b"ACGT" * 500
    data = b">%s\n;%s\n%s\n%s" % (word, word, word, word)
    assert records_of(data) == [(word.decode(), word * 2)]
    with pytest.raises(InputError, match="line 2: a header is glued"):
        records_of(b">a\n%s>b\n" % word)


@pytest.mark.parametrize("odd", [b"@", b"[", b"`", b"{", b"1", b"\x7f", b"\x01"])
def test_one_odd_byte_in_a_large_block_is_noticed(tmp_path, odd):
    (tmp_path / "genome").write_bytes(b">a\n" + b"ACgt\n" * 9000 + b"A" + odd + b"C\n")
    with pytest.warns(RlzidxWarning, match="line 9002"):
        list(read_records(str(tmp_path / "genome")))


@pytest.mark.parametrize("end", [b"\n", b""])
def test_a_long_record_is_held_about_once(tmp_path, monkeypatch, end):
    monkeypatch.setattr(streams, "BLOCK_SIZE", 4096)
    path = tmp_path / "genome"
    path.write_bytes(b">warm up the imports\n")
    list(read_records(str(path)))
    path.write_bytes((b">a\n" + (b"ACGT" * 20 + end) * 50_000 + b"\n") * 2)
    tracemalloc.start()
    try:
        lengths = list(map(len, map(itemgetter(1), read_records(str(path)))))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert lengths == [4_000_000] * 2
    assert peak < 6_000_000


@pytest.mark.parametrize(
    ("name", "count", "letters"),
    [
        ("biopython_aster_blast.pro", 1, 107),
        ("biopython_aster_pearson.pro", 1, 107),
        ("biopython_f002", 3, 1517),
        ("biopython_fa01", 2, 760),
        ("biopython_flowers.pro.gz", 3, 1377),
        ("htslib_faidx.fa", 6, 130),
        ("pyfaidx_chr17.hg19.part.fa", 1, 40000),
        ("samtools_depad.001.fa", 1, 35),
        ("seqkit_empty_id_and_seq.fa", 11, 7),
    ],
)
def test_published_files(name, count, letters, public_data):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RlzidxWarning)
        lengths = [
            len(sequence) for _, sequence in read_records(str(public_data / "fasta-forms" / name))
        ]
    assert (len(lengths), sum(lengths)) == (count, letters)
