"""Patterns, folders and headers as people really have them."""

import gzip
import os
import random
import resource
import subprocess

import pytest
from Bio import bgzf

import naive
import rlzidx
from cli_support import COMMAND, build, fail, peer, similar_records, start, succeed, write_fasta
from rlzidx.storage.zstd import _zstd

G = "GGATCCGTTAGATTACAGTAGCTTCAGTT"
PROTEIN = "MKVLEEFIPQWERSLLEFMKQ"


@pytest.fixture
def g(tmp_path):
    return build(tmp_path, g=[("g one genome", G)])


@pytest.mark.parametrize(
    "pattern", ["5'-GATTACA-3'", "GAT[TC]ACA", "GAT[T,C]ACA", "GATIACA", "/56-FAM/GATTACA"]
)
def test_an_oligo_is_read_one_way(g, pattern):
    assert succeed("count", g, "-d", "-p", pattern) == (
        0,
        f"query\tcount\n{pattern}\t1\n".encode(),
        [],
    )
    for text in f"{pattern}\n", f">x\n{pattern}\n", f"x\t{pattern}\n":
        result = succeed("count", g, "-d", "-f", "-", stdin=text.encode())
        assert (result.rows[1][1], result.messages) == ("1", [])
    assert succeed("pcr", g, "-F", pattern, "-R", "AACTGAAG").rows[1][4:6] == ["11", "29"]


@pytest.mark.parametrize(
    ("pattern", "named"),
    [
        ("^GGATCC", "'^'"),
        ("GAT.ACA", "'.'"),
        ("ATG.{0,24}GGA", "'{'"),
        ("GATIACA", "-d"),
        ("MKLEF", "protein"),
    ],
)
def test_a_character_that_cannot_match_is_named(g, pattern, named):
    for source in ["-p", pattern], ["-f", "-"]:
        result = succeed("count", g, *source, stdin=pattern.encode())
        assert result.rows[1:] == [[pattern, "0"]] and named in result.messages[0]


def test_the_library_warns_of_a_symbol(g):
    with pytest.warns(rlzidx.RlzidxWarning, match=r"'\^'"):
        assert rlzidx.load(g).count("^GGATCC") == 0


def test_a_gene_s_name_is_not_taken_for_a_primer(g):
    rows = succeed("pcr", g, "--primers", "-", stdin=b"GGATCCGTTA\tAACTGAAGCT\tgyrB\n").rows
    assert [row[:6] for row in rows[1:]] == [["gyrB", "g", "g", "+", "1", "29"]]


@pytest.mark.parametrize(
    "names",
    [
        "s1.fna s1.fsa s1.ffn s1.faa s1.gbk s1.hypotheticals.faa",
        "genomic.fna cds.fna protein.faa rna.fna",
        "X_genomic.fna.gz X_cds_from_genomic.fna.gz X_translated_cds.faa.gz X_genomic.gbff.gz",
        "X.dna.toplevel.fa X.cdna.all.fa X.pep.all.fa",
    ],
)
def test_a_folder_of_annotation_is_one_genome(tmp_path, names):
    for name in names.split():
        write_fasta(tmp_path / "in" / name, [("c", G if name == names.split()[0] else PROTEIN)])
    (note, _) = succeed("build", "-o", tmp_path / "x.rlz", tmp_path / "in").messages
    assert all(repr(name) in note for name in names.split()[1:])
    assert succeed("extract", tmp_path / "x.rlz").text == f">c\n{G}\n"


def test_a_folder_of_genes_alone_is_read(tmp_path):
    for name in "s1.ffn", "s10.fna", "tp53_gene.fa":
        write_fasta(tmp_path / "in" / name, [("c", G)])
    assert rlzidx.build(tmp_path / "in").samples == ["s1", "s10", "tp53_gene"]


def test_protein_among_dna_is_pointed_out(g, tmp_path):
    both = write_fasta(tmp_path / "both.fa", [("a", G * 50), ("b", PROTEIN)])
    assert (
        "protein and DNA are mixed" in succeed("build", "-o", tmp_path / "y.rlz", both).messages[0]
    )
    protein = write_fasta(tmp_path / "p.faa", [("b", PROTEIN)])
    assert "p.faa and DNA in the index" in "".join(succeed("append", g, protein).messages)


def test_gaps_are_pointed_out_or_dropped(tmp_path):
    aligned, index = (
        write_fasta(tmp_path / "a.fa", [("a", "GGATCCGTTAGAT--TAC.AGTAGC")]),
        tmp_path / "x.rlz",
    )
    assert "--ungap" in succeed("build", "-o", index, aligned).messages[0]
    assert succeed("count", index, "-p", "GAT--TAC") == (0, b"query\tcount\nGAT--TAC\t1\n", [])
    assert len(succeed("build", "-o", index, "--ungap", aligned).messages) == 1
    succeed("append", index, "--ungap", "--samples", "record", aligned)
    assert succeed("count", index, "-p", "GATTACA").rows[1][1] == "2"
    succeed("verify", index, "--ungap", aligned)
    assert rlzidx.build_from_records([("a", "A-C.G")], ungap=True).extract(0) == "ACG"


