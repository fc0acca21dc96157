"""Generated genomes that carry known genes, changed to known degrees."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .fasta import Record, reverse_complement
from .patterns import diverge
from .population import SEED, random_bases
from .synthetic import Spec, open_synthetic

MOST_DIVERGENCE = 0.2
VARIANTS = 200  # of genes, in a whole collection of bacteria
VARIANT_DIVERGENCES = np.array([0, 0, 0.01, 0.03, 0.1])
CARRIED = 15  # by each


def invented_genes(count: int) -> list[Record]:
    """For a run with no download: pairs of alleles."""
    rng = np.random.default_rng(SEED)
    genes = [random_bases(int(rng.integers(300, 1200)), rng) for _ in range(count // 2)]
    return [(str(n), diverge(genes[n // 2], 0.01 * (n % 2), rng)) for n in range(2 * len(genes))]


def planted(genes: list[Record], count: int) -> Iterator[Record]:
    """Random contigs, each round one gene at 80 to 100 % identity."""
    rng = np.random.default_rng(SEED)
    for number in range(count):
        gene = diverge(genes[rng.integers(len(genes))][1], rng.random() * MOST_DIVERGENCE, rng)
        contig = random_bases(300, rng) + gene + random_bases(300, rng)
        yield f"contig{number}", reverse_complement(contig) if number % 2 else contig


def carriers(genes: list[Record], spec: Spec, cache: Path) -> Iterator[Record]:
    """Bacteria that share some variants of the genes. One copy in five has changes of its own."""
    source, rng = open_synthetic(spec, cache), np.random.default_rng(SEED)
    variants = [
        diverge(genes[rng.integers(len(genes))][1], rng.choice(VARIANT_DIVERGENCES), rng)
        for _ in range(VARIANTS)
    ]
    for number in range(spec.count):
        genome, pieces, done = source.genome(number), [], 0
        for variant in np.unique((rng.random(CARRIED) ** 2 * VARIANTS).astype(int)).tolist():
            place = variant * spec.length // VARIANTS
            own = diverge(variants[variant], 0.002 * (rng.random() < 0.2), rng)
            pieces += [genome[done:place], own]
            done = place
        yield f"genome{number}", b"".join([*pieces, genome[done:]])
