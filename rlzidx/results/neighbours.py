"""The samples nearest to some genomes."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rlzidx.results.columns import Columns, Words
from rlzidx.results.layout import Layout, NamedGenomes
from rlzidx.results.table import Table


class Neighbour(NamedTuple):
    """Of the query's `kmers` places with k bases, `missing` have a k-mer that the sample lacks.

    >>> index = rlzidx.build_from_records([("a", "GATTACAGGC"), ("b", "GATTACAGGT")])
    >>> index.nearest(sample="a", k=7)[0]
    Neighbour(query='a', sample='b', kmers=4, missing=1, containment=0.75)
    """

    query: str
    sample: str
    kmers: int
    missing: int
    containment: float


def neighbours_table(
    found: Iterable[tuple[str, int, int, int]], genomes: NamedGenomes
) -> Table[Neighbour]:
    rows = list(found)
    names = Words.listing([row[0] for row in rows])
    samples, kmers, missing = np.array([row[1:] for row in rows], np.int64).reshape(-1, 3).T.copy()
    columns = Columns(
        query=names,
        query_name=names,
        sample=Words(samples, genomes.catalog.sample_name_texts),
        kmers=kmers,
        missing=missing,
        containment=1 - missing / kmers,
    )
    return Table(Layout(Neighbour, Neighbour._fields, name="Neighbours"), [lambda: columns], None)
