"""Haplotypes from a seeded coalescent with recombination, 99.9% identical pairwise.

One variant in ten is an insertion or deletion of up to eight bases. The order of the random draws
defines the pop-K collections, so changing it changes every published figure.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .fasta import Record

SEED = 1


def random_bases(length: int, rng: np.random.Generator) -> bytes:
    return rng.bytes(length).translate(b"ACGT" * 64)


@dataclass(frozen=True)
class Population:
    """Site s replaces `ancestor[starts[s]:ends[s]]` with `alleles[s]`.

    `carriers` has a row per haplotype and one bit per site.
    """

    ancestor: NDArray[np.uint8]
    starts: NDArray[np.int64]
    ends: NDArray[np.int64]
    alleles: NDArray[np.bytes_]
    carriers: NDArray[np.uint8]

    def haplotype(self, number: int) -> bytes:
        sites = np.flatnonzero(np.unpackbits(self.carriers[number]))
        columns = (column[sites].tolist() for column in (self.starts, self.ends, self.alleles))
        ancestor, pieces, done = self.ancestor.data, [], 0
        for start, end, allele in zip(*columns, strict=True):
            if start >= done:
                pieces += [ancestor[done:start], allele]
                done = end
        return b"".join([*pieces, ancestor[done:]])

    def records(self) -> Iterator[Record]:
        for number in range(len(self.carriers)):
            yield f"hap{number:05d}", self.haplotype(number)

    def save(self, path: Path) -> None:
        np.savez(path, **{field.name: getattr(self, field.name) for field in fields(self)})

    @classmethod
    def load(cls, path: Path) -> "Population":
        with np.load(path) as arrays:
            return cls(**arrays)


def simulate(ancestor: bytes, count: int) -> Population:
    import msprime  # Here, to keep it out of the processes whose memory is measured.

    trees = msprime.sim_ancestry(
        count,
        ploidy=1,
        population_size=20_000,
        sequence_length=len(ancestor),
        recombination_rate=1e-8,
        random_seed=SEED,
    )
    trees = msprime.sim_mutations(trees, rate=2.5e-8, random_seed=SEED)
    rng = np.random.default_rng(SEED)
    edits, carriers = [], []
    for variant in trees.variants():
        edits.append(_draw_edit(ancestor, int(variant.site.position), rng))
        carriers.append(variant.genotypes > 0)
    starts, ends, alleles = zip(*edits, strict=True)
    return Population(
        np.frombuffer(ancestor, np.uint8),
        np.array(starts),
        np.array(ends),
        np.array(alleles),
        np.ascontiguousarray(np.packbits(carriers, axis=0).T),
    )


def _draw_edit(ancestor: bytes, start: int, rng: np.random.Generator) -> tuple[int, int, bytes]:
    kind, size = rng.random(), int(rng.integers(1, 9))
    if kind < 0.9:
        others = b"ACGT".replace(ancestor[start : start + 1], b"")
        return start, start + 1, bytes([others[rng.integers(3)]])
    if kind < 0.95:
        return start, start + size, b""
    return start, start, bytes(b"ACGT"[i] for i in rng.integers(4, size=size))
