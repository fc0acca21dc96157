import itertools
import random

import pytest
from Bio import Align

import naive
import rlzidx
from cli_support import build, fail, succeed

SCORES = {"match_score": 2, "mismatch_score": -3, "open_gap_score": -7, "extend_gap_score": -2}
LOCAL, GLOBAL = (Align.PairwiseAligner(mode=mode, **SCORES) for mode in ("local", "global"))


def diverged(rng, gene, share):
    """One difference in ten is a short indel."""
    letters = []
    for letter in gene:
        if rng.random() >= share:
            letters.append(letter)
        elif rng.random() < 0.9:
            letters.append(rng.choice("ACGT".replace(letter, "")))
        elif rng.random() < 0.5:
            letters.append(letter + naive.random_text(rng, rng.randint(1, 4)))
    return "".join(letters)


def best_local(gene, text):
    """The score, the identity and the coverage, by Biopython's full table."""
    best = LOCAL.align(gene, text)[0]
    covered = best.coordinates[0, -1] - best.coordinates[0, 0]
    return best.score, 100 * best.counts().identities / best.length, 100 * covered / len(gene)


def check_score(locus, gene, text, score):
    """The locus's two spans align with this score, and its identity and gaps add up to it."""
    ours, theirs = gene[locus.query_start : locus.query_end], text[locus.start : locus.end]
    theirs = theirs if locus.strand == "+" else naive.reverse_complement(theirs)
    assert GLOBAL.score(ours, theirs) == score
    columns = (len(ours) + len(theirs) + locus.gaps) / 2
    equal = round(columns * locus.identity / 100)
    unopened = 2 * equal - 3 * (columns - equal - locus.gaps) - 2 * locus.gaps
    assert (unopened - score) / 5 in range(bool(locus.gaps), locus.gaps + 1)


@pytest.mark.parametrize("seed", range(12))
def test_planted_genes_are_found_with_the_best_alignment(seed, any_layout):
    rng = random.Random(seed)
    genes = [naive.random_text(rng, length) for length in (50, 130, 400, 900, 1500)]
    core, sequences, planted = naive.random_text(rng, 3000), [], {}
    for number in range(15):
        gene = number % len(genes)
        text = diverged(rng, genes[gene], rng.choice([0, 0.02, 0.06] + [0.15] * (gene > 1)))
        text = naive.mutated(rng, core, 3)[: 200 * number] + text + core[200 * number :][:300]
        planted[number] = gene, best_local(genes[gene], text)
        sequences.append(naive.reverse_complement(text) if number % 2 else text)
    loci = naive.index_of(sequences * 2).screen(genes, min_identity=75, min_coverage=70)
    assert sorted(loci.sequence.tolist()) == list(range(30))
    for locus, number in zip(loci, loci.sequence.tolist(), strict=True):
        gene, expected = planted[number % 15]
        assert (locus.query, locus.strand) == (gene, "+-"[number % 15 % 2])
        check_score(locus, genes[gene], sequences[number % 15], expected[0])
        assert (locus.identity, locus.coverage) == pytest.approx(
            expected[1:], abs=1 + 500 / len(genes[gene])
        )


@pytest.mark.parametrize("seed", range(8))
def test_the_best_allele_is_the_best_of_all(seed):
    rng = random.Random(seed)
    alleles = [naive.random_text(rng, 250)]
    for _ in range(40):
        alleles.append(diverged(rng, rng.choice(alleles), 0.012)[rng.choice([0] * 9 + [6]) :])
    sequences = [
        "TTT" + diverged(rng, rng.choice(alleles), rng.choice([0, 0.01, 0.1])) + "GGG"
        for _ in range(12)
    ]
    index = naive.index_of(sequences)
    every, best = (
        index.screen(alleles, min_identity=70, all_alleles=flag) for flag in (True, False)
    )
    scores = [[LOCAL.score(allele, text) for allele in alleles] for text in sequences]
    pairs = sorted(zip(every.sequence.tolist(), every.query.tolist(), strict=True))
    assert pairs == list(itertools.product(range(12), range(41)))
    assert sorted(best.sequence.tolist()) == list(range(12))
    for locus, number in zip(best, best.sequence, strict=True):
        check_score(locus, alleles[locus.query], sequences[number], max(scores[number]))
    for locus, number in zip(every[::7], every.sequence[::7], strict=True):
        check_score(locus, alleles[locus.query], sequences[number], scores[number][locus.query])


