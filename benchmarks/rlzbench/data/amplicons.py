"""Very many short records, like the reads of one marker gene from a mixed community."""

from collections.abc import Iterator

import numpy as np

from .fasta import Record
from .patterns import substitute
from .population import SEED, random_bases

LENGTH = 250
TAXA = 1_000
SUBSTITUTIONS_PER_TAXON = 25
ERRORS_PER_RECORD = 1


def amplicons(count: int) -> Iterator[Record]:
    rng = np.random.default_rng(SEED)

    def mutate(sequence: bytes, mean: int) -> bytes:
        for _ in range(rng.poisson(mean)):
            sequence = substitute(sequence, rng)
        return sequence

    gene = random_bases(LENGTH, rng)
    taxa = [mutate(gene, SUBSTITUTIONS_PER_TAXON) for _ in range(min(TAXA, count))]
    for number in range(count):
        # Cubed, so that a few taxa are common and most are rare.
        taxon = taxa[int(rng.random() ** 3 * len(taxa))]
        yield f"read{number}", mutate(taxon, ERRORS_PER_RECORD)