def test_surprising_samples_name_the_remedy(tmp_path):
    def messages(*files, options=()):
        paths = [write_fasta(tmp_path / f"{n}.fa", records) for n, records in enumerate(files)]
        return succeed("build", "-o", tmp_path / "x.rlz", *paths, *options).messages[:-1]

    genomes, rng = similar_records(1, 6, 600), random.Random(1)
    pansn = [(f"s{n // 2}#1#c{n % 2}", naive.random_text(rng, 99)) for n in range(4)]
    assert "--samples pansn" in messages([("ref#chr1", G), *pansn])[0]
    assert "--samples pansn" in messages(pansn, [("ref", G)])[0]
    assert "--samples record" in messages(genomes[:3], genomes[3:])[0]
    assert messages(genomes[:3], genomes[3:], options=["--samples", "file"]) == []
    assert messages(pansn[:2], pansn[2:]) == []


def test_output_to_a_descriptor_keeps_what_is_there(g, tmp_path):
    with open(tmp_path / "log", "ab") as log:
        log.write(b"before\n")
        log.flush()
        for name in "/dev/stderr", f"/dev/fd/{log.fileno()}":
            assert (
                start(
                    "extract",
                    g,
                    "g:1-3",
                    "-o",
                    name,
                    stderr=log,
                    stdout=log,
                    pass_fds=[log.fileno()],
                ).wait()
                == 0
            )
        assert "open stream" in fail("build", "-o", f"/dev/fd/{log.fileno()}", g.with_name("g.fa"))
    assert (tmp_path / "log").read_text() == "before\n" + ">g:1-3\nGGA\n" * 2


def test_compressed_output(tmp_path):
    index = build(tmp_path, all=similar_records(2, 40, 5000))
    plain = succeed("extract", index).data
    succeed("extract", index, "-o", tmp_path / "x.zst")
    packed = (tmp_path / "x.zst").read_bytes()
    assert _zstd().decompress(packed) == plain and packed[4] & 4  # the flag of a checksum
    for name in "x.fa.bgz", "x.fa.gz":
        succeed("extract", index, "-o", tmp_path / name)
        with bgzf.open(tmp_path / name, "rb") as file:
            assert (
                file.read(len(plain) + 1)
                == gzip.decompress((tmp_path / name).read_bytes())
                == plain
            )
    assert (
        peer("samtools", "faidx", tmp_path / name, "g39:7-99")
        == succeed("extract", index, "g39:7-99").data
    )


def test_a_scheme_with_alternatives_takes_its_letters_from_the_index(tmp_path):
    index = build(tmp_path, all=[("ref", G), ("late", "CC" + G[4:]), ("none", "ACACAC")])
    bed = (
        b"ref\t0\t8\tx_1_LEFT\t1\t+\nref\t5\t13\tx_1_LEFT_alt2\t1\t+\n"
        b"ref\t29\t20\tx_1_RIGHT\tpool_1\n"
    )
    result = succeed("pcr", index, "--primers", "-", "-t", 1, stdin=bed)
    assert [(row[0], *row[2:6]) for row in result.rows[1:]] == [
        ("x_1", "ref", "+", "1", "29"), ("x_1", "ref", "+", "6", "29"),
        ("x_1", "late", "+", "4", "27"),
    ]  # fmt: skip
    assert succeed("pcr", index, "--primers", "-", "--missing", stdin=bed).rows[1:] == [
        ["x_1", "none"]
    ]
    assert [row[1] for row in succeed("count", index, "-f", "-", stdin=bed).rows[1:]] == [
        "1",
        "2",
        "2",
    ]
    assert "missing from the index" in fail(
        "pcr", index, "--primers", "-", stdin=bed.replace(b"ref", b"MN9")
    )


def test_the_artic_schemes(public_data, tmp_path):
    folder, index = public_data / "primer-schemes", tmp_path / "x.rlz"
    succeed("build", "-o", index, folder / "V3_nCoV-2019.reference.fasta")
    v3_bed, v3_table, v4 = (
        succeed("pcr", index, "--primers", folder / name, "-m", 2).rows[1:]
        for name in ("V3_nCoV-2019.primer.bed", "V3_nCoV-2019.tsv", "V4.1_SARS-CoV-2.primer.bed")
    )
    assert sorted(v3_bed) == sorted(v3_table)
    assert [len({row[0] for row in rows}) for rows in (v3_bed, v4)] == [98, 99]
    assert len(succeed("count", index, "-f", folder / "V3_nCoV-2019.tsv").rows) == 1 + 218


