"""An *engine* answers for a collection: one index, some of its samples, or a folder of shards."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from rlzidx.errors import QueryError
from rlzidx.runtime.arrays import Array, Codes, Integers
from rlzidx.runtime.paths import FilePath
from rlzidx.search.hits import HitColumns
from rlzidx.search.request import NO_LIMIT, Request
from rlzidx.storage.catalog import Catalog
from rlzidx.storage.texts import Texts

if TYPE_CHECKING:
    from rlzidx.runtime.progress import Progress
    from rlzidx.search.genes.aligning import Alignments, Thresholds
    from rlzidx.search.genes.families import Genes


class Origin(NamedTuple):
    """A file, and what it held."""

    path: str
    digest: int
    is_packed: bool
    check_sums: bool


class Engine(ABC):
    """It is what `Genomes` asks for, and more. Any number of threads may share one."""

    name = "the index"  # in messages
    guarded: Origin | None = None  # the file that this came from, which `save` guards
    lengths: Integers  # by sequence
    sample_count: int
    is_protein: bool
    alphabet: str  # the collection's letters and their complements, in upper case, with T for U
    unknown_sections: tuple[str, ...]  # which no edit could bring up to date

    @property
    @abstractmethod
    def catalog(self) -> Catalog: ...

    @property
    def sample_numbers(self) -> Integers:
        return self.catalog.sample_numbers

    def in_one_index(self) -> "tuple[Any, Integers] | None":
        """If one `Single` holds all its sequences: that, and their numbers there."""
        return None

    @abstractmethod
    def stats(self) -> dict[str, Any]: ...

    @abstractmethod
    def check(self) -> None:
        """Raise IndexFileError for any damage."""

    @abstractmethod
    def save(self, path: FilePath, packed: bool | None, threads: int | None) -> None: ...

    # Searches

    def count_exact(self, pattern: object, strand: str, limit: int) -> int:
        """It may stop at `limit`."""
        try:
            return int(self.count([pattern], Request.checked(strand), 1)[0])
        except QueryError as error:
            raise QueryError(error.reason or str(error)) from None

    @abstractmethod
    def count(self, patterns: Sequence[object], request: Request, threads: int) -> Integers: ...

    @abstractmethod
    def count_by_sample(
        self, patterns: Sequence[object], request: Request, threads: int
    ) -> Integers: ...

    @abstractmethod
    def locate(
        self,
        patterns: Sequence[object],
        request: Request,
        threads: int,
        limit: int = NO_LIMIT,
        sort: bool = True,
    ) -> HitColumns: ...

    @abstractmethod
    def stream(
        self, patterns: Sequence[object], request: Request, threads: int, limit: int
    ) -> Iterator[HitColumns]:
        """The sorted hits, in parts of bounded size."""

    @abstractmethod
    def mems(self, patterns: Sequence[object], min_length: int, threads: int) -> Integers:
        """Rows of query, start, end and count."""

    @abstractmethod
    def align(
        self, genes: "Genes", thresholds: "Thresholds", threads: int, progress: "Progress"
    ) -> "list[Alignments]": ...

    @abstractmethod
    def shared_kmers(self, queries: list[Codes], k: int, threads: int) -> Integers:
        """By query and sample: how many of the query's places have a k-mer that the sample has."""

    # Letters

    @abstractmethod
    def letters(self, sequence: int, start: int, end: int, is_minus: bool = False) -> bytes: ...

    @abstractmethod
    def regions(self, sequence: Array, start: Array, end: Array, is_minus: Array) -> Texts: ...

    @abstractmethod
    def whole_letters(self, first: int, last: int) -> bytes: ...

    def letters_of(self, sequences: Array) -> bytes:
        """Whole and end to end, with one call for each run of consecutive numbers."""
        runs = np.split(sequences, np.flatnonzero(np.diff(sequences) != 1) + 1)
        return b"".join(
            self.whole_letters(run.item(0), run.item(-1) + 1) for run in runs if len(run)
        )

    def primer_letters(self, name: str, start: int, end: int, is_minus: bool) -> str:
        """For a primer.bed that has no letters of its own."""
        number = self.catalog.find(name)
        if end > self.lengths[number]:
            raise QueryError(f"{name} there has only {self.lengths[number]:,} letters, not {end:,}")
        return self.letters(number, start, end, is_minus).decode()