def test_copies_ends_ambiguous_letters_and_a_plasmid():
    rng = random.Random(1)
    gene, left, right = (naive.random_text(rng, length) for length in (600, 20_000, 20_000))
    plasmid = left + gene + right
    sequences = [
        gene * 3,
        "CC" + gene[:510],
        naive.reverse_complement(gene[90:] + "CC"),
        gene[:510] + left,
        diverged(rng, plasmid, 0.03),
    ]
    query = gene[:100] + "N" + gene[101:200] + {"A": "R", "G": "R"}.get(gene[200], "Y") + gene[201:]
    loci = naive.index_of(sequences).screen([query, plasmid])
    assert [
        (locus.name, locus.start, locus.query_start, locus.identity, locus.at_end)
        for locus in loci[:6]
    ] == [
        *[("s0", start, 0, 100, False) for start in (0, 600, 1200)],
        ("s1", 2, 0, 100, True),
        ("s2", 2, 90, 100, True),
        ("s3", 0, 0, 100, False),
    ]
    assert [(locus.query, locus.name, round(locus.coverage)) for locus in loci[6:]] == [
        (0, "s4", 100),
        (1, "s4", 100),
    ]


def test_a_locus_is_the_same_among_any_neighbours_and_however_it_ends():
    """Windows share alignments, and each must get what it would get alone."""
    rng = random.Random(4)
    gene = naive.random_text(rng, 900)
    locus = diverged(rng, gene, 0.12)
    sequences = [
        naive.random_text(rng, rng.choice([0, 150]))
        + locus[cut : len(locus) - rng.choice([0, 0, 9, 30])]
        + naive.random_text(rng, 50)
        for cut in rng.choices([0, 0, 2, 7, 15, 40], k=60)
    ]
    loci = naive.index_of(sequences).screen(gene)
    for found, text in zip(loci, sequences, strict=True):
        check_score(found, gene, text, LOCAL.score(gene, text))


def test_a_gene_that_the_dictionary_lacks(tmp_path):
    """An append that keeps the dictionary leaves it cut into short phrases."""
    rng = random.Random(2)
    genome, gene = naive.random_text(rng, 200_000), naive.random_text(rng, 700)
    (tmp_path / "b.fa").write_text(f">b\n{genome[:900]}{diverged(rng, gene, 0.1)}{genome[900:]}\n")
    before = naive.index_of([genome])
    index = before.append(tmp_path / "b.fa")
    assert index.stats()["n"] == before.stats()["n"]
    assert [locus.sample for locus in index.screen(gene)] == ["b"]


@pytest.mark.parametrize(
    ("gene", "cause"),
    [
        ("MKVLEEFIPQWERSLLEF" * 3, "protein"),
        ("ACGT", "locate"),
        ("ACGTNNNNNN" * 9, "everywhere"),
        ("ACGT" * 9 + "!", "'!'"),
    ],
)
def test_what_is_no_gene_is_refused(gene, cause):
    with pytest.raises(rlzidx.RlzidxError, match=f"query 1: .*{cause}"):
        naive.index_of(["ACGT"]).screen(["ACGT" * 9, gene])


def test_no_genes_and_no_loci():
    index = naive.index_of(["ACGT"])
    assert len(index.screen([])) == len(index.screen("GATTACA" * 9, all_alleles=True)) == 0


def test_the_command(tmp_path):
    rng = random.Random(3)
    gene, other = naive.random_text(rng, 200), naive.random_text(rng, 200)
    index = build(
        tmp_path,
        a=[("c", "TT" + naive.reverse_complement(gene[:90] + gene[93:]))],
        b=[("d", "ACGT")],
    )
    genes = f">none\n{other}\n>x\n{gene}\n".encode()

    def output(*flags):
        return succeed("screen", index, "-f", "-", *flags, stdin=genes)

    assert output().rows[1:] == [
        ["x", "a", "c", "-", "3", "199", "1", "200", "200", "98.50", "100.00", "3", "false"]
    ]
    assert output("--min-identity", 99).rows == output().rows[:1]
    assert output("--summary").text == "sample\tx\na\t1\nb\t0\n"
    assert output("--summary", "--min-identity", 99).text == "sample\na\nb\n"
    header, *lines = output("--fasta").text.splitlines()
    assert (header.split()[:3], "".join(lines)) == (
        [">c:3-199/rc", "query=x", "sample=a"],
        gene[:90] + gene[93:],
    )
    assert "per cent" in fail("screen", index, "-p", gene, "--min-identity", 0.9)
