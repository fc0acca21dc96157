"""Run one assay: give each sample its status, its locus and its variant of each oligo."""

import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rlzidx.analyses.assays.models import Model, learn_models, offsets_of
from rlzidx.analyses.assays.placing import Placed, place
from rlzidx.analyses.assays.reading import Reader
from rlzidx.analyses.assays.sightings import FLAWED, NONE, Job, Products, Sightings, firsts_by
from rlzidx.analyses.assays.tails import tail_length
from rlzidx.analyses.assays.tracing import trace
from rlzidx.analyses.assays.variants import Rules, Variants
from rlzidx.errors import QueryError, RlzidxWarning
from rlzidx.io.primer_names import Oligo, PrimerSet
from rlzidx.runtime.arrays import Integers
from rlzidx.search.request import Request, checked_number

if TYPE_CHECKING:
    from rlzidx.engine.single import Engine

STATUSES = "perfect", "tolerated", "failed", "absent", "no_data"
PERFECT, TOLERATED, FAILED, ABSENT, NO_DATA = range(5)
ROLES = "forward", "reverse", "probe"

_LONGEST_OLIGO = 500
_NEAR_AN_END = 500  # letters; a locus farther beyond a sequence's end has left no trace
_FINE, _UNKNOWN, _RULED_OUT = range(3)  # the states of an oligo at a locus
_WORSE = 1 << 20  # than any number of differences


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

    def variants_of_role(self, role: int) -> tuple[Integers, list[str]]:
        """Each sample's variant of its best oligo of a role, as a number in a list. 0 is none."""
        firsts = np.cumsum([1, *(len(variants.texts) for variants in self.variants)])
        used = self.used[role]
        numbers = np.where(used == NONE, 0, firsts[used] + self.variant[used, np.arange(len(used))])
        return numbers, ["", *(text for variants in self.variants for text in variants.texts)]

    def variants_by_count(self, number: int) -> list[tuple[str, int, int]]:
        """An oligo's variants with their differences and their samples, the commonest first."""
        own, variants = self.variant[number], self.variants[number]
        counts = np.bincount(own[own != NONE], minlength=len(variants.texts)).tolist()
        rows = zip(variants.texts, variants.traits().differences.tolist(), counts, strict=True)
        return sorted((row for row in rows if row[2]), key=lambda row: (-row[2], row[1], row[0]))


def checked_rules(
    mismatches: int, edits: int, three_prime: int, max_length: int, circular: bool
) -> Rules:
    request = Request.checked(
        "both", 0 if edits else mismatches, True, three_prime, circular, edits
    )
    longest = checked_number("max_length", max_length)
    return Rules(request.mismatches, request.edits, request.three_prime, longest, request.circular)


def run_assay(engine: "Engine", primers: PrimerSet, rules: Rules, threads: int) -> Outcome:
    if engine.is_protein:
        raise QueryError("the collection is protein, and an assay needs DNA")
    job, remarks = _job_of(engine, primers, rules, threads)
    catalog = engine.catalog
    sightings = Sightings.find(job, rules.mismatches, rules.edits)
    products = sightings.products(job, rules.max_length)
    pairs = products.pairs
    best = products.take(
        firsts_by(
            catalog.sample_numbers[pairs.sequence],
            products.grade,
            products.differences,
            pairs.end - pairs.start,
        )
    )
    remarks += _doubts(job, sightings, products)
    for remark in remarks:
        warnings.warn(f"{primers.name}: {remark}", RlzidxWarning, stacklevel=3)

    count = catalog.sample_count
    outcome = Outcome(
        primers.name,
        job.oligos,
        job.variants,
        remarks,
        status=np.full(count, ABSENT),
        sequence=np.full(count, NONE),
        strand=np.zeros(count, np.int64),
        start=np.full(count, NONE),
        end=np.full(count, NONE),
        variant=np.full((len(job.oligos), count), NONE),
        used=np.full((len(ROLES), count), NONE),
    )
    if models := learn_models(job, sightings, best):
        _enter_products(
            job, sightings, models, best.take(np.flatnonzero(best.grade < FLAWED)), outcome
        )
        is_open = (outcome.status == ABSENT)[catalog.sample_numbers]
        if is_open.any():
            _enter_traces(job, sightings, models, products, is_open, outcome)
    return outcome


def _doubts(job: Job, sightings: Sightings, products: Products) -> Iterator[str]:
    """What suggests that the fault is in the assay as given, and not in the samples."""
    query = sightings.hits.query
    for role in ROLES:
        numbers = job.numbers(role)
        if numbers and not np.isin(query, numbers).any():
            yield f"the {role if role == 'probe' else f'{role} primer'} is found in no sample"
    forward, reverse = (
        sightings.hits.sequence[sightings.is_telling & np.isin(query, job.numbers(role))]
        for role in ROLES[:2]
    )
    if len(products.grade) == 0 and np.isin(forward, reverse).any():
        yield (
            "both primers are found, but never facing each other within "
            f"{job.rules.max_length:,} bases; is each written 5' to 3'?"
        )


