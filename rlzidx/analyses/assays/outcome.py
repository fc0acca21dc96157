"""What one assay comes to in every sample."""

from typing import NamedTuple

import numpy as np

from rlzidx.analyses.assays.sightings import NONE
from rlzidx.analyses.assays.variants import Variants
from rlzidx.io.primer_sets import Oligo
from rlzidx.runtime.arrays import Integers

STATUSES = "perfect", "tolerated", "failed", "absent", "no_data"
PERFECT, TOLERATED, FAILED, ABSENT, NO_DATA = range(5)
ROLES = "forward", "reverse", "probe"


class Outcome(NamedTuple):
    """Of one assay. The arrays are by sample, with NONE or a strand of 0 where it is absent."""

    name: str
    oligos: list[Oligo]  # less any tails
    variants: list[Variants]
    remarks: list[str]
    status: Integers
    sequence: Integers
    strand: Integers
    start: Integers
    end: Integers
    variant: Integers  # by oligo, and then by sample
    used: Integers  # by role, and then by sample: the number of the best oligo

    def counts(self) -> Integers:
        """By status."""
        return np.bincount(self.status, minlength=len(STATUSES))

    def of_samples(self, samples: Integers) -> "Outcome":
        return self._replace(
            **{name: getattr(self, name)[..., samples] for name in self._fields[4:]}
        )

    def variants_by_role(self) -> tuple[Integers, list[str]]:
        """By role and then by sample: the variant of the best oligo, as a number in a list."""
        firsts = np.cumsum([0, *(len(variants.texts) for variants in self.variants)])
        numbers = firsts[self.used] + self.variant[self.used, np.arange(len(self.status))]
        texts = [text for variants in self.variants for text in variants.texts]
        return np.where(self.used == NONE, NONE, numbers), texts

    def variants_by_count(self, number: int) -> list[tuple[str, int, int]]:
        """An oligo's variants with their differences and their samples, the commonest first."""
        own, variants = self.variant[number], self.variants[number]
        counts = np.bincount(own[own != NONE], minlength=len(variants.texts)).tolist()
        rows = zip(variants.texts, variants.traits().differences.tolist(), counts, strict=True)
        return sorted((row for row in rows if row[2]), key=lambda row: (-row[2], row[1], row[0]))
