"""Screen a collection for genes: run the families, and turn their alignments into loci."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rlzidx.errors import QueryError
from rlzidx.phrases._store import Store
from rlzidx.results.loci import Loci, joined
from rlzidx.results.table import in_order
from rlzidx.runtime.arrays import Integers, spans
from rlzidx.runtime.parallel import Item, Result, run_all
from rlzidx.runtime.progress import Progress
from rlzidx.search.genes._ranking import best_at_locus
from rlzidx.search.genes._screener import ALIGNMENT_COLUMNS, Screener
from rlzidx.search.genes.families import Genes, families_of, seeding
from rlzidx.search.genes.windows import Windows
from rlzidx.search.pipeline import Pipeline
from rlzidx.storage.catalog import Catalog

_PLACES_PER_RUN = 30  # at which a seed can cross a boundary, on both strands


class Thresholds(NamedTuple):
    min_identity: float
    min_coverage: float
    all_alleles: bool

    @classmethod
    def checked(cls, min_identity: float, min_coverage: float, all_alleles: bool) -> "Thresholds":
        for name, value in ("min_identity", min_identity), ("min_coverage", min_coverage):
            if not 0 <= value <= 100:
                raise QueryError(f"{name} is per cent, from 0 to 100, not {value}")
        if 0 < min_identity <= 1:
            raise QueryError(
                f"min_identity is per cent: write {100 * min_identity:g}, not {min_identity}"
            )
        return cls(float(min_identity), float(min_coverage), bool(all_alleles))


class _Found(NamedTuple):
    """What `Screener.align` gives for some windows of one family, ordered by spelling."""

    windows: Integers  # their numbers
    spellings: Integers
    alignments: Integers

    def best_scores(self) -> Integers:
        """By window."""
        distinct, numbers = np.unique(self.spellings, return_inverse=True)
        best = np.zeros(len(distinct), np.int64)
        spelling, *_, score, _equal, _gaps = self.alignments.T
        np.maximum.at(best, np.searchsorted(distinct, spelling), score)
        scores: Integers = best[numbers]
        return scores


_NOTHING = _Found(
    np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros((0, ALIGNMENT_COLUMNS), np.int64)
)


class _Screen:
    """Each step works on one family, on any thread."""

    def __init__(self, store: Store, genes: Genes, thresholds: Thresholds) -> None:
        self._store, self._genes, self._thresholds = store, genes, thresholds
        self._idle: list[Screener] = []  # Popping from a list is atomic.
        self.families = families_of(genes)
        haystack = 2 * store.sizes()["n"] + _PLACES_PER_RUN * store.sizes()["runs"]
        shapes = [
            (
                family[:, 2:].sum(axis=1).max(),
                *seeding(int(family[:, 2].min()), *thresholds[:2], haystack),
            )
            for family in self.families
        ]
        self.shapes = np.array(shapes, np.int64).reshape(-1, 3)  # length, seed length, step

    @contextmanager
    def _screener(self, family: int) -> Iterator[Screener]:
        try:
            screener = self._idle.pop()
        except IndexError:
            screener = Screener(
                self._store, self._genes.codes, self._genes.masks, *self._thresholds
            )
        screener.take_family(self.families[family], *self.shapes[family, 1:].tolist())
        yield screener
        self._idle.append(screener)

    def find_windows(self, family: int) -> Integers:
        with self._screener(family) as screener:
            return screener.find_windows()

    def align(self, windows: Windows, rows: Integers) -> _Found:
        with self._screener(windows.family.item(rows.item(0))) as screener:
            spellings, alignments = screener.align(windows.table[rows])
        order = np.argsort(spellings, kind="stable")
        return _Found(rows[order], spellings[order], alignments)


def screen(
    pipeline: Pipeline, genes: Genes, thresholds: Thresholds, threads: int, progress: Progress
) -> Iterator[Loci]:
    """The loci in order, in one batch or more. All the searching is done before the first."""
    if pipeline.store.is_protein:
        raise QueryError("the collection is protein, and only DNA can be screened for genes")
    work, catalog = _Screen(pipeline.store, genes, thresholds), pipeline.catalog

    def run_stage(
        stage: str, step: Callable[[Item], Result], items: Sequence[Item]
    ) -> list[Result]:
        def take(item: Item) -> Result:
            result = step(item)
            progress.advance(1)
            return result

        progress.begin(stage, len(items), "families")
        return run_all(take, items, threads)

    def align(stage: str, is_chosen: NDArray[np.bool_]) -> list[_Found]:
        rows = np.flatnonzero(is_chosen)
        lots = (
            np.split(rows, np.flatnonzero(np.diff(windows.family[rows])) + 1) if len(rows) else []
        )
        return [
            item
            for item in run_stage(stage, partial(work.align, windows), lots)
            if len(item.alignments)
        ]

    windows = Windows.of_families(
        run_stage("seeding", work.find_windows, range(len(work.families)))
    )
    leaders, most = windows.rivals(work.shapes)
    is_first = (leaders == np.arange(len(leaders))) | thresholds.all_alleles
    found, scores = align("aligning", is_first), np.zeros(len(leaders), np.int64)
    for item in found:
        scores[item.windows] = item.best_scores()
    found += align("aligning rivals", ~is_first & (most >= scores[leaders]))
    progress.close()
    if not (thresholds.all_alleles and found):
        parts = [_best(_loci_of(item, windows, genes, catalog)) for item in found or [_NOTHING]]
        yield in_order(_best(joined(parts)))
        return
    # Every allele at every locus may be a great many rows, so they are made a gene at a time.
    of_gene = {gene: item for item in found for gene in np.unique(item.alignments[:, 1]).tolist()}
    for gene in sorted(of_gene):
        item = of_gene[gene]
        own = item._replace(alignments=item.alignments[item.alignments[:, 1] == gene])
        yield in_order(_loci_of(own, windows, genes, catalog))


def _loci_of(found: _Found, windows: Windows, genes: Genes, catalog: Catalog) -> Loci:
    """Each alignment in each window that has its spelling."""
    firsts = np.searchsorted(found.spellings, found.alignments[:, 0])
    counts = np.searchsorted(found.spellings, found.alignments[:, 0], "right") - firsts
    rows = found.windows[spans(firsts, counts)]
    sequence = windows.sequence[rows]
    origin = windows.origin[rows]
    is_minus = windows.is_minus[rows]
    _, query, query_start, query_end, first, last, score, equal, gaps = np.repeat(
        found.alignments, counts, axis=0
    ).T
    start = np.where(is_minus, origin - last, origin + first)
    end, length = start + last - first, genes.lengths[query]
    unaligned = query_start, length - query_end
    return Loci(
        catalog,
        query=query,
        sequence=sequence,
        strand=np.where(is_minus, np.int8(-1), np.int8(1)),
        start=start,
        end=end,
        query_start=query_start,
        query_end=query_end,
        query_length=length,
        identity=200 * equal / (query_end - query_start + last - first + gaps),
        coverage=100 * (query_end - query_start) / length,
        gaps=gaps,
        at_end=(np.where(is_minus, *unaligned[::-1]) > start)
        | (np.where(is_minus, *unaligned) > catalog.lengths[sequence] - end),
        _score=score,
    )


def _best(loci: Loci) -> Loci:
    """At each locus: the highest score, then identity, then coverage, then the first gene."""
    order: Integers = np.lexsort((loci.start, loci.sequence))
    loci = loci[order]
    ranking = np.lexsort((-loci.strand, loci.query, -loci.coverage, -loci.identity, -loci._score))
    is_best: NDArray[np.bool_] = best_at_locus(
        loci.sequence, loci.start, loci.end, ranking
    ) == np.arange(len(loci))
    return loci[is_best]
