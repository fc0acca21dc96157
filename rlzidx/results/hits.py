"""The results of searches for patterns: hits, and maximal matches."""

from typing import NamedTuple

import numpy as np

from rlzidx.results.columns import Columns, Lookup, Words
from rlzidx.results.layout import Layout, NamedGenomes, at_hand, names_of
from rlzidx.results.table import Table
from rlzidx.runtime.arrays import Integers
from rlzidx.search.hits import HitColumns
from rlzidx.search.request import checked_number
from rlzidx.storage.texts import Texts


class QueryNames(NamedTuple):
    """Of a batch of queries, which a search numbers from 0."""

    texts: Texts | Lookup
    first: int  # the number of the batch's first among all the queries
    were_read: bool  # by `read_patterns`

    def spelled(self, count: int) -> "QueryNames":
        """With a list of all the texts, in place of any lookup."""
        if isinstance(self.texts, Texts):
            return self
        return self._replace(texts=self.texts(np.arange(count)))

    def layout(self, layout: Layout) -> Layout:
        return layout._replace(extras=(*layout.extras, "query_name")) if self.were_read else layout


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
    """A table of `Hit` rows.

    As columns, `sequence` is a number in `Index.sequences`, `query` the number of the pattern, and
    `strand` +1 or -1. With edits, `mismatches` is the edit distance.

    >>> hits = rlzidx.build_from_records([("a", "GATTACA"), ("b", "TTATTA")]).locate("TTA")
    >>> len(hits), hits.sequence.tolist(), hits.start.tolist()
    (3, [0, 1, 1], [2, 0, 3])
    """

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
        from rlzidx.results.writing import matched_texts

        genomes, flank = at_hand(self._genomes), checked_number("flank", flank)
        return matched_texts(self._layout, self._columns, genomes, flank).strings()


class Match(NamedTuple):
    """A 0-based, half-open stretch of a query, and how often it occurs on both strands.

    >>> rlzidx.build_from_records([("a", "GATTACA")]).mems("GATTC", min_length=4)[0]
    Match(query=0, start=0, end=4, count=1)
    """

    query: int
    start: int
    end: int
    count: int  # type: ignore[assignment]


class Matches(Table[Match]):
    """A table of `Match` rows, by query and start.

    >>> rlzidx.build_from_records([("a", "GATTACA")]).mems("GATTCTACA", min_length=4).end.tolist()
    [4, 9]
    """


_TITLES = "query", "sample", "sequence", "strand", "start", "end", "mismatches"
_LINEAR = Layout(Hit, _TITLES, ("sequence",), bed_score=("mismatches",))
_CIRCULAR = _LINEAR._replace(is_circular=True)


def hits_table(
    hits: HitColumns, names: QueryNames, genomes: NamedGenomes, is_circular: bool
) -> Hits:
    def columns() -> Columns:
        return Columns(
            sequence=hits.sequence,
            query=lambda: hits.query + names.first,
            query_name=lambda: Words(hits.query, names.texts),
            start=lambda: hits.start,
            end=lambda: hits.end,
            strand=lambda: hits.strand,
            mismatches=lambda: hits.mismatches,
            is_primary=lambda: hits.is_primary,
            **names_of(genomes, hits.sequence),
        )

    return Hits(names.layout(_CIRCULAR if is_circular else _LINEAR), [columns], genomes)


def matches_table(rows: Integers, names: QueryNames) -> Matches:
    query, start, end, count = rows.T.copy()
    columns = Columns(
        query=query + names.first,
        query_name=Words(query, names.texts),
        start=start,
        end=end,
        count=count,
    )
    return Matches(names.layout(Layout(Match, Match._fields)), [lambda: columns], None)
