"""Find the locus in the samples that gave no product, by seeds from the models.

A *pin* is a hit of a seed or of an oligo, and says where a model's origin would be. Pins
that agree make a locus.
"""

from collections.abc import Iterator
from math import log
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rlzidx.analyses.assays.models import Model, offsets_of
from rlzidx.analyses.assays.sightings import Job, Products, Sightings, firsts_by, points_of
from rlzidx.analyses.reading import Points
from rlzidx.runtime.arrays import Integers
from rlzidx.search.request import Request

LONGEST_DRIFT = 600  # letters by which the pins of one locus may disagree
_FARTHEST = 16_000  # letters from a product to its outermost seeds, which see past a run of N
_LIKE_LENGTH = 1.2
_MOST_SEEDS = 4000
_MOST_HITS = 4_000_000  # of all the seeds, though the first model's sparse ones are always used
_SPARSE_SEEDS = 32
_CHANCE_PER_SAMPLE = 1e-3  # of a pin by chance


class Pins(NamedTuple):
    origins: Points
    model: Integers
    offset: Integers  # of the pin itself, in the model


class Traces(NamedTuple):
    """Loci, each of which has a row. `origins` and `model` have an entry for each oligo."""

    origins: list[Points]  # as the pin nearest to that oligo has it
    model: list[Integers]
    is_seeded: NDArray[np.bool_]  # whether its pins show letters of the product itself
    # For the forward primer's side and then the reverse's: how far from the product's other end
    # the nearest pin beyond this end lies, or 0 if there is none.
    outer: list[Integers]


def trace(
    job: Job,
    sightings: Sightings,
    flawed: Products,
    models: list[Model],
    is_open: NDArray[np.bool_],
) -> Traces:
    """`is_open` says which sequences are in samples that have no working product."""
    parts = [*_of_oligos(sightings, flawed, models, is_open), *_of_seeds(job, models, is_open)]
    origins = Points(*map(np.concatenate, zip(*(part.origins for part in parts), strict=True)))
    model, offset = (np.concatenate([part[field] for part in parts]) for field in (1, 2))
    line = job.line(origins)
    order = np.argsort(line, kind="stable")
    origins, model, offset = origins.take(order), model[order], offset[order]
    locus: Integers = np.cumsum(
        np.diff(line[order], prepend=line[order[:1]]) > LONGEST_DRIFT, dtype=np.int64
    )
    nearest = []
    for number in range(len(job.oligos)):
        offsets, directions = offsets_of(models, number)
        nearest.append(firsts_by(locus, directions[model] == 0, np.abs(offset - offsets[model])))
    lengths = np.array([item.length for item in models], np.int64)[model]
    # Another model may hold an insertion, whose letters are no sign of this locus.
    weights = np.where(model == 0, 2, lengths <= _LIKE_LENGTH * models[0].length)
    support = np.bincount(locus, weights * ((offset >= 0) & (offset <= lengths)))
    outer = []
    for beyond in -offset, offset - lengths:
        rows = firsts_by(locus, beyond <= 0, beyond)
        outer.append(np.where(beyond[rows] > 0, (lengths + beyond)[rows], 0))
    return Traces(
        [origins.take(rows) for rows in nearest],
        [model[rows] for rows in nearest],
        support >= 2,
        outer,
    )


def _of_oligos(
    sightings: Sightings, flawed: Products, models: list[Model], is_open: NDArray[np.bool_]
) -> Iterator[Pins]:
    """A hit counts if it is not chance, or faces a partner."""
    counts = sightings.is_telling.copy()
    counts[flawed.pairs.forward] = counts[flawed.pairs.reverse] = True
    counts &= is_open[sightings.hits.sequence]
    for number in range(len(models[0].places)):
        offsets, directions = offsets_of(models, number)
        model = int(np.argmax(directions != 0))
        rows = np.flatnonzero(counts & (sightings.hits.query == number) & (directions[model] != 0))
        origins = sightings.points.take(rows).turned(directions[model]).moved(-offsets[model])
        yield Pins(origins, np.full(len(rows), model), np.full(len(rows), offsets[model]))


def _of_seeds(job: Job, models: list[Model], is_open: NDArray[np.bool_]) -> Iterator[Pins]:
    genomes, request = job.genomes, Request.checked()
    letters_per_sample = max(1, genomes.lengths.sum() / genomes.sample_count)
    length = min(32, int(log(2 * letters_per_sample * _MOST_SEEDS / _CHANCE_PER_SAMPLE, 4)))
    seeds: dict[bytes, tuple[int, int]] = {}
    for number, offsets in _seed_offsets(models, length):
        if len(seeds) < _MOST_SEEDS:
            first = int(offsets.min())
            letters = job.reader.letters(
                models[number].origin, first, int(offsets.max()) - first + length
            )
            for start in offsets.tolist():
                seed = letters[start - first : start - first + length]
                if not seed.translate(None, b"ACGT") and len(set(seed)) > 2:
                    seeds.setdefault(seed, (number, start))
    texts, (model, offset) = list(seeds), np.array([*seeds.values()], np.int64).reshape(-1, 2).T
    counts = genomes.count(texts, request, job.threads)
    # A repeat beside the locus would point to it from every copy.
    is_outside = (offset < 0) | (
        offset + length > np.array([item.length for item in models])[model]
    )
    usable = np.flatnonzero(~is_outside | (counts <= 2 * genomes.sample_count))
    usable = usable[counts[usable] <= _MOST_HITS]  # To take only some would depend on the index.
    used = usable[
        (np.cumsum(counts[usable]) <= _MOST_HITS) | (np.arange(len(usable)) < _SPARSE_SEEDS)
    ]
    for lot in np.split(
        used, np.flatnonzero(np.diff(np.cumsum(counts[used]) // (_MOST_HITS // 4))) + 1
    ):
        hits = genomes.locate([texts[seed] for seed in lot.tolist()], request, job.threads)
        hits = hits[np.flatnonzero(is_open[hits.sequence])]
        own = lot[hits.query]
        yield Pins(points_of(hits).moved(-offset[own]), model[own], offset[own] + length // 2)


def _seed_offsets(models: list[Model], seed_length: int) -> Iterator[tuple[int, Integers]]:
    """Models' numbers with offsets of seeds, the most useful first."""

    def inside(model: Model, count: int) -> Integers:
        return np.arange(count) * max(0, model.length - seed_length) // (count - 1)

    def outside(model: Model, count: int) -> Integers:
        distances = np.unique(np.geomspace(seed_length, _FARTHEST, count).astype(np.int64))
        return np.concatenate([-distances, model.length - seed_length + distances])

    yield 0, np.concatenate([inside(models[0], 12), outside(models[0], 10)])
    for number, model in enumerate(models[1:], 1):
        yield number, inside(model, 12)
    for number, model in enumerate(models[:3]):
        yield number, np.concatenate([inside(model, 100), outside(model, 50)])
