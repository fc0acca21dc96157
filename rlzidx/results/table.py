"""What all results share: columns that can be read as rows or as a DataFrame."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from copy import copy
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from rlzidx.runtime.arrays import Integers

if TYPE_CHECKING:
    import pandas

    from rlzidx.storage.catalog import Catalog

Row = TypeVar("Row")
Subtype = TypeVar("Subtype", bound="Table[Any]")
StoredSubtype = TypeVar("StoredSubtype", bound="StoredTable[Any]")

_ROWS_AT_ONCE = 4096


class Table(ABC, Generic[Row]):
    """Has a NumPy column for each field of its rows."""

    _row_type: ClassVar[Any]

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def _select(self: Subtype, which: Any) -> Subtype: ...

    def _fields(self) -> dict[str, NDArray[Any]]:
        """The values of the rows, by field."""
        return {field: getattr(self, field) for field in self._row_type._fields}

    def _hidden_fields(self) -> dict[str, NDArray[Any]]:
        """Columns that the rows do not show."""
        return {}

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self):,} rows>"

    def __iter__(self) -> Iterator[Row]:
        for first in range(0, len(self), _ROWS_AT_ONCE):
            columns = self._select(slice(first, first + _ROWS_AT_ONCE))._fields()
            yield from map(self._row_type, *(column.tolist() for column in columns.values()))

    @overload
    def __getitem__(self, which: int) -> Row: ...
    @overload
    def __getitem__(self: Subtype, which: slice | NDArray[Any]) -> Subtype: ...
    def __getitem__(self, which: Any) -> Any:
        if isinstance(which, int | np.integer):
            return next(iter(self._select([which])))
        return self._select(which)

    def to_pandas(self) -> "pandas.DataFrame":
        """The rows as a DataFrame, with `sequence` too if there is such a column.

        Raises:
            ImportError: without pandas.
        """
        import pandas

        return pandas.DataFrame(self._fields() | self._hidden_fields())


class StoredTable(Table[Row]):
    """One whose columns are all made beforehand."""

    def __init__(self, **columns: NDArray[Any]) -> None:
        """Private."""
        self._names = list(columns)
        vars(self).update(columns)

    def __len__(self) -> int:
        return len(getattr(self, self._names[0]))

    def _select(self: "StoredSubtype", which: Any) -> "StoredSubtype":
        selected = copy(self)
        vars(selected).update({name: getattr(self, name)[which] for name in self._names})
        return selected


class PlacedTable(Table[Row]):
    """Has the column `sequence` for its rows' `sample` and `name`, and +1 or -1 as `strand`."""

    _catalog: "Catalog"
    sequence: Integers

    def __len__(self) -> int:
        return len(self.sequence)

    def _hidden_fields(self) -> dict[str, NDArray[Any]]:
        return {"sequence": self.sequence}

    def _fields(self) -> dict[str, NDArray[Any]]:
        numbers, places = np.unique(self.sequence, return_inverse=True)
        names = {"sample": self._catalog.sample_of_texts, "name": self._catalog.name_texts}
        columns = {
            field: np.array(names[field](numbers).strings(), object)[places]
            if field in names
            else getattr(self, field)
            for field in self._row_type._fields
        }
        columns["strand"] = np.where(columns["strand"] > 0, "+", "-")
        return columns


def in_order(table: Subtype) -> Subtype:
    """Hits or loci by query, sequence, start, strand (+ first) and end."""
    rows: Any = table
    order: Integers = np.lexsort((rows.end, -rows.strand, rows.start, rows.sequence, rows.query))
    return table[order]
