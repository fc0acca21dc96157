"""`failed` and `absent` need definite evidence, in the sample itself.

Other samples say where an oligo usually lies. This sample's product may be longer, or its primer
may have a second copy, so a fault that rests on their word alone stands only if the sample has no
missing data wherever else the oligo could lie.
"""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from rlzidx.analyses.assays._fitting import hiding_place
from rlzidx.analyses.assays.models import Model
from rlzidx.analyses.assays.outcome import ABSENT, NO_DATA, ROLES, Outcome
from rlzidx.analyses.assays.placing import FARTHEST_SEARCH, SLACK, Placed
from rlzidx.analyses.assays.sightings import Job, Sightings, firsts_by, points_of
from rlzidx.analyses.assays.tracing import Traces
from rlzidx.analyses.assays.verdicts import FINE, RULED_OUT, are_there, best_oligos, product_span
from rlzidx.analyses.reading import BEYOND, Points
from rlzidx.runtime.arrays import Integers
from rlzidx.search.request import Request

_GLIMPSE, _GLIMPSE_IN_SMALL = 12, 8  # letters at an end of a primer, by which it is glimpsed
_SMALL_SAMPLE = 100_000  # letters
_MOST_GLIMPSES = 10_000_000
_LETTERS_TRIED = 32  # to see whether a sample is mostly unknown

_Flags = NDArray[np.bool_]


def doubt_faults(
    job: Job, sightings: Sightings, models: list[Model], traces: Traces, placed: list[Placed]
) -> None:
    """Move each oligo that is at fault, and not for certain, to where missing data may hide it."""
    for number, own in enumerate(placed):
        _align_without_gaps(job, number, own)
    sequence, strand = traces.origins[0][:2]
    best = best_oligos(job, placed)
    _, size = product_span(job, best, strand, job.genomes.lengths[sequence])
    is_product = (size > 0) & (size <= job.rules.max_length)
    usual = np.array([model.length for model in models])[traces.model[0]]
    farthest = np.full(len(size), min(job.rules.max_length, FARTHEST_SEARCH))
    is_usual = is_product & (np.abs(size - usual) <= SLACK)
    is_confirmed = np.take_along_axis(
        np.array([own.is_confirmed for own in placed]), best.number, 0
    )
    is_ruled_out = is_confirmed & (best.state == RULED_OUT)
    is_there = are_there(traces, placed)
    has_moved = np.zeros(len(size), bool)
    for side, other in (0, 1), (1, 0):
        is_mended = has_moved & (best.state[side] != RULED_OUT)  # Its partner now faces it.
        anchors = Points(sequence, strand * (1 - 2 * other), best.at[other])
        for number in job.numbers(ROLES[side]):
            own = placed[number]
            is_wrong = job.variants[number].traits().is_ruled_out[own.variant]
            is_open = (is_wrong | ~is_product) & ~(own.is_confirmed & is_usual)
            # Past its own place, or a pin on the far side of that, the oligo need not be sought.
            is_bounded = is_product & models[0].is_product & (traces.outer[side] > 0)
            reach = np.select(
                [own.is_confirmed & is_product, is_bounded],
                [size, traces.outer[side] + np.maximum(size - usual, 0)],
                farthest,
            )
            rows = np.flatnonzero(is_open & is_there & ~is_ruled_out[other] & ~is_mended)
            reach = np.clip(reach, 0, farthest)[rows]
            reach = _short_of_the_end(job, sightings, number, anchors.take(rows), reach)
            moved = _hide(job, number, own, rows, anchors.take(rows), reach)
            moved = np.union1d(
                moved, _meet(job, sightings, number, own, rows, anchors.take(rows), reach)
            )
            has_moved[moved] = True
            own.is_astray[moved] &= best.is_astray[other, moved] | (best.state[other, moved] > FINE)
    _doubt_probes(job, sightings, traces, placed, farthest * is_there)


