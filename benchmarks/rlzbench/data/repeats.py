"""Stretches of sequence with the repeats of a human genome, which are soft-masked."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .fasta import reverse_complement

Letters = NDArray[np.uint8]

LOWER_CASE = np.uint8(0x20)  # The bit that tells it from upper case.
# One letter for each value of a random byte: 41% are C or G.
_COMPOSITION = np.frombuffer(b"AT" * 76 + b"CG" * 52, np.uint8)
MONOMER = 171
MONOMER_DIVERGENCE = 0.2
SATELLITE_DIVERGENCE = 0.01


@dataclass(frozen=True)
class Family:
    """Copies of one consensus. `ages` maps their divergence from it to their share of an arm."""

    length: int
    ages: dict[float, float]
    truncated: bool = False  # Whether a copy keeps only the end of the consensus.
    period: int | None = None  # For a simple repeat, the length of its unit.


FAMILIES = (
    Family(300, {0.02: 0.01, 0.09: 0.06, 0.15: 0.03}),  # Like Alu.
    Family(6_000, {0.015: 0.01, 0.08: 0.05, 0.2: 0.11}, truncated=True),  # Like L1.
    *[Family(3_000, {0.06: 0.003, 0.17: 0.007}, truncated=True)] * 8,  # Like retroviruses.
    *[Family(800, {0.18: 0.005}, truncated=True)] * 6,  # Like DNA transposons.
    Family(260, {0.3: 0.025}),  # Like MIR.
    Family(3_300, {0.32: 0.035}, truncated=True),  # Like L2.
    *(Family(60, {0.04: 0.001}, truncated=True, period=period) for period in range(1, 6)),
)


class Arms:
    """Unique sequence that alternates with copies of the families, on either strand."""

    def __init__(self, rng: np.random.Generator) -> None:
        consensus = [np.resize(draw_bases(f.period or f.length, rng), f.length) for f in FAMILIES]
        forward = np.concatenate(consensus).tobytes()
        # Every consensus end to end, and then the reverse complement of all that.
        self._library = np.frombuffer(forward + reverse_complement(forward), np.uint8)
        ends = np.cumsum([family.length for family in FAMILIES])
        # One entry in each of these for every age of every family.
        self._ends, self._lengths, self._truncated, self._divergences, shares = map(
            np.array,
            zip(
                *(
                    (end, family.length, family.truncated, divergence, share)
                    for end, family in zip(ends, FAMILIES, strict=True)
                    for divergence, share in family.ages.items()
                ),
                strict=True,
            ),
        )
        # A truncated copy keeps the square of a uniform draw, which is a third on average.
        copies_per_base = shares / (self._lengths / np.where(self._truncated, 3, 1))
        self._odds = copies_per_base / copies_per_base.sum()
        self._mean_unique = (1 - shares.sum()) / copies_per_base.sum()

    def draw(self, length: int, rng: np.random.Generator) -> Letters:
        # Enough copies that the unique stretches alone are expected to fill the length.
        count = int(length / self._mean_unique) + 1
        ages = rng.choice(len(self._odds), count, p=self._odds)
        kept = np.where(self._truncated[ages], rng.random(count) ** 2, 1)
        sizes = np.ceil(self._lengths[ages] * kept).astype(np.int64)
        ends = self._ends[ages]
        sources = np.where(rng.random(count) < 0.5, ends - sizes, len(self._library) - ends)
        starts = np.cumsum(rng.geometric(1 / self._mean_unique, count) + sizes) - sizes
        fits = starts + sizes <= length
        ages, sizes, sources, starts = (column[fits] for column in (ages, sizes, sources, starts))

        offsets = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        copies = self._library[np.repeat(sources, sizes) + offsets]
        copies = _diverge(copies, np.repeat(self._divergences[ages], sizes), rng)
        letters = draw_bases(length, rng)
        letters[np.repeat(starts, sizes) + offsets] = copies | LOWER_CASE
        return letters


class Satellites:
    """Like alpha satellite: each array repeats a unit of its own, made of diverged monomers."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._monomer = draw_bases(MONOMER, rng)

    def draw(self, length: int, block: int, rng: np.random.Generator) -> Iterator[Letters]:
        """One array, in pieces of about `block` letters."""
        unit = _diverge(np.tile(self._monomer, int(rng.integers(4, 17))), MONOMER_DIVERGENCE, rng)
        step = len(unit) * max(1, block // len(unit))
        for start in range(0, length, step):
            copies = np.resize(unit, min(step, length - start))
            yield _diverge(copies, SATELLITE_DIVERGENCE, rng) | LOWER_CASE


def draw_bases(length: int, rng: np.random.Generator) -> Letters:
    return _COMPOSITION[rng.integers(256, size=length, dtype=np.uint8)]


def _diverge(
    letters: Letters, divergence: float | NDArray[np.float64], rng: np.random.Generator
) -> Letters:
    # A redrawn letter stays the same one time in four.
    redrawn = rng.random(len(letters), np.float32) < divergence * 4 / 3
    return np.where(redrawn, draw_bases(len(letters), rng), letters)
