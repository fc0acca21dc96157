"""Find where genes may lie, and align each distinct spelling of those windows once."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rlzidx.errors import QueryError
from rlzidx.phrases._store import Store
from rlzidx.runtime.arrays import Integers, spans
from rlzidx.runtime.parallel import run_all
from rlzidx.runtime.progress import Progress
from rlzidx.search.genes._screener import ALIGNMENT_COLUMNS, Screener
from rlzidx.search.genes.families import Genes, seeding
from rlzidx.search.genes.windows import Windows

_SPELLING, _GENE, _SCORE = 0, 1, 6  # columns of an alignment
_MANY_WINDOWS, _TASKS_PER_THREAD = 2_000, 5
_MANY_RUNS, _LONG_GENE = 50_000, 300
# Seeds are planned for a dictionary like that of bacteria, unless it is huge. So they are the same
# for a sample whichever others share its index.
_USUAL_HAYSTACK, _HUGE = 30_000_000, 100_000_000


class Thresholds(NamedTuple):
    min_identity: float
    min_coverage: float
    all_alleles: bool
    keeps_pieces: bool = False  # whether an alignment counts however little of its gene it has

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


class Alignments(NamedTuple):
    """Those of one family. Windows with the same spelling share theirs."""

    windows: Integers  # rows of sequence, origin and is_minus; see `Windows`
    spellings: Integers  # by window, ascending
    rows: Integers  # spelling, gene, range in it, range from the origin, score, equal columns, gaps

    def genes(self) -> list[int]:
        return list(np.unique(self.rows[:, _GENE]).tolist())

    def of_gene(self, gene: int) -> "Alignments":
        return self._replace(rows=self.rows[self.rows[:, _GENE] == gene])

    def in_each_window(self) -> tuple[Integers, Integers]:
        """Every pair of a window and a row of its spelling: the windows' columns, and the rows."""
        firsts = np.searchsorted(self.spellings, self.rows[:, _SPELLING])
        counts = np.searchsorted(self.spellings, self.rows[:, _SPELLING], "right") - firsts
        return self.windows[spans(firsts, counts)].T, np.repeat(self.rows, counts, axis=0)

    def best_scores(self) -> Integers:
        """By window."""
        distinct, numbers = np.unique(self.spellings, return_inverse=True)
        best = np.zeros(len(distinct), np.int64)
        owners = np.searchsorted(distinct, self.rows[:, _SPELLING])
        np.maximum.at(best, owners, self.rows[:, _SCORE])
        scores: Integers = best[numbers]
        return scores


NO_ALIGNMENTS = Alignments(
    *(np.zeros(shape, np.int64) for shape in [(0, 3), 0, (0, ALIGNMENT_COLUMNS)])
)


def align_genes(
    store: Store,
    genes: Genes,
    thresholds: Thresholds,
    threads: int,
    progress: Progress,
    is_wanted: NDArray[np.bool_] | None = None,
) -> list[Alignments]:
    """Unless all alleles are wanted, a window that cannot win its locus is left out.

    `is_wanted` is by sequence.
    """
    work = _Work(store, genes, thresholds, threads, progress)
    windows = work.seed(is_wanted)
    leaders, most = windows.rivals(work.shapes)
    goes_first = (leaders == np.arange(len(leaders))) | thresholds.all_alleles
    found, scores = [], np.zeros(len(leaders), np.int64)
    for numbers, alignments in work.align("aligning", windows, goes_first):
        scores[numbers] = alignments.best_scores()
        found.append(alignments)
    may_win = ~goes_first & (most >= scores[leaders])
    found += (alignments for _, alignments in work.align("aligning rivals", windows, may_win))
    return found


class _Aligned(NamedTuple):
    """What `Screener.align` gave for the windows with these numbers."""

    numbers: Integers
    spellings: Integers
    rows: Integers