def _align_without_gaps(job: Job, number: int, placed: Placed) -> None:
    """Beside missing data, an alignment may shift a few letters to no purpose."""
    variants = job.variants[number]
    has_gap = np.array(["(" in text or "-" in text for text in variants.texts], bool)
    rows = np.flatnonzero((has_gap & variants.traits().has_unknown)[placed.variant])
    reach = np.full(len(rows), len(variants.letters) + 2 * SLACK)
    anchors = placed.points.take(rows).moved(reach - SLACK).turned(-1)
    _hide(job, number, placed, rows, anchors, reach, is_seen=True)


def _doubt_probes(
    job: Job, sightings: Sightings, traces: Traces, placed: list[Placed], farthest: Integers
) -> None:
    """A probe may lie anywhere up to the other primer, and farther if that one is not seen."""
    (sequence, strand), best = traces.origins[0][:2], best_oligos(job, placed)
    _, size = product_span(job, best, strand, job.genomes.lengths[sequence])
    for number, side in product(job.numbers("probe"), (0, 1)):
        own = placed[number]
        is_open = job.variants[number].traits().is_ruled_out[own.variant] & ~own.is_confirmed
        rows = np.flatnonzero(is_open & (best.state[:2] != RULED_OUT).all(axis=0))
        anchors = Points(sequence, strand * (1 - 2 * side), best.at[side]).take(rows)
        is_bounded = (best.state[1 - side] == FINE) | (best.state[side] != FINE)
        reach = np.clip(np.where(is_bounded, size, farthest), 0, farthest)[rows]
        _hide(job, number, own, rows, anchors, reach)
        _meet(job, sightings, number, own, rows, anchors, reach)


def _meet(
    job: Job,
    sightings: Sightings,
    number: int,
    placed: Placed,
    rows: Integers,
    anchors: Points,
    reach: Integers,
) -> Integers:
    """Take a good hit within reach of each anchor: the product is only longer than it seemed.
    Returns the rows that were moved."""
    hits = np.flatnonzero(sightings.hits.query == number)
    hits = hits[~job.variants[number].traits().is_ruled_out[sightings.variant[hits]]]
    if len(hits) == 0:
        return hits
    points = sightings.points.take(hits)
    facings = [points.turned(-1), points][: 1 + (job.oligos[number].role == "probe")]
    line, starts = np.concatenate([job.line(own) for own in facings]), job.line(anchors)
    order = np.argsort(line, kind="stable")
    first = order[np.searchsorted(line[order], starts).clip(max=len(line) - 1)]
    is_found = (starts <= line[first]) & (line[first] <= starts + reach)
    met: Integers = rows[is_found]
    placed.variant[met] = sightings.variant[hits[first[is_found] % len(hits)]]
    placed.points.at[met] = points.at[first[is_found] % len(hits)]
    return met


def _short_of_the_end(
    job: Job, sightings: Sightings, number: int, anchors: Points, reach: Integers
) -> Integers:
    """A primer that was given backwards lies nearer than the sequence's end, not beyond it."""
    hits = sightings.hits
    own = np.flatnonzero(sightings.is_telling & (hits.query == number))
    if job.rules.circular or len(own) == 0:
        return reach
    lengths = job.genomes.lengths[anchors.sequence]
    to_end = np.where(anchors.strand > 0, lengths - anchors.at, anchors.at)
    room = int(job.genomes.lengths.max()) + 1
    line = np.sort(hits.sequence[own] * room + hits.start[own])
    low, high = (
        np.searchsorted(line, anchors.sequence * room + np.clip(anchors.at + step, 0, lengths))
        for step in (-np.minimum(to_end, reach), np.minimum(to_end, reach))
    )
    return np.where(high > low, np.clip(to_end, 0, reach), reach)


