"""Collections too large for the disk, in which any one genome can be generated on its own."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from ..files import kept
from .patterns import substitute
from .population import SEED, Population, random_bases, simulate

REPEAT_FAMILIES = 50
REPEAT_SHARE = 0.1
REPEAT_DIVERGENCE = 0.1
PRIVATE_MUTATIONS = 2
GENE_LENGTH = 1_000


@dataclass(frozen=True)
class Spec:
    """`count` genomes of about `length` bases, of one of the `KINDS`."""

    kind: str
    count: int
    length: int

    @property
    def name(self) -> str:
        return f"{self.kind}-{self.count}"


class Haplotypes:
    """The population model over random sequence."""

    def __init__(self, spec: Spec, cache: Path) -> None:
        self.spec = spec
        path = cache / f"{spec.name}-{spec.length}.npz"
        kept(path, lambda out: simulate(self._ancestor(), spec.count).save(out))
        self._population = Population.load(path)

    def genome(self, number: int) -> bytes:
        return self._population.haplotype(number)

    def _ancestor(self) -> bytes:
        return random_bases(self.spec.length, np.random.default_rng(SEED))


class Chromosomes(Haplotypes):
    """A tenth of the ancestor is diverged copies of a few repeat families."""

    def _ancestor(self) -> bytes:
        rng = np.random.default_rng(SEED + 1)
        bases = np.frombuffer(super()._ancestor(), np.uint8).copy()
        families = [random_bases(int(rng.integers(300, 3000)), rng) for _ in range(REPEAT_FAMILIES)]
        covered = 0
        while covered < REPEAT_SHARE * len(bases):
            copy = np.frombuffer(families[rng.integers(len(families))], np.uint8).copy()
            changed = np.flatnonzero(rng.random(len(copy)) < REPEAT_DIVERGENCE)
            copy[changed] = np.frombuffer(random_bases(len(changed), rng), np.uint8)
            start = rng.integers(len(bases) - len(copy))
            bases[start : start + len(copy)] = copy
            covered += len(copy)
        return bases.tobytes()


class Viruses(Haplotypes):
    """Each genome also has substitutions of its own, as in an outbreak."""

    def genome(self, number: int) -> bytes:
        rng, genome = np.random.default_rng([SEED, number]), super().genome(number)
        for _ in range(PRIVATE_MUTATIONS):
            genome = substitute(genome, rng)
        return genome


class Bacteria(Haplotypes):
    """A shared core and an open accessory genome.

    Each genome brings genes that no earlier one had, 1% of the core's length, and draws ten times
    as many from those already seen, old ones more often. A gene always lies at the same place.
    """

    @property
    def _new_genes(self) -> int:
        return max(1, self.spec.length // (100 * GENE_LENGTH))

    @cached_property
    def _genes(self) -> bytes:
        length = self._genes_before(self.spec.count) * GENE_LENGTH
        return random_bases(length, np.random.default_rng(SEED + 1))

    def _genes_before(self, number: int) -> int:
        return (20 + number) * self._new_genes

    def genome(self, number: int) -> bytes:
        rng, core = np.random.default_rng([SEED, number]), super().genome(number)
        seen = self._genes_before(number)
        drawn = (rng.random(10 * self._new_genes) ** 3 * seen).astype(int).tolist()
        genes = {*drawn, *range(seen, seen + self._new_genes)}
        pieces, done = [], 0
        for place, gene in sorted(
            (gene * 2_654_435_761 % self.spec.length, gene) for gene in genes
        ):
            pieces += [core[done:place], self._genes[gene * GENE_LENGTH : (gene + 1) * GENE_LENGTH]]
            done = place
        return b"".join([*pieces, core[done:]])


KINDS = {
    "haplotypes": Haplotypes,
    "chromosomes": Chromosomes,
    "viruses": Viruses,
    "bacteria": Bacteria,
}


def open_synthetic(spec: Spec, cache: Path) -> Haplotypes:
    return KINDS[spec.kind](spec, cache)
