import random
import re

import planted
import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import naive
import rlzidx
from cli_support import fail, succeed, write_fasta

GENE = planted.coding_gene(random.Random(1), 400)


def records(**genes):
    return [SeqRecord(Seq(letters), name) for name, letters in genes.items()]


def letters_at(index, location):
    parts = re.findall(r"([^,]+:\d+-\d+)\(([+-])\)", location)
    return [index.region(region, reverse_complement=strand == "-") for region, strand in parts]


@pytest.mark.parametrize("seed", range(8))
def test_planted_copies_come_back_with_their_status_and_place(seed, tmp_path, any_layout):
    """Taking contigs for circles must lose none."""
    gene, paths, copies = planted.collection(seed, tmp_path)
    index = rlzidx.build(paths)
    found = {sample: [] for sample in copies}
    for call in index.calls(gene, circular=seed % 2):
        parts = letters_at(index, call.location)
        if call.status == "split":
            assert len(parts) == 2 and gene.startswith(parts[0]) and gene.endswith(parts[1])
        found[call.sample].append((call.status, parts[0] if len(parts) == 1 else None))
    assert {sample: sorted(own) for sample, own in found.items()} == copies


def test_a_coding_sequence_is_disrupted_by_a_stop_or_a_frameshift():
    index = planted.index_of(
        {
            "stop": GENE[:300] + "TAG" + GENE[303:],
            "shift": GENE[:601] + GENE[602:],
            "in_frame": GENE[:600] + GENE[660:],
            "other_start": "GTG" + GENE[3:],
            "unread_stop": GENE[:300] + "TNA" + GENE[303:],
        }
    )
    calls = {call.sample: call for call in index.calls(GENE, cds=True)}
    statuses = ["disrupted", "disrupted", "variant", "variant", "incomplete"]
    assert [call.status for call in calls.values()] == statuses
    assert calls["stop"].note == "stop at codon 101"
    assert calls["shift"].note.startswith("frameshift at codon 20")
    assert calls["other_start"].note == "same protein"
    assert index.calls(GENE)[0].status == "variant"


def test_the_genetic_code_says_what_a_stop_is():
    index = planted.index_of({"a": GENE[:300] + "TGA" + GENE[303:]})
    assert [index.calls(GENE, cds=True, table=n)[0].status for n in (11, 4)] == [
        "disrupted",
        "variant",
    ]
    with pytest.raises(rlzidx.QueryError, match="no genetic code 7"):
        index.calls(GENE, cds=True, table=7)


@pytest.mark.parametrize(("read", "is_called"), [(420, True), (380, False)])
def test_a_third_of_the_gene_must_be_read(read, is_called):
    index = planted.index_of({"a": GENE[:read] + "N" * (len(GENE) - read)})
    assert [(call.status, call.identity, call.coverage) for call in index.calls(GENE)] == [
        ("incomplete", 100, 35)
    ] * is_called


def test_a_gene_across_the_origin_is_whole_on_a_circle():
    middle = naive.random_text(random.Random(2), 900)
    index = rlzidx.build_from_records([("p", GENE[700:] + middle + GENE[:700])])
    assert index.calls(GENE).location.tolist() == ["p:1401-2100(+),p:1-500(+)"]
    assert [call[2:6] for call in index.calls(GENE, circular=True)] == [
        ("exact", 100, 100, "p:1401-2600(+)")
    ]


def test_an_exact_allele_beats_a_longer_one_unless_it_is_a_fragment():
    rng = random.Random(3)
    index = planted.index_of({"a": GENE})
    longer = planted.substituted(rng, GENE, [100, 500, 900])
    for size, winner in (1100, 1), (500, 0):
        genes = [longer, GENE[:size]]
        assert index.screen(genes).query.tolist() == index.calls(genes).query.tolist() == [winner]


def test_ties_are_listed_and_the_same_protein_comes_first():
    gene = GENE[:300] + "GGAGGAGGA" + GENE[309:]
    alleles = records(
        near=gene[:300] + "GCA" + gene[303:],
        near_too=gene[:303] + "GCA" + gene[306:],
        silent=gene[:300] + "GGCGGCGGC" + gene[309:],
    )
    index = planted.index_of({"a": gene})
    assert [(call.query, call.ties) for call in index.calls(alleles)] == [(0, "near_too")]
    assert [(call.query, call.ties) for call in index.calls(alleles, cds=True)] == [(2, "")]


def test_plain_screen_goes_on_across_unread_letters_and_deletions():
    index = planted.index_of(
        {"n": GENE[:500] + "N" * 100 + GENE[600:], "gone": GENE[:500] + GENE[560:]}
    )
    assert [(row.coverage, round(row.identity, 1)) for row in index.screen(GENE)] == [
        (100, 91.7),
        (100, 95),
    ]


def test_the_command_reads_gapped_genes_and_tells_equal_names_apart(tmp_path):
    other = planted.coding_gene(random.Random(4))
    planted.index_of({"a": GENE + other, "b": GENE[:900] + "N" * 300}).save(tmp_path / "x.rlz")
    genes = [("db~~~x~~~1 first", GENE[:50] + "---" + GENE[50:]), ("db~~~x~~~1 second", other)]
    command = "screen", tmp_path / "x.rlz", "-f", write_fasta(tmp_path / "g.fa", genes), "--calls"
    result = succeed(*command, "--query-header")
    assert [(row[0], row[2], row[-1]) for row in result.rows[1:]] == [
        ("db~~~x~~~1", "exact", "db~~~x~~~1 first"),
        ("db~~~x~~~1", "incomplete", "db~~~x~~~1 first"),
        ("db~~~x~~~1~2", "exact", "db~~~x~~~1 second"),
    ]
    assert "dropped the gaps" in result.messages[0] and "--query-header" in result.messages[1]
    assert succeed(*command, "--summary").rows[1:] == [
        ["a", "exact", "exact"],
        ["b", "incomplete", "."],
    ]
    assert "--table goes with --cds" in fail(*command, "--table", 4, status=2)
