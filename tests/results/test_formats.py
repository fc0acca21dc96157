"""CSV and workbooks: the plain table's cells, with names as text and numbers as numbers."""

import csv
import io
import os
import pty
import random
import re
import zipfile

import openpyxl
import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import rlzidx
from cli_support import build, fail, similar_records, start, succeed, write_fasta
from naive import reverse_complement
from rlzidx import QueryError, RlzidxError
from rlzidx.results import workbook, writing

NAMES = ["=1+1", "+1", "-2", "@SUM(A1)", '"open', "a,b", "007", "1e5", "2024-03-01", "#N/A", "TRUE"]
RECORDS = [
    (f"{name} é<&>", letters)
    for name, (_, letters) in zip(NAMES, similar_records(4, len(NAMES), 600), strict=True)
]
TEXT = RECORDS[0][1].upper()
GENES = [("0042 a gene, =first", TEXT[100:400]), ("=A1", TEXT[420:580])]
TEXT_TITLES = {"query", "sample", "sequence", "strand", "header", "matched", "pair", "assay"} | {
    *("status", "forward", "reverse", "oligo", "variant", "at_end", "query_header")
}
COMMANDS = [
    "count -f genes.fa -m 9",
    "count -f genes.fa --by-sample",
    f"locate -p {TEXT[50:62]} --matched --flank 2 --header",
    "locate -p GATTACAGATTACAGG",
    "list --header",
    "mems -f genes.fa",
    "pcr --primers primers.csv -m 2 --header",
    "pcr --primers primers.csv --missing",
    "assay --primers primers.csv",
    "assay --primers primers.csv --by-sample",
    "assay --primers primers.csv --variants",
    "screen -f genes.fa --all --query-header",
    "screen -f genes.fa --summary",
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")
    write_fasta(folder / "genes.fa", GENES)
    primers = f"{TEXT[:20]},{reverse_complement(TEXT[180:200])}"
    (folder / "primers.csv").write_text(f"name,forward,reverse\n01,{primers}\n")
    build(folder, all=[*RECORDS, ("1.50", "ACGT" * 9)])
    return folder


@pytest.fixture
def index(folder, monkeypatch):
    monkeypatch.chdir(folder)
    return rlzidx.load("x.rlz")


def written(table, *args, **options):
    table.write(file := io.BytesIO(), *args, **options)
    return file.getvalue()


def csv_rows(data):
    """What is not quoted comes as a number."""
    return list(csv.reader(io.StringIO(data.decode(), newline=""), quoting=csv.QUOTE_NONNUMERIC))


def sheet_rows(data):
    (sheet,) = openpyxl.load_workbook(io.BytesIO(data))
    for cell in (cell for row in sheet.rows for cell in row):
        assert (cell.data_type, cell.number_format) in {("s", "@"), ("n", "General"), ("n", "0.00")}
    return [list(row) for row in sheet.values]


def named(*names):
    """A table whose first column has these names."""
    index = rlzidx.build_from_records([("a", "GATTACA")])
    return rlzidx.Table.concat(index.iter_count([SeqRecord(Seq("TAC"), name) for name in names]))


@pytest.mark.parametrize("command", COMMANDS)
def test_every_table_has_the_same_cells_in_each_format(index, command, monkeypatch):
    name, *flags = command.split()
    titles, *rows = succeed(name, "x.rlz", *flags).rows
    expected = [titles] + [
        [
            cell if title in TEXT_TITLES or cell == "." else float(cell)
            for title, cell in zip(titles, row, strict=True)
        ]
        for row in rows
    ]
    monkeypatch.setattr(writing, "_ROWS_AT_ONCE", 5)
    assert succeed(name, "x.rlz", *flags, "--format", "tsv").rows == [titles, *rows]
    assert csv_rows(succeed(name, "x.rlz", *flags, "--format", "csv").data) == expected
    assert sheet_rows(succeed(name, "x.rlz", *flags, "--format", "xlsx").data) == expected


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_write_gives_the_command_s_bytes(index, format, tmp_path):
    succeed("list", "x.rlz", "--format", format, "-o", tmp_path / "list")
    assert (tmp_path / "list").read_bytes() == written(index.sequences, format=format)


@pytest.mark.parametrize("seed", range(4))
def test_any_name_comes_back(seed):
    rng = random.Random(seed)
    pieces = [*"=+-@'\",; \t\r\n<>&0_é\U0001f9ec", "_x000D_", "_x005F", "x0041_", "]]>", "&amp;"]
    names = ["".join(rng.choices(pieces, k=rng.randint(1, 5))) for _ in range(200)]
    table, expected = named(*names), [["query", "count"], *([name, 1] for name in names)]
    assert csv_rows(written(table, "csv")) == sheet_rows(written(table, "xlsx")) == expected


def test_what_xml_or_unicode_cannot_hold():
    table = named("a\x01\x1b\uffff", "_x0041\0", "caf\udce9")
    # Before Python 3.11, the reader refuses a NUL.
    rows = csv_rows(written(table, "csv").replace(b"\0", b"<NUL>"))
    assert [row[0] for row in rows[1:]] == ["a\x01\x1b\uffff", "_x0041<NUL>", "café"]
    sheet = zipfile.ZipFile(io.BytesIO(written(table, "xlsx"))).read("xl/worksheets/sheet1.xml")
    assert re.findall("<t [^>]*>([^<]*)", sheet.decode())[2:] == [
        *("a_x0001__x001B__xFFFF_", "_", "x0041_x0000_", "café")
    ]


def test_the_longest_cell():
    assert sheet_rows(written(named("a" * 32_767), "xlsx"))[1][0] == "a" * 32_767
    for name in "a" * 32_768, "\U0001f9ec" * 16_384:
        with pytest.raises(RlzidxError, match="32,767 characters"):
            written(named(name), "xlsx")


@pytest.mark.parametrize(("limit", "needed"), [("MOST_ROWS", len(NAMES) + 2), ("MOST_COLUMNS", 3)])
def test_a_table_that_does_not_fit_leaves_nothing(index, monkeypatch, tmp_path, limit, needed):
    request = "list", "x.rlz", "--format", "xlsx"
    monkeypatch.setattr(workbook, limit, needed)
    assert len(sheet_rows(succeed(*request).data)) == len(NAMES) + 2
    monkeypatch.setattr(workbook, limit, needed - 1)
    assert fail(*request).endswith("this table has more; use --format csv")
    assert f"at most {needed - 1} " in fail(*request, "-o", tmp_path / "list.xlsx")
    assert os.listdir(tmp_path) == []


def test_a_sheet_too_large_for_a_plain_zip(index, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_BYTES", 1000)
    assert "before compression" in fail("list", "x.rlz", "--format", "xlsx")


@pytest.mark.parametrize(("output", "status"), [("-", 2), ("/dev/stdout", 1)])
def test_a_workbook_is_not_written_to_a_terminal(folder, output, status):
    ours, theirs = pty.openpty()
    process = start("list", folder / "x.rlz", "--format", "xlsx", "-o", output, stdout=theirs)
    assert b"not written to a terminal" in process.communicate()[1]
    assert process.returncode == status
    os.close(ours), os.close(theirs)


def test_a_file_of_text_takes_csv_but_no_workbook(index):
    index.sequences.write(text := io.StringIO(), "csv")
    assert text.getvalue().startswith('"sample","sequence","length"\n"=1+1","=1+1",600\n')
    with pytest.raises(RlzidxError, match="'wb'"):
        index.sequences.write(text, "xlsx")


@pytest.mark.parametrize(
    "command",
    [
        "locate -p A --bed --format csv",
        "pcr --primers primers.csv --bed --format tsv",
        "pcr --primers primers.csv --fasta --format xlsx",
        "screen -f genes.fa --fasta --format csv",
        "screen -f genes.fa --fasta --query-header",
        "screen -f genes.fa --summary --query-header",
        "list --format xls",
        "info --format csv",
        "extract --format csv",
    ],
)
def test_what_does_not_go_together(index, command):
    name, *flags = command.split()
    fail(name, "x.rlz", *flags, status=2)


def test_a_file_s_name_picks_no_format(index, tmp_path):
    (message,) = succeed("list", "x.rlz", "-o", tmp_path / "list.xlsx").messages
    assert message.endswith("a workbook needs --format xlsx")
    assert (tmp_path / "list.xlsx").read_bytes() == succeed("list", "x.rlz").data


def test_the_gene_s_header_is_a_last_column(index):
    genes = [SeqRecord(Seq(text), header.split()[0], description=header) for header, text in GENES]
    loci, plain = index.screen(iter(genes), query_header=True), index.screen(genes)
    assert loci.query_header.tolist() == [GENES[query][0] for query in plain.query]
    assert written(loci).decode().splitlines() == [
        f"{line}\t{header}"
        for line, header in zip(
            written(plain).decode().splitlines(), ["query_header", *loci.query_header], strict=True
        )
    ]
    assert len(loci + loci) == 2 * len(plain) > 0
    with pytest.raises(QueryError, match="same columns"):
        loci + plain
    bare = [GENES[0][1], SeqRecord(Seq(GENES[1][1]), "x")]
    assert set(index.screen(bare, query_header=True).query_header) == {GENES[0][1], "x"}


def test_the_command_gives_the_description_that_was_read(index):
    descriptions = {gene.id: gene.description for gene in rlzidx.read_patterns("genes.fa")}
    request = "screen", "x.rlz", "-f", "-", "--query-header"
    with open("genes.fa", "rb") as genes:
        _, *rows = succeed(*request, stdin=genes.read()).rows
    assert {row[0]: row[-1] for row in rows} == descriptions
