"""Tables that are a matrix: of patterns by samples, or of samples by genes."""

from collections import namedtuple
from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from rlzidx.results.columns import Columns, Words
from rlzidx.results.hits import QueryNames
from rlzidx.results.layout import Layout
from rlzidx.results.table import Table
from rlzidx.runtime.arrays import Array, Integers

if TYPE_CHECKING:
    import pandas


class ByQuery(NamedTuple):
    query: int


class BySample(NamedTuple):
    sample: str


class Grid(Table[tuple[Any, ...]]):
    """A table whose rows have a `query` or a `sample`, and then a cell for each of `titles`.

    >>> gene = "ATGGATCCGTTAGATTACAGTAGCTTCAGTTCCATGAGTTCACCGTAA"
    >>> rlzidx.build_from_records([("a", gene)]).calls(gene).summary().cells.tolist()
    [['exact']]
    """

    @property
    def titles(self) -> list[str]:
        """Of the columns of `cells`."""
        return list(self._layout.cell_titles)

    @property
    def cells(self) -> Array:
        """The matrix."""
        return self._columns.values("cells")

    def __getattr__(self, name: str) -> Array:
        if (
            not name.startswith("_")
            and name in self._layout.cell_titles
            and name not in self._shown()
        ):
            return self.cells[:, self._layout.cell_titles.index(name)]
        return super().__getattr__(name)

    def _rows(self, which: Any) -> Iterator[tuple[Any, ...]]:
        (key,) = self._layout.row_type._fields
        row_type = _row_type((key, *self._layout.cell_titles))
        rows = zip(self._columns.values(key, which).tolist(), self.cells[which], strict=True)
        return (row_type._make([label, *counts.tolist()]) for label, counts in rows)

    def to_pandas(self) -> "pandas.DataFrame":
        """As `Table.to_pandas`, with a column for each of the `titles`."""
        import pandas

        keys, counts = super().to_pandas(), pandas.DataFrame(self.cells, columns=self.titles)
        return pandas.concat([keys.iloc[:, :1], counts, keys.iloc[:, 1:]], axis=1)


class Counts(Grid):
    """A `Grid` of counts, which are also the column `counts`.

    >>> index = rlzidx.build_from_records([("a", "GATTACA"), ("b", "GATTTCA")])
    >>> table = next(index.iter_count(["GATT", "TACA"], by_sample=True))
    >>> table.titles, table.counts.tolist(), table[1]
    (['a', 'b'], [[1, 1], [1, 0]], Row(query=1, a=1, b=0))
    """

    @property
    def counts(self) -> Integers:
        """The matrix."""
        return self.cells


@lru_cache(4)
def _row_type(titles: tuple[str, ...]) -> Any:
    """A title that is no identifier gets a field named by its place."""
    return namedtuple("Row", titles, rename=True)


def counts_table(counts: Integers, titles: tuple[str, ...], names: QueryNames) -> Counts:
    query = np.arange(len(counts))
    columns = Columns(
        query=query + names.first,
        query_name=Words(query, names.texts),
        cells=counts.reshape(len(counts), len(titles)),
    )
    layout = names.layout(Layout(ByQuery, ("query",), cell_titles=titles))
    return Counts(layout, [lambda: columns], None)
