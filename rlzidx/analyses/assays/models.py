"""A *model* is the assay's locus in one sample that has it, by which it is found in the others.

Its coordinates count along the forward primer's strand, from the start of the product:

    ....seed....seed..[ forward >..seed..[ probe >..seed..< reverse ]..seed....seed....
                      0                                           length
"""

from typing import NamedTuple

import numpy as np

from rlzidx.analyses.assays._fitting import MISMATCH_COST, fit
from rlzidx.analyses.assays.sightings import NONE, Job, Products, Sightings, firsts_by
from rlzidx.analyses.reading import Points
from rlzidx.errors import QueryError
from rlzidx.runtime.arrays import Integers
from rlzidx.search.request import NO_LIMIT

FLANK = 30  # letters on each side of an oligo
_MOST_MODELS = 48
_NEGLIGIBLE = 0.001  # the chance that a primer has such a partner so near
_CANDIDATES = 400  # products that are read, to choose the models from
_AROUND = 150  # letters beyond a product in which an alternative primer may lie
_LETTERS_PER_EDIT = 4  # of an oligo that is taken as found, where nothing else says where it is


class Place(NamedTuple):
    """Of an oligo in a model."""

    offset: int  # of its 5' end
    direction: int  # +1 along the model, or -1
    flanked: bytes  # the oligo between the model's letters on each side, in its own direction


class Model(NamedTuple):
    origin: Points  # just one
    length: int
    places: list[Place | None]
    is_product: bool = True  # or else it is only the letters under one primer


def is_good_fit(letters: str, cost: int) -> bool:
    return cost * _LETTERS_PER_EDIT <= MISMATCH_COST * len(letters)


def learn_models(job: Job, sightings: Sightings, best: Products) -> list[Model]:
    """The commonest comes first. `best` has the best product of each sample that has any."""
    if len(best.grade) == 0:  # Is there a product that is too long, or has more differences?
        best = _shortest(sightings.products(job, NO_LIMIT), sightings)
    if len(best.grade) == 0:
        try:
            edits = max(1, min(min(len(oligo.letters) for oligo in job.oligos) // 5, 4))
            distant = Sightings.find(job, 0, edits)
            found = distant.products(job, job.rules.max_length)
            chance = np.maximum(*(distant.chance[hits] for hits in found.pairs[-2:]))
            is_real = chance * (found.pairs.end - found.pairs.start) < _NEGLIGIBLE
            best = _shortest(found.take(np.flatnonzero(is_real)), distant)
        except QueryError:  # So many edits would match everywhere.
            pass
        sightings = distant if len(best.grade) else sightings
    if len(best.grade) == 0:
        return _of_one_primer(job, sightings)
    best = best.take(np.unique(np.linspace(0, len(best.grade) - 1, _CANDIDATES).astype(np.int64)))
    origins, lengths = sightings.points.take(best.pairs.forward), best.pairs.end - best.pairs.start
    spellings = job.reader.spellings(
        origins, np.minimum(lengths, 2 * _AROUND + job.rules.max_length)
    )
    # The commonest first, of those with no ambiguous letter.
    ranked = sorted(
        (bool(text.strip(b"ACGT")), -len(rows), rows.item(0)) for text, _, rows in spellings
    )
    return [
        _of_product(job, sightings, best.take(np.array([row])))
        for _, _, row in ranked[:_MOST_MODELS]
    ]


def _shortest(products: Products, sightings: Sightings) -> Products:
    """The best one, of those with a primer that is not there by chance."""
    pairs = products.pairs
    rows = np.flatnonzero(sightings.is_telling[pairs.forward] | sightings.is_telling[pairs.reverse])
    return products.take(
        rows[np.lexsort(((pairs.end - pairs.start)[rows], products.differences[rows]))[:1]]
    )


def _of_product(job: Job, sightings: Sightings, product: Products) -> Model:
    forward, reverse, probe = product.pairs.forward, product.pairs.reverse, product.probe
    origin = sightings.points.take(forward)
    length = int(product.pairs.end[0] - product.pairs.start[0])
    known = {
        sightings.hits.query[forward[0]]: (0, 1),
        sightings.hits.query[reverse[0]]: (length, -1),
    }
    if probe[0] != NONE:
        point = sightings.points.take(probe)
        turn = job.genomes.lengths[origin.sequence[0]]
        offset = (point.at[0] - origin.at[0]) * origin.strand[0] % turn
        known[sightings.hits.query[probe[0]]] = int(offset), int(point.strand[0] * origin.strand[0])
    return Model(origin, length, _places(job, origin, known, length))


def _of_one_primer(job: Job, sightings: Sightings) -> list[Model]:
    """With the other primer in no sample, the model is only the letters under this one."""
    rows = np.flatnonzero(
        sightings.is_telling & (sightings.hits.query < len(job.oligos) - len(job.numbers("probe")))
    )
    models = []
    for row in rows[
        firsts_by(sightings.hits.query[rows], sightings.hits.mismatches[rows])
    ].tolist():
        number, point = sightings.hits.query[row], sightings.points.take([row])
        length = len(job.oligos[number].letters)
        is_forward = job.oligos[number].role == "forward"
        origin = point if is_forward else point.moved(length).turned(-1)
        known = {number: (0, 1) if is_forward else (length, -1)}
        models.append(Model(origin, length, _places(job, origin, known, length), is_product=False))
    return models


def _places(
    job: Job, origin: Points, known: dict[int, tuple[int, int]], length: int
) -> list[Place | None]:
    """`known` has the offset and the direction of some oligos. The others are looked for nearby."""
    places: list[Place | None] = []
    for number, oligo in enumerate(job.oligos):
        found = known.get(number) or _nearby(job, origin, number, length)
        if found is None:
            places.append(None)
            continue
        point, letters = origin.moved(found[0]).turned(found[1]), oligo.letters.encode()
        around = job.reader.letters(point, -FLANK, len(letters) + 2 * FLANK)
        places.append(
            Place(*found, (around[:FLANK] + letters + around[-FLANK:]).replace(b"?", b"N"))
        )
    return places


def _nearby(job: Job, origin: Points, number: int, length: int) -> tuple[int, int] | None:
    letters, role = job.oligos[number].letters, job.oligos[number].role
    size = min(length, job.rules.max_length) + 2 * _AROUND
    fits = []
    for direction in {"forward": [1], "reverse": [-1]}.get(str(role), [1, -1]):
        edge = -_AROUND if direction > 0 else length + _AROUND
        window = job.reader.letters(origin.moved(edge).turned(direction), 0, size)
        _, start, _, cost, _, _ = fit(letters.encode(), 0, len(letters), definite_only(window))
        if is_good_fit(letters, cost):
            fits.append((cost, edge + direction * start, direction))
    return min(fits)[1:] if fits else None


def definite_only(window: bytes) -> bytes:
    """With A for each unknown letter, so that nothing is drawn to where they are."""
    return window.translate(_AS_BASES)


_AS_BASES = bytes(letter if letter in b"ACGT" else ord("A") for letter in range(256))


def offsets_of(models: list[Model], number: int) -> tuple[Integers, Integers]:
    """By model: an oligo's offset, and its direction, which is 0 where it has no place."""
    places = [model.places[number] or Place(0, 0, b"") for model in models]
    offsets, directions = np.array([place[:2] for place in places], np.int64).reshape(-1, 2).T
    return offsets, directions
