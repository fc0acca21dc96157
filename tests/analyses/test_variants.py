import io
import random
import re
from collections import Counter

import planted
import pytest
from Bio import AlignIO
from Bio.Phylo.TreeConstruction import DistanceCalculator, DistanceTreeConstructor

import naive
import rlzidx
from cli_support import fail, peer, succeed, write_fasta
from rlzidx.analyses.genes.projections import Projection

GENE = planted.coding_gene(random.Random(1))


def applied(gene, changes):
    """The text that the changes make of the gene. Fails for a gap that could lie further left."""
    letters = ["", *gene]  # by position
    for change in filter(None, changes.split(",")):
        if found := re.fullmatch(r"(\D)(\d+)(\D)", change):
            assert gene[int(found[2]) - 1] == found[1] != found[3]
            letters[int(found[2])] = found[3].strip("-") + letters[int(found[2])][1:]
        elif found := re.fullmatch(r"(\d+):(\D+)", change):
            assert gene[int(found[1]) - 1] != found[2][-1]
            letters[int(found[1])] += found[2]
        else:
            first, last = int(change.split("-")[0]), int(change.split("-")[-1])
            assert gene[first - 2] != gene[last - 1]
            letters[first : last + 1] = [""] * (last - first + 1)
    return "".join(letters)


def written(table, *args):
    table.write(file := io.BytesIO(), *args)
    return file.getvalue().decode()


@pytest.mark.parametrize("seed", range(8))
def test_the_changes_spell_each_planted_copy(seed, tmp_path):
    gene, paths, copies = planted.collection(seed, tmp_path)
    index, carriers = rlzidx.build(paths), Counter()
    rows = list(index.variants(gene, by_sample=True))
    assert [row.sample for row in rows] == list(copies)
    for row in rows:
        status, letters = min(copies[row.sample], default=("absent", None))
        assert row.status == status
        carriers.update(filter(None, row.changes.split(",")))
        if status == "incomplete":
            assert (row.changes, row.unread) == ("", len(gene) - len(letters.replace("N", "")))
        elif status != "absent":
            assert (applied(gene, row.changes), row.unread) == (letters or gene, 0)
    counts = index.variants(gene)
    assert {row.change: row.carriers for row in counts} == carriers
    assert counts.position.tolist() == sorted(counts.position.tolist())
    aligned = index.variants(gene, alignment=True).letters.tolist()
    for row in counts:
        if re.fullmatch(r"\D\d+\D", row.change):
            column = Counter(letters[row.position - 1] for letters in aligned)
            assert row[3:] == (column[row.change[-1]], column[row.change[0]], column["N"])


@pytest.mark.parametrize("seed", range(6))
def test_amino_acid_changes_spell_the_translated_copy(seed):
    rng = random.Random(seed)
    gene, copies = planted.coding_gene(rng), {}
    for number in range(12):
        text = planted.substituted(rng, gene, rng.sample(range(400, 500, 5), 3))
        first, second = rng.randrange(100, 300), rng.randrange(600, 800)
        extra = naive.random_text(rng, 3 * rng.randrange(4))
        text = text[:first] + extra + text[first:second] + text[second + 3 * rng.randrange(4) :]
        copies[f"s{number}"] = text
    for row in planted.index_of(copies).variants(gene, cds=True, by_sample=True):
        protein = planted.translated(copies[row.sample])
        assert applied(planted.translated(gene), row.changes) == protein


def test_frameshifts_starts_and_ambiguous_codons():
    gene = GENE[:195] + "GGTAAACCC" + GENE[204:]
    index = planted.index_of(
        {
            "shift": planted.substituted(random.Random(0), gene[:198] + gene[199:], [600, 601]),
            "start": "TTG" + gene[3:],
            "still_glycine": gene[:197] + "N" + gene[198:],
            "open": gene[:198] + "N" + gene[199:],
        }
    )
    rows = index.variants(gene, cds=True, by_sample=True)
    assert [row[3:] for row in rows] == [("K67fs", 0), ("", 0), ("", 0), ("", 1)]
    assert [row[1:] for row in index.variants(gene, cds=True)] == [("K67fs", 67, 1, 2, 1)]


def test_unread_letters_before_a_tail_of_a_are_no_deletion():
    gene = GENE + "GAGAATGAC" + "A" * 33
    index = rlzidx.build_from_records([("a", GENE + "NNNNNNNAN" + "A" * 33)])
    assert index.variants(gene, by_sample=True)[0][2:] == ("incomplete", "", 8)


