"""Judge the samples that have no working product, by what stands at the loci that were traced."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rlzidx.analyses.assays.outcome import ABSENT, FAILED, NO_DATA, ROLES, Outcome
from rlzidx.analyses.assays.placing import Placed
from rlzidx.analyses.assays.sightings import Job, firsts_by
from rlzidx.analyses.assays.tracing import Traces
from rlzidx.analyses.assays.variants import Variants
from rlzidx.runtime.arrays import Array, Integers

_NEAR_AN_END = 500  # letters; a locus farther beyond a sequence's end has left no trace
FINE, UNKNOWN, RULED_OUT = range(3)  # the states of an oligo at a locus
_WORSE = 1 << 20  # than any number of differences


class Best(NamedTuple):
    """The oligo of each role that fits best. The arrays are by role, and then by locus."""

    number: Integers
    state: Integers
    differences: Integers
    at: Integers  # of its 5' end
    is_astray: NDArray[np.bool_]


def enter_verdicts(job: Job, traces: Traces, placed: list[Placed], outcome: Outcome) -> None:
    """Each sample gets the most hopeful of its loci. `placed` has an item for each oligo."""
    sequence, strand = traces.origins[0][:2]
    lengths, best = job.genomes.lengths[sequence], best_oligos(job, placed)
    start, size = product_span(job, best, strand, lengths)
    is_there = are_there(traces, placed)
    may_work = (best.state.max(axis=0) == UNKNOWN) & (size <= job.rules.max_length)
    is_in_reach = (start < lengths + _NEAR_AN_END) & (start + size > -_NEAR_AN_END)
    status = np.select([may_work & (is_there | is_in_reach), is_there], [NO_DATA, FAILED], ABSENT)

    chosen = _most_hopeful(job.genomes.sample_numbers[sequence], status, best)
    samples = job.genomes.sample_numbers[sequence[chosen]]
    outcome.status[samples] = status[chosen]
    outcome.sequence[samples], outcome.strand[samples] = sequence[chosen], strand[chosen]
    outcome.start[samples], outcome.end[samples] = _within(job, start, size, lengths)[:, chosen]
    outcome.variant[:, samples] = [own.variant[chosen] for own in placed]
    outcome.used[: len(best.number), samples] = best.number[:, chosen]


def are_there(traces: Traces, placed: list[Placed]) -> NDArray[np.bool_]:
    """Whether each locus shows letters of the product itself, and not only those around it."""
    return np.asarray(np.any([traces.is_seeded, *(own.is_confirmed for own in placed)], axis=0))


def best_oligos(job: Job, placed: list[Placed]) -> Best:
    costs = np.array([_costs(*pair) for pair in zip(job.variants, placed, strict=True)])
    roles = [np.array(numbers) for role in ROLES if (numbers := job.numbers(role))]
    number = np.array([numbers[costs[numbers].argmin(axis=0)] for numbers in roles])

    def of_best(by_oligo: Array | list[Array]) -> Array:
        return np.take_along_axis(np.asarray(by_oligo), number, axis=0)

    return Best(
        number,
        *np.divmod(of_best(costs), _WORSE),
        of_best([own.points.at for own in placed]),
        of_best([own.is_astray for own in placed]),
    )


def _costs(variants: Variants, placed: Placed) -> Integers:
    """How bad an oligo's variant is at each locus: its state times _WORSE, and its differences."""
    traits = variants.traits()
    state = np.select([traits.is_ruled_out, traits.has_unknown], [RULED_OUT, UNKNOWN], FINE)
    costs: Integers = (state * _WORSE + traits.differences)[placed.variant]
    return costs


def product_span(job: Job, best: Best, strand: Array, lengths: Array) -> tuple[Array, Array]:
    """Where a product would start on the forward strand, perhaps beyond an end; and its size."""
    forward, reverse = best.at[:2]
    size = (reverse - forward) * strand
    if job.rules.circular:
        size %= np.maximum(lengths, 1)
    return np.where(strand > 0, forward, forward - size), size


def _most_hopeful(samples: Integers, status: Array, best: Best) -> Integers:
    """One locus for each sample that has any."""
    # A stray piece of the locus, which takes an oligo from elsewhere, counts only if it is all.
    preference = np.select([status == ABSENT, best.is_astray.any(axis=0)], [3, 2], status == FAILED)
    chosen = firsts_by(samples, preference, best.differences.sum(axis=0))
    present: Integers = chosen[status[chosen] != ABSENT]
    return present


def _within(job: Job, start: Array, size: Array, lengths: Array) -> Array:
    """Starts and ends as they are reported: in their sequences, or within two turns of a circle."""
    if job.rules.circular:
        start = start % np.maximum(lengths, 1)
    ends = np.sort([start, start + size], axis=0)
    clipped: Array = np.clip(ends, 0, lengths * (1 + job.rules.circular))
    return clipped
