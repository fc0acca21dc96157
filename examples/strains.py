"""Generated bacteria for the examples: a family tree with substitutions and gene gain and loss.

Usage: python strains.py
This writes the folder genomes and the file genes.fa, which docs/tutorial.md works with.
"""

import random
from pathlib import Path

# The 16S rRNA V4 primers 515F and 806R, and one spelling of the sites that they bind.
FORWARD_PRIMER = "GTGYCAGCMGCCGCGGTAA"
REVERSE_PRIMER = "GGACTACNVGGGTWTCTAAT"
_FORWARD_SITE = "GTGCCAGCAGCCGCGGTAA"
_REVERSE_SITE = "ATTAGATACCCTGGTAGTCC"


def _random_bases(rng: random.Random, length: int) -> str:
    return "".join(rng.choices("ACGT", k=length))


def make_genes() -> dict[str, str]:
    """The accessory genes, which only some strains have."""
    rng = random.Random(1)
    return {f"gene{letter}": _random_bases(rng, 900) for letter in "ABCDEFGH"}


def make_strains(count: int) -> dict[str, str]:
    """Genomes of about 55,000 bases. In some, a primer site has mutated."""
    rng, genes = random.Random(2), make_genes()
    target = _FORWARD_SITE + _random_bases(rng, 253) + _REVERSE_SITE
    family = [(target + _random_bases(rng, 50_000), set(list(genes)[:4]))]
    while len(family) < count:
        core, present = rng.choice(family)
        places = rng.sample(range(len(core)), 8)
        if rng.random() < 0.2:
            places.append(rng.randrange(len(_FORWARD_SITE)))
        for place in places:
            core = core[:place] + rng.choice("ACGT") + core[place + 1 :]
        family.append((core, present ^ set(rng.sample(list(genes), rng.randrange(2)))))
    return {
        f"strain{number:03}": core + "".join(genes[name] for name in sorted(present))
        for number, (core, present) in enumerate(family)
    }


def write_files() -> None:
    """Two strains are drafts: one has N under a primer, and in one a contig ends within a gene."""
    contigs = {name: [genome] for name, genome in make_strains(12).items()}
    contigs["strain004"][0] = "N" * 30 + contigs["strain004"][0][30:]
    contigs["strain007"] = [contigs["strain007"][0][:-100], contigs["strain007"][0][-100:]]
    Path("genomes").mkdir()
    for name, parts in contigs.items():
        records = (f">contig{number}\n{part}\n" for number, part in enumerate(parts, 1))
        Path("genomes", f"{name}.fa").write_text("".join(records))
    with open("genes.fa", "x") as out:
        out.writelines(f">{name}\n{gene}\n" for name, gene in make_genes().items())


if __name__ == "__main__":
    write_files()
