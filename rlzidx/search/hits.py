"""Results as NumPy columns: the hits of a search."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rlzidx.errors import QueryError
from rlzidx.results.table import PlacedTable
from rlzidx.runtime.arrays import Integers
from rlzidx.search._listing import minus_tag
from rlzidx.search._searcher import EDIT_BITS, PRIMARY_TAG
from rlzidx.search.flanks import with_flanks
from rlzidx.search.request import checked_number

if TYPE_CHECKING:
    from rlzidx.phrases._content import Content
    from rlzidx.storage.catalog import Catalog
    from rlzidx.storage.texts import Texts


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


class Hits(PlacedTable[Hit]):
    """The hits of one or more patterns, as NumPy columns. Iterating gives `Hit` tuples.

    `sequence` is a number in `Index.sequences`, `query` the number of the pattern, and `strand`
    is +1 or -1. A slice, a mask or an array of numbers selects another `Hits`.

    >>> hits = rlzidx.build_from_records([("a", "GATTACA"), ("b", "TTATTA")]).locate("TTA")
    >>> len(hits), hits.sequence.tolist(), hits.start.tolist()
    (3, [0, 1, 1], [2, 0, 3])
    """

    _row_type = Hit
    _content: "Content | None" = None  # A pickle leaves it behind.
    _is_circular = False

    def __init__(
        self,
        catalog: "Catalog",
        content: "Content | None",
        columns: tuple[Integers, Integers, NDArray[Any]],
        queries: Integers,
        lengths: Integers,
        counts: Integers | int,
    ) -> None:
        """Private. The last three say which pattern, of what length, has how many hits."""
        self._catalog, self._content = catalog, content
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
        """How many letters of each hit differ from the pattern; with edits, the edit distance."""
        return np.asarray((self._tags & (minus_tag(self._tags) - 1)) >> 1, np.int32)

    def matched(self, flank: int = 0) -> list[str]:
        """The letters of each hit as they were stored, read in the pattern's direction.

        Args:
            flank: how many more letters to give on each side, as far as the sequence goes.

        Raises:
            QueryError: if `flank` is negative, or these hits came out of a pickle.

        >>> index = rlzidx.build_from_records([("a", "CCTGTGATCA")])
        >>> index.locate("GATTACA", mismatches=1).matched(1)
        ['TGATCACAG']
        """
        return matched_texts(self, flank).strings()

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_content"}

    @property
    def _wide_tags(self) -> NDArray[np.int32]:
        """The tags in the one form that holds those of any search."""
        minus = np.where(self.strand < 0, minus_tag(self.mismatches), 0)
        return np.asarray(minus | self.mismatches << 1 | self._tags & PRIMARY_TAG, np.int32)

    def _is_primary(self) -> NDArray[np.bool_]:
        return np.asarray(self._tags & PRIMARY_TAG, np.bool_)

    def _select(self, which: Any) -> "Hits":
        return self._like(
            self.query[which],
            self.sequence[which],
            self.start[which],
            self.end[which],
            self._tags[which],
        )

    def _like(
        self,
        query: Integers,
        sequence: Integers,
        start: Integers,
        end: Integers,
        tags: NDArray[Any],
    ) -> "Hits":
        """Other hits of the same search."""
        hits = Hits(self._catalog, self._content, (sequence, start, tags), query, end - start, 1)
        hits._is_circular = self._is_circular
        return hits


def with_true_ends(hits: Hits, edits: int) -> Hits:
    """From hits as the search for so many edits lists them, with their lengths in their tags."""
    if not edits:
        return hits
    excess = hits.mismatches >> EDIT_BITS
    tags = hits._tags - (excess << EDIT_BITS + 1)
    return hits._like(hits.query, hits.sequence, hits.start, hits.end + excess - edits, tags)


def matched_texts(hits: Hits, flank: int) -> "Texts":
    """`Hits.matched`, without an object for each."""
    if hits._content is None:
        raise QueryError("these hits were pickled, and have left the collection's letters behind")
    lengths = hits._catalog.lengths[hits.sequence]
    flank = checked_number("flank", flank)
    starts, ends = with_flanks(hits.start, hits.end, flank, lengths, hits._is_circular)
    return hits._content.regions(hits.sequence, starts, ends, (hits.strand < 0).view(np.uint8))