def test_a_chance_likeness_near_a_sequences_end_is_not_laid_along_a_long_query(monkeypatch):
    text = "".join(random.Random(2).choices("ACGT", k=20_000))
    text = text[:15_000] + naive.reverse_complement(text[9_000:9_060]) + text[15_000:]
    windows, project = [], Projection.of
    monkeypatch.setattr(Projection, "of", lambda *args: windows.append(args) or project(*args))
    index = rlzidx.build_from_records([("a", text)])
    assert index.variants("a", by_sample=True)[0].status == "exact"
    assert len(windows) == 1


def test_a_region_keeps_its_sequences_positions(tmp_path):
    changed = planted.substituted(random.Random(0), GENE, [500])
    planted.index_of({"ref": GENE, "a": changed, "b": "ACGT"}).save(tmp_path / "x.rlz")
    result = succeed("variants", tmp_path / "x.rlz", "ref:301-1200")
    assert result.rows[1:] == [["ref:301-1200", f"{GENE[500]}801{changed[500]}", "801", *"110"]]
    assert result.messages == [
        "rlzidx: ref:301-1200: found in 2 of 3 samples; absent from 1, "
        "or under a third of it read there"
    ]
    assert "nope" in fail("variants", tmp_path / "x.rlz", "nope:1-100")


def test_a_tree_builder_reads_the_alignment(tmp_path):
    gene, paths, copies = planted.collection(0, tmp_path, planted.KINDS)
    text = written(rlzidx.build(paths).variants(gene, alignment=True))
    alignment = AlignIO.read(io.StringIO(text), "fasta")
    assert alignment.get_alignment_length() == len(gene)
    tree = DistanceTreeConstructor(DistanceCalculator("identity")).build_tree(alignment)
    assert {leaf.name for leaf in tree.get_terminals()} == {s for s in copies if copies[s]}


@pytest.mark.parametrize("seed", range(3))
def test_bcftools_finds_the_vcf_normal_and_gives_each_copy_back(seed, tmp_path):
    rng = random.Random(seed)
    gene = GENE[:200] + "CAG" * 6 + GENE[200:450] + "A" * 9 + GENE[450:]
    copies = {f"s{n}": naive.edited(rng, gene[50:-50], rng.randrange(12)) for n in range(15)}
    copies = {name: gene[:50] + text + gene[-50:] for name, text in copies.items()}
    copies |= {"ref": gene, "repeat": gene.replace("CAGCAG", "CAG", 1).replace("A" * 9, "A" * 11)}
    index = planted.index_of(copies | {"unread": gene[:100] + "N" * 400 + gene[500:]})
    index.write_fasta(fasta := tmp_path / "ref.fa", sample="ref")
    region, vcf = f"ref:301-{300 + len(gene)}", tmp_path / "x.vcf"
    index.variants(region, vcf=True).write(vcf)
    lines = [line for line in vcf.read_text().splitlines() if line[0] != "#"]
    assert {line[-1] for line in lines if 410 < int(line.split()[1]) < 790} == {"."}
    normal = peer("bcftools", "norm", "-c", "e", "-f", fasta, vcf).decode().splitlines()
    assert [line for line in normal if line[0] != "#"] == lines
    peer("bcftools", "view", "-Oz", "-o", f"{vcf}.gz", vcf)
    peer("bcftools", "index", f"{vcf}.gz")
    for sample in copies:
        text = peer("bcftools", "consensus", "-f", fasta, "-s", sample, f"{vcf}.gz").decode()
        assert "".join(text.splitlines()[1:]) == index.extract(sample)


@pytest.mark.long
def test_known_changes_of_spike(public_data, tmp_path):
    reference = rlzidx.build(public_data / "primer-schemes" / "V3_nCoV-2019.reference.fasta")
    spike = write_fasta(tmp_path / "s.fa", [("S", reference.region("MN908947.3:21563-25384"))])
    index = rlzidx.build(public_data / "sarscov2_genbank_418.fa.gz")
    proteins = index.variants(rlzidx.read_patterns(spike), cds=True, alignment=True).letters
    assert Counter(letters[613] for letters in proteins) == {"G": 262, "D": 155, "X": 1}
    assert Counter(letters[500] for letters in proteins) == {"N": 396, "X": 22}
