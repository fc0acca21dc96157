"""Results as NumPy columns: the hits of a search."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rlzidx.arrays import Integers
from rlzidx.search._listing import minus_tag
from rlzidx.search._searcher import PRIMARY_TAG
from rlzidx.search.table import Table

if TYPE_CHECKING:
    from rlzidx.io.catalog import Catalog


class Hit(NamedTuple):
    """One occurrence. `start` and `end` are 0-based, half-open and on the forward strand.

    >>> rlzidx.build_from_records([("chr1", "GGATTC")]).locate("GAAT")[0]
    Hit(query=0, sample='chr1', name='chr1', start=2, end=6, strand='-', mismatches=0)
    """

    query: int
    sample: str
    name: str
    start: int
    end: int
    strand: str
    mismatches: int


class Hits(Table[Hit]):
    """The hits of one or more patterns, as NumPy columns. Iterating gives `Hit` tuples.

    `sequence` is a number in `Index.sequences`, `query` the number of the pattern, and `strand`
    is +1 or -1. A slice, a mask or an array of numbers selects another `Hits`.

    >>> hits = rlzidx.build_from_records([("a", "GATTACA"), ("b", "TTATTA")]).locate("TTA")
    >>> len(hits), hits.sequence.tolist(), hits.start.tolist()
    (3, [0, 1, 1], [2, 0, 3])
    """

    _row_type = Hit

    def __init__(
        self,
        catalog: "Catalog",
        columns: tuple[Integers, Integers, NDArray[Any]],
        queries: Integers,
        lengths: Integers,
        counts: Integers | int,
    ) -> None:
        """Private. The last three say which pattern, of what length, has how many hits."""
        self._catalog = catalog
        self.sequence, self._starts, self._tags = columns
        self._queries, self._lengths, self._counts = queries, lengths, counts

    # The other columns follow from these, and are made when first read.

    @cached_property
    def query(self) -> Integers:
        """The number of each hit's pattern."""
        return np.repeat(self._queries, self._counts)

    @cached_property
    def start(self) -> Integers:
        """Each hit's first position."""
        _ = self.end  # Made now, in case the caller goes on to change the starts in place.
        return self._starts

    @cached_property
    def end(self) -> Integers:
        """One past each hit's last position."""
        return self._starts + np.repeat(self._lengths, self._counts)

    @cached_property
    def strand(self) -> NDArray[np.int8]:
        """+1 where the pattern matches, -1 where its reverse complement does."""
        return np.where(self._tags & minus_tag(self._tags), np.int8(-1), np.int8(1))

    @cached_property
    def mismatches(self) -> NDArray[np.int32]:
        """How many letters of each hit differ from the pattern."""
        return np.asarray((self._tags & (minus_tag(self._tags) - 1)) >> 1, np.int32)

    def _is_primary(self) -> NDArray[np.bool_]:
        return np.asarray(self._tags & PRIMARY_TAG, np.bool_)

    def _select(self, which: Any) -> "Hits":
        columns = self.sequence[which], self.start[which], self._tags[which]
        return Hits(self._catalog, columns, self.query[which], self.end[which] - columns[1], 1)
