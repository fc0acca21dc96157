import random

import planted
import pytest

import naive
import rlzidx
from cli_support import fail, succeed, write_fasta

LOCI = "tpi", "arc_C", "gmk"


def write_scheme(rng, folder):
    """Four alleles of each locus, and the profiles (n, n, n)."""
    alleles = {}
    for locus in LOCI:
        first = naive.random_text(rng, 450)
        places = rng.sample(range(450), 12)
        alleles[locus] = {n: planted.substituted(rng, first, places[n::4]) for n in range(1, 5)}
        records = [(f"{locus}_{n}", letters) for n, letters in alleles[locus].items()]
        write_fasta(folder / f"{locus}.tfa", records)
    rows = [("ST", *LOCI, "clonal_complex"), *((10 * n, n, n, n, "CC") for n in range(1, 5))]
    (folder / "scheme.txt").write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))
    return alleles


def contigs_and_cell(rng, alleles, number):
    def whole(letters):
        return naive.random_text(rng, 100) + letters + naive.random_text(rng, 100)

    letters, other = alleles[number], number % 4 + 1
    shared = [n for n in range(450) if len({own[n] for own in alleles.values()}) == 1]
    new = planted.substituted(rng, letters, [rng.choice(shared)])
    unread = letters[: (at := rng.choice(shared))] + "N" + letters[at + 1 :]
    return rng.choice(
        [
            *[([whole(letters)], str(number))] * 6,
            ([whole(new)], f"~{number}"),
            ([whole(unread)], f"{number}?"),
            ([whole(letters), whole(alleles[other])], "{},{}".format(*sorted([number, other]))),
            ([whole("")], "-"),
            ([whole(letters[:150])], "-"),
        ]
    )


@pytest.mark.parametrize("seed", range(6))
def test_planted_alleles_come_back(seed, tmp_path):
    rng = random.Random(seed)
    alleles, wanted, new = write_scheme(rng, tmp_path / "scheme"), [], set()
    for sample in (f"s{n:02}" for n in range(20)):
        number = rng.randint(1, 4)
        found = [contigs_and_cell(rng, alleles[locus], number) for locus in LOCI]
        turn, cells = rng.choice([str, naive.reverse_complement]), [cell for _, cell in found]
        contigs = [turn(contig) for own, _ in found for contig in own]
        write_fasta(tmp_path / "in" / f"{sample}.fa", enumerate(contigs))
        wanted.append((sample, str(10 * number) if set(cells) == {str(number)} else "-", *cells))
        new |= {own[0][100:-100] for own, cell in found if cell[0] == "~"}
    table = rlzidx.build(tmp_path / "in").mlst(tmp_path / "scheme", novel=tmp_path / "new.fa")
    assert table.titles == ["ST", *LOCI]
    assert list(map(tuple, table)) == wanted
    records = (tmp_path / "new.fa").read_text().split(">")[1:]
    assert {"".join(record.splitlines()[1:]) for record in records} == new


def test_an_allele_that_a_contig_cuts_is_partial(tmp_path):
    alleles = write_scheme(random.Random(0), tmp_path)
    texts = [alleles["tpi"][2][:-40], alleles["arc_C"][2], alleles["gmk"][2]]
    index = rlzidx.build(write_fasta(tmp_path / "in" / "a.fa", enumerate(texts)), samples="file")
    assert tuple(index.mlst(tmp_path)[0]) == ("a", "-", "2?", "2", "2")


def test_a_scheme_may_lack_profiles_but_not_a_locus(tmp_path):
    scheme = tmp_path / "scheme"
    alleles = write_scheme(random.Random(0), scheme)
    planted.index_of({"a": "".join(own[3] for own in alleles.values())}).save(tmp_path / "x.rlz")
    command = "mlst", tmp_path / "x.rlz", "--scheme", scheme
    assert succeed(*command).rows == [["sample", "ST", *LOCI], ["a", "30", *"333"]]
    (scheme / "gmk.tfa").unlink()
    assert "gmk" in fail(*command)
    (scheme / "scheme.txt").unlink()
    assert succeed(*command).rows == [["sample", "ST", "arc_C", "tpi"], ["a", "-", *"33"]]
