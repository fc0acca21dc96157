"""Run one assay: give each sample its status, its locus and its variant of each oligo."""

from collections.abc import Iterator

import numpy as np

from rlzidx.analyses.assays.evidence import doubt_absence, doubt_faults
from rlzidx.analyses.assays.models import Model, learn_models, offsets_of
from rlzidx.analyses.assays.outcome import ABSENT, ROLES, Outcome
from rlzidx.analyses.assays.placing import place
from rlzidx.analyses.assays.sightings import FLAWED, NONE, Job, Products, Sightings, firsts_by
from rlzidx.analyses.assays.tails import tail_length
from rlzidx.analyses.assays.tracing import trace
from rlzidx.analyses.assays.variants import Rules, Variants
from rlzidx.analyses.assays.verdicts import enter_verdicts
from rlzidx.analyses.genomes import Genomes
from rlzidx.analyses.reading import Reader
from rlzidx.errors import QueryError, give_warning
from rlzidx.io.primer_sets import PrimerSet
from rlzidx.search.request import Request, checked_number

_LONGEST_OLIGO = 500


def checked_rules(
    mismatches: int, edits: int, three_prime: int, max_length: int, circular: bool
) -> Rules:
    request = Request.checked(
        "both", 0 if edits else mismatches, True, three_prime, circular, edits
    )
    longest = checked_number("max_length", max_length)
    return Rules(request.mismatches, request.edits, request.three_prime, longest, request.circular)


def run_assay(genomes: Genomes, primers: PrimerSet, rules: Rules, threads: int) -> Outcome:
    if genomes.is_protein:
        raise QueryError("the collection is protein, and an assay needs DNA")
    job, remarks = _job_of(genomes, primers, rules, threads)
    sightings = Sightings.find(job, rules.mismatches, rules.edits)
    products = sightings.products(job, rules.max_length)
    pairs = products.pairs
    best = products.take(
        firsts_by(
            genomes.sample_numbers[pairs.sequence],
            products.grade,
            products.differences,
            pairs.end - pairs.start,
        )
    )
    remarks += _suspicions(job, sightings, products)
    for remark in remarks:
        give_warning(f"{primers.name}: {remark}")

    count = genomes.sample_count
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
        is_open = (outcome.status == ABSENT)[genomes.sample_numbers]
        if is_open.any():
            traces = trace(job, sightings, products, models, is_open)
            no_hits = np.full(len(traces.is_seeded), NONE)
            placed = [
                place(job, sightings, models, n, traces.origins[n], traces.model[n], no_hits)
                for n in range(len(job.oligos))
            ]
            doubt_faults(job, sightings, models, traces, placed)
            enter_verdicts(job, traces, placed, outcome)
    doubt_absence(job, outcome)
    return outcome


def _suspicions(job: Job, sightings: Sightings, products: Products) -> Iterator[str]:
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
    genomes: Genomes, primers: PrimerSet, rules: Rules, threads: int
) -> tuple[Job, list[str]]:
    reader = Reader(genomes, rules.circular)
    oligos, remarks = [], []
    for oligo in *primers.forward, *primers.reverse, *primers.probes:
        letters = oligo.letters.upper().replace("U", "T")
        if len(letters) > _LONGEST_OLIGO:
            raise QueryError(
                f"{oligo.name} has {len(letters):,} letters, and an oligo may have {_LONGEST_OLIGO}"
            )
        tail = 0 if oligo.role == "probe" else tail_length(reader, letters, rules)
        if tail:
            remarks.append(
                f"the first {tail} letters of {oligo.name} ({letters[:tail]}) match no genome; "
                "they are taken for a 5' tail, such as an adapter, and left out"
            )
        oligos.append(oligo._replace(letters=letters[tail:]))
    variants = [Variants(oligo.letters, oligo.role != "probe", rules) for oligo in oligos]
    return Job(reader, rules, threads, oligos, variants), remarks


def _enter_products(
    job: Job, sightings: Sightings, models: list[Model], products: Products, outcome: Outcome
) -> None:
    """The samples with a product that works. Other alternatives are placed from its oligos."""
    pairs, query = products.pairs, sightings.hits.query
    samples = job.genomes.sample_numbers[pairs.sequence]
    outcome.status[samples], outcome.sequence[samples] = products.grade, pairs.sequence
    outcome.strand[samples] = pairs.strand
    outcome.start[samples] = pairs.start
    outcome.end[samples] = pairs.end
    starts = sightings.points.take(pairs.forward)
    for role, hits in enumerate((pairs.forward, pairs.reverse, products.probe)):
        numbers = job.numbers(ROLES[role])
        outcome.used[role, samples] = query[hits] if numbers else NONE
        for number in numbers:
            model = int(np.argmax(offsets_of(models, number)[1] != 0))
            # From the end of the product at which the oligo lies.
            stretch = (pairs.end - pairs.start - models[model].length) * (ROLES[role] == "reverse")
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
