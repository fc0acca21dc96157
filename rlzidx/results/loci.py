"""The result of a screen."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rlzidx.results.table import PlacedTable, StoredTable
from rlzidx.runtime.arrays import Integers

if TYPE_CHECKING:
    from rlzidx.storage.catalog import Catalog


class Locus(NamedTuple):
    """One alignment of a gene. Positions are 0-based and half-open; `start` and `end` are on the
    forward strand, and `query_start` and `query_end` in the gene.

    `identity` is equal columns over all columns, and `coverage` the aligned letters of the gene
    over its length, both per cent. `gaps` counts columns with a gap. `at_end` says that the
    sequence ends before the gene does.
    """

    query: int
    sample: str
    name: str
    strand: str
    start: int
    end: int
    query_start: int
    query_end: int
    query_length: int
    identity: float
    coverage: float
    gaps: int
    at_end: bool


class Loci(PlacedTable[Locus], StoredTable[Locus]):
    """Loci by query, sequence and start, as NumPy columns. Iterating gives `Locus` tuples.

    As in `Hits`, `sequence` is a number in `Index.sequences` and `strand` is +1 or -1.
    """

    _row_type = Locus
    query: Integers
    strand: NDArray[np.int8]
    start: Integers
    end: Integers
    query_start: Integers
    query_end: Integers
    query_length: Integers
    identity: NDArray[np.float64]
    coverage: NDArray[np.float64]
    gaps: Integers
    at_end: NDArray[np.bool_]
    _score: Integers

    def __init__(self, catalog: "Catalog", **columns: NDArray[Any]) -> None:
        """Private."""
        super().__init__(**columns)
        self._catalog = catalog


def joined(parts: list[Loci]) -> Loci:
    """There is at least one part."""
    columns = {
        name: np.concatenate([getattr(part, name) for part in parts]) for name in parts[0]._names
    }
    return Loci(parts[0]._catalog, **columns)
