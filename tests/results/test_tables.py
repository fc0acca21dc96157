"""Results from Python: names, joins, pickles, and the same bytes as the command's."""

import gzip
import io
import pickle
import tracemalloc
import warnings

import numpy as np
import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import rlzidx
from cli_support import build, similar_records, succeed, write_fasta
from naive import reverse_complement
from rlzidx import QueryError, RlzidxError, RlzidxWarning, Table, read_assays, read_patterns

RECORDS = similar_records(3)
TEXT = RECORDS[0][1].upper()
GENES = [("first gene", TEXT[100:400]), ("none", "GATTACA" * 9), ("second", TEXT[900:1100])]
PROBES = [("p1 note", TEXT[50:62]), ("p2", "GATTACAGATTACAGG"), ("p3", TEXT[700:711])]
PRIMERS = f"name,forward,reverse\nx,{TEXT[:20]},{reverse_complement(TEXT[180:200])}\n" + (
    f"y,{TEXT[500:520]},{reverse_complement(TEXT[800:820])}\n"
)


@pytest.fixture
def index(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_fasta(tmp_path / "genes.fa", GENES)
    write_fasta(tmp_path / "probes.fa", PROBES)
    (tmp_path / "primers.csv").write_text(PRIMERS)
    return rlzidx.load(build(tmp_path, a=RECORDS[:2], b=RECORDS[2:5], c=[("g0", "ACGT" * 9)]))


def written(result, *args, **options):
    result.write(file := io.BytesIO(), *args, **options)
    return file.getvalue()


def probes():
    return read_patterns("probes.fa")


def genes():
    return read_patterns("genes.fa")


def assays():
    return read_assays("primers.csv")


CALLS = {
    "count -f probes.fa --by-sample": lambda x: written(x.iter_count(probes(), by_sample=True)),
    "locate -f probes.fa -m 1": lambda x: written(x.locate_many(list(probes()), mismatches=1)),
    f"locate -p {TEXT[50:62]} --bed": lambda x: written(x.locate(TEXT[50:62]), "bed"),
    "locate -p GATTACAGATTACA": lambda x: written(x.iter_locate("GATTACAGATTACA")),
    "locate -f probes.fa --matched --flank 3 --header": lambda x: written(
        x.locate_many(probes()), matched=True, flank=3, header=True
    ),
    "mems -f genes.fa": lambda x: written(x.mems(genes())),
    "screen -f genes.fa --all": lambda x: written(x.screen(list(genes()), all_alleles=True)),
    "screen -f genes.fa --fasta": lambda x: written(x.screen(genes()), format="fasta"),
    "screen -f genes.fa --summary": lambda x: written(x.screen(genes()).summary()),
    "pcr --primers primers.csv -m 2": lambda x: written(
        Table.concat(x.iter_amplicons(assays(), mismatches=2))
    ),
    f"pcr -F {TEXT[:20]} -R {reverse_complement(TEXT[180:200])} --fasta": lambda x: written(
        x.amplicons(TEXT[:20], reverse_complement(TEXT[180:200])), "fasta"
    ),
    "assay --primers primers.csv --by-sample": lambda x: written(x.assays(assays()).by_sample[:]),
    "list --header": lambda x: written(x.sequences, header=True),
}


@pytest.mark.parametrize("command", CALLS, ids=lambda command: command[:40])
def test_write_gives_the_command_s_bytes(index, command):
    name, *flags = command.split()
    assert CALLS[command](index) == succeed(name, "x.rlz", *flags).data != b""


def test_the_page_is_the_command_s_even_after_a_pickle(index, tmp_path):
    succeed("assay", "x.rlz", "--primers", "primers.csv", "--html", "command.html")
    pickle.loads(pickle.dumps(index.assays(assays()))).write_html("library.html")
    assert (tmp_path / "library.html").read_bytes() == (tmp_path / "command.html").read_bytes()


def test_where_a_table_goes(index, tmp_path):
    hits = index.locate_many(probes())
    hits.write(tmp_path / "hits.tsv.gz")
    hits.write(text := io.StringIO())
    assert gzip.decompress((tmp_path / "hits.tsv.gz").read_bytes()) == text.getvalue().encode()
    with pytest.raises(RlzidxError, match="is an index"):
        hits.write("x.rlz")
    for table, options in [
        (hits, {"format": "fasta"}),
        (hits, {"flank": 2}),
        (index.mems(TEXT), {"header": True}),
    ]:
        with pytest.raises(QueryError):
            table.write("refused.tsv", **options)
    assert not (tmp_path / "refused.tsv").exists()


def test_only_queries_that_were_read_add_a_column(index):
    pytest.importorskip("pandas")
    plain = [SeqRecord(Seq(letters), header.split()[0]) for header, letters in GENES]
    assert "query_name" not in index.screen(plain).to_pandas()
    assert written(index.screen(plain)) == written(index.screen(genes()))
    for given in genes(), list(genes()), (gene for gene in genes()):
        frame = index.screen(given).to_pandas()
        assert set(zip(frame["query"], frame.query_name, strict=True)) == {
            (0, "first"),
            (2, "second"),
        }
    summary = index.screen(genes()).summary()
    assert summary.to_pandas().values.tolist() == [["a", 2, 2], ["b", 3, 3], ["c", 0, 0]]
    assert summary[1].second == 3 and summary.notes[0].startswith("no column for 1 of 3 genes")


def test_read_patterns(index):
    reader = genes()
    assert [(gene.id, gene.seq) for gene in reader] == [(h.split()[0], s) for h, s in GENES]
    assert (len(list(reader)), next(reader).id, len(index.count_many(reader))) == (3, "first", 2)
    typed = read_patterns([f"5'-FAM-{TEXT[50:55]}I{TEXT[56:70]}-3'"])
    expected = [index.count(f"{TEXT[50:55]}N{TEXT[56:70]}", degenerate=True)]
    assert expected != [0]
    for given in typed, list(typed):
        assert index.count_many(given, degenerate=True).tolist() == expected
    with pytest.warns(RlzidxWarning, match="use `degenerate=True`"):
        index.count_many(typed)
    with pytest.raises(QueryError, match="pattern 'p1': the pattern has 12 letters") as caught:
        index.screen(probes())
    assert caught.value.query == 0


@pytest.mark.parametrize("pattern", ["5'-GATTACA-3'", "FAM-GATTACA", "GATIACA", "/5Phos/GATTACA"])
def test_a_vendor_s_mark_in_a_str_is_no_silent_zero(pattern):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        index = rlzidx.build_from_records([("a", "CCGATTACA--CC")])
    for search in index.count, index.locate, lambda text: index.count_by_sample([text]):
        with pytest.warns(RlzidxWarning, match="read_patterns"):
            search(pattern)


def test_a_bad_pattern_is_numbered_among_all(index, monkeypatch):
    monkeypatch.setattr("rlzidx.engine.queries.BATCH_PATTERNS", 2)
    for stream in index.iter_count, index.iter_locate, index.iter_mems:
        with pytest.raises(QueryError, match="query 4: the pattern is empty"):
            list(stream(["ACGT"] * 4 + [""]))
    assert Table.concat(index.iter_count(["ACGT"] * 5)).query.tolist() == [0, 1, 2, 3, 4]


def tables_of(index):
    return [
        index.locate_many(probes(), mismatches=1),
        index.mems(genes()),
        index.screen(genes(), all_alleles=True),
        index.screen(genes()).summary(),
        next(index.iter_count(probes(), by_sample=True)),
        next(index.iter_amplicons(assays(), mismatches=2)),
        *index.assays(assays()),
    ]


def test_tables_are_cut_pickled_and_joined(index):
    for table in tables_of(index):
        assert isinstance(table, Table) and len(table) > 1
        assert type(table) is getattr(rlzidx, type(table).__name__)
        head, tail = table[:1], table[np.arange(len(table)) > 0]
        for joined in head + tail, pickle.loads(pickle.dumps(head)) + table[:0] + tail:
            assert (list(joined), written(joined)) == (list(table), written(table))
    with pytest.raises(QueryError, match="same columns"):
        index.locate("ACGT") + index.mems(TEXT)


def test_rows_from_two_indexes_keep_their_names(index):
    other = rlzidx.build_from_records([("elsewhere", TEXT)])
    parts = index.locate(TEXT[50:70]), other.locate(TEXT[10:30])
    joined = Table.concat(parts)
    assert list(joined) == [*parts[0], *parts[1]]
    assert written(joined, "bed") == b"".join(written(part, "bed") for part in parts)
    with pytest.raises(QueryError, match="another index"):
        joined.matched()


def test_a_pickle_leaves_the_catalog_behind():
    rng = np.random.default_rng(0)
    records = [(rng.bytes(20).hex(), "ACGTACGTAC") for _ in range(5000)]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        index = rlzidx.build_from_records([*records, ("odd one", TEXT)])
    for table in index.locate(TEXT[:30]), index.screen(TEXT[:99]):
        assert len(data := pickle.dumps(table)) < 4000
        assert written(pickle.loads(data), header=True).endswith(b"\todd one\n")


def test_what_is_handed_out_can_be_changed_without_harm(index):
    def answers():
        results = [*tables_of(index), index.sequences]
        return [*map(written, results), index.samples, index.stats(), index.region("g0@c:2-5")]

    before = answers()
    index.samples.reverse()
    index.stats()["components"].clear()
    index.count_by_sample(["ACGT"]).fill(7)
    for table in *tables_of(index), index.sequences:
        for name in dir(table):
            if isinstance(column := getattr(table, name), np.ndarray):
                column[:] = column[::-1]
    assert answers() == before


def test_a_column_that_is_set_shows_in_the_rows(index):
    hits = index.locate(TEXT[50:70])
    start, end = hits[0][3:5]
    hits.start += 1
    hits.end = hits.end + 2
    assert hits[0][3:5] == (start + 1, end + 2)


def test_a_stream_is_written_in_bounded_memory(index, monkeypatch):
    class Sink:
        lines = 0

        def write(self, data):
            self.lines += data.count(b"\n")

    monkeypatch.setattr("rlzidx.engine.queries.BATCH_PATTERNS", 20)
    index.iter_locate("AC").write(Sink())
    tracemalloc.start()
    try:
        index.iter_locate("AC" for _ in range(1000)).write(sink := Sink())
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert sink.lines == 1 + 1000 * index.count("AC") > peak / 8


def test_regions_and_verify(index, tmp_path):
    assert index.region("g1:301-310") == RECORDS[1][1][300:310]
    turned = index.region("g0@c:2-3", flank=1, reverse_complement=True)
    assert (turned, index.region("g0:35-2", sample="c", circular=True)) == ("ACGT", "GTAC")
    assert (index.verify(), index.verify(["a.fa", "c.fa"])) == (0, 3)
    write_fasta(tmp_path / "c.fa", [("g0", "ACGT" * 8 + "ACGA")])
    with pytest.raises(RlzidxError, match="base 36 is A, not T"):
        index.verify("c.fa")


def test_a_primer_bed_without_letters_takes_them_from_the_index(index, tmp_path):
    (tmp_path / "old.bed").write_text("g1\t0\t20\tx_LEFT\t1\ng1\t180\t200\tx_RIGHT\t1\n")
    scheme = read_assays("old.bed")
    assert index.assays(scheme).by_sample[0][1:7] == ("a", "perfect", "g1", "+", 0, 200)
    with pytest.raises(rlzidx.InputError, match="bed, line 1: there is no column of primer seq"):
        rlzidx.build_from_records([("z", TEXT)]).assays(scheme)