def _hide(
    job: Job,
    number: int,
    placed: Placed,
    rows: Integers,
    anchors: Points,
    reach: Integers,
    is_seen: bool = False,
) -> Integers:
    """Look `reach` letters on from each anchor for an oligo that faces it, and with `is_seen` shows
    in part. Returns the rows that were moved."""
    variants, moved = job.variants[number], np.zeros(len(rows), bool)
    letters, most = variants.letters.encode(), job.rules.edits or job.rules.mismatches
    starts = anchors.moved(reach).turned(-1)
    for window, _, same in job.reader.spellings(starts, reach):
        if window.translate(None, b"ACGT"):
            start = hiding_place(letters, window, most, variants.fixed)
            text = window[start : start + len(letters)].decode()
            if start >= 0 and sum(map(text.count, "ACGT")) >= is_seen * _GLIMPSE_IN_SMALL:
                placed.variant[rows[same]] = variants.number_of_ungapped(text)
                placed.points.at[rows[same]] = starts.take(same).moved(start).at
                moved[same] = True
    hidden: Integers = rows[moved]
    return hidden


def doubt_absence(job: Job, outcome: Outcome) -> None:
    """A sample has no data if it is mostly unknown, or has part of a primer beside missing data."""
    for number, oligo in enumerate(job.oligos):
        if oligo.role != "probe" and (outcome.status == ABSENT).any():
            _glimpse(job, number, outcome)
    samples = np.flatnonzero(outcome.status == ABSENT)
    outcome.status[samples[_are_mostly_unknown(job, samples)]] = NO_DATA


def _glimpse(job: Job, number: int, outcome: Outcome) -> None:
    genomes, variants = job.genomes, job.variants[number]
    letters, is_small = (
        variants.letters,
        genomes.lengths.sum() < _SMALL_SAMPLE * genomes.sample_count,
    )
    size = _GLIMPSE_IN_SMALL if is_small else _GLIMPSE
    ends, request = [letters[:size], letters[-size:]], Request.checked(degenerate=True)
    is_vague = any(2 * sum(letter in "ACGT" for letter in end) <= size for end in ends)
    if len(letters) <= size or is_vague or genomes.count(ends, request, 1).sum() > _MOST_GLIMPSES:
        return
    hits = genomes.locate(ends, request, job.threads)
    hits = hits[np.flatnonzero(outcome.status[genomes.sample_numbers[hits.sequence]] == ABSENT)]
    points = points_of(hits).moved(hits.query * (size - len(letters)))
    found = np.full(points.size, -1)
    for window, _, same in job.reader.spellings(points, len(letters)):
        if window.translate(None, b"ACGT"):
            found[same] = variants.number_of_ungapped(window.decode())
    rows = np.flatnonzero(found >= 0)
    rows = rows[~variants.traits().is_ruled_out[found[rows]]]
    rows = rows[firsts_by(genomes.sample_numbers[points.sequence[rows]])]
    points, samples = points.take(rows), genomes.sample_numbers[points.sequence[rows]]
    outcome.status[samples], outcome.sequence[samples] = NO_DATA, points.sequence
    outcome.strand[samples] = points.strand * (1 if job.oligos[number].role == "forward" else -1)
    span = np.sort([points.at, points.moved(len(letters)).at], axis=0)
    outcome.start[samples], outcome.end[samples] = span.clip(0, genomes.lengths[points.sequence])
    for other, own in enumerate(job.variants):
        outcome.variant[other, samples] = own.number_of(BEYOND * len(own.letters))
    outcome.variant[number, samples] = found[rows]
    for role, name in enumerate(ROLES):
        for first in [number] if number in job.numbers(name) else job.numbers(name)[:1]:
            outcome.used[role, samples] = first


def _are_mostly_unknown(job: Job, samples: Integers) -> _Flags:
    """By evenly spaced letters of each one's longest sequence."""
    genomes = job.genomes
    longest = firsts_by(genomes.sample_numbers, -genomes.lengths)[samples]
    sequence = np.repeat(longest, _LETTERS_TRIED)
    shares = np.tile(np.arange(_LETTERS_TRIED) + 0.5, len(samples)) / _LETTERS_TRIED
    at = (genomes.lengths[sequence] * shares).astype(np.int64)
    is_unknown = np.zeros(len(sequence), bool)
    for letter, _, same in job.reader.spellings(Points(sequence, np.ones_like(at), at), 1):
        is_unknown[same] = letter == b"N"
    flags: _Flags = 2 * is_unknown.reshape(-1, _LETTERS_TRIED).sum(axis=1) > _LETTERS_TRIED
    return flags