def test_names_with_spaces(tmp_path):
    headers = ["hCoV-19/Hong Kong/X1|EPI_ISL_1|2020", "hCoV-19/Hong Kong/X2|EPI_ISL_12|2021"]
    index = build(tmp_path, all=list(zip(headers, [G, G[3:]], strict=True)))
    assert [row[-1] for row in succeed("list", index, "--header").rows] == ["header", *headers]
    assert [
        row[-1] for row in succeed("locate", index, "-p", "GATTACA", "--header").rows[1:]
    ] == headers
    assert (
        succeed("pcr", index, "-F", "GGATCC", "-R", "AACTGA", "--header").rows[1][-1] == headers[0]
    )
    assert succeed("extract", index, f"{headers[1]}:1-4").text.split("\n")[1] == "TCCG"
    assert f"Hong ({headers[0]!r})?" in fail("extract", index, "EPI_ISL_1")

    succeed("build", "-o", index, "--id-regexp", r"\|(EPI\w+)", tmp_path / "all.fa")
    more = write_fasta(tmp_path / "more.fa", [("caf\xe9/Hong Kong|3", "ACGT"), ("bare one", "AC")])
    assert (
        "no name in 1 of 2"
        in succeed(
            "append", index, "--samples", "record", "--id-regexp", r"/(.*)\|", more
        ).messages[0]
    )
    names = ["EPI_ISL_1", "EPI_ISL_12", "Hong Kong", "bare"]
    assert [row[:2] for row in succeed("list", index).rows[1:]] == [[name] * 2 for name in names]
    assert succeed("extract", index, "Hong Kong:2-3").text == ">Hong Kong:2-3\nCG\n"
    assert succeed("extract", index).data == (tmp_path / "all.fa").read_bytes() + more.read_bytes()
    assert "needs a group" in fail("build", "-o", index, "--id-regexp", "EPI", more)
    assert "not a regular expression" in fail("build", "-o", index, "--id-regexp", "(", more)


def test_across_the_origin(tmp_path):
    index = build(tmp_path, p=[("p", "TACAGGCCTTAAGGCATCGATCCGTTAGAT")])
    request = "locate", index, "--circular", "-p", "GATTACA"
    assert succeed(*request, "--matched", "--flank", 1).rows[1][3:] == [
        "+",
        "28",
        "34",
        "0",
        "AGATTACAG",
    ]
    bed = succeed(*request, "--bed").data
    assert (
        succeed("extract", index, "--circular", "--bed", "-", stdin=bed).text
        == ">p:28-34\nGATTACA\n"
    )
    assert succeed("extract", index, "--circular", "-i", "p:28-4").text == ">p:28-4/rc\nTGTAATC\n"
    assert succeed("pcr", index, "--circular", "-F", "CCGTTAG", "-R", "TTAAGGCCT").rows[1][3:7] == [
        "+",
        "22",
        "42",
        "21",
    ]


def test_bed_and_missing_names(g):
    bed = b"track name=x\n# made by hand\ng\t10\t17\tq\t0\t-\nh\t1\t2\ng 0 3\n"
    assert (
        "line 4: no sequence is named 'h'"
        in succeed("extract", g, "-c", "--bed", "-", stdin=bed).messages[0]
    )
    for option in "-r", "--bed":
        assert (
            succeed("extract", g, "-c", option, "-", stdin=bed).text
            == ">g:11-17/rc\nTGTAATC\n>g:1-3\nGGA\n"
        )
        assert "no regions" in succeed("extract", g, option, "-", stdin=b"\n").messages[0]
    assert succeed("extract", g, "--flank", 2, "g:2-3").text == ">g:1-5\nGGATC\n"
    assert "is not BED" in fail("extract", g, "--bed", "-", stdin=b"g:1-3\n")
    assert "start at 1" in fail("extract", g, "-c", "g:0-3")


def test_a_bed_name_is_cut_short(tmp_path):
    index = build(tmp_path, a=[("a", G * 20)])
    assert len(succeed("locate", index, "--bed", "-p", G * 20).rows[0][3]) == 255


def test_a_longer_product_is_mentioned(g):
    (message,) = succeed("pcr", g, "-F", "GGATCC", "-R", "AACTGA", "--max-length", 28).messages
    assert message.endswith("one of 29 bases needs a larger --max-length")


@pytest.mark.parametrize(
    ("arguments", "opening", "filler", "limit"),
    [
        (["build", "-o", "y.rlz", "-"], ">", "x", "1,048,576"),
        (["count", "x.rlz", "-f", "-"], "@", "x", "1,048,576"),
        (["count", "x.rlz", "-f", "-"], "", "A", "300,000,000"),
        (["count", "x.rlz", "-f", "-"], ">a\n", "A" * 99 + "\n", "300,000,000"),
        (["extract", "x.rlz", "-r", "-"], "", "g", "1,048,576"),
        (["pcr", "x.rlz", "--primers", "-"], "", "g", "1,048,576"),
    ],
)
def test_what_never_ends_is_refused_within_a_cap_on_memory(g, arguments, opening, filler, limit):
    def cap():
        if "asan" not in os.environ.get("LD_PRELOAD", ""):  # The sanitizer maps terabytes.
            resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))

    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen([*COMMAND, *arguments], cwd=g.parent, preexec_fn=cap, **pipes) as process:
        with pytest.raises(BrokenPipeError):
            process.stdin.write(opening.encode())
            while True:
                process.stdin.write(filler.encode() * (1_000_000 // len(filler)))
        (message,) = process.stderr.read().decode().splitlines()
    assert "standard input" in message and f"limit of {limit} bytes" in message
