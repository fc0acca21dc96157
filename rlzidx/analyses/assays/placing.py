"""See what each locus has at an oligo's place: a hit, or else whatever an alignment shows there."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rlzidx.analyses.assays._fitting import fit
from rlzidx.analyses.assays.models import FLANK, Model, definite_only, is_good_fit, offsets_of
from rlzidx.analyses.assays.sightings import NONE, Job, Sightings
from rlzidx.analyses.assays.tracing import LONGEST_DRIFT
from rlzidx.analyses.reading import BEYOND, Points
from rlzidx.runtime.arrays import Integers

SLACK = 40  # letters by which an oligo may lie from where its pin says
_LIKE_FLANK = 0.75  # the share of definite columns that match, where the locus is surely there
_UNLIKE_FLANK = 0.62  # and where the alignment is no better than one of unrelated letters
_FEWEST_MATCHES = 30
FARTHEST_SEARCH = 20_000  # letters


class Placed(NamedTuple):
    """One oligo at each locus."""

    variant: Integers
    points: Points  # its 5' end, which may lie beyond the sequence
    is_confirmed: NDArray[np.bool_]  # by the letters under and around it
    is_astray: NDArray[np.bool_]  # not where the model says


def place(
    job: Job,
    sightings: Sightings,
    models: list[Model],
    number: int,
    origins: Points,
    model: Integers,
    own_hits: Integers,
) -> Placed:
    """Where `own_hits` does not name one already, the nearest hit is taken, if it is near."""
    offsets, directions = (column[model] for column in offsets_of(models, number))
    has_place = directions != 0
    points = origins.moved(offsets).turned(np.where(has_place, directions, 1))
    hits, rows = own_hits.copy(), np.flatnonzero((own_hits == NONE) & has_place)
    hits[rows] = _nearest_hits(job, sightings, number, points.take(rows))
    placed = Placed(
        np.full(origins.size, NONE), Points(*map(np.copy, points)), hits != NONE, has_place.copy()
    )
    rows = np.flatnonzero(hits != NONE)
    placed.variant[rows] = sightings.variant[hits[rows]]
    placed.points.strand[rows], placed.points.at[rows] = sightings.points.take(hits[rows])[1:]
    _align_flanked(job, models, number, placed, np.flatnonzero((hits == NONE) & has_place), model)
    placed.is_astray[placed.variant != NONE] = False
    lengths = np.array([item.length for item in models], np.int64)[model]
    _search_range(job, number, placed, origins, lengths)
    return placed


def _nearest_hits(job: Job, sightings: Sightings, number: int, points: Points) -> Integers:
    """One that may be chance must be where it is expected."""
    own = np.flatnonzero(sightings.hits.query == number)
    if len(own) == 0 or points.size == 0:
        return np.full(points.size, NONE)
    line, wanted = job.line(sightings.points.take(own)), job.line(points)
    own, line = own[np.argsort(line, kind="stable")], np.sort(line)
    after = np.minimum(np.searchsorted(line, wanted), len(line) - 1)
    before = np.maximum(after - 1, 0)
    nearest = np.where(np.abs(line[before] - wanted) < np.abs(line[after] - wanted), before, after)
    drift = np.where(sightings.is_telling[own[nearest]], LONGEST_DRIFT, SLACK)
    return np.where(np.abs(line[nearest] - wanted) <= drift, own[nearest], NONE)


def _align_flanked(
    job: Job, models: list[Model], number: int, placed: Placed, rows: Integers, model: Integers
) -> None:
    """Align each model's letters round the oligo, once with each distinct window."""
    variants = job.variants[number]
    length, margin = len(variants.letters), FLANK + SLACK
    starts = placed.points.take(rows).moved(-margin)
    for window, kind, same in job.reader.spellings(starts, length + 2 * margin, model[rows]):
        found = models[kind].places[number]
        assert found is not None
        text, start, _, _, matches, misses = fit(found.flanked, FLANK, FLANK + length, window)
        share = matches / (matches + misses) if misses else 1
        is_unknown = not text.strip("n" + BEYOND)
        if share >= _UNLIKE_FLANK or is_unknown or ("-" in text and matches >= _FEWEST_MATCHES):
            placed.variant[rows[same]] = variants.number_of(text)
            placed.is_confirmed[rows[same]] = share >= _LIKE_FLANK and matches >= _FEWEST_MATCHES
            if matches:  # Among unknown letters alone, any place fits.
                placed.points.at[rows[same]] = starts.take(same).moved(start).at


def _search_range(
    job: Job, number: int, placed: Placed, origins: Points, lengths: Integers
) -> None:
    """For the loci that are left, look wherever the oligo could lie in a product.

    If it is not there either, it counts as deleted.
    """
    variants, role = job.variants[number], job.oligos[number].role
    letters, rows = variants.letters, np.flatnonzero(placed.variant == NONE)
    placed.variant[rows] = variants.number_of("-" * len(letters)) if len(rows) else NONE
    # A primer's window is read towards the other primer's 5' end, and stops there.
    sizes = lengths[rows] if role == "probe" else np.full(len(rows), job.rules.max_length)
    longest = job.genomes.lengths[origins.sequence[rows]] + len(letters) + lengths[rows]
    sizes = np.minimum(np.minimum(sizes, longest), FARTHEST_SEARCH)
    best = np.full(len(rows), np.iinfo(np.int64).max)
    for direction in {"forward": [1], "reverse": [-1]}.get(str(role), [1, -1]):
        starts = (
            origins.take(rows)
            .moved(lengths[rows] - sizes if direction > 0 else sizes)
            .turned(direction)
        )
        for padded, _, same in job.reader.spellings(starts, sizes):
            cut = len(padded) - len(padded.lstrip(BEYOND.encode()))
            window = padded.strip(BEYOND.encode())
            _, start, end, cost, _, _ = fit(
                letters.encode(), 0, len(letters), definite_only(window)
            )
            if is_good_fit(letters, cost):
                text = fit(letters.encode(), 0, len(letters), window[start:end])[0]
                same = same[cost < best[same]]
                best[same], placed.variant[rows[same]] = cost, variants.number_of(text)
                placed.points.strand[rows[same]] = starts.strand[same]
                placed.points.at[rows[same]] = starts.take(same).moved(cut + start).at
