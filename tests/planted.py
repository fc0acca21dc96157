"""Generated genomes with a gene planted in them, changed in known ways."""

import itertools
import random

from Bio.Seq import Seq

import naive
import rlzidx
from cli_support import write_fasta

CODONS = [
    codon
    for codon in map("".join, itertools.product("ACGT", repeat=3))
    if codon not in ("TAA", "TAG", "TGA")
]
KINDS = "exact", "substitutions", "indels", "n_run", "break", "foreign", "cut", "two", "absent"


def coding_gene(rng, codons=300):
    return "ATG" + "".join(rng.choices(CODONS, k=codons - 2)) + "TAA"


def translated(letters):
    return str(Seq(letters).translate(11))


def substituted(rng, text, places):
    letters = list(text)
    for place in places:
        letters[place] = rng.choice([base for base in "ACGT" if base != text[place]])
    return "".join(letters)


def with_indels(rng, gene):
    """One insertion and one deletion, far from each other and from the ends."""
    first, second = rng.randrange(100, 300), rng.randrange(500, 700)
    extra, gone = naive.random_text(rng, rng.randint(1, 12)), rng.randint(1, 40)
    return gene[:first] + extra + gene[first:second] + gene[second + gone :]


def contigs_of(rng, gene, kind):
    """A sample's contigs, and each copy's status and letters (None if it is not in one piece)."""

    def flank():
        return naive.random_text(rng, rng.randint(200, 400))

    cut = rng.randrange(len(gene) * 2 // 5, len(gene) * 3 // 5)
    changed = substituted(rng, gene, rng.sample(range(30, len(gene) - 30, 11), rng.randint(1, 9)))
    size = rng.randint(1, 250)
    texts, copies = {
        "exact": ([gene], ["exact"]),
        "substitutions": ([changed], ["variant"]),
        "indels": ([with_indels(rng, gene)], ["variant"]),
        "n_run": ([gene[:cut] + "N" * size + gene[cut + size :]], ["incomplete"]),
        "foreign": ([gene[:cut] + naive.random_text(rng, 100 + size) + gene[cut:]], ["disrupted"]),
        "two": ([gene, changed], ["exact", "variant"]),
    }.get(kind, ([], []))
    contigs = [flank() + "".join(text + flank() for text in texts)]
    copies = list(zip(copies, texts, strict=True))
    if kind == "break":
        contigs = [flank() + gene[: cut + rng.choice([0, 0, 55])], gene[cut:] + flank()]
        copies = [("split", None)]
    if kind == "cut":
        contigs, copies = [flank() + gene[:cut]], [("incomplete", gene[:cut])]
    rng.shuffle(contigs)
    return [rng.choice([str, naive.reverse_complement])(own) for own in contigs], copies


def collection(seed, folder, kinds=KINDS * 2):
    """The gene, the files, and by sample what was planted."""
    rng = random.Random(seed)
    gene, paths, planted = coding_gene(rng), [], {}
    for number, kind in enumerate(rng.sample(kinds, len(kinds))):
        sample = f"s{number:02}_{kind}"
        contigs, planted[sample] = contigs_of(rng, gene, kind)
        records = [(f"c{number}.{n}", letters) for n, letters in enumerate(contigs)]
        paths.append(write_fasta(folder / f"{sample}.fa", records))
    return gene, paths, planted


def index_of(copies, seed=0):
    """A sample for each named text, between the same flanks."""
    rng = random.Random(seed)
    left, right = naive.random_text(rng, 300), naive.random_text(rng, 300)
    return rlzidx.build_from_records([(name, left + text + right) for name, text in copies.items()])
