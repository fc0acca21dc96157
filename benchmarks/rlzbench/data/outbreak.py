"""Viral consensus genomes as tiled amplicon sequencing gives them, dropouts and all."""

from collections.abc import Iterator

import numpy as np

from .fasta import Record
from .patterns import diverge, substitute
from .population import SEED

GENOMES_PER_LINEAGE = 20
PRIVATE_MUTATIONS = 2
DROPOUT_CHANCE = 0.01  # of an amplicon, on average; a few genomes have many more
POOR_SHARE, POOR_FACTOR = 0.05, 10


def outbreak(reference: bytes, amplicons: list[tuple[int, int]], count: int) -> Iterator[Record]:
    """Lineages branch from earlier ones. A dropped amplicon is N, and the ends are not read."""
    rng, lineages = np.random.default_rng(SEED), [reference]
    for number in range(count):
        if number % GENOMES_PER_LINEAGE == 0:
            lineages.append(diverge(lineages[rng.integers(len(lineages))], 4 / len(reference), rng))
        genome = lineages[rng.integers(len(lineages))]
        for _ in range(PRIVATE_MUTATIONS):
            genome = substitute(genome, rng)
        letters = bytearray(genome)
        chance = DROPOUT_CHANCE * (POOR_FACTOR if rng.random() < POOR_SHARE else 1)
        for dropped in np.flatnonzero(rng.random(len(amplicons)) < chance).tolist():
            start, end = amplicons[dropped]
            letters[start:end] = b"N" * len(letters[start:end])
        yield f"genome{number}", bytes(letters[rng.integers(60) : len(letters) - rng.integers(90)])
