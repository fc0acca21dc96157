"""The sequences of an index as users see them: a table that is also a read-only list."""

import operator
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from rlzidx.results.columns import Columns
from rlzidx.results.layout import Layout, NamedGenomes, names_of
from rlzidx.results.table import Table
from rlzidx.storage.catalog import Catalog


class SequenceInfo(NamedTuple):
    """One sequence of an index. `description` is the whole header, name included.

    >>> rlzidx.build_from_records([("chr1 a tiny one", "ACGT")]).sequences[0]
    SequenceInfo(sample='chr1', name='chr1', description='chr1 a tiny one', length=4)
    """

    sample: str
    name: str
    description: str
    length: int


class Sequences(Table[SequenceInfo], Sequence[SequenceInfo]):
    """A table of `SequenceInfo` rows. It equals a list of them, and a slice of it is such a list.

    >>> rlzidx.build_from_records([("a", "GATTACA"), ("b", "ACGT")]).sequences.length.tolist()
    [7, 4]
    """

    _catalog: Catalog | None = None  # if these are just its sequences, in its order

    def __getitem__(self, which: Any) -> Any:
        if isinstance(which, slice):
            return list(self._rows(which))
        if isinstance(which, np.ndarray) and which.ndim:
            return super().__getitem__(which)
        if not -len(self) <= operator.index(which) < len(self):
            raise IndexError(f"no sequence number {which}: the index has {len(self):,}")
        number = operator.index(which) % len(self)
        if (catalog := self._catalog) is None:
            return next(self._rows([number]))
        # Programs read one at a time in loops, which must not make the columns.
        names = catalog.sample_of(number), catalog.name(number), catalog.header(number)
        return SequenceInfo(*names, catalog.lengths.item(number))

    def __len__(self) -> int:
        return len(self._columns if self._catalog is None else self._catalog)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sequences | list):
            return NotImplemented
        return len(self) == len(other) and all(map(operator.eq, self, other))

    def __repr__(self) -> str:
        more = f", ... {len(self) - 3:,} more" if len(self) > 3 else ""
        return f"[{', '.join(map(repr, self[:3]))}{more}]"


_LAYOUT = Layout(SequenceInfo, ("sample", "sequence", "length"), names_recur=False)


def sequences_table(genomes: NamedGenomes) -> Sequences:
    def columns() -> Columns:
        names = names_of(genomes, np.arange(len(genomes.lengths)))
        del names["label"]
        return Columns(length=genomes.lengths.copy(), **names)

    sequences = Sequences(_LAYOUT, [columns], None)
    sequences._catalog = genomes.catalog
    return sequences
