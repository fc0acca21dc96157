"""The alleles that each sample has at one locus of a typing scheme.

Exact alleles are searched for, and need no alignment. Only a sample that has none is aligned.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from rlzidx.analyses.genes.alleles import Alleles
from rlzidx.analyses.genes.calls import Settings, Spelling, copies_in, segments_by_family
from rlzidx.analyses.genomes import Genomes
from rlzidx.runtime.arrays import Integers
from rlzidx.runtime.progress import Progress
from rlzidx.search.genes.families import Genes
from rlzidx.search.request import Request

NOTHING = "-"
_SOUGHT_IDENTITY = 80  # to one allele. The thresholds then apply to the nearest.
_SHORTEST_ALIGNED = 20


class LocusTypes(NamedTuple):
    cells: list[str]  # distinct; the first is NOTHING
    cell: Integers  # by sample
    novel: dict[bytes, tuple[str, list[int]]]  # each new allele's nearest, and its samples


def type_locus(genomes: Genomes, alleles: dict[str, bytes], settings: Settings) -> LocusTypes:
    names, letters = list(alleles), list(alleles.values())
    exact = _exact_alleles(genomes, letters, settings.threads)
    cells = {sample: ",".join(names[own] for own in found) for sample, found in exact.items()}
    novel: dict[bytes, tuple[str, list[int]]] = {}
    if len(exact) < genomes.sample_count:
        commonest = np.bincount([own for found in exact.values() for own in found] or [0]).argmax()
        for sample, spelling in _nearest(genomes, letters, int(commonest), list(exact), settings):
            copy, name = spelling.projection, names[spelling.allele]
            is_whole = (
                copy.is_read and len(copy.spans) == 1 and copy.letters.strip(b"-") == copy.letters
            )
            cells[sample] = f"~{name}" if is_whole else f"{name}?"
            if is_whole:
                novel.setdefault(copy.spelled(), (name, []))[1].append(sample)
    numbers = {NOTHING: 0}
    cell = np.zeros(genomes.sample_count, np.int64)
    cell[list(cells)] = [numbers.setdefault(text, len(numbers)) for text in cells.values()]
    return LocusTypes(list(numbers), cell, novel)


def _exact_alleles(genomes: Genomes, letters: list[bytes], threads: int) -> dict[int, list[int]]:
    """By sample, ascending. One that lies within a longer one does not count."""
    hits = genomes.locate(letters, Request.checked()._replace(is_watched=True), threads)
    order = np.lexsort((-hits.end, hits.start, hits.sequence))
    ends = (hits.sequence * (genomes.lengths.max() + 1) + hits.end)[order]
    kept = order[ends > np.maximum.accumulate(np.append(-1, ends))[:-1]]
    pairs = np.unique(genomes.sample_numbers[hits.sequence[kept]] * len(letters) + hits.query[kept])
    found = defaultdict(list)
    for pair in pairs.tolist():
        found[pair // len(letters)].append(pair % len(letters))
    return found


def _nearest(
    genomes: Genomes, letters: list[bytes], sought: int, done: list[int], settings: Settings
) -> list[tuple[int, Spelling]]:
    """The best copy in each sample that is not `done`, if it reaches the thresholds."""
    if len(letters[sought]) < _SHORTEST_ALIGNED:
        return []
    loose = settings._replace(
        min_identity=min(settings.min_identity, _SOUGHT_IDENTITY), min_coverage=_SOUGHT_IDENTITY
    )
    slack = max(map(len, letters)) - len(letters[sought])
    genes = Genes.checked([letters[sought]])
    best: dict[int, Spelling] = {}
    for _, every in segments_by_family(genomes, genes, loose, Progress(False), slack):
        owners = genomes.sample_numbers[every.starts.sequence]
        most = np.zeros(genomes.sample_count, np.int64)
        np.maximum.at(most, owners, every.covered)
        # A repeat leaves scraps at the ends of many contigs, and none could be the best copy.
        is_rival = every.covered >= np.maximum(most[owners], len(letters[sought]) // 2) // 2
        segments = every.take(is_rival & ~np.isin(owners, done))
        alleles = Alleles(dict(enumerate(letters)), None)
        copies = copies_in(genomes, segments, alleles, settings._replace(min_coverage=0))
        samples = genomes.sample_numbers[copies.first_places()[:, 1]].tolist()
        found = zip(samples, [copies.spellings[own] for own in copies.spelling], strict=True)
        for sample, own in sorted(found, key=lambda pair: -pair[1].projection.score):
            if own.projection.coverage >= settings.min_coverage:
                best.setdefault(sample, own)
    return sorted(best.items())