def _job_of(
    engine: "Engine", primers: PrimerSet, rules: Rules, threads: int
) -> tuple[Job, list[str]]:
    reader = Reader(engine.pipeline, rules.circular)
    searches = engine.searches(Request.checked(circular=rules.circular))
    oligos, remarks = [], []
    for oligo in *primers.forward, *primers.reverse, *primers.probes:
        letters = oligo.letters.upper().replace("U", "T")
        if len(letters) > _LONGEST_OLIGO:
            raise QueryError(
                f"{oligo.name} has {len(letters):,} letters, and an oligo may have {_LONGEST_OLIGO}"
            )
        tail = 0 if oligo.role == "probe" else tail_length(reader, searches, letters, rules)
        if tail:
            remarks.append(
                f"the first {tail} letters of {oligo.name} ({letters[:tail]}) match no genome; "
                "they are taken for a 5' tail, such as an adapter, and left out"
            )
        oligos.append(oligo._replace(letters=letters[tail:]))
    variants = [Variants(oligo.letters, oligo.role != "probe", rules) for oligo in oligos]
    return Job(reader, searches, rules, threads, oligos, variants), remarks


def _enter_products(
    job: Job, sightings: Sightings, models: list[Model], products: Products, outcome: Outcome
) -> None:
    """The samples with a product that works. Other alternatives are placed from its oligos."""
    pairs, query = products.pairs, sightings.hits.query
    samples = job.reader.pipeline.catalog.sample_numbers[pairs.sequence]
    outcome.status[samples], outcome.sequence[samples] = products.grade, pairs.sequence
    outcome.strand[samples] = pairs.strand
    outcome.start[samples] = pairs.start
    outcome.end[samples] = pairs.end
    starts = sightings.points.take(pairs.forward)
    for index, hits in enumerate((pairs.forward, pairs.reverse, products.probe)):
        numbers = job.numbers(ROLES[index])
        outcome.used[index, samples] = query[hits] if numbers else NONE
        for number in numbers:
            model = int(np.argmax(offsets_of(models, number)[1] != 0))
            # From the end of the product at which the oligo lies.
            stretch = (pairs.end - pairs.start - models[model].length) * (ROLES[index] == "reverse")
            own_hits = np.where(query[hits] == number, hits, NONE)
            placed = place(
                job,
                sightings,
                models,
                number,
                starts.moved(stretch),
                np.full(len(hits), model),
                own_hits,
            )
            outcome.variant[number, samples] = placed.variant


def _enter_traces(
    job: Job,
    sightings: Sightings,
    models: list[Model],
    products: Products,
    is_open: NDArray[np.bool_],
    outcome: Outcome,
) -> None:
    """The other samples: each gets the most hopeful of its loci."""
    loci = trace(job, sightings, products, models, is_open)
    no_hits = np.full(len(loci.is_seeded), NONE)
    placed = [
        place(job, sightings, models, n, loci.origins[n], loci.model[n], no_hits)
        for n in range(len(job.oligos))
    ]
    states = np.array(
        [_states(variants, own) for variants, own in zip(job.variants, placed, strict=True)]
    )
    rows, catalog = np.arange(len(no_hits)), job.reader.pipeline.catalog
    roles = [np.array(numbers) for role in ROLES if (numbers := job.numbers(role))]
    used = np.array([numbers[states[numbers].argmin(axis=0)] for numbers in roles])
    worst = states[used, rows].max(axis=0)
    forward, reverse = np.array([own.points.position for own in placed])[used[:2], rows]
    sequence, strand = loci.origins[0][:2]
    lengths, size = catalog.lengths[sequence], (reverse - forward) * strand
    size = size % np.maximum(lengths, 1) if job.rules.circular else size
    may_work = (worst // _WORSE == _UNKNOWN) & (size <= job.rules.max_length)

    is_there = loci.is_seeded | np.any([own.is_confirmed for own in placed], axis=0)
    start = np.where(strand > 0, forward, forward - size)
    is_in_reach = (start < lengths + _NEAR_AN_END) & (start + size > -_NEAR_AN_END)
    status = np.where(
        may_work,
        np.where(is_there | is_in_reach, NO_DATA, ABSENT),
        np.where(is_there, FAILED, ABSENT),
    )
    # A stray piece of the locus, which takes an oligo from elsewhere, counts only if it is all.
    is_astray = np.array([own.is_astray for own in placed])[used, rows].any(axis=0)
    preference = np.where(status == ABSENT, 3, np.where(is_astray, 2, status == FAILED))
    differences = (states[used, rows] % _WORSE).sum(axis=0)
    chosen = firsts_by(catalog.sample_numbers[sequence], preference, differences)
    chosen = chosen[status[chosen] != ABSENT]
    samples = catalog.sample_numbers[sequence[chosen]]
    if job.rules.circular:
        start = start % np.maximum(lengths, 1)
    ends = np.sort([start, start + size], axis=0)
    outcome.start[samples], outcome.end[samples] = np.clip(
        ends, 0, lengths * (1 + job.rules.circular)
    )[:, chosen]
    outcome.status[samples] = status[chosen]
    outcome.sequence[samples] = sequence[chosen]
    outcome.strand[samples] = strand[chosen]
    outcome.variant[:, samples] = [own.variant[chosen] for own in placed]
    outcome.used[: len(roles), samples] = used[:, chosen]


def _states(variants: Variants, placed: Placed) -> Integers:
    """How bad an oligo's variant is at each locus: its state times _WORSE, and its differences."""
    traits = variants.traits()
    state = np.where(traits.is_ruled_out, _RULED_OUT, np.where(traits.has_unknown, _UNKNOWN, _FINE))
    states: Integers = (state * _WORSE + traits.differences)[placed.variant]
    return states
