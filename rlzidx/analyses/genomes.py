"""All that an analysis may ask of a collection. One index, a part or several may answer."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol

from rlzidx.runtime.arrays import Array, Integers
from rlzidx.search.hits import HitColumns
from rlzidx.search.request import NO_LIMIT, Request
from rlzidx.storage.texts import Texts

if TYPE_CHECKING:
    from rlzidx.runtime.progress import Progress
    from rlzidx.search.genes.aligning import Alignments, Thresholds
    from rlzidx.search.genes.families import Genes


class Genomes(Protocol):
    """Sequences and samples are numbered from 0."""

    lengths: Integers  # by sequence
    sample_count: int
    is_protein: bool

    @property
    def sample_numbers(self) -> Integers:
        """By sequence."""

    def count(self, patterns: Sequence[object], request: Request, threads: int) -> Integers: ...

    def locate(
        self,
        patterns: Sequence[object],
        request: Request,
        threads: int,
        limit: int = NO_LIMIT,
        sort: bool = True,
    ) -> HitColumns: ...

    def align(
        self, genes: "Genes", thresholds: "Thresholds", threads: int, progress: "Progress"
    ) -> "list[Alignments]": ...

    def letters(self, sequence: int, start: int, end: int, is_minus: bool = False) -> bytes:
        """A range that runs past either end goes on round the circle."""

    def regions(self, sequence: Array, start: Array, end: Array, is_minus: Array) -> Texts:
        """`letters` for each row of these columns."""