def _as_one(windows: Windows, parts: list[_Aligned]) -> tuple[Integers, Alignments]:
    numbers, spellings, rows = map(np.concatenate, zip(*parts, strict=True))
    # Each part has numbered its spellings alone.
    count, each = len(parts), np.arange(len(parts))
    spellings = spellings * count + np.repeat(each, [len(part.numbers) for part in parts])
    rows[:, _SPELLING] *= count
    rows[:, _SPELLING] += np.repeat(each, [len(part.rows) for part in parts])
    order = np.argsort(spellings, kind="stable")
    return numbers[order], Alignments(windows.places(numbers[order]), spellings[order], rows)


class _Work:
    """Runs a stage over the families, which are tasks for any thread."""

    def __init__(
        self, store: Store, genes: Genes, thresholds: Thresholds, threads: int, progress: Progress
    ) -> None:
        self._new_screener = partial(Screener, store, genes.codes, genes.masks, *thresholds)
        self._threads, self._progress = threads, progress
        self._idle: list[Screener] = []  # Popping from a list is atomic.
        self._families = genes.families
        haystack = _USUAL_HAYSTACK if store.sizes()["n"] < _HUGE else 2 * store.sizes()["n"]
        # Any long stretch of a genome is within a few per cent of the dictionary, unless an append
        # has put off learning it. In a large index, most work is on seeds that cross boundaries.
        is_learned = "dictionary.deferred" not in store.sections
        self._scouts = is_learned and store.sizes()["runs"] >= _MANY_RUNS
        shapes = []
        for family in self._families:
            _, _, lengths, offsets = family.T
            plan = seeding(int(lengths.min()), *thresholds[:2], haystack)
            shapes.append(((offsets + lengths).max(), *plan))
        self.shapes = np.array(shapes, np.int64).reshape(-1, 3)  # length, seed length, step

    def seed(self, is_wanted: NDArray[np.bool_] | None) -> Windows:
        def find(family: int) -> Integers:
            with self._screener(family) as screener:
                table = screener.find_windows(self._scouts and self.shapes[family, 0] >= _LONG_GENE)
            return table if is_wanted is None else table[is_wanted[table[:, 0]]]

        self._progress.begin("seeding", len(self._families), "families")
        return Windows.of_families(run_all(find, range(len(self._families)), self._threads))

    def align(
        self, stage: str, windows: Windows, is_chosen: NDArray[np.bool_]
    ) -> list[tuple[Integers, Alignments]]:
        """For each family that aligns anywhere: its windows' numbers, and the alignments."""

        def align(numbers: Integers) -> _Aligned:
            with self._screener(windows.family.item(numbers.item(0))) as screener:
                return _Aligned(numbers, *screener.align(windows.table[numbers]))

        chosen = np.flatnonzero(is_chosen)
        edges = np.flatnonzero(np.diff(windows.family[chosen])) + 1
        by_family = [self._shared_out(windows, own) for own in np.split(chosen, edges) if len(own)]
        tasks = [task for own in by_family for task in own]
        self._progress.begin(stage, len(tasks), "tasks")
        results = iter(run_all(align, tasks, self._threads))
        found = (_as_one(windows, list(islice(results, len(own)))) for own in by_family)
        return [pair for pair in found if len(pair[1].rows)]

    def _shared_out(self, windows: Windows, numbers: Integers) -> list[Integers]:
        """A family with many windows is several tasks, the largest first.

        A window borrows only from one with the same core, which is as long. Such windows stay
        together, so nothing is aligned twice, and the threads change no result.
        """
        if self._threads == 1 or len(numbers) < _MANY_WINDOWS:
            return [numbers]
        shares = windows.seeded[numbers] % (_TASKS_PER_THREAD * self._threads + 1)
        tasks = [numbers[shares == share] for share in np.unique(shares)]
        return sorted(tasks, key=len, reverse=True)

    @contextmanager
    def _screener(self, family: int) -> Iterator[Screener]:
        """One that is set up for a family. They are reused for their scratch space."""
        try:
            screener = self._idle.pop()
        except IndexError:
            screener = self._new_screener()
        screener.take_family(self._families[family], *self.shapes[family, 1:].tolist())
        yield screener
        self._idle.append(screener)
        self._progress.advance(1)
