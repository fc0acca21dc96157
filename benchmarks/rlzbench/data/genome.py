"""Haplotypes of a seeded, human-like genome, written a block at a time in bounded memory.

A chromosome is laid out as below. Gaps are N, and the marker is the same planted letters in all.

    gap | marker | arm | satellite | gap | satellite | arm | own marker | gap

Haplotypes are 99.9% identical pairwise, and one variant in ten is a short insertion or deletion.
"""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from .fasta import LINE_WIDTH
from .population import SEED, Population, random_bases
from .repeats import LOWER_CASE, Arms, Letters, Satellites, draw_bases

BLOCK = 1_000_000
LONGEST_CHROMOSOME = 250_000_000
# Each chromosome's length over the one before. With this, 24 of them make 3.1 Gbp.
CHROMOSOME_DECAY = 0.936
MARKER_LENGTH = 64
# Two haplotypes differ at a third of the sites, since frequencies are uniform.
SITES_PER_BASE = 0.003
MAX_INDEL = 8


@dataclass(frozen=True)
class Genome:
    megabases: int
    haplotypes: int

    @property
    def name(self) -> str:
        return f"genome-{self.megabases}x{self.haplotypes}"

    @property
    def chromosome_lengths(self) -> list[int]:
        """Before insertions and deletions."""
        left = self.megabases * 1_000_000
        longest, lengths = min(LONGEST_CHROMOSOME, left // 4), list[int]()
        while left:
            length = int(longest * max(0.2, CHROMOSOME_DECAY ** len(lengths)))
            # A remainder too short to be a chromosome joins the last one.
            lengths.append(left if left < 1.2 * length else length)
            left -= lengths[-1]
        return lengths

    @property
    def planted(self) -> dict[bytes, int]:
        """Each marker, and how often it occurs in all the haplotypes together."""
        count = len(self.chromosome_lengths)
        own = {_marker(number): self.haplotypes for number in range(1, count + 1)}
        return {_marker(0): count * self.haplotypes, **own}

    def files(self, folder: Path) -> list[Path]:
        return [folder / f"hap{number}.fa" for number in range(self.haplotypes)]

    def write(self, folder: Path) -> None:
        folder.mkdir()
        rng = np.random.default_rng(SEED)
        arms, satellites = Arms(rng), Satellites(rng)
        with ExitStack() as stack:
            outs = [_Lines(stack.enter_context(path.open("wb"))) for path in self.files(folder)]
            for number, length in enumerate(self.chromosome_lengths, 1):
                for out in outs:
                    out.start_record(f"chr{number}")
                for block in _blocks(number, length, arms, satellites, rng):
                    for out, letters in zip(outs, self._versions(block, rng), strict=True):
                        out.write(letters)
                for out in outs:
                    out.end_record()

    def _versions(self, block: bytes | Letters, rng: np.random.Generator) -> Iterator[bytes]:
        if isinstance(block, bytes):
            return iter([block] * self.haplotypes)
        return map(_vary(block, self.haplotypes, rng).haplotype, range(self.haplotypes))


def _marker(number: int) -> bytes:
    return random_bases(MARKER_LENGTH, np.random.default_rng([SEED, MARKER_LENGTH, number]))


def _blocks(
    number: int, length: int, arms: Arms, satellites: Satellites, rng: np.random.Generator
) -> Iterator[bytes | Letters]:
    """A chromosome of the ancestor. Blocks of `bytes` are the same in every haplotype."""

    def sizes(total: int) -> list[int]:
        return [min(BLOCK, total - start) for start in range(0, total, BLOCK)]

    end_gap, middle_gap, satellite = min(10_000, length // 200), length // 50, length // 60
    both_arms = length - 2 * (end_gap + satellite + MARKER_LENGTH) - middle_gap
    short_arm = int(both_arms * rng.uniform(0.2, 0.5))
    yield b"N" * end_gap + _marker(0)
    yield from (arms.draw(size, rng) for size in sizes(short_arm))
    yield from satellites.draw(satellite, BLOCK, rng)
    yield from (b"N" * size for size in sizes(middle_gap))
    yield from satellites.draw(satellite, BLOCK, rng)
    yield from (arms.draw(size, rng) for size in sizes(both_arms - short_arm))
    yield _marker(number) + b"N" * end_gap


def _vary(block: Letters, haplotypes: int, rng: np.random.Generator) -> Population:
    starts = np.unique(rng.integers(len(block), size=rng.poisson(len(block) * SITES_PER_BASE)))
    count = len(starts)
    kinds, sizes = rng.random(count), rng.integers(1, MAX_INDEL + 1, count)
    is_snp, is_insertion = kinds < 0.9, kinds >= 0.95
    # A row of letters per site, padded with zeros as NumPy's strings are.
    alleles = draw_bases(count * MAX_INDEL, rng).reshape(count, MAX_INDEL)
    bases = np.frombuffer(b"ACGT", np.uint8)
    codes = bases.searchsorted(block[starts] & ~LOWER_CASE)
    alleles[:, 0] = bases[(codes + rng.integers(1, 4, count)) % 4]
    alleles |= (block[starts] & LOWER_CASE)[:, None]
    alleles[np.arange(MAX_INDEL) >= np.select([is_snp, is_insertion], [1, sizes])[:, None]] = 0
    ends = starts + np.select([is_snp, is_insertion], [1, 0], sizes)
    # From a generator of their own, so that the ancestor does not depend on how many there are.
    chances = np.random.default_rng(rng.integers(1 << 62)).random((haplotypes, count))
    carriers = np.packbits(chances < rng.random(count), axis=1)
    return Population(block, starts, ends, alleles.view(f"S{MAX_INDEL}").ravel(), carriers)


class _Lines:
    """Writes FASTA records whose letters come in pieces."""

    def __init__(self, out: BinaryIO) -> None:
        self._out = out
        self._rest = b""  # Less than a line, held until more letters come.

    def start_record(self, name: str) -> None:
        self._out.write(f">{name}\n".encode())

    def write(self, letters: bytes) -> None:
        letters = self._rest + letters
        whole = len(letters) - len(letters) % LINE_WIDTH
        lines = np.full((whole // LINE_WIDTH, LINE_WIDTH + 1), ord("\n"), np.uint8)
        lines[:, :-1] = np.frombuffer(letters, np.uint8)[:whole].reshape(-1, LINE_WIDTH)
        self._out.write(lines.tobytes())
        self._rest = letters[whole:]

    def end_record(self) -> None:
        self._out.write(self._rest + b"\n" if self._rest else b"")
        self._rest = b""
